// What is at a path, and whether two paths are one file.
import type { BigIntStats, Stats } from 'node:fs';
import { forCode, PathError, phrase } from '../errors.js';
import { isMissing } from './error-codes.js';
import type { Place } from './place.js';
import { attempt, type Task } from './task.js';

export function* requireDirectory({ fs, path }: Place, advice = ''): Task<void> {
  if (!(yield* fs.stat(path)).isDirectory()) {
    throw new PathError('ERR_NOT_A_DIRECTORY', path, phrase`is not a directory${forCode(advice)}`);
  }
}

export function statIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return fs.statIfAny(path, true);
}

export function lstatIfAny({ fs, path }: Place): Task<Stats | undefined> {
  return fs.statIfAny(path, false);
}

/** Whether a file is still the one that was looked at, with the same contents as far as its status shows. */
export function isUnchanged(before: Stats, now: Stats | undefined): boolean {
  return now?.ino === before.ino && now.size === before.size && now.mtimeMs === before.mtimeMs;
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

export function isOwnGroup(group: number): boolean {
  return process.getegid?.() === group || (process.getgroups?.().includes(group) ?? false);
}
