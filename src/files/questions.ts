// Questions about one path. A missing path answers no; any other failure is an error.
import type { Stats } from 'node:fs';
import { hasCode } from '../errors.js';
import { withTwoDescriptors } from '../io/descriptor-pairs.js';
import { readDirectory, streamDirectory } from '../io/directory.js';
import { isMissing, leadsNowhere } from '../io/error-codes.js';
import { Cursor } from '../io/flow.js';
import { above, below, type Place } from '../io/place.js';
import { readChunks } from '../io/read.js';
import { identityOf, isSameIdentity, lstatIfAny, statIfAny } from '../io/status.js';
import { attempt, succeeds, type Task } from '../io/task.js';

export function* testStat(place: Place, test: (stats: Stats) => boolean, followSymlinks = true): Task<boolean> {
  const stats = yield* followSymlinks ? statIfAny(place) : lstatIfAny(place);
  return stats !== undefined && test(stats);
}

export function hasModeBit(place: Place, bit: number): Task<boolean> {
  return testStat(place, ({ mode }) => (mode & bit) !== 0);
}

export function* isAllowed({ fs, path }: Place, access: number): Task<boolean> {
  const refused = (error: unknown): boolean => isMissing(error) || hasCode(error, 'EACCES', 'EPERM', 'EROFS');
  return yield* succeeds(fs.access(path, access), refused);
}

export function* isBrokenSymlink(place: Place): Task<boolean> {
  if (!(yield* lstatIfAny(place))?.isSymbolicLink()) return false;
  return (yield* attempt(place.fs.stat(place.path), leadsNowhere)) === undefined;
}

export function* isEmpty(place: Place): Task<boolean> {
  const stats = yield* statIfAny(place);
  if (!stats || !(stats.isDirectory() || (stats.isFile() && stats.size === 0))) return false;
  // Files in /proc have contents and a size of 0.
  const cursor = new Cursor<unknown>(stats.isFile() ? readChunks(place, 1) : streamDirectory(place));
  try {
    return (yield* cursor.next()) === undefined;
  } finally {
    yield* cursor.close();
  }
}

export function* isMountpoint(place: Place): Task<boolean> {
  const own = yield* identityOf(place, false);
  if (!own?.stats.isDirectory()) return false;
  const parent = yield* identityOf(above({ fs: place.fs, path: yield* place.fs.realpath(place.path) }));
  return own.stats.dev !== parent?.stats.dev || isSameIdentity(own, parent);
}

function* hasSameChunks(left: Place, right: Place): Task<boolean> {
  const leftChunks = new Cursor(readChunks(left));
  const rightChunks = new Cursor(readChunks(right));
  try {
    for (;;) {
      const leftChunk = yield* leftChunks.next();
      const rightChunk = yield* rightChunks.next();
      if (!leftChunk || !rightChunk) return leftChunk === rightChunk;
      if (!leftChunk.value.equals(rightChunk.value)) return false;
    }
  } finally {
    yield* leftChunks.close();
    yield* rightChunks.close();
  }
}

export function* hasSameContents(left: Place, right: Place): Task<boolean> {
  const leftStats = yield* statIfAny(left);
  const rightStats = yield* statIfAny(right);
  if (!leftStats || !rightStats) return false;
  return yield* withTwoDescriptors(hasSameChunks(left, right));
}

function* isNewerThan(place: Place, stats: Stats, time: number): Task<boolean> {
  if (Math.floor(stats.mtimeMs) > time) return true;
  for (const { name, type } of stats.isDirectory() ? yield* readDirectory(place) : []) {
    const child = below(place, name);
    const own = yield* lstatIfAny(child);
    if (!own || (yield* isNewerThan(child, own, time))) return true;
    const target = type === 'symlink' ? yield* attempt(child.fs.stat(child.path), leadsNowhere) : undefined;
    if (target?.isFile() && Math.floor(target.mtimeMs) > time) return true;
  }
  return false;
}

/** Times are compared in whole milliseconds, because a copy cannot be given its source's nanoseconds. */
export function* isUpToDate(target: Place, sources: readonly Place[]): Task<boolean> {
  const built = yield* statIfAny(target);
  if (!built) return false;
  for (const source of sources) {
    const stats = yield* statIfAny(source);
    if (!stats || (yield* isNewerThan(source, stats, Math.floor(built.mtimeMs)))) return false;
  }
  return true;
}
