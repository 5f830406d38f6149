// How a directory is known again later, after another may have taken its path.
import type { Place } from './place.js';
import { identityOf } from './status.js';
import type { Task } from './task.js';

/** It is plain data, so that a worker can be given it. */
export interface DirectoryMark {
  /** The key of the directory's identity. */
  readonly key: string;
  /** Set on a disk without inodes, where only its time of birth tells a directory from another at the same path. */
  readonly times: { readonly birthtimeNs: bigint; readonly ctimeNs: bigint } | undefined;
}

/** There is no mark for a path at which nothing is. */
export function* markOf(directory: Place): Task<DirectoryMark | undefined> {
  const identity = yield* identityOf(directory);
  if (!identity) return undefined;
  const { birthtimeNs, ctimeNs } = identity.stats;
  const hasInode = identity.realPath === undefined;
  return { key: identity.key, times: hasInode ? undefined : { birthtimeNs, ctimeNs } };
}

export function isSameDirectory(before: DirectoryMark, now: DirectoryMark | undefined): boolean {
  if (before.key !== now?.key) return false;
  if (!before.times || !now.times) return true;
  // Where a disk keeps no time of birth, Node may give the change time for it, which moves with each new entry.
  const keepsBirth = [before.times, now.times].some(({ birthtimeNs, ctimeNs }) => birthtimeNs !== ctimeNs);
  return !keepsBirth || before.times.birthtimeNs === now.times.birthtimeNs;
}
