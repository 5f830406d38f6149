// The guarantee: once the tree rests, the reports add up to its digest, and a mirror that follows equals its source.
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { runs } from '../support/random.js';
import { link, SETTINGS } from '../support/trees.js';
import { seeded, storm } from './storm.js';
import { eventually, looping, MODES, replay } from './support.js';

const [DISK, MEMORY] = SETTINGS;
const WAYS = [...MODES.map((way) => ({ ...way, make: DISK.make })), { ...MODES[1], mode: 'memfs', make: MEMORY.make }];
const FIRST_SEED = Number(process.env.PATHSUM_SEED ?? 1);
const SEEDS = Array.from({ length: Math.ceil(runs(40) / 10) }, (_, index) => FIRST_SEED + index);
const START = { 'real/a/b': 'one', 'real/c': 'two', tree: link('real') };
const SELECTIONS = { gitignore: true, emptyDirs: true, exclude: '/b/a', maxDepth: 3, symlinks: 'skip' };

describe.for(WAYS)('by $mode', ({ timing, make }) => {
  test.for(SEEDS)('the reports of storm %i add up to the digest', async (seed) => {
    const random = seeded(seed);
    const { fs, root } = make(START);
    const tree = root.join('tree');
    const options = random.some({ ...SELECTIONS, modes: true, normalize: 'NFC', algorithm: 'md5' });
    const isSlow = random.below(3) === 0;
    const { first, values, watcher } = await looping(
      tree.watch({ ...options, ...timing }),
      () => isSlow && setTimeout(40),
    );
    for (let gust = 0; gust < 3; gust++) {
      await storm(fs, root.path, random, 40);
      const expected = tree.digest(options);
      await eventually(() => expect(replay(first, values)).toEqual(Object.fromEntries(expected.files)));
      await eventually(() => expect((values.at(-1)?.after ?? first).hex).toBe(expected.hex));
    }
    const { hex, excluded, skipped } = tree.digest(options);
    expect(await watcher.flush()).toMatchObject({ hex, excluded, skipped });
  });

  test.for(SEEDS)('a mirror follows storm %i', async (seed) => {
    const random = seeded(seed);
    const { fs, root } = make(START);
    const [tree, copy] = [root.join('tree'), root.join('copy')];
    const selection = random.some({ emptyDirs: true, exclude: '/b/a/x.log', gitignore: true });
    const options = {
      ...selection,
      ...random.some({ pruneDirs: true, hardLinks: true, backupDir: root.join('attic') }),
    };
    const { values, ended } = await looping(tree.watchAndMirrorTo(copy, { ...options, ...timing }));
    let failure;
    ended.then((error) => (failure = error));
    for (let gust = 0; gust < 3; gust++) {
      await storm(fs, root.path, random, 40);
      tree.join('last').write(`gust ${gust}`);
      await eventually(() => {
        if (failure) return;
        const { copied, deleted } = tree.mirrorTo(copy, { ...options, dryRun: true });
        expect({ copied, deleted }).toEqual({ copied: new Map(), deleted: new Map() });
      });
      // What the destination leaves out may be in the way of a later change, which a single mirror refuses too.
      if (failure?.code === 'ERR_MIRROR_BLOCKED' && (selection.exclude ?? selection.gitignore)) return;
      expect(failure).toBeUndefined();
    }
    expect(values.slice(1).filter(({ copied, deleted }) => copied.size + deleted.size === 0)).toEqual([]);
  });
});
