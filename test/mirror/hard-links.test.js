// Under `hardLinks`, a name is linked only to a file that is known to hold its digest.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { APIS, fails, keys, sha256 } from '../support/trees.js';
import { afterPlanning, inodeOf, justBefore, rewriteUnseen, twoTrees } from './moments.js';

function withTwins(destinationTree) {
  const trees = twoTrees({ a: 'twins' }, destinationTree);
  fs.linkSync(`${trees.from}/a`, `${trees.from}/b`);
  return { ...trees, areLinked: () => inodeOf(`${trees.to}/a`) === inodeOf(`${trees.to}/b`) };
}

describe.for(APIS)('$name', ({ on }) => {
  test("the second name of an ignore file gets the source's text, although the first is kept", async () => {
    const { source, from, to, look } = twoTrees({ '.gitignore': 'other' }, { '.gitignore': 'secret', secret: '' });
    fs.linkSync(`${from}/.gitignore`, `${from}/second`);
    const options = { hardLinks: true, gitignore: true };
    const { copied, kept } = await on(source).mirrorTo(to, options);
    expect({ copied: Object.fromEntries(copied), kept }).toEqual({
      copied: { second: sha256('other') },
      kept: ['.gitignore'],
    });
    expect(look()).toEqual({ '.gitignore': 'secret', secret: '', second: 'other' });
    expect(keys((await on(source).mirrorTo(to, options)).copied)).toEqual([]);
  });

  test('a further name is linked to the copy that is there, which stays', async () => {
    const { source, to, areLinked } = withTwins({ b: 'twins' });
    const inode = inodeOf(`${to}/b`);
    expect(keys((await on(source).mirrorTo(to, { hardLinks: true })).copied)).toEqual(['a']);
    expect({ inode: inodeOf(`${to}/b`), areLinked: areLinked() }).toEqual({ inode, areLinked: true });
  });

  test.for([
    { what: 'rewritten', act: (path) => rewriteUnseen(path, 'TWINS') },
    { what: 'removed', act: (path) => fs.rmSync(path) },
  ])('a further name is a copy if the first was $what after the scan', async ({ act }) => {
    const { source, to, look } = withTwins({ a: 'twins' });
    afterPlanning(to, () => act(`${to}/a`));
    await on(source).mirrorTo(to, { hardLinks: true });
    expect(look().b).toBe('twins');
  });

  test.for([
    { what: 'rewritten', act: (path) => fs.writeFileSync(path, 'another text') },
    { what: 'removed', act: (path) => fs.rmSync(path) },
  ])('a further name is a copy if the first is $what at the last moment', async ({ act }) => {
    const { source, to, look } = withTwins({ a: 'twins' });
    justBefore('link', 'to/a', () => act(`${to}/a`));
    await on(source).mirrorTo(to, { hardLinks: true });
    expect(look().b).toBe('twins');
  });

  test('a link does not hide that the source has changed since its scan', async () => {
    const { source, from, to, look } = withTwins({ a: 'twins' });
    afterPlanning(to, () => rewriteUnseen(`${from}/b`, 'TWINS'));
    const error = await fails(() => on(source).mirrorTo(to, { hardLinks: true }), 'ERR_MIRROR_FAILED');
    expect(error.errors.get('b').code).toBe('ERR_FILE_CHANGED');
    expect(look()).toEqual({ a: 'twins' });
  });

  test('no temporary name stays if another mirror has made the link meanwhile', async () => {
    const { source, to, look } = withTwins({ a: 'twins' });
    afterPlanning(to, () => fs.linkSync(`${to}/a`, `${to}/b`));
    await on(source).mirrorTo(to, { hardLinks: true });
    expect(look()).toEqual({ a: 'twins', b: 'twins' });
  });

  test('names that are one file only in the destination are parted', async () => {
    const { source, to } = twoTrees({ a: 'same', b: 'same' }, { a: 'same' });
    fs.linkSync(`${to}/a`, `${to}/b`);
    expect(keys((await on(source).mirrorTo(to, { hardLinks: true })).copied)).toEqual(['b']);
    expect(inodeOf(`${to}/a`)).not.toBe(inodeOf(`${to}/b`));
  });
});

// Only a sync run hashes the names in a known order.
test('a file that grows between the hashing of its names is reported as it was written', () => {
  const { source, from, to, look } = withTwins({});
  justBefore('open', 'from/b', () => fs.appendFileSync(`${from}/a`, ' grown'));
  const { copied, unsteady } = source.mirrorTo(to, { hardLinks: true, live: true, threads: 1 });
  expect(look()).toEqual({ a: 'twins grown', b: 'twins grown' });
  expect(Object.fromEntries(copied)).toEqual({ a: sha256('twins grown'), b: sha256('twins grown') });
  expect(unsteady).toEqual(['a', 'b']);
});
