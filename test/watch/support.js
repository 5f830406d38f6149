// Watchers in tests: each is closed at the end of its test, and what it gives is gathered as a user's loop would.
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';

/** It is only there to end a test that fails. */
const PATIENCE = 90_000;

/** Waits until `check` no longer throws. A slow check is followed by a long pause, so that the watcher gets its turns. */
export async function eventually(check) {
  const end = performance.now() + PATIENCE;
  for (;;) {
    const began = performance.now();
    try {
      return await check();
    } catch (error) {
      if (began > end) throw error;
    }
    await setTimeout(5 + 4 * (performance.now() - began));
  }
}

export const MODES = [
  { mode: 'events', timing: { settle: 5 } },
  { mode: 'polling', timing: { settle: 5, poll: 10 } },
];

export function closing(watcher) {
  onTestFinished(() => watcher.close());
  return watcher;
}

/** Starts a loop over the watcher. `values` grows as the loop runs, and `ended` gives its error, if any. */
export async function looping(watcher, body = () => {}) {
  const values = [];
  const first = await closing(watcher).ready;
  async function loop() {
    for await (const value of watcher) {
      values.push(value);
      await body(value);
    }
  }
  const ended = loop().catch((error) => error);
  return { watcher, first, values, ended, lines: () => values.flatMap((value) => String(value).split('\n')) };
}

/** The files that the reports give, applied in turn to the first digest. Each report must fit the one before it. */
export function replay(first, reports) {
  const files = new Map(first.files);
  let last = first;
  for (const report of reports) {
    expect(report.before).toBe(last);
    expect(report.hasChanges()).toBe(true);
    for (const [path, hex] of report.removed) {
      expect(files.get(path), `the removed ${path}`).toBe(hex);
      files.delete(path);
    }
    for (const path of report.added.keys()) expect(files.has(path), `whether ${path} was there`).toBe(false);
    for (const path of report.changed.keys()) expect(files.has(path), `whether ${path} was there`).toBe(true);
    for (const [path, hex] of [...report.added, ...report.changed]) files.set(path, hex);
    last = report.after;
  }
  return Object.fromEntries(files);
}

/** Gives a function that waits for the watcher's next value, as one turn of a loop would. */
export async function stepping(watcher) {
  await closing(watcher).ready;
  const values = watcher[Symbol.asyncIterator]();
  return async () => (await values.next()).value;
}
