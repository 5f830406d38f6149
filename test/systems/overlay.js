// Real overlayfs, as under a container: each test has its tree in the lower layer, in a mount namespace of its own.
/* global at */
import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inProcess, sh, withMounts } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { APIS, DIRECTORY, elsewhere, link, manyFiles, plant, scratch, sha256, survey } from '../support/trees.js';

// With `xino`, the number of the layer goes in the top bits of an inode, if the layers are on two file systems.
const OPTIONS = ['redirect_dir=off,xino=off', 'redirect_dir=on,xino=off', 'redirect_dir=on,xino=on'];
const CASES = OPTIONS.flatMap((options) => APIS.map(({ name }) => ({ options, name })));

describe.for(CASES)('$options, $name', ({ options, name }) => {
  /**
   * Runs `body` in the mounted directory, where `at(text)` is a path in the chosen API. Gives its result, and the tree
   * that it left, as cp sees it.
   */
  function onOverlay(context, lower, body, argument) {
    const top = scratch({ upper: DIRECTORY, work: DIRECTORY, merged: DIRECTORY });
    const layers = `lowerdir=${typeof lower === 'string' ? lower : elsewhere(lower)},upperdir=upper,workdir=work`;
    const before = `process.chdir('merged');
      globalThis.at = (text) => pathsum.Path.of(text)${name === 'sync' ? '' : '.async'};
      process.on('exit', () => process.getBuiltinModule('node:child_process').execSync('cp -a . ../after'));`;
    const mounts = { merged: `mount -t overlay -o ${layers},${options} overlay merged` };
    const result = withMounts(context, top, mounts, body, { before, argument });
    return { result, tree: survey(`${top}/after`) };
  }

  test('a new directory is moved over one of the lower layer', (context) => {
    const body = async () => {
      await at('build/a').write('new', { parents: true });
      await at('build').moveTo('dist', { overwrite: true });
    };
    expect(onOverlay(context, { 'dist/a': 'old', 'dist/deep/b': 'old' }, body).tree).toEqual({ 'dist/a': 'new' });
  });

  test('a directory of the lower layer is moved over another', (context) => {
    const lower = { 'build/d/a': 'new', 'build/l': link('d'), 'dist/b': 'old' };
    const { tree } = onOverlay(context, lower, () => at('build').moveTo('dist', { overwrite: true }));
    expect(tree).toEqual({ 'dist/d/a': 'new', 'dist/l': link('d') });
  });

  test('files of the lower layer are moved, rewritten, backed up and removed', (context) => {
    const body = async () => {
      await at('moved').moveTo('new');
      await at('rewritten').rewrite((text) => `${text}!`);
      await at('kept').backup();
      await at('emptied').emptyDir();
      await at('removed').remove();
    };
    const lower = { moved: 'm', rewritten: 'r', kept: 'k', 'emptied/d/f': '', 'removed/d/f': '' };
    const expected = { new: 'm', rewritten: 'r!', kept: 'k', 'kept.bak': 'k', emptied: DIRECTORY };
    expect(onOverlay(context, lower, body).tree).toEqual(expected);
  });

  test('a directory with hard links is moved whole', (context) => {
    const lower = elsewhere({ 'd/a': 'x' });
    fs.linkSync(`${lower}/d/a`, `${lower}/d/b`);
    expect(onOverlay(context, lower, () => at('d').moveTo('e')).tree).toEqual({ 'e/a': 'x', 'e/b': 'x' });
  });

  test('a directory of the lower layer is no mount point', (context) => {
    const body = async () => ({ plain: await at('d').isMountpoint(), top: await at('.').isMountpoint() });
    expect(onOverlay(context, { 'd/f': '' }, body).result).toEqual({ plain: false, top: true });
  });

  test('the cache tells the files of swapped directories apart, and a mirror copies them', (context) => {
    const lower = {};
    for (let index = 0; index < 20; index++) Object.assign(lower, { [`s/a/${index}`]: '1', [`s/b/${index}`]: '2' });
    const root = elsewhere(lower);
    // Files that were written within one tick of the clock differ in nothing but their inodes.
    sh('touch -d @1700000000.5 s/a/* s/b/*', root);
    const body = async () => {
      const cache = '../cache';
      const isLarge = fs.statSync('s/a/0').ino > Number.MAX_SAFE_INTEGER;
      await at('s').mirrorTo('copy', { cache });
      await at('s/a').moveTo('aside');
      await at('s/b').moveTo('s/a');
      await at('aside').moveTo('s/b');
      await at('s').mirrorTo('copy', { cache });
      return { isLarge, hex: (await at('s').digest({ cache })).files.get('a/0') };
    };
    const { result, tree } = onOverlay(context, root, body);
    expect(result).toEqual({ isLarge: options.includes('xino=on'), hex: sha256('2') });
    expect(tree).toMatchObject({ 'copy/a/0': '2', 'copy/a/19': '2', 'copy/b/0': '1', 'copy/b/19': '1' });
  });

  test('workers mirror onto a large tree of the lower layer', (context) => {
    const files = manyFiles(700);
    const lower = elsewhere();
    plant(`${lower}/from`, files);
    plant(`${lower}/to`, Object.fromEntries(Object.keys(files).map((path) => [path, 'old'])));
    const body = async () => {
      await at('from').mirrorTo('to', { cache: '../cache' });
      await at('from').remove();
    };
    const expected = Object.fromEntries(Object.entries(files).map(([path, text]) => [`to/${path}`, text]));
    expect(onOverlay(context, lower, body).tree).toEqual(expected);
  });

  test('random moves, merges and mirrors in the lower layer end as they do on a plain disk', (context) => {
    const tree = trees(['a', 'b', 'c'], ['one', 'two', 'three', DIRECTORY, link('a'), link('../b')]);
    const call = fc.record({ from: tree, to: tree, method: fc.constantFrom('moveTo', 'copyTo', 'mirrorTo') });
    const calls = fc.sample(call, { seed: name === 'sync' ? 41 : 42, numRuns: runs(60) });
    function planted() {
      const root = elsewhere();
      for (const [index, { from, to }] of calls.entries()) {
        plant(`${root}/${index}/from`, from);
        plant(`${root}/${index}/to`, to);
      }
      return root;
    }
    const body = async (_, methods, outcome) => {
      const codes = [];
      for (const [index, method] of methods.entries()) {
        const options = method === 'mirrorTo' ? { emptyDirs: true, allowEmptySource: true } : { overwrite: true };
        codes.push(await outcome(() => at(`${index}/from`)[method](`${index}/to`, options)));
      }
      return codes;
    };
    const methods = calls.map(({ method }) => method);
    const plain = planted();
    const codes = inProcess(body, methods, { cwd: plain, before: 'globalThis.at = (text) => pathsum.Path.of(text);' });
    expect(codes).toContain('ok');
    expect(onOverlay(context, planted(), body, methods)).toEqual({ result: codes, tree: survey(plain) });
  });
});
