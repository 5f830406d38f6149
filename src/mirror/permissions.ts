// Whether a destination can hold permissions. One that cannot shows the same for every file, whatever it is told.
import { type Entry, isFile, type Scan } from '../digest/snapshot.js';
import { isUnsupported } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, succeeds, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { modesDiffer } from './attributes.js';

/** The numbers by which Linux names file systems. */
const FAT = [0x4d44, 0x2011bab0];
/** ext4, XFS, Btrfs, tmpfs, overlayfs, ZFS and F2FS. */
const NATIVE_KINDS = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010];

/** Changes one bit and changes it back. */
function* takesChange({ fs, path }: Place, mode: number): Task<boolean> {
  if (!(yield* succeeds(fs.chmod(path, mode ^ 0o100), isUnsupported))) return false;
  if (((yield* fs.lstat(path)).mode & 0o7777) === mode) return false;
  yield* fs.chmod(path, mode);
  return true;
}

/** It looks only where the answer makes a difference. A dry run may not try, and goes by the look of the files. */
export function* holdsPermissions(source: Scan, destination: Scan, dryRun: boolean): Task<boolean> {
  const { root } = destination.origin;
  const files = destination.entries.filter(isFile);
  const [sample] = files;
  if (sample?.mode === undefined || root.fs.volume) return true;
  const mode = sample.mode & 0o7777;
  // FAT has a flag for read-only.
  const isLike = (entry: Entry): boolean => (((entry.mode ?? mode) ^ mode) & 0o555) === 0;
  if (!files.every(isLike) || source.entries.every((entry) => !modesDiffer(sample, entry))) return true;
  const kind =
    root.fs.isDisk && process.platform === 'linux' ? ((yield* attempt(root.fs.statfs(root.path)))?.type ?? 0) >>> 0 : 0;
  if (NATIVE_KINDS.includes(kind) || (NATIVE.windows && root.fs.isDisk)) return true;
  if (FAT.includes(kind)) return false;
  const file = placeIn(root, sample.spelling);
  // The other names of a file may be outside the destination.
  if (!dryRun && (yield* lstatIfAny(file))?.nlink === 1) return yield* takesChange(file, mode);
  return ((yield* root.fs.stat(root.path)).mode & 0o777) !== mode || (kind === 0 && mode !== 0o777 && mode !== 0o700);
}
