// The directories that an operating system keeps for itself at the root of a disk. They are no part of either tree: most
// cannot be read, and none should be deleted.
import { isMountpoint } from '../../files/questions.js';
import { readDirectory } from '../../io/directory.js';
import { readMounts } from '../../io/mounts.js';
import { below, type Place } from '../../io/place.js';
import { realPlace } from '../../io/resolve.js';
import { attempt, type Task } from '../../io/task.js';

const SYSTEM_NAMES = new Set([
  // Linux
  'lost+found',
  // Windows, which spells the recycle bin in two ways
  'System Volume Information',
  '$RECYCLE.BIN',
  '$Recycle.Bin',
  // macOS
  '.DocumentRevisions-V100',
  '.Spotlight-V100',
  '.TemporaryItems',
  '.Trashes',
  '.fseventsd',
]);

function* isRootOfDisk(directory: Place): Task<boolean> {
  const real = yield* realPlace(directory);
  if (yield* isMountpoint(real)) return true;
  const mounts = yield* readMounts(real.fs);
  return mounts.some(({ point }) => point === real.path);
}

/** The names come from a listing, since Windows gives no status for a directory that may not be read. */
function* systemNamesIn(root: Place): Task<string[]> {
  if (!(yield* isRootOfDisk(root))) return [];
  // If the root cannot be listed, the scan says so.
  const entries = (yield* attempt(readDirectory(root))) ?? [];
  return entries.filter(({ name, type }) => type === 'directory' && SYSTEM_NAMES.has(name)).map(({ name }) => name);
}

/** The places to pass over in each tree. A name that the destination's system uses is not copied there either. */
export function* systemDirectories(source: Place, destination: Place): Task<Record<'source' | 'destination', Place[]>> {
  const inDestination = yield* systemNamesIn(destination);
  const inSource = yield* systemNamesIn(source);
  return {
    source: [...inSource, ...inDestination].map((name) => below(source, name)),
    destination: inDestination.map((name) => below(destination, name)),
  };
}
