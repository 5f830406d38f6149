// macOS and Windows have one recursive watch. Here it is a model whose events the test sends, in the forms that libuv's
// fs-event.c and fsevents.c give them.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { inProcess } from '../support/programs.js';
import { link, scratch } from '../support/trees.js';

const MODEL = `
  globalThis.watches = [];
  fs.watch = (path, { recursive }, send) => {
    watches.push({ recursive, send });
    return { on() { return this; }, close() {} };
  };`;

/** Switches a link, which only an event can tell of, and sends these events. */
async function afterEvents({ Path }, { root, platform, events }) {
  const tree = Path.of(root);
  await tree.async.digest();
  Object.defineProperty(process, 'platform', { value: platform });
  const watcher = tree.watch({ poll: false });
  await watcher.ready;
  const watches = globalThis.watches.map(({ recursive }) => ({ recursive }));
  fs.unlinkSync(`${root}/a/b/link`);
  fs.symlinkSync('after', `${root}/a/b/link`);
  for (const [type, name] of events) globalThis.watches[0].send(type, name === null ? null : Buffer.from(name));
  for await (const report of watcher) return { watches, report: String(report) };
}

test.for([
  { platform: 'darwin', what: 'a deep name', events: [['rename', 'a/b/link']] },
  { platform: 'darwin', what: 'a directory, for all that is in it', events: [['rename', 'a']] },
  { platform: 'win32', what: 'a name with backslashes', events: [['change', 'a\\b\\link']] },
  { platform: 'win32', what: 'no name, after its buffer ran over', events: [['change', null]] },
])('$platform gives $what', ({ platform, events }) => {
  const root = scratch({ 'a/b/link': link('before') });
  expect(inProcess(afterEvents, { root, platform, events }, { before: MODEL })).toEqual({
    watches: [{ recursive: true }],
    report: 'changed  a/b/link',
  });
});
