// Asking about paths, and finding them.
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, gather, link, scratch, SETTINGS, texts } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const relative = (root, paths) => texts(paths.map((path) => path.relativeTo(root)));

  describe('questions', () => {
    const NAMES = ['.', 'bad', 'dir', 'empty', 'file', 'file/below', 'good', 'missing'];
    const EXISTING = ['.', 'dir', 'empty', 'file', 'good'];
    const TRUE_OF = {
      exists: EXISTING,
      isFile: ['empty', 'file', 'good'],
      isDirectory: ['.', 'dir'],
      isSymlink: ['bad', 'good'],
      isBrokenSymlink: ['bad'],
      isEmpty: ['dir', 'empty'],
      isReadable: EXISTING,
      isOwned: EXISTING,
      isFifo: [],
      isSocket: [],
      isBlockDevice: [],
      isCharDevice: [],
      isSetuid: [],
      isSetgid: [],
      isSticky: [],
      isMountpoint: [],
    };

    test.for(Object.entries(TRUE_OF))('%s is true of just %j', async ([question, expected]) => {
      const { root } = make({ file: 'x', empty: '', dir: DIRECTORY, good: link('file'), bad: link('gone') });
      const answers = await Promise.all(NAMES.map((name) => on(root.join(name))[question]()));
      expect(NAMES.filter((_, index) => answers[index])).toEqual(expected);
    });
  });

  describe('comparing two files', () => {
    async function answersTo(question) {
      const long = 'x'.repeat(200_000);
      const { root } = make({ a: `${long}1`, equal: `${long}1`, other: `${long}2`, shorter: long, linked: link('a') });
      const answers = {};
      for (const name of ['equal', 'other', 'shorter', 'linked', 'missing']) {
        answers[name] = await on(root.join('a'))[question](root.join(name));
      }
      return answers;
    }

    test('hasSameContents compares up to the last byte', async () => {
      const answers = await answersTo('hasSameContents');
      expect(answers).toEqual({ equal: true, other: false, shorter: false, linked: true, missing: false });
    });

    test('isSameFile is true of a link, and not of a copy', async () => {
      const answers = await answersTo('isSameFile');
      expect(answers).toEqual({ equal: false, other: false, shorter: false, linked: true, missing: false });
    });

    test('isUpToDate is false if a source is newer or missing', async () => {
      const { root } = make({ older: '', target: '', newer: '' });
      const older = root.join('older').utimes(1, 0);
      const target = on(root.join('target').utimes(1, 100));
      const newer = root.join('newer').utimes(1, 200);
      expect(await target.isUpToDate(older)).toBe(true);
      expect(await target.isUpToDate(older, newer)).toBe(false);
      expect(await target.isUpToDate(root.join('no'))).toBe(false);
    });
  });

  describe('facts and attributes', () => {
    const TREE = { 'd/f': 'abc', 'd/l': link('../outside'), outside: '' };

    test('utimes takes seconds or a Date, and returns the path', async () => {
      const file = make(TREE).root.join('d/f');
      expect(await on(file).utimes(5, new Date(7000))).toBe(file);
      expect(await on(file).atime()).toEqual(new Date(5000));
      expect(await on(file).mtime()).toEqual(new Date(7000));
    });

    test('size counts bytes', async () => {
      expect(await on(make(TREE).root.join('d/f')).size()).toBe(3);
    });

    test('type does not follow a link', async () => {
      const { root } = make(TREE);
      expect(await on(root.join('d/f')).type()).toBe('file');
      expect(await on(root.join('d/l')).type()).toBe('symlink');
    });

    test('a recursive chmod does not go through a link', async () => {
      const { root, fs } = make(TREE);
      fs.chmodSync(root.join('outside').path, 0o644);
      await on(root.join('d')).chmod('u=rwX,go=', { recursive: true });
      expect(await on(root.join('d/f')).mode()).toBe(0o600);
      expect(root.join('d').mode()).toBe(0o700);
      expect(root.join('outside').mode()).toBe(0o644);
    });

    test('chmod refuses an unknown letter', async () => {
      const file = make(TREE).root.join('d/f');
      await fails(() => on(file).chmod('u+q'), 'ERR_INVALID_ARGUMENT', 'u+q', file);
    });

    test('the error for a missing file has its path', async () => {
      const missing = make(TREE).root.join('no');
      const error = await fails(() => on(missing).size(), 'ENOENT');
      expect(error.path).toBe(missing.path);
    });
  });

  describe('resolving', () => {
    const TREE = { 'real/f': '', via: link('real'), 'real/out': link('..'), dangling: link('real/new') };

    test('realpath follows links', async () => {
      const { root } = make(TREE);
      expect((await on(root.join('via/f')).realpath()).path).toBe(`${root}/real/f`);
    });

    test('realpath takes a missing path only with allowMissing', async () => {
      const { root } = make(TREE);
      expect((await on(root.join('dangling/x')).realpath({ allowMissing: true })).path).toBe(`${root}/real/new/x`);
      await fails(() => on(root.join('via/no')).realpath(), 'ENOENT');
    });

    test("readlink gives the link's text", async () => {
      expect((await on(make(TREE).root.join('via')).readlink()).path).toBe('real');
    });

    test('contains follows links only with real', async () => {
      const { root } = make(TREE);
      const real = on(root.join('real'));
      expect(await real.contains(`${root}/real/out/x`)).toBe(true);
      expect(await real.contains(`${root}/real/out/x`, { real: true })).toBe(false);
      expect(await real.contains(`${root}/via/x`)).toBe(false);
      expect(await real.contains(`${root}/via/x`, { real: true })).toBe(true);
    });
  });

  test('listing is sorted by bytes', async () => {
    const { root } = make({ '😀': '', '～': '', a0: '', 'a.txt': '', 'a/b': '', '.x': '' });
    const sorted = ['.x', 'a', 'a.txt', 'a0', '～', '😀'];
    expect(relative(root, await on(root).children())).toEqual(sorted);
    expect(relative(root, await on(root).glob('*', { dot: true }))).toEqual(sorted);
    expect(relative(root, await on(root.join('a')).siblings())).toEqual(sorted.toSpliced(1, 1));
    expect(relative(root, await gather(on(root).opendir())).sort()).toEqual(sorted.toSorted());
    expect(relative(root, await gather(on(root).walk()))).toEqual(sorted.toSpliced(2, 0, 'a/b'));
  });

  describe('glob, in a directory whose name looks like a pattern,', () => {
    const TREE = {
      'P (1) [x]/a.c': '',
      'P (1) [x]/s/b.c': '',
      'P (1) [x]/s/t/c.h': '',
      'P (1) [x]/.h/d.c': '',
      'P (1) [x]/l': link('s'),
      'up.c': '',
    };
    const CASES = {
      'keeps ** out of links and dot directories': { patterns: '**/*.c', found: ['a.c', 's/b.c'] },
      'combines dot, exclude and type': {
        patterns: '**/*.{c,h}',
        options: { dot: true, exclude: 't', type: 'file' },
        found: ['.h/d.c', 'a.c', 's/b.c'],
      },
      'lists a path once, and obeys an exception': { patterns: ['**/*.c', '*.c', '!s/**'], found: ['a.c'] },
      'goes through a link that is named': { patterns: 'l/*.c', found: ['l/b.c'] },
      'takes a final slash for directories and links to them': { patterns: '*/', found: ['l', 's'] },
      'does not count a link as a directory': { patterns: '**', options: { type: 'directory' }, found: ['s', 's/t'] },
      'climbs with ..': { patterns: '../*.c', found: ['../up.c'] },
      'finds nothing below a missing directory': { patterns: 'nothing/*', found: [] },
    };

    test.for(Object.entries(CASES))('%s', async ([, { patterns, options, found }]) => {
      const root = make(TREE).root.join('P (1) [x]');
      expect(relative(root, await on(root).glob(patterns, options))).toEqual(found);
    });

    test('takes an absolute pattern', async () => {
      const root = make(TREE).root.join('P (1) [x]');
      expect(relative(root, await on(root).glob(`${root.parent}/*.c`))).toEqual(['../up.c']);
    });

    test('fails if the directory is missing', async () => {
      await fails(() => on(make(TREE).root.join('P (1) [x]/no')).glob('*'), 'ENOENT');
    });
  });

  describe('walk', () => {
    const TREE = { 'a/b/c': '', 'skip/x': '', z: link('a') };
    const walk = async (root, options) => relative(root, await gather(on(root).walk(options)));

    test('stops at maxDepth', async () => {
      expect(await walk(make(TREE).root, { maxDepth: 1 })).toEqual(['a', 'skip', 'z']);
    });

    test('leaves out a directory that is pruned', async () => {
      const prune = (path) => path.basename === 'skip';
      expect(await walk(make(TREE).root, { prune })).toEqual(['a', 'a/b', 'a/b/c', 'z']);
    });

    test('goes through links with followSymlinks', async () => {
      expect(await walk(make(TREE).root, { followSymlinks: true })).toContain('z/b/c');
    });

    test('refuses to follow a link in a circle', async () => {
      const { root } = make(TREE);
      root.join('a/b/up').symlinkTo(root);
      await fails(() => walk(root, { followSymlinks: true }), 'ERR_SYMLINK_CYCLE', 'a/b/up');
    });
  });

  test('backfind gives the nearest match above, or undefined', async () => {
    const { root } = make({ 'p/.git/x': '', 'p/package.json': '', 'p/a/b/f': '' });
    const start = on(root.join('p/a/b'));
    expect((await start.backfind('package.json')).path).toBe(`${root}/p/package.json`);
    expect((await start.backfind('.[.git]')).path).toBe(`${root}/p`);
    expect(await start.backfind('no such name 4f1c')).toBeUndefined();
  });
});

test('async.walk answers calls at once in order, and reads a directory only when it comes to it', async () => {
  const root = Path.of(scratch({ 'a/1': '', 'b/2': '', c: '' }));
  const walk = root.async.walk();
  const results = await Promise.all([walk.next(), walk.next(), walk.next()]);
  root.join('b').remove();
  results.push(...(await Promise.all([walk.next(), walk.return(), walk.next()])));
  expect(results.map(({ value }) => value?.basename)).toEqual(['a', '1', 'b', 'c', undefined, undefined]);
});
