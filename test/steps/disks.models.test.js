import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DISKS, scratchOn } from '../support/disks.js';
import { fails, link, sha256, survey } from '../support/trees.js';

describe('names that are one on that disk are refused', () => {
  test.for([
    { Readme: '', README: '' },
    { é: '', 'e\u0301': '' },
    { A: link('..'), 'a/x': '' },
  ])('writeTree of %o', async (files) => {
    const root = scratchOn(DISKS.apfs);
    await fails(() => Path.of(root, 'new').writeTree(files), 'ERR_NAME_COLLISION');
    expect(survey(root)).toEqual({});
  });

  test('a copy with rename', async () => {
    const tree = { 'from/a': '', 'from/b': '' };
    const root = scratchOn(DISKS.apfs, tree);
    const rename = (path) => path.replace('b', 'A');
    await fails(() => Path.of(root, 'from').copyTo(`${root}/to`, { rename }), 'ERR_NAME_COLLISION');
    expect(survey(root)).toEqual(tree);
  });
});

test('a link has the same text in a key on a model of Windows', () => {
  const root = scratchOn(DISKS.ntfs, { 'src/a/b': 'b' });
  Path.of(root, 'src/link').symlinkTo('a/b');
  const digest = sha256(`${sha256('b')}  src/a/b\n${sha256('a/b')} @src/link\n`);
  expect(Path.of(root).cacheKey('src')).toBe(sha256(`pathsum-key 1\n${digest}\n\n`));
});

test('readTree gives a link as it was written on a model of Windows', () => {
  const files = { 'a/b': 'b', link: link('a/b') };
  expect(Path.of(scratchOn(DISKS.ntfs)).writeTree(files).readTree()).toEqual(files);
});

test('writeTree says that a disk has no links, and names no option of a copy', async () => {
  const root = Path.of(scratchOn(DISKS.share));
  const error = await fails(() => root.writeTree({ link: link('a') }), 'ERR_UNSUPPORTED', 'cannot hold symbolic links');
  expect(error.message).not.toContain('symlinks');
});
