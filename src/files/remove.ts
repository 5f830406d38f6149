import { hasCode, PathError } from '../errors.js';
import { readDirectory } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import { all, attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { isDots, isRoot, lastSegment, withoutTrailingSeparators } from '../pure/parts.js';
import { lstatIfAny, statIfAny } from './status.js';

const isGone = (error: unknown): boolean => hasCode(error, 'ENOENT');

/** The entry that a path names. With its trailing slash, the system would follow a link. */
export function entryAt({ fs, path }: Place): Place {
  return { fs, path: withoutTrailingSeparators(NATIVE, path) };
}

function* refuseRoot({ fs, path }: Place): Task<void> {
  if (isRoot(NATIVE, path) || isRoot(NATIVE, yield* fs.realpath(path))) {
    throw new PathError(
      'ERR_PROTECTED_PATH',
      path,
      "is a file system's root, which is never removed, emptied or moved",
    );
  }
}

/** Refuses a root, and a last segment of `.` or `..`, which reaches through links and names no entry of its own. */
export function* refuseProtected(entry: Place): Task<void> {
  if (isDots(lastSegment(NATIVE, entry.path))) {
    const reason = "ends in '.' or '..'; name the directory itself, for example with resolve()";
    throw new PathError('ERR_PROTECTED_PATH', entry.path, reason);
  }
  if ((yield* lstatIfAny(entry))?.isDirectory()) yield* refuseRoot(entry);
}

export function* unlinkIfAny({ fs, path }: Place): Task<void> {
  yield* attempt(fs.unlink(path), isGone);
}

function* removeContents(directory: Place): Task<void> {
  const entries = (yield* attempt(readDirectory(directory), isGone)) ?? [];
  const leaves = entries.filter(({ type }) => type !== 'directory');
  yield* all(leaves, ({ name }) => unlinkIfAny(below(directory, name)));
  for (const { name, type } of entries) if (type === 'directory') yield* removeDirectory(below(directory, name));
}

function* removeDirectory(directory: Place): Task<void> {
  yield* removeContents(directory);
  yield* attempt(directory.fs.rmdir(directory.path), isGone);
}

export function* remove(place: Place): Task<void> {
  const entry = entryAt(place);
  yield* refuseProtected(entry);
  const stats = yield* lstatIfAny(entry);
  if (stats?.isDirectory()) yield* removeDirectory(entry);
  else if (stats) yield* unlinkIfAny(entry);
}

export function* emptyDirectory(place: Place): Task<void> {
  if (!(yield* statIfAny(place))) return yield* place.fs.mkpath(place.path);
  yield* refuseRoot(place);
  yield* removeContents(place);
}
