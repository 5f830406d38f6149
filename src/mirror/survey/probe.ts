// Only trying tells what some file systems can hold. The trial is made on an empty file of our own, never on a user's.
import type { Stats } from 'node:fs';
import { temporaryIn } from '../../files/temporary.js';
import type { Place } from '../../io/place.js';
import { attempt, type Task } from '../../io/task.js';

export interface Probe {
  readonly before: Stats;
  readonly after: Stats;
}

function* probeFile(file: Place, change: (file: Place, before: Stats) => Task<unknown>): Task<Probe> {
  const opened = yield* file.fs.open(file.path, 'wx', 0o600);
  try {
    yield* opened.close();
    const before = yield* file.fs.lstat(file.path);
    yield* change(file, before);
    return { before, after: yield* file.fs.lstat(file.path) };
  } finally {
    yield* file.fs.unlink(file.path);
  }
}

/** The status of a new file in `directory` before and after `change`, or `undefined` if the trial could not be made. */
export function probe(
  directory: Place,
  change: (file: Place, before: Stats) => Task<unknown>,
): Task<Probe | undefined> {
  return attempt(probeFile(temporaryIn(directory), change));
}
