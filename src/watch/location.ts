// Where a mirror's trees really are. A disk may be unmounted or a link switched between two rounds, which no single round
// can notice. Inodes are not compared, since FAT and FUSE disks may number a directory anew while a watcher runs.
import { isMountpoint } from '../files/questions.js';
import { readMounts } from '../io/mounts.js';
import type { Place } from '../io/place.js';
import { realPlace } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { ancestry } from '../pure/navigation.js';

export interface Location {
  readonly realPath: string;
  /** The real path at which the disk that holds the tree is mounted. */
  readonly mountPoint: string;
}

/** The tree need not exist. */
export function* locationOf(tree: Place): Task<Location> {
  const { fs, path: realPath } = yield* realPlace(tree);
  const mounts = yield* readMounts(fs);
  const points = new Set(mounts.map(({ point }) => point));
  for (const path of ancestry(NATIVE, realPath)) {
    // Linux's table is complete. Other systems have none, and there the devices tell.
    const isMounted = points.size > 0 ? points.has(path) : yield* attempt(isMountpoint({ fs, path }));
    if (isMounted) return { realPath, mountPoint: path };
  }
  return { realPath, mountPoint: '' };
}

/** Whether the path leads to the same place as before, but to what lay under a mount. */
export function isUnmounted(before: Location, now: Location): boolean {
  return now.realPath === before.realPath && now.mountPoint.length < before.mountPoint.length;
}

export function isSameLocation(before: Location, now: Location): boolean {
  return now.realPath === before.realPath && now.mountPoint === before.mountPoint;
}
