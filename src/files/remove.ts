import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import { type DirectoryEntry, readDirectory, typeOf } from '../io/directory.js';
import { isDenied, isGone, systemError } from '../io/error-codes.js';
import { below, type Place } from '../io/place.js';
import { byDepth, placeIn } from '../io/relative.js';
import { anchored } from '../io/resolve.js';
import { lstatIfAny, statIfAny } from '../io/status.js';
import { steadyDirectory, steadyEntry } from '../io/steady-path.js';
import { all, attempt, mapTask, succeeds, type Task, visitAll } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { childOf } from '../pure/navigation.js';
import { isDots, isRoot, lastSegment, withoutTrailingSeparators } from '../pure/parts.js';
import { listSelected } from '../select/list.js';
import type { Scope } from '../select/options.js';
import { conditionsOf } from '../select/conditions.js';
import { Selection } from '../select/selection.js';
import type { WalkEntry, WalkerOptions } from '../select/walk-entry.js';
import { Walker } from '../select/walker.js';
import { type JobKind, type Sized, SIZES } from '../threads/job.js';
import { Workload } from '../threads/workload.js';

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

const DONE = { size: 0 };

/** The straight-line form for a POSIX disk. After a failure the task tries again, and reports what is wrong. */
function unlinkDirectly(path: string): Sized | undefined {
  if (!path.isWellFormed()) return undefined;
  try {
    nodeFs.unlinkSync(path);
    return DONE;
  } catch {
    return undefined;
  }
}

export const UNLINK_JOB: JobKind<{ root: string }, Sized> = {
  name: 'unlink',
  create({ root }, { to: fs }) {
    const hasShortcut = fs.isDisk && !fs.isWindows;
    const pathOf = (path: string): string => childOf(NATIVE, root, NATIVE.unify(path));
    return {
      ...SIZES,
      isPortable: true,
      task: (path) => mapTask(fs.unlink(pathOf(path)), () => DONE),
      shortcut: (path) => (hasShortcut ? unlinkDirectly(pathOf(path)) : undefined),
    };
  },
};

export type Removable = Pick<WalkEntry, 'path' | 'spelling' | 'type'>;

/** Removes the entries that `find` reports. As `rm -r` does, it goes on after a failure, and throws the first at the end. */
export function* removeFound(
  directory: Place,
  find: (found: (entry: Removable) => void, fail: WalkerOptions['fail']) => Task<void>,
  signal?: AbortSignal,
): Task<void> {
  const root = yield* anchored(directory);
  const { fs } = root;
  const failures = new Map<string, unknown>();
  const fail = (path: string, error: unknown): void => {
    if (!isGone(error) && !failures.has(path)) failures.set(path, error);
  };
  const workload = yield* Workload.begin(
    UNLINK_JOB,
    { root: root.path },
    { from: fs, to: fs },
    { signal },
    {
      done: () => undefined,
      failed: ({ path }: Removable, error) => fail(path, error),
    },
  );
  const directories: string[] = [];
  const found = (entry: Removable): void => {
    if (entry.type !== 'directory') workload.add(entry);
    else directories.push(entry.path);
  };
  yield* workload.run(find(found, fail));
  for (const level of byDepth(directories).reverse()) {
    yield* all(level, function* (path) {
      try {
        yield* fs.rmdir(placeIn(root, path).path);
        // One that may not be read may yet be empty.
        failures.delete(path);
      } catch (error) {
        if (!hasCode(error, 'ENOTEMPTY', 'EEXIST')) fail(path, error);
      }
    });
  }
  for (const error of failures.values()) throw error;
}

function* readUnlocked(_: string, directory: Place): Task<DirectoryEntry[]> {
  yield* unlock(directory);
  return yield* readDirectory(directory);
}

function removeContents(directory: Place, unlocks: boolean): Task<void> {
  const rules = { selection: new Selection([]), list: unlocks ? readUnlocked : undefined };
  return removeFound(directory, (found, fail) => new Walker(directory, { ...rules, fail }).each(found));
}

function* removeDirectory(directory: Place, unlocks: boolean): Task<void> {
  const rmdir = (): Task<void> => attempt(directory.fs.rmdir(directory.path), isGone);
  try {
    yield* removeContents(directory, unlocks);
  } catch (error) {
    if (isGone(error)) return;
    // A directory that may not be read may yet be empty.
    const isRemoved = isDenied(error) ? yield* succeeds(rmdir()) : false;
    if (isRemoved) return;
    throw error;
  }
  yield* rmdir();
}

export function* remove(place: Place, unlocks = false): Task<void> {
  const entry = yield* entryAt(place);
  yield* refuseProtected(entry);
  const stats = yield* lstatIfAny(entry);
  if (stats?.isDirectory()) yield* removeDirectory(yield* steadyEntry(entry), unlocks);
  else if (stats) yield* unlinkIfAny(entry);
}

/** Removes what is ours to clear away, read-only directories included. */
export function discard(place: Place): Task<void> {
  return remove(place, true);
}

/** The names that NFS, FUSE and SMB give to a removed file for as long as a process has it open. */
const STAND_IN = /^\.(?:nfs|fuse_hidden|smbdelete|__smb)[\da-z.]+$/i;

/** Throws if a file that seemed to be removed is still there under another name. */
function* refuseStandIns(directory: Place): Task<void> {
  const entries = yield* attempt(readDirectory(directory));
  for (const { name, type } of entries ?? []) {
    const entry = below(directory, name);
    if (type === 'directory') yield* refuseStandIns(entry);
    else if (STAND_IN.test(name)) throw systemError('EBUSY', 'unlink', entry.path);
  }
}

export function* emptyDirectory(place: Place, scope: Scope): Task<void> {
  conditionsOf(scope.chosen, place.path);
  scope.signal?.throwIfAborted();
  if (!(yield* statIfAny(place))) return yield* place.fs.mkpath(place.path);
  yield* refuseRoot(place);
  const directory = yield* steadyDirectory(place);
  const takesAll = Object.keys(scope.chosen).length === 0;
  if (takesAll && !scope.onError && !scope.signal) {
    yield* removeContents(directory, false);
  } else {
    const selected = yield* listSelected(place, scope);
    yield* removeFound(directory, (found) => visitAll(selected, found), scope.signal);
  }
  if (takesAll) yield* refuseStandIns(directory);
}
