// What a move or merge can know beforehand about the steps that it could not take back.
import { fs as nodeFs } from '../builtins.js';
import { readDirectory } from '../io/directory.js';
import { systemError } from '../io/error-codes.js';
import { mountPointsWithin, readMounts } from '../io/mounts.js';
import { below, type Place } from '../io/place.js';
import { realEntry } from '../io/resolve.js';
import { attempt, succeeds, type Task } from '../io/task.js';
import { temporaryIn } from './temporary.js';

/** Throws unless entries can be made and removed in a directory. */
export function* requireWritable(directory: Place): Task<void> {
  const { fs, path } = directory;
  try {
    yield* fs.access(path, nodeFs.constants.W_OK);
  } catch (error) {
    // `access` asks as the real user and without capabilities, so only an attempt can tell for certain.
    const probe = temporaryIn(directory);
    const isMade = yield* succeeds(fs.mkdir(probe.path, 0o700));
    if (!isMade) throw error;
    yield* fs.rmdir(probe.path);
  }
}

/** The removal would empty what is mounted there, which belongs to another place, and then fail at the mount point. */
function* refuseMountPoints(entry: Place): Task<void> {
  const mounts = yield* readMounts(entry.fs);
  if (mounts.length === 0) return;
  const real = yield* realEntry(entry);
  const [point] = mountPointsWithin(mounts, real.path);
  if (point !== undefined) throw systemError('EBUSY', 'rename', point);
}

/** A directory of the user's own is no obstacle, since the removal unlocks it. */
function* refuseOthersDirectories(directory: Place, user: number): Task<void> {
  const stats = yield* attempt(directory.fs.lstat(directory.path));
  if (!stats?.isDirectory()) return;
  // One that may not be read may yet be empty.
  const entries = (yield* attempt(readDirectory(directory))) ?? [];
  if (entries.length > 0 && stats.uid !== user) yield* requireWritable(directory);
  for (const { name, type } of entries) {
    if (type === 'directory') yield* refuseOthersDirectories(below(directory, name), user);
  }
}

/** Refuses an entry if it is or holds something that is sure to stop its removal halfway. */
export function* requireRemovable(entry: Place): Task<void> {
  yield* refuseMountPoints(entry);
  const user = process.geteuid?.() ?? 0;
  if (entry.fs.isDisk && user !== 0) yield* refuseOthersDirectories(entry, user);
}
