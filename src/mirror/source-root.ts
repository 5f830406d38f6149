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

export function* requireSameRoot(root: Identity): Task<void> {
  if (!isSameIdentity(root, yield* rootIdentityOf(root.place))) throw replacedError(root.place);
}
