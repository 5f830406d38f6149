// The permissions of what a mirror writes, and of the directories in which it writes.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { asOrdinaryUser, needs, sh } from '../support/programs.js';
import { APIS, link } from '../support/trees.js';
import { modeOf, onEachCall, twoTrees } from './moments.js';

describe.for(APIS)('$name', ({ on }) => {
  test('with permissions: false, a new or renamed file is as private as under rsync -r', async (context) => {
    needs(context, 'rsync');
    const { source, root, to } = twoTrees({ key: 'key', moved: 'moved', open: '' }, { before: 'moved' });
    sh('chmod 600 from/key from/moved to/before; chmod 666 from/open; rsync -r from/ theirs', root);
    await on(source).mirrorTo(to, { permissions: false });
    const modesIn = (tree) =>
      Object.fromEntries(['key', 'moved', 'open'].map((name) => [name, modeOf(`${tree}/${name}`)]));
    expect(modesIn(to)).toEqual(modesIn(`${root}/theirs`));
    expect(modesIn(to)).toMatchObject({ key: 0o600, moved: 0o600 });
  });

  test('a file that takes the place of a link gets no mode from behind it', async () => {
    const { source, root, to } = twoTrees({ 'd/f': 'new' }, { d: link('../outside') }, { 'outside/f': 'theirs' });
    sh('chmod 600 from/d/f; chmod 666 outside/f', root);
    await on(source).mirrorTo(to, { permissions: false });
    expect(modeOf(`${to}/d/f`)).toBe(0o600);
  });

  test('a link that leads to itself gives way to a directory', async () => {
    const { source, to, look } = twoTrees({ 'd/f': 'new' }, { d: link('d') });
    await on(source).mirrorTo(to);
    expect(look()).toEqual({ 'd/f': 'new' });
  });

  test.for([
    { size: 'small', text: 'x' },
    { size: 'large', text: 'x'.repeat(1_500_000) },
  ])('the temporary file of a $size copy is private from the start', async ({ text }) => {
    const { source, from, to } = twoTrees({ a: text }, {});
    fs.chmodSync(`${from}/a`, 0o666);
    const modes = [];
    onEachCall((syscall, [path, , mode]) => {
      if (syscall === 'open' && String(path).endsWith('.tmp')) modes.push(mode);
    });
    await on(source).mirrorTo(to, { threads: 1 });
    expect(modes).toEqual([0o600]);
  });

  test('with fsync, a small file is flushed before its rename, and its directory before any deletion', async () => {
    const { source, to } = twoTrees({ a: 'x' }, { surplus: '' });
    const calls = [];
    onEachCall((syscall, [descriptor]) => {
      if (syscall === 'fsync') calls.push(fs.fstatSync(descriptor).isFile() ? 'flush file' : 'flush directory');
      else if (syscall === 'rename' || syscall === 'unlink') calls.push(syscall);
    });
    await on(source).mirrorTo(to, { fsync: true, threads: 1 });
    expect(calls).toEqual(['flush file', 'rename', 'flush directory', 'unlink', 'flush directory']);
  });
});

test("a user's own read-only directories are updated, and are read-only again afterwards", () => {
  const { root, to, look } = twoTrees({ 'd/a': 'new', 'd/e/b': 'new', top: '' }, { 'd/a': 'old', 'd/surplus': '' });
  sh('chmod 555 to/d to', root);
  asOrdinaryUser(root, ({ Path }) => Path.of('from').mirrorTo('to').copied.size);
  expect(look()).toEqual({ 'd/a': 'new', 'd/e/b': 'new', top: '' });
  expect({ root: modeOf(to), inner: modeOf(`${to}/d`) }).toEqual({ root: 0o555, inner: 0o555 });
});

test("a user's own read-only directory is read-only again after a failure", () => {
  const { root, to } = twoTrees({ 'd/a': 'new' }, { 'd/a': 'old' });
  sh('chmod 555 to/d', root);
  const code = asOrdinaryUser(root, ({ Path }, _, outcome) => {
    const digest = Path.of('from').digest();
    Path.of('from/d/a').write('too late');
    return outcome(() => Path.of('to').mirrorFrom(digest));
  });
  expect({ code, mode: modeOf(`${to}/d`) }).toEqual({ code: 'ERR_MIRROR_FAILED', mode: 0o555 });
});
