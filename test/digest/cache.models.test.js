// The cache takes a file for the one that it knows only if it can be sure.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { environmentOn, scratchOn, TRAITS } from '../support/disks.js';
import { inProcess } from '../support/programs.js';
import { APIS, manyFiles, plant, scratch, sha256 } from '../support/trees.js';

/** A trait that gives every file one time, as those written within one tick of the clock have. */
const timesOf =
  (milliseconds) =>
  ({ name }, proceed) => {
    const stats = proceed();
    if (!name.endsWith('stat') || !stats) return stats;
    if (typeof stats.size !== 'bigint') return Object.assign(stats, { mtimeMs: milliseconds, ctimeMs: milliseconds });
    const nanoseconds = BigInt(milliseconds) * 1_000_000n;
    return Object.assign(stats, { mtimeNs: nanoseconds, ctimeNs: nanoseconds });
  };
const LONG_AGO = timesOf(1_700_000_000_123);

/** A tree on a disk with these traits, which tells which of its files were opened. */
function watched(tree, ...traits) {
  const opened = [];
  const logging = ({ name, parameters: [path], root }, proceed) => {
    if (name === 'open') opened.push(path.slice(root.length + 1));
    return proceed();
  };
  const root = Path.of(scratchOn({ traits: [logging, ...traits] }, tree));
  return { root, cache: root.withName('cache'), reads: () => opened.splice(0).sort() };
}

function swap(root, first, second) {
  fs.renameSync(`${root}/${first}`, `${root}/aside`);
  fs.renameSync(`${root}/${second}`, `${root}/${first}`);
  fs.renameSync(`${root}/aside`, `${root}/${second}`);
}

/** Rewrites a cache of one tree as the releases wrote it: with five doubles for each file, and no exact inodes. */
function dropExactInodes(cache, fileCount) {
  const bytes = cache.readBytes();
  let stamps = 48;
  for (let block = 0; block < 2; block++) stamps += 4 + bytes.readUInt32LE(stamps);
  const end = stamps + 4 + bytes.readUInt32LE(stamps);
  bytes.writeUInt32LE(fileCount * 40, stamps);
  const body = Buffer.concat([bytes.subarray(48, stamps + 4 + fileCount * 40), bytes.subarray(end)]);
  cache.write(Buffer.concat([bytes.subarray(0, 16), createHash('sha256').update(body).digest(), body]));
}

describe.for(APIS)('$name', ({ on }) => {
  const TREE = { 'a/f': '1', 'b/f': '2' };
  const digestsOf = async (root, cache) => Object.fromEntries((await on(root).digest({ cache })).files);

  test.for(['largeInodes', 'noInodes'])('swapped directories get their own digests, with %s', async (trait) => {
    const { root, cache } = watched(TREE, LONG_AGO, TRAITS[trait]);
    await digestsOf(root, cache);
    swap(root, 'a', 'b');
    expect(await digestsOf(root, cache)).toEqual({ 'a/f': sha256('2'), 'b/f': sha256('1') });
  });

  test('with large inodes, the files of a renamed directory keep their digests and are not read', async () => {
    const { root, cache, reads } = watched(TREE, LONG_AGO, TRAITS.largeInodes);
    await digestsOf(root, cache);
    expect(reads()).toEqual(['a/f', 'b/f']);
    fs.renameSync(`${root}/a`, `${root}/c`);
    expect(await digestsOf(root, cache)).toEqual({ 'b/f': sha256('2'), 'c/f': sha256('1') });
    expect(reads()).toEqual([]);
  });

  test('the files of a cache that has only rounded inodes are hashed again, once', async () => {
    const { root, cache, reads } = watched(TREE, LONG_AGO, TRAITS.largeInodes);
    await digestsOf(root, cache);
    dropExactInodes(cache, 2);
    reads();
    await digestsOf(root, cache);
    expect(reads()).toEqual(['a/f', 'b/f']);
    await digestsOf(root, cache);
    expect(reads()).toEqual([]);
  });

  // The sync call goes through the hashing shortcut, since this is the disk itself and not a `withFs`.
  test('a file that changed within the present tick of the clock is not cached', async () => {
    const presentTick = timesOf(Math.ceil(Date.now() / 1000) * 1000 + 60_000);
    const { root, cache } = watched({ f: 'old' }, presentTick);
    await digestsOf(root, cache);
    plant(root.path, { f: 'new' });
    expect(await digestsOf(root, cache)).toEqual({ f: sha256('new') });
  });
});

test('workers store and confirm large inodes exactly', () => {
  const root = plant(`${scratch()}/disk`, manyFiles(600));
  const body = async ({ Path }) => {
    const before = await Path.of('.').async.digest({ cache: '../cache' });
    const stored = fs.statSync('../cache').mtimeMs;
    await Path.of('.').async.digest({ cache: '../cache' });
    const isRewritten = fs.statSync('../cache').mtimeMs !== stored;
    return { hex: before.hex, isRewritten };
  };
  const result = inProcess(body, null, { cwd: root, env: environmentOn('ntfs', root) });
  expect(result).toEqual({ hex: Path.of(root).digest().hex, isRewritten: false });
});
