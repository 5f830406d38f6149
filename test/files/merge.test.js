// What a copy into a directory that exists refuses, allows and says.
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { APIS, fails, link, scratch, SETTINGS, survey } from '../support/trees.js';

const OVERWRITE = { overwrite: true };

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for([
    ['directly', { 's/data': link('../o/data') }],
    ['through a link in the source', { 's/data': link('next'), 's/next': link('../o/data') }],
    ['through a link to the destination', { 's/data': link('../alias/data'), alias: link('o') }],
    ['through another that it swaps with', { 's/data': link('../o/more'), 's/more': link('../o/data') }],
  ])('a link that leads to the file it would replace, %s, is refused before any change', async ([, links]) => {
    const tree = { 's/a': 'new', 'o/a': 'old', 'o/data': 'only copy', 'o/more': 'more', ...links };
    const { root, look } = make(tree);
    await fails(() => on(root.join('s')).copyTo(root.join('o'), OVERWRITE), 'ERR_PATHS_OVERLAP', 'link to itself');
    expect(look()).toEqual(tree);
  });

  test('a link may replace a file if it leads to another link that is replaced', async () => {
    const source = { 's/current': link('../o/latest'), 's/latest': link('v2'), 's/v2': '2' };
    const { root, look } = make({ ...source, 'o/current': 'old', 'o/latest': link('v1'), 'o/v1': '1' });
    await on(root.join('s')).copyTo(root.join('o'), OVERWRITE);
    expect(look('o')).toEqual({ current: link('../o/latest'), latest: link('v2'), v1: '1', v2: '2' });
  });

  test('a link that overwrite declines is no obstacle', async () => {
    const { root, look } = make({ 's/data': link('../o/data'), 's/a': 'new', 'o/data': 'only copy' });
    await on(root.join('s')).copyTo(root.join('o'), { overwrite: () => false });
    expect(look('o')).toEqual({ a: 'new', data: 'only copy' });
  });

  test('a template is copied into the project that holds it', async () => {
    const tree = { 'node_modules/gen/template/src/a': 'a', 'node_modules/gen/template/node_modules/gen/b': 'b' };
    const { root, look } = make(tree);
    await on(root.join('node_modules/gen/template')).copyTo(root, OVERWRITE);
    expect(look()).toEqual({ ...tree, 'src/a': 'a', 'node_modules/gen/b': 'b' });
  });

  test('a copy into the directory that holds it is refused if an entry would land on the source', async () => {
    const tree = { 'template/a': 'outer', 'template/template/a': 'inner' };
    const { root, look } = make(tree);
    await fails(() => on(root.join('template')).copyTo(root, OVERWRITE), 'ERR_PATHS_OVERLAP');
    expect(look()).toEqual(tree);
  });

  test('a directory is never moved over one that holds it', async () => {
    const { root, look } = make({ 'p/c/f': 'x' });
    await fails(() => on(root.join('p/c')).moveTo(root.join('p'), OVERWRITE), 'ERR_PATHS_OVERLAP');
    expect(look()).toEqual({ 'p/c/f': 'x' });
  });

  test('the advice for a directory that exists says what overwrite would do to it', async () => {
    const { root } = make({ 'a/f': '', 'b/g': '' });
    await fails(() => on(root.join('a')).copyTo(root.join('b')), 'ERR_DESTINATION_EXISTS', 'to merge into it');
    await fails(() => on(root.join('a')).moveTo(root.join('b')), 'ERR_DESTINATION_EXISTS', 'deletes all that it holds');
  });

  test('a file in the place of a parent is ENOTDIR for each method that makes parents', async () => {
    const { root } = make({ file: '', source: '' });
    const target = root.join('file/x');
    const parents = { parents: true };
    await fails(() => on(target).write('', parents), 'ENOTDIR');
    await fails(() => on(target).append('', parents), 'ENOTDIR');
    await fails(() => on(target).writeJson(1, parents), 'ENOTDIR');
    await fails(() => on(target).touch(parents), 'ENOTDIR');
    await fails(() => on(target).symlinkTo('a', parents), 'ENOTDIR');
    await fails(() => on(root.join('source')).copyTo(target, parents), 'ENOTDIR');
    await fails(() => on(root.join('source')).moveTo(target, parents), 'ENOTDIR');
    await fails(() => on(root.join('source')).installTo(target), 'ENOTDIR');
  });

  test('isUpToDate takes a list of sources', async () => {
    const { root } = make({ old: '', out: '', new: '' });
    const [old, out, newer] = ['old', 'out', 'new'].map((name, index) => root.join(name).utimes(index, index));
    expect(await on(out).isUpToDate([old])).toBe(true);
    expect(await on(out).isUpToDate([old, newer])).toBe(false);
    expect(await on(out).isUpToDate([old], newer)).toBe(false);
  });
});

describe.for(APIS)('$name', ({ on }) => {
  test('a link may replace a hard link of the file that it leads to', async () => {
    const root = Path.of(scratch({ 's/a': link('../o/b'), 's/b': link('c'), 'o/b': 'x' }));
    root.join('o/a').hardlinkTo(root.join('o/b'));
    await on(root.join('s')).copyTo(root.join('o'), { overwrite: (from) => from.basename === 'a' });
    expect(survey(`${root}/o`)).toEqual({ a: link('../o/b'), b: 'x' });
  });

  test('a path that is too long is an error that states the limit', async () => {
    const deep = Path.of(scratch(), Array(30).fill('d'.repeat(200)).join('/'));
    await fails(() => on(deep).mkpath(), 'ENAMETOOLONG', 'a name may have 255', 'a whole path');
  });
});
