// What `watch()` reports for single changes.
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { DIRECTORY, fails, keys, link, manyFiles, plant, scratch, SETTINGS, sha256 } from '../support/trees.js';
import { eventually, looping, MODES, replay, stepping } from './support.js';

function saveThroughTemporary(file, text) {
  fs.writeFileSync(`${file}~`, text);
  fs.renameSync(`${file}~`, file);
}

describe.for(MODES)('by $mode', ({ timing }) => {
  const watch = (root, options) => Path.of(root).watch({ ...timing, ...options });

  test('ready gives the digest of the tree', async () => {
    const root = scratch({ a: '1', 'd/b': '2' });
    const { first } = await looping(watch(root));
    expect(first.toJSON()).toEqual(Path.of(root).digest().toJSON());
  });

  test('a report speaks of the whole tree, as that of two digests does', async () => {
    const root = scratch({ a: '1', 'd/b': '2', 'x.log': '' });
    const before = Path.of(root).digest({ exclude: '*.log' });
    const next = await stepping(watch(root, { exclude: '*.log' }));
    fs.writeFileSync(`${root}/d/b`, '3');
    expect((await next()).toJSON()).toEqual(Path.of(root).changesRelativeTo(before).toJSON());
  });

  test.for([
    { what: 'a touch', change: (root) => fs.utimesSync(`${root}/a`, 5, 5) },
    { what: 'an equal save', change: (root) => fs.writeFileSync(`${root}/a`, '1') },
    { what: 'an equal save through a temporary name', change: (root) => saveThroughTemporary(`${root}/a`, '1') },
    { what: 'a change of mode', change: (root) => fs.chmodSync(`${root}/a`, 0o755) },
    { what: 'a file that is left out', change: (root) => fs.writeFileSync(`${root}/x.log`, '') },
    { what: 'an empty directory', change: (root) => fs.mkdirSync(`${root}/d`) },
  ])('$what gives no report', async ({ change }) => {
    const root = scratch({ a: '1' });
    const { watcher, values, lines } = await looping(watch(root, { exclude: '*.log' }));
    change(root);
    await watcher.flush();
    fs.writeFileSync(`${root}/last`, '');
    await eventually(() => expect(lines()).toContain('added    last'));
    expect(values.map(String)).toEqual(['added    last']);
  });

  test('a renamed directory gives a rename for each file', async () => {
    const root = scratch({ 'old/a': '1', 'old/deep/b': '2' });
    const next = await stepping(watch(root));
    fs.renameSync(`${root}/old`, `${root}/new`);
    expect(String(await next())).toBe('renamed  old/a -> new/a\nrenamed  old/deep/b -> new/deep/b');
    fs.writeFileSync(`${root}/new/deep/b`, '3');
    expect(String(await next())).toBe('changed  new/deep/b');
  });

  test('a rewrite with the same size and time is reported', async () => {
    const root = scratch({ a: '1' });
    fs.utimesSync(`${root}/a`, 5, 5);
    const next = await stepping(watch(root));
    fs.writeFileSync(`${root}/a`, '2');
    fs.utimesSync(`${root}/a`, 5, 5);
    expect((await next()).changed).toEqual(new Map([['a', sha256('2')]]));
  });

  test('a write through a hard link from outside is found', async () => {
    const root = scratch({ 'tree/a': '1' });
    fs.linkSync(`${root}/tree/a`, `${root}/outside`);
    const next = await stepping(watch(`${root}/tree`));
    fs.writeFileSync(`${root}/outside`, '22');
    expect(String(await next())).toBe('changed  a');
  });

  test('a changed ignore file takes files out and lets others in', async () => {
    const root = scratch({ '.gitignore': 'one\n', 'one/a': '1', 'two/b': '2' });
    const next = await stepping(watch(root, { gitignore: true }));
    fs.writeFileSync(`${root}/.gitignore`, 'two\n');
    expect(String(await next())).toBe('changed  .gitignore\nadded    one/a\nremoved  two/b');
    fs.writeFileSync(`${root}/one/a`, '3');
    expect(String(await next())).toBe('changed  one/a');
  });

  test('a slow loop body is followed by one net report', async () => {
    const root = scratch({ a: '1', b: '2' });
    const watcher = watch(root);
    const next = await stepping(watcher);
    for (const tree of [{ a: 'edited', brief: '' }, { b: 'edited' }, { a: '1' }]) {
      plant(root, tree);
      await watcher.flush();
    }
    fs.rmSync(`${root}/brief`);
    await watcher.flush();
    expect(String(await next())).toBe('changed  b');
  });

  test('since gives the changes of the time between, in the recipe of that digest', async () => {
    const root = scratch({ a: '1', b: '2' });
    const stored = JSON.stringify(Path.of(root).digest({ algorithm: 'md5', exclude: '*.log' }));
    plant(root, { a: 'edited', 'x.log': '' });
    const since = DirectoryDigest.parse(stored);
    const next = await stepping(watch(root, { since }));
    const report = await next();
    expect(String(report)).toBe('changed  a');
    expect(report.before).toBe(since);
    expect(report.after.algorithm).toBe('md5');
  });

  test('a root that goes counts as empty, and is waited for', async () => {
    const root = scratch({ 'tree/a': '1' });
    const next = await stepping(watch(`${root}/tree`));
    fs.rmSync(`${root}/tree`, { recursive: true });
    expect(String(await next())).toBe('removed  a');
    plant(root, { 'tree/b': '2' });
    expect(String(await next())).toBe('added    b');
  });

  test('the cache inside the tree is no change', async () => {
    const root = scratch({ a: '1' });
    const { watcher, lines } = await looping(watch(root, { cache: `${root}/cache/digests` }));
    fs.writeFileSync(`${root}/a`, '2');
    await watcher.flush();
    await eventually(() => expect(lines()).toEqual(['changed  a']));
  });

  test('the reports follow git checkout', async (context) => {
    needs(context, 'git');
    const root = scratch(manyFiles(60));
    const git = 'git -c user.name=test -c user.email=test@example.invalid';
    sh(`git init -qb one; git add .; ${git} commit -qm one; git checkout -qb two`, root);
    sh(`git mv d1 moved; git rm -qr d2; echo x > d2; echo y >> d3/f3; git add .; ${git} commit -qm two`, root);
    const { first, values } = await looping(watch(root, { gitignore: true }));
    for (const branch of ['one', 'two', 'one']) {
      sh(`git checkout -q ${branch}`, root);
      const { files } = Path.of(root).digest({ gitignore: true });
      await eventually(() => expect(replay(first, values)).toEqual(Object.fromEntries(files)));
    }
  });

  describe('on a file', () => {
    test('the reports have its name alone, through several saves', async () => {
      const root = scratch({ 'config[1].json': '0', other: '' });
      const next = await stepping(watch(`${root}/config[1].json`));
      for (const text of ['1', '2']) {
        fs.writeFileSync(`${root}/other`, text);
        saveThroughTemporary(`${root}/config[1].json`, text);
        const report = await next();
        expect(String(report)).toBe('changed  config[1].json');
        expect(report.after.files).toEqual(new Map([['config[1].json', sha256(text)]]));
      }
    });

    test('it is waited for when its directory goes', async () => {
      const root = scratch({ 'd/a': '1' });
      const next = await stepping(watch(`${root}/d/a`));
      fs.rmSync(`${root}/d`, { recursive: true });
      expect(String(await next())).toBe('removed  a');
      plant(root, { 'd/a': '2' });
      expect(String(await next())).toBe('added    a');
    });

    test('a link is read through', async () => {
      const root = scratch({ 'elsewhere/real': '1', 'd/config': link('../elsewhere/real') });
      const next = await stepping(watch(`${root}/d/config`));
      saveThroughTemporary(`${root}/elsewhere/real`, '22');
      expect((await next()).changed).toEqual(new Map([['config', sha256('22')]]));
    });
  });
});

test('a file that is still being written is held back, and does not hold up the others', async () => {
  const root = scratch({ directory: DIRECTORY });
  // The writer would have to stall for a whole second for the file to count as finished.
  const { values } = await looping(Path.of(root).watch({ settle: 1000 }));
  fs.writeFileSync(`${root}/note`, '');
  while (values.length === 0) {
    fs.appendFileSync(`${root}/directory/download`, 'more');
    await setTimeout(20);
  }
  expect(values.map(String)).toEqual(['added    note']);
  await eventually(() => expect(values).toHaveLength(2));
  const whole = sha256(fs.readFileSync(`${root}/directory/download`));
  expect(values[1].added).toEqual(new Map([['directory/download', whole]]));
});

test('a tree that never rests still gets reports', async () => {
  const root = scratch();
  const { values } = await looping(Path.of(root).watch());
  for (let count = 0; values.length === 0; count++) {
    fs.writeFileSync(`${root}/${count}`, '');
    await setTimeout(1);
  }
  expect(keys(values[0].added)).toContain('0');
});

test('on memfs, a quick rewrite of the same size is reported', async () => {
  const { root, fs: memory } = SETTINGS[1].make({ a: '1' });
  const watcher = root.watch({ poll: 10, settle: 5 });
  const next = await stepping(watcher);
  memory.writeFileSync('/work/a', '2');
  expect((await watcher.flush()).files.get('a')).toBe(sha256('2'));
  expect(String(await next())).toBe('changed  a');
});

test.for(MODES)(
  'by $mode, a glob that comes to name a directory ends the loop, as it fails a digest',
  async ({ timing }) => {
    const root = scratch({ 'a.md': '' });
    const next = await stepping(Path.of(root).watch({ ...timing, glob: ['*.md', 'dist'] }));
    plant(root, { 'dist/main.js': '' });
    await fails(next, 'ERR_INVALID_OPTION', "write 'dist/**'");
  },
);
