// The rounds of `watchAndMirrorTo()`.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, keys, link, manyFiles, plant, scratch, survey } from '../support/trees.js';
import { eventually, looping, MODES, stepping } from './support.js';

const changesOf = ({ copied, deleted }) => ({ copied: keys(copied), deleted: keys(deleted) });

describe.for(MODES)('by $mode', ({ timing }) => {
  /** Mirrors `from` to `to`, and takes the first result. */
  async function following(tree, options = {}, destination = 'to') {
    const root = scratch(tree);
    const start = () => ({ watcher: Path.of('from').watchAndMirrorTo(destination, { ...timing, ...options }) });
    const { watcher } = Path.of(root).chdir(start);
    const next = await stepping(watcher);
    return { root, from: `${root}/from`, to: `${root}/${destination}`, watcher, next, first: await next() };
  }

  test('the first result is that of a whole mirror', async () => {
    const { watcher, first } = await following({ 'from/a': '1', 'to/old': '' });
    expect(changesOf(first)).toEqual({ copied: ['a'], deleted: ['old'] });
    expect(await watcher.ready).toBe(first);
  });

  test('a round names what it did, and the rest as unchanged', async () => {
    const { from, to, next } = await following({ 'from/a': '1', 'from/b': '2' });
    fs.writeFileSync(`${from}/a`, 'edited');
    const result = await next();
    expect(changesOf(result)).toEqual({ copied: ['a'], deleted: [] });
    expect(keys(result.unchanged)).toEqual(['b']);
    expect(survey(to)).toEqual({ a: 'edited', b: '2' });
  });

  test('a rename in the source is a rename in the destination', async () => {
    const { from, to, next } = await following({ 'from/old/a': 'content' });
    const { ino } = fs.statSync(`${to}/old/a`);
    fs.renameSync(`${from}/old`, `${from}/new`);
    expect((await next()).renamed).toMatchObject([{ from: 'old/a', to: 'new/a' }]);
    expect(fs.statSync(`${to}/new/a`).ino).toBe(ino);
  });

  test('a mode is followed', async () => {
    const { from, to, next } = await following({ 'from/a': '1' });
    fs.chmodSync(`${from}/a`, 0o700);
    await next();
    expect(fs.statSync(`${to}/a`).mode & 0o777).toBe(0o700);
  });

  test('a time is followed', async () => {
    const { from, to, next } = await following({ 'from/a': '1' });
    fs.utimesSync(`${from}/a`, 5000, 5000);
    await next();
    expect(fs.statSync(`${to}/a`).mtimeMs).toBe(5_000_000);
  });

  test('what the selection leaves out stays when its directory goes from the source', async () => {
    const tree = { 'from/d/a': '1', 'from/b': '2', 'to/d/upload.log': 'only copy' };
    const { from, to, next } = await following(tree, { exclude: '*.log' });
    fs.rmSync(`${from}/d`, { recursive: true });
    expect(changesOf(await next())).toEqual({ copied: [], deleted: ['d/a'] });
    expect(survey(to)).toEqual({ b: '2', 'd/upload.log': 'only copy' });
  });

  test.for([
    { what: 'gone', code: 'ENOENT', change: (from) => fs.rmSync(from, { recursive: true }) },
    { what: 'renamed', code: 'ENOENT', change: (from) => fs.renameSync(from, `${from}-away`) },
    { what: 'empty', code: 'ERR_EMPTY_SOURCE', change: (from) => Path.of(from).emptyDir() },
  ])('a source that is $what deletes nothing, and is waited for', async ({ change, code }) => {
    const { from, to, watcher, next } = await following({ 'from/a': '1', 'from/d/b': '2' });
    change(from);
    await fails(() => watcher.flush(), code);
    expect(survey(to)).toEqual({ a: '1', 'd/b': '2' });
    plant(from, { a: 'new', 'd/b': 'edited' });
    expect(changesOf(await next())).toEqual({ copied: ['a', 'd/b'], deleted: [] });
  });

  test('allowEmptySource lets an emptied source empty the destination', async () => {
    const { from, next } = await following({ 'from/a': '1' }, { allowEmptySource: true });
    fs.rmSync(`${from}/a`);
    expect(changesOf(await next())).toEqual({ copied: [], deleted: ['a'] });
  });

  test('a round that would pass maxDelete ends the loop before any change', async () => {
    const { root, from, to, next } = await following(
      { 'from/a': '', 'from/d/b': '', 'from/d/c': '' },
      { maxDelete: 1 },
    );
    fs.renameSync(`${from}/d`, `${root}/away`);
    await fails(next, 'ERR_MAX_DELETE');
    expect(survey(to)).toEqual({ a: '', 'd/b': '', 'd/c': '' });
  });

  test('each round keeps its backups', async () => {
    const { root, from, next } = await following({ 'from/a': 'first' }, { backupDir: 'attic' });
    for (const text of ['second', 'third']) {
      fs.writeFileSync(`${from}/a`, text);
      await next();
    }
    expect(Object.values(survey(`${root}/attic`)).sort()).toEqual(['first', 'second']);
  });

  test('flush repairs what was changed in the destination', async () => {
    const { to, watcher } = await following({ 'from/a': '1' });
    plant(to, { a: 'tampered', extra: '' });
    expect(changesOf(await watcher.flush())).toEqual({ copied: ['a'], deleted: ['extra'] });
  });

  test('a destination that has gone is made anew, whole', async () => {
    const { from, to, next } = await following({ 'from/a': '1', 'from/d/b': '2' });
    fs.rmSync(to, { recursive: true });
    fs.writeFileSync(`${from}/a`, 'edited');
    await next();
    expect(survey(to)).toEqual({ a: 'edited', 'd/b': '2' });
  });

  test('a destination and a cache inside the source cause no further round', async () => {
    const options = { exclude: '/out', cache: 'from/cache' };
    const { from, to, watcher, next } = await following({ 'from/a': '1' }, options, 'from/out');
    fs.writeFileSync(`${from}/a`, 'edited');
    expect(changesOf(await next())).toEqual({ copied: ['a'], deleted: [] });
    expect(changesOf(await watcher.flush())).toEqual({ copied: [], deleted: [] });
    expect(survey(to)).toEqual({ a: 'edited' });
  });

  test('the rounds that a slow loop missed come as one result', async () => {
    const { from, watcher, next } = await following({ 'from/a': '1', 'from/b': '2' });
    plant(from, { a: 'edited', brief: 'x' });
    await watcher.flush();
    fs.rmSync(`${from}/brief`);
    fs.rmSync(`${from}/b`);
    await watcher.flush();
    expect(changesOf(await next())).toEqual({ copied: ['a'], deleted: ['b'] });
  });
});

test('a destination whose link is switched ends the loop, and the other tree stays as it is', async () => {
  const root = scratch({ 'from/a': '1', first: DIRECTORY, 'second/a': 'only copy', to: link('first') });
  const next = await stepping(Path.of(root, 'from').watchAndMirrorTo(`${root}/to`));
  await next();
  fs.unlinkSync(`${root}/to`);
  fs.symlinkSync('second', `${root}/to`);
  fs.writeFileSync(`${root}/from/a`, 'edited');
  await fails(next, 'ERR_FILE_CHANGED', 'leads elsewhere');
  expect(survey(`${root}/second`)).toEqual({ a: 'only copy' });
});

test('a destination inside the source is refused unless the selection leaves it out', async () => {
  const root = scratch({ a: '1', out: DIRECTORY });
  await fails(() => Path.of(root).watchAndMirrorTo(`${root}/out`).ready, 'ERR_PATHS_OVERLAP');
});

test('a round looks at the changed paths, and not at the tree', async () => {
  const root = scratch(manyFiles(130));
  const asked = new Set();
  const filter = (entry) => asked.add(entry.path ?? entry) !== undefined;
  const { values } = await looping(Path.of(root).watchAndMirrorTo(scratch(), { filter }));
  // Files that were read just after they were written get one more look, which this waits out.
  await eventually(async () => {
    const count = values.length;
    asked.clear();
    fs.writeFileSync(`${root}/d1/f1`, `edit ${count}`);
    await eventually(() => expect(values.length).toBeGreaterThan(count));
    expect(asked.size).toBeLessThan(5);
  });
});
