import { nodePath, workingDirectory } from '../builtins.js';
import { PathError } from '../errors.js';
import { NATIVE } from '../pure/flavour.js';
import { ancestry, childOf, segmentsBelow } from '../pure/navigation.js';
import { isAbsolute, segmentsOf } from '../pure/parts.js';
import { isDenied, isForbidden, isMissing } from './error-codes.js';
import { MOST_LINKS } from './follow-links.js';
import { type Mount, otherNames, readMounts } from './mounts.js';
import { above, below, nameOf, type Place } from './place.js';
import { placeIn } from './relative.js';
import { identityOf, isSameOnDisk, lstatIfAny } from './status.js';
import { attempt, type Task } from './task.js';

/** Absolute and clean, by text. */
export function resolved(path: string, base = '.'): string {
  const needsStart = NATIVE.windows || !(path.startsWith('/') || base.startsWith('/'));
  return nodePath.resolve(needsStart ? workingDirectory() : '', base, path);
}

/** An absolute name for the very place that the system would find, which for `link/..` is not the clean one. */
export function* anchored(place: Place): Task<Place> {
  const climbs = segmentsOf(NATIVE, place.path).includes('..');
  return { fs: place.fs, path: climbs ? yield* realpathAllowingMissing(place) : resolved(place.path) };
}

/** The real path of as much as exists, followed by the rest. A dangling link leads on to its target. */
export function* realpathAllowingMissing(place: Place, hops = 0): Task<string> {
  const { fs, path } = place;
  const parent = above(place);
  if (parent.path === path) return yield* fs.realpath(path);
  const real = yield* attempt(fs.realpath(path), isMissing);
  if (real !== undefined) return real;
  const directory = yield* realpathAllowingMissing(parent, hops);
  const own = { fs, path: resolved(childOf(NATIVE, directory, nameOf(place))) };
  if (!(yield* lstatIfAny(own))?.isSymbolicLink()) return own.path;
  if (hops > MOST_LINKS) throw new PathError('ERR_SYMLINK_CYCLE', path, 'its symbolic links form a cycle');
  const target = yield* fs.readlink(own.path);
  const next = isAbsolute(NATIVE, target) ? target : childOf(NATIVE, directory, target);
  return yield* realpathAllowingMissing({ fs, path: next }, hops + 1);
}

export function* realPlace(place: Place): Task<Place> {
  return { fs: place.fs, path: yield* realpathAllowingMissing(place) };
}

/** Resolves the directories on the way, but not the last name: the entry itself, even if it is a link. */
export function* realEntry(place: Place): Task<Place> {
  const name = nameOf(place);
  if (name === '..' || name === '.' || above(place).path === place.path) return yield* realPlace(place);
  return below(yield* realPlace(above(place)), name);
}

/**
 * The segments from `outer` down to `inner`, or nothing if it is not inside. Both are absolute and need not exist.
 * Device and inode decide, so a bind mount or another letter case does not hide it.
 */
export function* nesting(outer: Place, inner: Place): Task<string[] | undefined> {
  const identity = yield* identityOf(outer, false);
  if (!identity) return outer.fs.volume === inner.fs.volume ? segmentsBelow(NATIVE, outer.path, inner.path) : undefined;
  for (const path of ancestry(NATIVE, inner.path)) {
    const step = yield* attempt(identityOf({ fs: inner.fs, path }, path !== inner.path), isForbidden);
    if (yield* isSameOnDisk(identity, step)) return segmentsBelow(NATIVE, path, inner.path);
  }
  return undefined;
}

/** {@link nesting}, also where `inner` is shown by a mount of something inside `outer`. */
export function* nestingThroughMounts(
  outer: Place,
  inner: Place,
  mounts: readonly Mount[],
): Task<string[] | undefined> {
  for (const path of [inner.path, ...otherNames(mounts, inner.path)]) {
    const segments = yield* attempt(
      nesting(outer, { fs: inner.fs, path }),
      (error) => path !== inner.path && isDenied(error),
    );
    if (segments) return segments;
  }
  return undefined;
}

export function* contains(outer: Place, inner: Place, real: boolean): Task<boolean> {
  if (real) return (yield* nesting(yield* realPlace(outer), yield* realPlace(inner))) !== undefined;
  const inside = segmentsBelow(NATIVE, resolved(outer.path), resolved(inner.path)) !== undefined;
  return inside && outer.fs.volume === inner.fs.volume;
}

/** Whether the directory at a relative path is a mount point. */
export type MountTest = (path: string) => Task<boolean>;

export function* mountTestFor(root: Place): Task<MountTest> {
  const { fs } = root;
  const real = yield* realPlace(root);
  const { dev } = yield* fs.stat(root.path);
  const points = new Set((yield* readMounts(fs)).map(({ point }) => point));
  return function* (path) {
    const place = placeIn(real, path);
    if (points.has(place.path)) return true;
    const stats = yield* attempt(fs.stat(place.path));
    return stats !== undefined && stats.dev !== dev;
  };
}
