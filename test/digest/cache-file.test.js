// What the cache file keeps, and when it is written. The layout is built here by hand, from docs/formats.md.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { memfs } from 'memfs';
import { Digest, Path } from 'pathsum';
import { expect, test } from 'vitest';
import { intercepted } from '../support/faults.js';
import { fails, link, plant, scratch, sha256 } from '../support/trees.js';

const HEADER = 'pathsum-cache 1\n';

function blocksIn(file) {
  const blocks = [];
  let rest = fs.readFileSync(file).subarray(HEADER.length + 32);
  while (rest.length > 0) {
    const end = 4 + rest.readUInt32LE();
    blocks.push(rest.subarray(4, end));
    rest = rest.subarray(end);
  }
  return blocks;
}

function writeBlocks(file, blocks) {
  const lengthOf = (block) => Buffer.from(Uint32Array.of(block.length).buffer);
  const body = Buffer.concat(blocks.flatMap((block) => [lengthOf(block), block]));
  fs.writeFileSync(file, Buffer.concat([Buffer.from(HEADER), createHash('sha256').update(body).digest(), body]));
}

const pathsIn = (file) => String(blocksIn(file)[1]).split('\0');

/** `digest()` gives the digests, the files that it read and those whose status it took, and whether it wrote the cache. */
function cachedTree(tree, adjust = (stats) => stats) {
  const top = scratch();
  const root = plant(`${top}/tree`, tree);
  const cache = `${top}/new/cache`;
  let calls = [];
  const logging = intercepted((name, [path], proceed) => {
    calls.push({ name, path: String(path) });
    return /stat$/.test(name) ? adjust(proceed(), String(path)) : proceed();
  });
  const directory = Path.withFs(logging).of(root);
  const inTree = (pattern) =>
    calls
      .filter(({ name, path }) => pattern.test(name) && path.startsWith(`${root}/`))
      .map(({ path }) => path.slice(root.length + 1));
  function digest(options) {
    calls = [];
    const files = Object.fromEntries(directory.digest({ cache, ...options }).files);
    const isSaved = calls.some(({ name }) => name === 'rename');
    return { files, read: inTree(/^open$/), statted: inTree(/stat$/), isSaved };
  }
  return { root, cache, digest };
}

test('for a tree that is as it was, each status is taken once, and the cache is not written', () => {
  const { digest } = cachedTree({ a: '1', 'd/a': '2' });
  expect(digest().isSaved).toBe(true);
  expect(digest()).toMatchObject({ read: [], statted: ['a', 'd/a'], isSaved: false });
});

test('a new file costs no search for an old path, unless it has the name of an old file', () => {
  const { root, digest } = cachedTree({ a: '1' });
  digest();
  plant(root, { b: '2', 'd/a': '3', 'e/a': link('../a') });
  const { statted, files } = digest();
  expect(statted.filter((path) => path !== 'a' && path !== 'd/a')).toEqual(['e/a']);
  expect(files).toMatchObject({ b: sha256('2'), 'd/a': sha256('3') });
});

test.for([
  { what: 'added', change: (root) => fs.writeFileSync(`${root}/c`, '3'), paths: ['a', 'c', 'd/b'] },
  { what: 'removed', change: (root) => fs.rmSync(`${root}/a`), paths: ['d/b'] },
  { what: 'moved', change: (root) => fs.renameSync(`${root}/d`, `${root}/e`), paths: ['a', 'e/b'] },
])('a file that was $what is so in the cache too', ({ change, paths }) => {
  const { root, cache, digest } = cachedTree({ a: '1', 'd/b': '2', l: link('a') });
  digest();
  change(root);
  digest();
  expect(pathsIn(cache)).toEqual(paths);
  expect(digest()).toMatchObject({ read: [], isSaved: false });
});

test('an empty tree gets a cache too, which then stays as it is', () => {
  const { digest } = cachedTree({});
  expect([digest().isSaved, digest().isSaved]).toEqual([true, false]);
});

test.for([
  { disk: 'with exact times', ctimeMs: 1234.5, read: [] },
  { disk: 'with the times of FAT, whose inodes do not last', ctimeMs: 1230, read: ['e/a'] },
])('the files of a renamed directory, on a disk $disk', ({ ctimeMs, read }) => {
  const { root, digest } = cachedTree({ 'd/a': '1' }, (stats) => stats && Object.assign(stats, { ctimeMs }));
  digest();
  fs.renameSync(`${root}/d`, `${root}/e`);
  expect(digest()).toMatchObject({ files: { 'e/a': sha256('1') }, read });
});

test('a failure in the search for an old path only means that the file is read', () => {
  let failures = 0;
  const { root, digest } = cachedTree({ 'd/a': '1' }, (stats, path) => {
    if (path.endsWith('e/a') && failures++ === 0) throw Object.assign(new Error('injected'), { code: 'EIO' });
    return stats;
  });
  digest();
  fs.renameSync(`${root}/d`, `${root}/e`);
  expect(digest()).toMatchObject({ files: { 'e/a': sha256('1') }, read: ['e/a'] });
});

test('a file that became a link does not keep its old digest', () => {
  const { root, digest } = cachedTree({ a: '1' });
  digest();
  fs.rmSync(`${root}/a`);
  plant(root, { a: link('elsewhere'), b: '2' });
  digest();
  expect(digest().files.a).toBe(sha256('elsewhere'));
});

test('two selections of one tree each keep their files', () => {
  const { digest } = cachedTree({ a: '1', b: '2' });
  digest({ glob: 'a' });
  digest({ glob: 'b' });
  expect(digest({ glob: 'a' }).read).toEqual([]);
});

test('newline gets digests of its own', () => {
  const { digest } = cachedTree({ a: '1\r\n' });
  digest();
  expect(digest({ newline: 'lf' }).files).toEqual({ a: sha256('1\n') });
});

test('two algorithms that were registered under one name get digests of their own', () => {
  const { digest } = cachedTree({ a: '1' });
  for (const salt of ['one', 'two']) {
    Digest.register('salted', () => createHash('sha256').update(salt));
    expect(digest({ algorithm: 'salted' }).files).toEqual({ a: sha256(`${salt}1`) });
  }
});

test('the 32 sections that were written last are kept', () => {
  const { root, cache, digest } = cachedTree({ a: '1' });
  const selection = (number) => ({ exclude: `other${number}` });
  for (let number = 0; number < 32; number++) digest(selection(number));
  fs.writeFileSync(`${root}/b`, '2');
  digest(selection(0));
  digest(selection(32));
  expect(blocksIn(cache)).toHaveLength(32 * 4);
  expect(digest(selection(0)).read).toEqual([]);
  expect(digest(selection(1)).read).toEqual(['a', 'b']);
});

test('a section whose blocks do not fit one another is not believed', () => {
  const { cache, digest } = cachedTree({ a: '1', b: '2' });
  digest();
  const [key, paths, stamps, hexes] = blocksIn(cache);
  writeBlocks(cache, [key, paths, stamps, hexes.subarray(64)]);
  expect(digest()).toMatchObject({ files: { a: sha256('1'), b: sha256('2') }, read: ['a', 'b'] });
});

test('the checksum covers all of a large cache', () => {
  const { cache, digest } = cachedTree({ a: '1' });
  digest();
  const empty = Buffer.alloc(0);
  writeBlocks(cache, [...blocksIn(cache), Buffer.from('another tree'), empty, empty, Buffer.alloc(2 ** 23 + 1)]);
  expect(digest().read).toEqual([]);
  const damaged = fs.readFileSync(cache);
  damaged[damaged.length - 1] = 1;
  fs.writeFileSync(cache, damaged);
  expect(digest().read).toEqual(['a']);
});

test.for([
  { text: 'pathsum-cache 12\n', code: 'ERR_NEWER_FORMAT' },
  { text: '# pathsum-cache 1\n', code: 'ERR_NOT_A_CACHE' },
])('a file that starts with $text is refused', async ({ text, code }) => {
  const root = scratch({ cache: text });
  await fails(() => Path.of(root).digest({ cache: `${root}/cache` }), code);
});

test('a volume in memory finds its own section again', () => {
  const Memory = Path.withFs(memfs({ '/tree/a': '1' }).fs);
  const cache = Path.of(scratch(), 'cache');
  Memory.of('/tree').digest({ cache });
  Memory.of('/tree').digest({ cache });
  expect(blocksIn(cache.path)).toHaveLength(4);
});
