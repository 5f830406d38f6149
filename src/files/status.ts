// Questions about one path. A missing path answers no; any other failure is an error.
import type { BigIntStats, Stats } from 'node:fs';
import { hasCode, PathError } from '../errors.js';
import { streamDirectory } from '../io/directory.js';
import { Cursor } from '../io/flow.js';
import { above, type Place } from '../io/place.js';
import { attempt, mapTask, type Task } from '../io/task.js';
import { readChunks } from './read.js';

export function isMissing(error: unknown): boolean {
  return hasCode(error, 'ENOENT', 'ENOTDIR');
}

/** Also true of a link that leads only back to itself. */
export function leadsNowhere(error: unknown): boolean {
  return isMissing(error) || hasCode(error, 'ELOOP');
}

export function* requireDirectory({ fs, path }: Place, advice = ''): Task<void> {
  if (!(yield* fs.stat(path)).isDirectory()) {
    throw new PathError('ERR_NOT_A_DIRECTORY', path, `is not a directory${advice}`);
  }
}

/** How file systems such as FAT, and systems such as Windows, say that they lack an operation. */
export function isUnsupported(error: unknown): boolean {
  return hasCode(error, 'EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL', 'EISDIR', 'ERR_UNSUPPORTED');
}

export function statIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return attempt(fs.stat(path), isMissing);
}

export function lstatIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return attempt(fs.lstat(path), isMissing);
}

export function* testStat(place: Place, test: (stats: Stats) => boolean, followSymlinks = true): Task<boolean> {
  const stats = yield* followSymlinks ? statIfAny(place) : lstatIfAny(place);
  return stats !== undefined && test(stats);
}

export function hasModeBit(place: Place, bit: number): Task<boolean> {
  return testStat(place, ({ mode }) => (mode & bit) !== 0);
}

export function* isAllowed({ fs, path }: Place, access: number): Task<boolean> {
  const refused = (error: unknown): boolean => isMissing(error) || hasCode(error, 'EACCES', 'EPERM', 'EROFS');
  const granted = mapTask(fs.access(path, access), () => true);
  return (yield* attempt(granted, refused)) ?? false;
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

/** What makes a file the same file under any of its names. */
export interface Identity {
  readonly place: Place;
  readonly stats: BigIntStats;
}

export function* identityOf(place: Place, followSymlinks = true): Task<Identity | undefined> {
  const stats = yield* attempt(place.fs.exactStat(place.path, followSymlinks), isMissing);
  return stats && { place, stats };
}

export function isSameIdentity(left: Identity | undefined, right: Identity | undefined): boolean {
  if (!left || !right || left.place.fs.volume !== right.place.fs.volume) return false;
  // Some network file systems number no inodes, and then the path is all there is.
  if (left.stats.ino === 0n) return left.place.path === right.place.path;
  return left.stats.ino === right.stats.ino && left.stats.dev === right.stats.dev;
}

export function* isSameFile(left: Place, right: Place): Task<boolean> {
  return isSameIdentity(yield* identityOf(left), yield* identityOf(right));
}

export function* isMountpoint(place: Place): Task<boolean> {
  const own = yield* identityOf(place, false);
  if (!own?.stats.isDirectory()) return false;
  const parent = yield* identityOf(above({ fs: place.fs, path: yield* place.fs.realpath(place.path) }));
  return own.stats.dev !== parent?.stats.dev || own.stats.ino === parent.stats.ino;
}

export function* hasSameContents(left: Place, right: Place): Task<boolean> {
  const [leftStats, rightStats] = [yield* statIfAny(left), yield* statIfAny(right)];
  if (!leftStats || !rightStats) return false;
  const [ours, theirs] = [new Cursor(readChunks(left)), new Cursor(readChunks(right))];
  try {
    for (;;) {
      const [a, b] = [yield* ours.next(), yield* theirs.next()];
      if (!a || !b) return a === b;
      if (!a.value.equals(b.value)) return false;
    }
  } finally {
    yield* ours.close();
    yield* theirs.close();
  }
}

/** Times are compared in whole milliseconds, because a copy cannot be given its source's nanoseconds. */
export function* isUpToDate(target: Place, sources: readonly Place[]): Task<boolean> {
  const built = yield* statIfAny(target);
  if (!built) return false;
  for (const source of sources) {
    const stats = yield* statIfAny(source);
    if (!stats || Math.floor(stats.mtimeMs) > Math.floor(built.mtimeMs)) return false;
  }
  return true;
}
