// Watchers in tests: each is closed at the end of its test, and what it gives is gathered as a user's loop would.
import { expect, onTestFinished, vi } from 'vitest';

/** Waits until `check` no longer throws. The limit is only there to end a test that fails. */
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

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
