// A root that is unmounted, renamed or switched during a run puts another tree under the same paths. In the source, that
// looks as if its files had been deleted. In the destination, the changes would land in a tree that was never scanned.
import { PathError } from '../errors.js';
import { type DirectoryMark, isSameDirectory, markOf } from '../io/directory-mark.js';
import type { Place } from '../io/place.js';
import { requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';

/** A tree's root, with its mark when it was scanned. There is no mark for one that was not there yet. */
export interface ScannedRoot {
  readonly root: Place;
  readonly rootMark: DirectoryMark | undefined;
}

/** A root that is missing throws the system's error. */
export function* requireSameRoot({ root, rootMark }: ScannedRoot): Task<void> {
  if (rootMark === undefined) return;
  if (isSameDirectory(rootMark, yield* markOf(root))) return;
  yield* requireDirectory(root);
  const reason = 'was unmounted or replaced after it was scanned, so nothing is deleted; run the mirror again';
  throw new PathError('ERR_FILE_CHANGED', root.path, reason);
}
