// How a watcher starts, fails and ends.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { asOrdinaryUser, inProcess, needsLinux } from '../support/programs.js';
import { fails, gather, manyFiles, scratch } from '../support/trees.js';
import { closing, looping, stepping } from './support.js';

test('a path that is missing at the start is an error of ready and of the loop', async () => {
  const missing = `${scratch()}/missing`;
  const watcher = Path.of(missing).watch();
  await fails(() => watcher.ready, 'ENOENT', missing);
  await fails(() => gather(watcher), 'ENOENT', missing);
});

test.for([
  { options: { scheme: 'content' }, mention: 'content scheme' },
  { options: { settle: -1 }, mention: 'settle' },
  { options: { poll: 'yes' }, mention: 'poll' },
  { options: { since: 'digest.json' }, mention: 'since' },
])('$options is refused at the call', ({ options, mention }) =>
  fails(() => Path.of(scratch()).watch(options), 'ERR_INVALID_OPTION', mention),
);

test('close ends a loop that is waiting', async () => {
  const { watcher, ended } = await looping(Path.of(scratch()).watch());
  await watcher.close();
  expect(await ended).toBeUndefined();
});

test('break closes the watcher', async () => {
  const root = scratch();
  const watcher = closing(Path.of(root).watch());
  await watcher.ready;
  fs.writeFileSync(`${root}/a`, '');
  for await (const report of watcher) if (report.hasChanges()) break;
  await fails(() => watcher.flush(), 'ERR_WATCHER_CLOSED', root);
});

test('close before the first digest rejects ready', async () => {
  const watcher = Path.of(scratch()).watch();
  await watcher.close();
  await fails(() => watcher.ready, 'ERR_WATCHER_CLOSED');
});

test('an aborted signal makes the loop throw its reason', async () => {
  const controller = new AbortController();
  const { ended } = await looping(Path.of(scratch()).watch({ signal: controller.signal }));
  controller.abort(new Error('enough'));
  expect(await ended).toBe(controller.signal.reason);
});

test('a relative path keeps its meaning when the working directory changes', async () => {
  const root = scratch({ 'tree/a': '1' });
  const next = await stepping(Path.of(root).chdir(() => ({ watcher: Path.of('tree').watch() })).watcher);
  fs.writeFileSync(`${root}/tree/a`, '2');
  expect(String(await next())).toBe('changed  a');
});

test('after close no watch, timer or worker is left, and the process ends by itself', (context) => {
  needsLinux(context);
  const left = inProcess(async ({ Path }, root) => {
    const infos = () => fs.readdirSync('/proc/self/fdinfo').map((name) => Path.of('/proc/self/fdinfo', name));
    const watches = () => infos().flatMap((info) => info.read({ ifMissing: '' }).match(/^inotify/gm) ?? []).length;
    const workers = new Set();
    process.on('worker', (worker) => workers.add(worker.on('exit', () => workers.delete(worker))));
    const watcher = Path.of(root).watch({ threads: 2 });
    await watcher.ready;
    const watchesBefore = watches();
    await watcher[Symbol.asyncDispose]();
    const timers = process.getActiveResourcesInfo().filter((name) => name === 'Timeout');
    return { watchesBefore, watches: watches(), workers: workers.size, timers };
  }, scratch(manyFiles()));
  expect(left).toEqual({ watchesBefore: 14, watches: 0, workers: 0, timers: [] });
});

test('a file that can no longer be read makes the loop throw, as digest() would', () => {
  const code = asOrdinaryUser(scratch({ a: '1' }), async ({ Path }, root, outcome) => {
    const watcher = Path.of(root).watch();
    await watcher.ready;
    fs.chmodSync('a', 0);
    return outcome(() => watcher[Symbol.asyncIterator]().next());
  });
  expect(code).toBe('EACCES');
});

test('with onError, a directory that cannot be read is reported, and comes back when it can', () => {
  const reports = asOrdinaryUser(scratch({ 'd/a': '1', b: '2' }), async ({ Path }, root) => {
    const watcher = Path.of(root).watch({ onError: 'collect' });
    await watcher.ready;
    const seen = [];
    fs.chmodSync('d', 0);
    for await (const { added, removed, errors } of watcher) {
      seen.push({ added: [...added.keys()], removed: [...removed.keys()], errors: [...errors.keys()] });
      if (seen.length === 2) return seen;
      fs.chmodSync('d', 0o755);
    }
  });
  expect(reports).toEqual([
    { added: [], removed: ['d/a'], errors: ['d'] },
    { added: ['d/a'], removed: [], errors: [] },
  ]);
});
