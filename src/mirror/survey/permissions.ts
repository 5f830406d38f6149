// Whether a destination can hold permissions. One that cannot shows the same for every file, whatever it is told.
import { type Entry, isFile, type Scan } from '../../digest/snapshot.js';
import { FAT_TYPES, fileSystemTypeOf, LOCAL_TYPES, OVERLAY_TYPE } from '../../io/disk-type.js';
import { isUnsupported } from '../../io/error-codes.js';
import type { Place } from '../../io/place.js';
import { parentIn, placeIn } from '../../io/relative.js';
import { attempt, type Task } from '../../io/task.js';
import { NATIVE } from '../../pure/flavour.js';
import { modesDiffer } from './difference.js';
import { probe } from './probe.js';

const UNIX_TYPES = [...LOCAL_TYPES, OVERLAY_TYPE];
const OWNER_EXECUTE = 0o100;
/** The write bits are left out, since FAT has a flag for read-only. */
const READ_AND_EXECUTE = 0o555;

function* takesModeChange(directory: Place): Task<boolean | undefined> {
  const trial = yield* probe(directory, ({ fs, path }, { mode }) =>
    attempt(fs.chmod(path, mode ^ OWNER_EXECUTE), isUnsupported),
  );
  return trial && trial.after.mode !== trial.before.mode;
}

/** A disk without permissions shows its root with the mode of its files, which is 777 or 700 outside Linux. */
function* looksAsIfItHoldsModes(root: Place, fileMode: number, type: number | undefined): Task<boolean> {
  const rootMode = (yield* root.fs.stat(root.path)).mode & 0o777;
  if (rootMode !== fileMode) return true;
  return type === undefined && fileMode !== 0o777 && fileMode !== 0o700;
}

/** It looks only where the answer makes a difference. A dry run may not try, and goes by the look of the files. */
export function* holdsPermissions(source: Scan, destination: Scan, dryRun: boolean): Task<boolean> {
  const { root } = destination.origin;
  const sample = destination.entries.find(isFile);
  if (sample?.mode === undefined || root.fs.volume || (NATIVE.windows && root.fs.isDisk)) return true;
  const mode = sample.mode & 0o7777;
  const isUnlike = (entry: Entry): boolean => (((entry.mode ?? mode) ^ mode) & READ_AND_EXECUTE) !== 0;
  if (destination.entries.some(isUnlike)) return true;
  if (!source.entries.some((entry) => modesDiffer(sample, entry))) return true;

  const type = yield* fileSystemTypeOf(root);
  if (type !== undefined && UNIX_TYPES.includes(type)) return true;
  if (type !== undefined && FAT_TYPES.includes(type)) return false;
  const tried = dryRun ? undefined : yield* takesModeChange(placeIn(root, parentIn(sample.spelling)));
  return tried ?? (yield* looksAsIfItHoldsModes(root, mode, type));
}
