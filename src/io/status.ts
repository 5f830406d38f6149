// What is at a path, and whether two paths are one file.
import type { BigIntStats, Stats } from 'node:fs';
import { forCode, PathError, phrase } from '../errors.js';
import { isMissing } from './error-codes.js';
import { type Inode, inodeOf } from './inode.js';
import { above, below, nameOf, type Place } from './place.js';
import { foldedName, isSameExistingName } from './same-name.js';
import { attempt, type Task } from './task.js';

export function* requireDirectory({ fs, path }: Place, advice = ''): Task<void> {
  const stats = yield* fs.stat(path);
  if (!stats.isDirectory()) {
    throw new PathError('ERR_NOT_A_DIRECTORY', path, phrase`is not a directory${forCode(advice)}`);
  }
}

export function statIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return fs.statIfAny(path, true);
}

export function lstatIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return fs.statIfAny(path, false);
}

/** The part of a status, or of a stamp, that shows whether a file was replaced or written to. */
export interface FileState {
  readonly ino: Inode;
  readonly size: number;
  readonly mtimeMs: number;
}

/** Whether a file is still the one that was looked at, with the same contents as far as its status shows. */
export function isUnchanged(before: FileState, now: FileState | undefined): boolean {
  if (!now) return false;
  return inodeOf(now) === inodeOf(before) && now.size === before.size && now.mtimeMs === before.mtimeMs;
}

/** What makes a file the same file under any of its names. */
export interface Identity {
  readonly place: Place;
  readonly stats: BigIntStats;
  /** Equal for the names of one file, and for no others on the same file system. It suits a `Map`. */
  readonly key: string;
  /** Set where the disk numbers no inodes, as some network file systems do. The path is then all there is to go by. */
  readonly realPath: string | undefined;
}

/** The key of an identity, where the disk numbers its inodes. */
export function identityKeyOf(stats: BigIntStats): string | undefined {
  const inode = inodeOf(stats);
  return inode === undefined ? undefined : `${stats.dev}:${inode}`;
}

export function* identityOf(place: Place, followSymlinks = true): Task<Identity | undefined> {
  const { fs, path } = place;
  const stats = yield* attempt(fs.exactStat(path, followSymlinks), isMissing);
  if (!stats) return undefined;
  const key = identityKeyOf(stats);
  if (key !== undefined) return { place, stats, key, realPath: undefined };
  const resolving = stats.isSymbolicLink() ? realPathOfLink(place) : fs.realpath(path);
  const realPath = yield* attempt(resolving, isMissing);
  return realPath === undefined ? undefined : { place, stats, key: realPath, realPath };
}

function* realPathOfLink(link: Place): Task<string> {
  const directory = yield* link.fs.realpath(above(link).path);
  return below({ fs: link.fs, path: directory }, nameOf(link)).path;
}

/** Compares without asking the disk again. For paths that a caller has spelled, use {@link isSameOnDisk}. */
export function isSameIdentity(left: Identity | undefined, right: Identity | undefined): boolean {
  if (!left || !right) return false;
  return left.place.fs.volume === right.place.fs.volume && left.key === right.key;
}

/** {@link isSameIdentity}, also where a disk without inodes takes two spellings of a path for one. */
export function* isSameOnDisk(left: Identity | undefined, right: Identity | undefined): Task<boolean> {
  if (isSameIdentity(left, right)) return true;
  if (left?.realPath === undefined || right?.realPath === undefined) return false;
  if (left.place.fs.volume !== right.place.fs.volume) return false;
  if (foldedName(left.realPath) !== foldedName(right.realPath)) return false;
  let first: Place = { fs: left.place.fs, path: left.realPath };
  let second: Place = { fs: right.place.fs, path: right.realPath };
  while (first.path !== second.path && above(first).path !== first.path) {
    if (!(yield* isSameExistingName(above(first), nameOf(first), nameOf(second)))) return false;
    first = above(first);
    second = above(second);
  }
  return true;
}

/** Whether two paths lead to one file. Hard links to a file do. */
export function* isSameFile(left: Place, right: Place): Task<boolean> {
  return yield* isSameOnDisk(yield* identityOf(left), yield* identityOf(right));
}

/** Whether two paths name one entry of one directory, so that to replace either is to replace both. Hard links do not. */
export function* isSameEntry(left: Place, right: Place): Task<boolean> {
  const identity = yield* identityOf(left, false);
  if (!identity || !(yield* isSameOnDisk(identity, yield* identityOf(right, false)))) return false;
  const hasOneName = identity.stats.isDirectory() || identity.stats.nlink <= 1;
  if (hasOneName) return true;
  if (!(yield* isSameFile(above(left), above(right)))) return false;
  return yield* isSameExistingName(above(left), nameOf(left), nameOf(right));
}

export function isOwnGroup(group: number): boolean {
  return process.getegid?.() === group || (process.getgroups?.().includes(group) ?? false);
}
