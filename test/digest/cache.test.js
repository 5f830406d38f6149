import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted } from '../support/faults.js';
import { PACKAGE, scriptOf } from '../support/programs.js';
import { APIS, fails, keys, manyFiles, plant, scratch, sha256, survey } from '../support/trees.js';

/** A tree on a file system that logs which of its files are opened. */
function watched(tree, adjust = (stats) => stats) {
  const top = scratch();
  const opened = [];
  const spying = intercepted((name, [path], proceed) => {
    if (name === 'open' && !/cache$|\.tmp$/.test(path)) opened.push(path.slice(top.length + 1));
    return /stat$/.test(name) ? adjust(proceed()) : proceed();
  });
  return {
    root: Path.withFs(spying).of(plant(`${top}/tree`, tree)),
    cache: `${top}/cache`,
    reads: () => opened.splice(0).sort(),
  };
}

describe.for(APIS)('$name', ({ on }) => {
  test('only changed files are read', async () => {
    const { root, cache, reads } = watched({ a: '1', 'd/b': '2', 'odd\udcff': '', c: '3' });
    const { hex } = await on(root).digest({ cache, filter: () => true, glob: '**/?' });
    expect(reads()).toEqual(['tree/a', 'tree/c', 'tree/d/b']);
    expect((await on(root).digest({ cache, glob: '**/?' })).hex).toEqual(hex);
    expect(reads()).toEqual([]);
    plant(root.path, { a: 'x', b: 'new' });
    fs.unlinkSync(`${root}/c`);
    const { files } = await on(root).digest({ cache, glob: '**/?' });
    expect(Object.fromEntries(files)).toEqual({ a: sha256('x'), b: sha256('new'), 'd/b': sha256('2') });
    expect(reads()).toEqual(['tree/a', 'tree/b']);
    await on(root).digest({ cache, glob: '**/?' });
    expect(reads()).toEqual([]);
  });

  test('mirror and compare use it for both sides', async () => {
    const { root, cache, reads } = watched({ 'from/f': '1', 'to/f': '1' });
    await on(root.join('to')).mirrorFrom(root.join('from'), { cache });
    expect(reads()).toHaveLength(2);
    await on(root.join('to')).mirrorFrom(root.join('from'), { cache });
    expect((await on(root.join('to')).changesRelativeTo(root.join('from'), { cache })).hasChanges()).toBe(false);
    expect(reads()).toEqual([]);
  });

  test.for([1, 2])('a rewrite of the same size with its time put back is seen, on %i threads', async (threads) => {
    const root = Path.of(scratch(manyFiles(700)));
    const [file, cache] = [root.join('d0/f0'), root.join('cache')];
    for (let round = 0; round < 10; round++) {
      file.write(`round ${round}`).utimes(5, 5);
      expect((await on(root).digest({ cache, threads })).files.get('d0/f0')).toBe(sha256(`round ${round}`));
    }
    expect((await on(root).digest({ cache })).hex).toBe(root.digest({ exclude: '/cache' }).hex);
  });

  test('workers confirm thousands of files, and each keeps its own digest', async () => {
    const tree = manyFiles(2500);
    const root = Path.of(scratch(tree));
    const options = { cache: `${scratch()}/cache`, threads: 2 };
    await on(root).digest(options);
    plant(root.path, { 'd5/f5': 'changed' });
    const { files } = await on(root).digest(options);
    const expected = Object.entries({ ...tree, 'd5/f5': 'changed' }).map(([path, text]) => [path, sha256(text)]);
    expect(Object.fromEntries(files)).toEqual(Object.fromEntries(expected));
  });

  test('a rewrite within one tick of a coarse clock is seen', async () => {
    const tick = Math.ceil(Date.now() / 1000) * 1000;
    const { root, cache } = watched({ f: 'old' }, (stats) => Object.assign(stats, { mtimeMs: tick, ctimeMs: tick }));
    await on(root).digest({ cache });
    plant(root.path, { f: 'new' });
    expect((await on(root).digest({ cache })).files.get('f')).toBe(sha256('new'));
  });

  test('one file serves several algorithms, schemes and volumes', async () => {
    const cache = Path.of(scratch(), 'cache');
    const root = Path.of(scratch({ f: 'x' }));
    for (const options of [{}, { algorithm: 'sha1' }, { scheme: 'git' }, { algorithm: 'sha3-256' }, {}]) {
      expect((await on(root).digest({ ...options, cache })).hex).toBe(root.digest(options).hex);
    }
    const volumes = ['1', '2'].map((text) => [text, memfs({ '/app/f': text }).fs]);
    for (const [text, volume] of volumes) {
      expect((await on(Path.withFs(volume).of('/app')).digest({ cache })).files.get('f')).toBe(sha256(text));
    }
  });
});

test('a damaged cache is rebuilt', () => {
  const root = Path.of(scratch({ f: 'x' }));
  const cache = Path.of(scratch(), 'cache');
  const { hex } = root.digest({ cache });
  const whole = cache.readBytes();
  for (let offset = 0; offset < whole.length; offset += 7) {
    const flipped = Buffer.from(whole);
    flipped[Math.max(offset, 16)] ^= 1;
    for (const damaged of [whole.subarray(0, offset), flipped]) {
      expect(root.digest({ cache: cache.write(damaged) }).hex).toBe(hex);
      expect(cache.readBytes().equals(whole)).toBe(true);
    }
  }
});

test('a file that is not our cache is never overwritten', async () => {
  const tree = { 'notes.txt': 'mine', newer: 'pathsum-cache 2\n…', 'd/f': '' };
  const root = Path.of(scratch(tree));
  await fails(() => root.digest({ cache: root.join('notes.txt') }), 'ERR_NOT_A_CACHE', 'notes.txt');
  await fails(() => root.digest({ cache: root.join('d') }), 'ERR_NOT_A_CACHE');
  await fails(() => root.digest({ cache: root.join('newer') }), 'ERR_NEWER_FORMAT');
  expect(survey(root.path)).toEqual(tree);
});

test('a cache inside a mirrored tree is neither copied nor deleted', () => {
  const root = Path.of(scratch({ 'from/f': 'x' }));
  for (const cache of [root.join('to/.cache'), root.join('from/.cache2')]) {
    for (let round = 0; round < 2; round++) {
      expect(root.join('to').mirrorFrom(root.join('from'), { cache }).deleted.size).toBe(0);
    }
    expect(keys(root.join('to').digest().files)).toEqual(cache.basename === '.cache' ? ['.cache', 'f'] : ['f']);
    cache.unlink();
  }
});

test('processes that share a cache inside the tree all get the true digest', async () => {
  const root = scratch(manyFiles(200));
  const { hex } = Path.of(root).digest();
  const churn = ({ Path }, directory) =>
    Array.from(
      { length: 10 },
      (_, round) => (
        Path.of(directory, `d0/f${round * 13}`).touch(),
        Path.of(directory).digest({ cache: `${directory}/cache` }).hex
      ),
    );
  const outputs = await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, scriptOf(churn, root))));
  expect(outputs.flatMap(({ stdout }) => JSON.parse(stdout))).toEqual(Array(30).fill(hex));
});

test('the frozen cache of version 1 is understood', () => {
  // It was made from this volume. The file has other bytes here, so the old digest can only come from the cache.
  const { fs: volume } = memfs({ '/tree/a.txt': 'ONE\n' });
  const stamped = (stats) =>
    stats.isFile() && stats.size === 4
      ? Object.assign(stats, { mtimeMs: 1000.5, ctimeMs: 2000.5, ino: 7, mode: 0o100644 })
      : stats;
  const backend = Object.fromEntries(
    Object.entries(volume)
      .filter(([name]) => name.endsWith('Sync'))
      .map(([name, call]) => [name, /statSync$/.test(name) ? (...all) => stamped(call(...all)) : call]),
  );
  const cache = Path.of(PACKAGE, 'test/fixtures/frozen/cache-1.bin').copyInto(scratch());
  expect(Path.withFs(backend).of('/tree').digest({ cache }).files.get('a.txt')).toBe(sha256('one\n'));
});
