import { PathError } from '../errors.js';
import { readDirectory, typeOf } from '../io/directory.js';
import { isDenied, isGone } from '../io/error-codes.js';
import { below, type Place } from '../io/place.js';
import { lstatIfAny, statIfAny } from '../io/status.js';
import { all, attempt, mapTask, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { isDots, isRoot, lastSegment, withoutTrailingSeparators } from '../pure/parts.js';

export function* refuseRoot({ fs, path }: Place): Task<void> {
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

export function withoutSlash({ fs, path }: Place): Place {
  return { fs, path: withoutTrailingSeparators(NATIVE, path) };
}

/** The entry that a path names. A trailing slash asks for a directory, but never makes a link be followed. */
export function* entryAt(place: Place): Task<Place> {
  const entry = withoutSlash(place);
  const stats = entry.path === place.path ? undefined : yield* lstatIfAny(entry);
  if (!stats || stats.isDirectory() || stats.isSymbolicLink()) return entry;
  throw new PathError('ERR_NOT_A_DIRECTORY', place.path, `ends in a slash, but is a ${typeOf(stats)}`);
}

export function* unlink(place: Place): Task<void> {
  yield* place.fs.unlink((yield* entryAt(place)).path);
}

/** Gives the owner full access to a directory, and returns the mode that it had if that was less. */
export function* unlock({ fs, path }: Place): Task<number | undefined> {
  const stats = yield* attempt(fs.lstat(path));
  if (!stats?.isDirectory() || (stats.mode & 0o700) === 0o700) return undefined;
  const mode = stats.mode & 0o7777;
  return yield* attempt(mapTask(fs.chmod(path, mode | 0o700), () => mode));
}

/** As `rm -r` does, it goes on after a failure, and throws the first at the end. */
class Removal {
  private readonly failures: unknown[] = [];

  constructor(private readonly unlocks: boolean) {}

  private *noting(task: Task<unknown>): Task<void> {
    yield* attempt(task, (error) => isGone(error) || this.failures.push(error) > 0);
  }

  private *contents(directory: Place): Task<void> {
    const entries = yield* readDirectory(directory);
    const leaves = entries.filter(({ type }) => type !== 'directory');
    yield* all(leaves, ({ name }) => this.noting(directory.fs.unlink(below(directory, name).path)));
    for (const { name, type } of entries)
      if (type === 'directory') yield* this.noting(this.whole(below(directory, name)));
  }

  private *whole(directory: Place): Task<void> {
    if (this.unlocks) yield* unlock(directory);
    const rmdir = (): Task<void> => directory.fs.rmdir(directory.path);
    try {
      yield* this.contents(directory);
    } catch (error) {
      // One that may not be read may yet be empty.
      if (isDenied(error) && (yield* attempt(mapTask(rmdir(), () => true)))) return;
      throw error;
    }
    yield* rmdir();
  }

  *run(directory: Place, what: 'whole' | 'contents'): Task<void> {
    yield* this.noting(this[what](directory));
    if (this.failures.length > 0) throw this.failures[0];
  }
}

export function* remove(place: Place, unlocks = false): Task<void> {
  const entry = yield* entryAt(place);
  yield* refuseProtected(entry);
  const stats = yield* lstatIfAny(entry);
  if (stats?.isDirectory()) yield* new Removal(unlocks).run(entry, 'whole');
  else if (stats) yield* unlinkIfAny(entry);
}

/** Removes what is ours to clear away, read-only directories included. */
export function discard(place: Place): Task<void> {
  return remove(place, true);
}

export function* emptyDirectory(place: Place): Task<void> {
  if (!(yield* statIfAny(place))) return yield* place.fs.mkpath(place.path);
  yield* refuseRoot(place);
  yield* new Removal(false).run(place, 'contents');
}
