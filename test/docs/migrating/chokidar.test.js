import fs from 'node:fs';
import chokidar from 'chokidar';
import { Path } from 'pathsum';
import { expect, onTestFinished } from 'vitest';
import { keys, scratch } from '../../support/trees.js';
import { closing, eventually, looping } from '../../watch/support.js';
import { describeTable, TREE } from './guide.js';

function enterTree() {
  const before = process.cwd();
  process.chdir(scratch(TREE));
  onTestFinished(() => process.chdir(before));
}

/** Starts chokidar on `src`, and gives the growing list of its events. */
async function theirEvents(options) {
  const events = [];
  const watcher = chokidar.watch('src', { ignoreInitial: true, followSymlinks: false, ...options });
  closing(watcher).on('all', (event, path) => events.push(`${event} ${path}`));
  await new Promise((resolve) => watcher.on('ready', resolve));
  return events;
}

/** Makes a change under both watchers. chokidar must come to give the events `theirs`, and we just the lines `ours`. */
async function expectBoth(recipe, options, change, { theirs, ours }) {
  enterTree();
  const events = await theirEvents(options);
  const { lines } = await looping(recipe());
  change();
  await eventually(() => expect(events).toEqual(expect.arrayContaining(theirs)));
  await eventually(() => expect(lines()).toEqual(ours));
  return events;
}

describeTable('chokidar', (row) => {
  row("chokidar.watch('src')", 'passes over a touch, and pairs a rename', (recipe) => {
    function change() {
      fs.utimesSync('src/main.js', 5, 5);
      fs.renameSync('src/deep/b.png', 'src/b.png');
    }
    return expectBoth(recipe, {}, change, {
      theirs: ['change src/main.js', 'unlink src/deep/b.png', 'add src/b.png'],
      ours: ['renamed  deep/b.png -> b.png'],
    });
  });

  row('add events at the start, ready', 'has the same files', async (recipe) => {
    enterTree();
    const added = (await theirEvents({ ignoreInitial: false })).filter((event) => event.startsWith('add '));
    const { files } = await recipe({ watcher: closing(Path.of('src').watch()) });
    expect(keys(files).map((path) => `add src/${path}`)).toEqual([...new Set(added)].sort());
  });

  row('ignored', 'leaves out the same', async (recipe) => {
    const change = () => ['src/a.log', 'src/a.js'].forEach((file) => fs.writeFileSync(file, ''));
    const expected = { theirs: ['add src/a.js'], ours: ['added    a.js'] };
    expect(await expectBoth(recipe, { ignored: /\.log$/ }, change, expected)).not.toContain('add src/a.log');
  });

  row('addDir, unlinkDir', 'reports only the empty directory', (recipe) =>
    expectBoth(recipe, {}, () => fs.mkdirSync('src/outer/inner', { recursive: true }), {
      theirs: ['addDir src/outer', 'addDir src/outer/inner'],
      ours: ['added    outer/inner'],
    }),
  );

  row('followSymlinks', 'sees a change behind a link', (recipe) =>
    expectBoth(recipe, { followSymlinks: true }, () => fs.writeFileSync('shared/s.png', 'edited'), {
      theirs: ['change src/shared/s.png'],
      ours: ['changed  shared/s.png'],
    }),
  );

  row('awaitWriteFinish, atomic', 'takes a save through a temporary name for one change', (recipe) => {
    function save() {
      fs.writeFileSync('src/main.js~', 'edited');
      fs.renameSync('src/main.js~', 'src/main.js');
    }
    const options = { atomic: true, awaitWriteFinish: { stabilityThreshold: 200 } };
    return expectBoth(recipe, options, save, { theirs: ['change src/main.js'], ours: ['changed  main.js'] });
  });

  row('usePolling, interval', 'sees the same change', (recipe) =>
    expectBoth(recipe, { usePolling: true, interval: 100 }, () => fs.writeFileSync('src/.env', 'a new secret'), {
      theirs: ['change src/.env'],
      ours: ['changed  .env'],
    }),
  );
});
