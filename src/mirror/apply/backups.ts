// Keeping what a mirror replaces or deletes.
import { hasCode } from '../../errors.js';
import { attributesAt, copyOwner } from '../../files/copy-entry.js';
import { copyToFreeName } from '../../files/copy.js';
import { lacksHardLinks } from '../../io/error-codes.js';
import { above, below, nameOf, type Place } from '../../io/place.js';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import { NATIVE } from '../../pure/flavour.js';
import { segmentsBelow } from '../../pure/navigation.js';
import { numberedName } from '../../pure/parts.js';
import { flush } from './flush.js';

/** Only their owner may look into backups, since the directories that guarded the files are not copied. */
const PRIVATE = 0o700;
/** Most file systems allow 255 bytes. */
const LONGEST_NAME = 255;

/** The name with a number, cut short where it would grow too long. */
function candidateName(name: string, number: number, isDirectory = false): string {
  const characters = Array.from(name);
  while (number > 0 && Buffer.byteLength(numberedName(characters.join(''), number)) > LONGEST_NAME) characters.shift();
  return numberedName(characters.join(''), number, isDirectory);
}

/** An older backup may be a file or a link where this one needs a directory, which then gets a number. */
function* directoryIn(parent: Place, name: string): Task<Place> {
  for (let number = 0; ; number++) {
    const place = below(parent, candidateName(name, number, true));
    const stats = yield* lstatIfAny(place);
    if (!stats) yield* place.fs.mkdir(place.path, PRIVATE);
    if (!stats || stats.isDirectory()) return place;
  }
}

/** Gives `file` the first of the names that is free, unless the file system has no hard link for it. */
function* linkToFreeName(file: Place, candidate: (number: number) => Place): Task<Place | undefined> {
  for (let number = 0; ; number++) {
    try {
      yield* file.fs.link(file.path, candidate(number).path);
      return candidate(number);
    } catch (error) {
      if (lacksHardLinks(error) || hasCode(error, 'EXDEV')) return undefined;
      if (!hasCode(error, 'EEXIST')) throw error;
    }
  }
}

/** Flushes a backup, and the directories up to the one that holds all backups. */
function* flushBackup(backup: Place, depth: number): Task<void> {
  const stats = yield* backup.fs.lstat(backup.path);
  // Windows flushes only what is open for writing.
  if (stats.isFile()) yield* flush(backup, process.platform === 'win32' ? 'r+' : 'r');
  let directory = backup;
  for (let level = 0; level <= depth; level++) {
    directory = above(directory);
    yield* flush(directory);
  }
}

export interface BackupOptions {
  /** The `backupDir`. */
  readonly directory: Place;
  readonly destination: Place;
  readonly fsync: boolean;
}

/** Gives a file of the destination a second name or a copy among the backups, and leaves it where it is. */
export function* keepBackup(file: Place, { directory: root, destination, fsync }: BackupOptions): Task<void> {
  const segments = segmentsBelow(NATIVE, destination.path, file.path);
  const stats = segments && (yield* lstatIfAny(file));
  if (!segments || !stats) return;
  yield* root.fs.mkpath(root.path, PRIVATE);
  let directory = root;
  for (const name of segments.slice(0, -1)) directory = yield* directoryIn(directory, name);

  const candidate = (number: number): Place => below(directory, candidateName(nameOf(file), number));
  // A file that has other names could be changed through them, and its backup with it.
  const mayLink = stats.isFile() && stats.nlink === 1 && file.fs.backend === root.fs.backend;
  const linked = mayLink ? yield* linkToFreeName(file, candidate) : undefined;
  const backup = linked ?? (yield* copyToFreeName(file, candidate));
  // A copy belongs to whoever makes it, where a further name would have kept the file's owner.
  if (!linked && !backup.fs.volume) yield* copyOwner(attributesAt(backup, false), stats);
  if (fsync) yield* flushBackup(backup, segments.length);
}
