import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { failingAt, folding, intercepted, systemError } from '../support/faults.js';
import { needsLinux } from '../support/programs.js';
import { APIS, DIRECTORY, elsewhere, fails, link, plant, scratch, SETTINGS, survey } from '../support/trees.js';

const TREE = { a: 'A', 'd/b': 'B', 'd/l': link('../a'), e: DIRECTORY, 'odd\udcff\n': 'C' };
const below = (prefix, tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, content]) => [`${prefix}/${path}`, content]));

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('copies a tree with its links, odd names, modes and times', async () => {
    const { root, look } = make(below('src', TREE));
    root.join('src/a').chmod(0o751).utimes(1, 1234);
    expect(await on(root.join('src')).copyTo(root.join('x/dst'), { parents: true })).toStrictEqual(root.join('x/dst'));
    expect(look('x/dst')).toEqual(TREE);
    expect(root.join('x/dst/a').mode()).toBe(0o751);
    expect(+root.join('x/dst/a').mtime()).toBe(1234000);
  });

  test.for(['copy', 'move'])('%s overwrites only when told to, and never a directory with a file', async (verb) => {
    const tree = { a: 'new', 'd/a': 'old', 'd/keep': '' };
    const { root, look } = make(tree);
    await fails(() => on(root.join('a'))[`${verb}Into`](root.join('d')), 'ERR_DESTINATION_EXISTS', 'd/a', 'overwrite');
    await fails(() => on(root.join('a'))[`${verb}To`](root.join('d'), { overwrite: true }), 'ERR_DESTINATION_EXISTS');
    expect(look()).toEqual(tree);
    expect((await on(root.join('a'))[`${verb}Into`](root.join('d'), { overwrite: true })).path).toBe(`${root}/d/a`);
    expect(look()).toEqual({ ...(verb === 'copy' && { a: 'new' }), 'd/a': 'new', 'd/keep': '' });
  });

  test.for([
    ['p/c/f', 'p'],
    ['p', 'p/c/new'],
    ['p', 'p'],
    ['p', 'via/new'],
    ['p/c/f', 'via/f'],
    ['fl', 'p/c/f'],
  ])('refuses %s onto %s', async ([from, to]) => {
    const tree = { 'p/c/f': 'x', via: link('p/c'), fl: link('p/c/f') };
    const { root, look } = make(tree);
    for (const method of ['copyTo', 'moveTo']) {
      await fails(() => on(root.join(from))[method](root.join(to), { overwrite: true }), 'ERR_PATHS_OVERLAP');
    }
    expect(look()).toEqual(tree);
  });

  test('a merging copy replaces links instead of writing through them', async () => {
    const { root, look } = make({
      'src/d/f': 'new',
      'src/g': 'new',
      'dst/d/f': link('../../out/f'),
      'dst/g': link('../out/f'),
      'dst/own': '',
      'out/f': 'safe',
    });
    await on(root.join('src')).copyTo(root.join('dst'), { overwrite: true });
    expect(look('dst')).toEqual({ 'd/f': 'new', g: 'new', own: '' });
    expect(look('out')).toEqual({ f: 'safe' });
  });

  test('a backup takes a free name', async () => {
    const { root, look } = make({ 'a.txt': '1' });
    const file = root.join('a.txt');
    await on(file).backup();
    await on(file.write('2')).backup();
    await on(file).backup({ numbered: true });
    expect(look()).toEqual({ 'a.txt': '2', 'a.txt.bak': '1', 'a (1).txt.bak': '2', 'a (1).txt': '2' });
  });

  test('installTo makes the directory and an executable copy', async () => {
    const { root, look } = make({ 'a.txt': '2' });
    const installed = await on(root.join('a.txt')).installTo(root.join('bin/a'));
    expect(installed.mode()).toBe(0o755);
    expect(look()).toEqual({ 'a.txt': '2', 'bin/a': '2' });
  });

  test('renameTo leaves only the new name', async () => {
    const { root, look } = make({ 'a.txt': '2' });
    await on(root.join('a.txt')).renameTo(root.join('b'));
    expect(look()).toEqual({ b: '2' });
  });

  test('a link moves as a link', async () => {
    const { root, look } = make({ 'd/f': 'x', l: link('d') });
    await on(root.join('l')).moveTo(root.join('m'));
    expect(look()).toEqual({ 'd/f': 'x', m: link('d') });
  });

  test('a rename never replaces a full directory', async () => {
    const { root, look } = make({ 'd/f': 'x', 'e/g': 'y' });
    await fails(() => on(root.join('e')).renameTo(root.join('d')), 'ENOTEMPTY');
    await fails(() => on(root.join('e/g')).renameTo(root.join('d')), 'EISDIR');
    expect(look()).toEqual({ 'd/f': 'x', 'e/g': 'y' });
  });

  test('remove never follows a link', async () => {
    const { root, look, Factory } = make({
      'keep/f': 'x',
      one: link('keep'),
      'd/two': link('../keep'),
      ...below('d/t', TREE),
    });
    await fails(() => on(Factory.of(`${root}/one/.`)).remove(), 'ERR_PROTECTED_PATH');
    for (const name of ['one/', 'd', 'missing']) await on(Factory.of(`${root}/${name}`)).remove();
    expect(look()).toEqual({ 'keep/f': 'x' });
  });
});

describe.for(APIS)('$name', ({ on }) => {
  test("a file system's root is never removed, emptied or moved", async () => {
    const { fs } = memfs();
    const tree = { 'a/f': 'x', top: link('/') };
    plant('/', tree, fs);
    const at = (text) => on(Path.withFs(fs).of(text));
    for (const text of ['/', '//', '/a/..']) await fails(() => at(text).remove(), 'ERR_PROTECTED_PATH');
    for (const text of ['/', '/top']) await fails(() => at(text).emptyDir(), 'ERR_PROTECTED_PATH');
    await fails(() => at('/').moveTo(Path.of(scratch(), 'x')), 'ERR_PROTECTED_PATH');
    expect(survey('/', fs)).toEqual(tree);
  });

  test('copies and moves between the disk and memfs', async () => {
    const { fs } = memfs();
    const disk = Path.of(scratch(below('src', TREE)));
    const copy = await on(disk.join('src')).copyInto(Path.withFs(fs).of('/'));
    expect(survey('/src', fs)).toEqual(TREE);
    expect(Path.of(copy, 'a').read()).toBe('A');
    await fails(() => on(copy).renameTo(disk.join('back')), 'ERR_UNSUPPORTED');
    await on(copy).moveTo(disk.join('back'));
    expect(survey(`${disk}/back`)).toEqual(TREE);
    expect(survey('/', fs)).toEqual({});
  });

  test('moves to another device', async (context) => {
    needsLinux(context);
    const [from, to] = [scratch(below('t', TREE)), elsewhere()];
    await on(Path.of(from, 't')).moveInto(to);
    expect(survey(from)).toEqual({});
    expect(survey(`${to}/t`)).toEqual(TREE);
  });

  test('across devices, the original goes only when the copy is whole', async () => {
    const arrived = new Set();
    for (let nth = 1, calls = []; calls.length >= nth - 1; nth++) {
      const root = scratch(below('from/t', TREE));
      const faulty = failingAt(nth, 'ENOSPC', (calls = []));
      const fs = intercepted((name, parameters) => {
        if (name === 'rename' && String(parameters[0]).includes('/from/')) throw systemError('EXDEV', name);
        return faulty[`${name}Sync`](...parameters);
      });
      await Promise.resolve()
        .then(() => on(Path.withFs(fs).of(root, 'from/t')).moveTo(`${root}/t`))
        .catch((error) => expect(error.code).toBe('ENOSPC'));
      expect(survey(Path.of(root, 't').exists() ? `${root}/t` : `${root}/from/t`)).toEqual(TREE);
      expect(Object.keys(survey(root)).filter((path) => path.includes('.pathsum-'))).toEqual([]);
      arrived.add(Path.of(root, 't').exists());
    }
    expect([...arrived]).toEqual([false, true]);
  });

  test('an atomic write that fails at any call leaves the old or the new', async () => {
    const outcomes = new Set();
    for (let nth = 1, calls = []; calls.length >= nth - 1; nth++) {
      const root = scratch({ f: 'old' });
      const file = Path.withFs(failingAt(nth, 'EIO', (calls = []))).of(root, 'f');
      const outcome = await Promise.resolve()
        .then(() => on(file).write('new', { atomic: true }))
        .then(
          () => 'new',
          () => 'old',
        );
      expect(survey(root)).toEqual({ f: outcome });
      outcomes.add(outcome);
    }
    expect([...outcomes]).toEqual(['old', 'new']);
  });

  test('a move by letter case alone keeps the file where case is ignored', async () => {
    const root = scratch({ readme: 'x' });
    await on(Path.withFs(folding(root)).of(root, 'readme')).moveTo(`${root}/README`, { overwrite: true });
    expect(Object.values(survey(root))).toEqual(['x']);
  });
});
