// A source that is unmounted, renamed or swapped during a run looks as if its files had been deleted.
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { anchored } from '../io/resolve.js';
import { type Identity, identityOf, isSameIdentity, requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';

function replacedError({ path }: Place): PathError {
  const reason = 'was unmounted or replaced during the mirror, so nothing is deleted; run the mirror again';
  return new PathError('ERR_FILE_CHANGED', path, reason);
}

/** A root that is missing throws the system's error. */
export function* rootIdentityOf(root: Place): Task<Identity> {
  const place = yield* anchored(root);
  yield* requireDirectory(place);
  const identity = yield* identityOf(place);
  if (!identity) throw replacedError(place);
  return identity;
}

/** On a disk without inodes, only its time of birth tells a directory from another that has taken its path. */
function wasBornAnew(before: Identity, now: Identity): boolean {
  if (before.realPath === undefined) return false;
  // Where a disk keeps no such time, Node may give the change time for it, which moves with each new entry.
  const keepsBirth = [before, now].some(({ stats }) => stats.birthtimeNs !== stats.ctimeNs);
  return keepsBirth && before.stats.birthtimeNs !== now.stats.birthtimeNs;
}

export function* requireSameRoot(root: Identity): Task<void> {
  const now = yield* rootIdentityOf(root.place);
  if (!isSameIdentity(root, now) || wasBornAnew(root, now)) throw replacedError(root.place);
}
