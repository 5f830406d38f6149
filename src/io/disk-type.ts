// The type of a file system, which only Linux tells by a number that lasts.
import type { Place } from './place.js';
import { attempt, type Task } from './task.js';

/** ext4, XFS, Btrfs, tmpfs, ZFS and F2FS. */
export const LOCAL_TYPES: readonly number[] = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x2fc12fc1, 0xf2f52010];
export const OVERLAY_TYPE = 0x794c7630;
/** FAT and exFAT. */
export const FAT_TYPES: readonly number[] = [0x4d44, 0x2011bab0];

export function* fileSystemTypeOf({ fs, path }: Place): Task<number | undefined> {
  if (!fs.isDisk || process.platform !== 'linux') return undefined;
  const status = yield* attempt(fs.statfs(path));
  return status && status.type >>> 0;
}

/**
 * The device that a directory is on, if stamps there are exact: that of a file changes whenever it is written, and never
 * by itself. Elsewhere inodes may not last, and to read a placeholder of a cloud drive changes it.
 */
export function* deviceWithExactStamps(directory: Place): Task<number | undefined> {
  const type = yield* fileSystemTypeOf(directory);
  if (type === undefined || !LOCAL_TYPES.includes(type)) return undefined;
  const stats = yield* attempt(directory.fs.stat(directory.path));
  return stats?.dev;
}
