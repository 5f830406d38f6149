// `verify` with one digest in the place of a list.
import { createHash } from 'node:crypto';
import { Path } from 'pathsum';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fails, keys, scratch, SETTINGS, sha256 } from '../support/trees.js';

const hash = (algorithm, text, encoding = 'hex') => createHash(algorithm).update(text).digest(encoding);
const integrity = (algorithm, text) => `${algorithm}-${hash(algorithm, text, 'base64')}`;

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for([
    sha256('one'),
    `${sha256('one').toUpperCase()}\n`,
    hash('md5', 'one'),
    `sha256:${sha256('one')}`,
    `sha3-256:${hash('sha3-256', 'one')}`,
    ...['sha1', 'sha256', 'sha384', 'sha512'].map((algorithm) => integrity(algorithm, 'one')),
    `${integrity('sha384', 'one')}?ct=text/plain`,
    ['a', 'b', 'one', 'c'].map((text) => integrity('sha512', text)).join(' '),
  ])('%j is true of one content alone', async (digest) => {
    const { root } = make({ good: 'one', bad: 'two' });
    expect(keys((await on(root.join('good')).verify(digest)).unchanged)).toEqual(['good']);
    expect((await on(root.join('bad')).verify(digest)).toString()).toBe('changed  bad');
  });

  test('the strongest algorithm of an integrity string decides', async () => {
    const file = make({ a: 'one' }).root.join('a');
    const report = await on(file).verify(`${integrity('sha1', 'one')} ${integrity('sha512', 'two')}`);
    expect(report.toString()).toBe('changed  a');
  });

  test('a directory is held against its own digest', async () => {
    const { root } = make({ 'sub/a': 'one' });
    const digest = root.digest({ algorithm: 'sha512' }).encode('sri');
    expect((await on(root).verify(digest)).hasChanges()).toBe(false);
    root.join('b').write('');
    expect((await on(root).verify(digest)).toString()).toBe('changed  .');
  });

  test('algorithm says what bare hex is', async () => {
    const file = make({ a: 'one' }).root.join('a');
    expect((await on(file).verify(hash('sha3-256', 'one'), { algorithm: 'sha3-256' })).hasChanges()).toBe(false);
  });

  test.for([sha256('one').slice(1), `sha512:${sha256('one')}`, integrity('sha512', 'one').slice(0, -6)])(
    '%j has the wrong length, and is refused',
    (digest) => fails(() => on(make({ a: 'one' }).root.join('a')).verify(digest), 'ERR_INVALID_MANIFEST', 'hex digits'),
  );

  test('a Path is never a digest', () => {
    const { root, Factory } = make({ a: 'one' });
    return fails(() => on(root.join('a')).verify(Factory.of(sha256('one'))), 'ENOENT');
  });
});

test('a file that has the name of a digest is a list', () => {
  const before = process.cwd();
  process.chdir(scratch({ a: 'one', [sha256('two')]: `${sha256('one')}  a\n` }));
  onTestFinished(() => process.chdir(before));
  expect(Path.of('a').verify(sha256('two')).hasChanges()).toBe(false);
});
