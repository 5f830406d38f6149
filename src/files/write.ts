import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import { isForbidden, type OpenFile } from '../io/open-file.js';
import { above, type Place } from '../io/place.js';
import { attempt, type Task } from '../io/task.js';
import { unlinkIfAny } from './remove.js';
import { realPlace } from './resolve.js';
import { isUnsupported, lstatIfAny, statIfAny } from './status.js';
import { temporaryBeside } from './temporary.js';

/** Writes a file's contents. */
export type Filler = (file: OpenFile) => Task<void>;

export interface PlainWriteOptions {
  parents?: boolean;
  atomic?: boolean;
  mode?: number;
}

export function* makeParents(place: Place): Task<void> {
  const parent = above(place);
  // Windows refuses to "make" a drive's root, even recursively.
  if (!(yield* statIfAny(parent))?.isDirectory()) yield* place.fs.mkpath(parent.path);
}

export function* withFile({ fs, path }: Place, flags: string, mode: number | undefined, fill: Filler): Task<void> {
  const file = yield* fs.open(path, flags, mode);
  try {
    yield* fill(file);
  } finally {
    yield* file.close();
  }
}

/** Runs a task that makes `temporary`, and takes the file away again if the task fails. */
export function* discardingOnFailure<Result>(temporary: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    yield* attempt(temporary.fs.unlink(temporary.path));
    throw error;
  }
}

/** Reports a failure on a temporary file under the name that the caller knows. */
export function* onBehalfOf<Result>(target: Place, temporary: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof Error && 'path' in error && error.path === temporary.path) {
      Object.assign(error, { path: target.path, message: error.message.replace(temporary.path, () => target.path) });
    }
    throw error;
  }
}

export function* writeFile(place: Place, fill: Filler, { parents, atomic, mode }: PlainWriteOptions): Task<void> {
  if (parents) yield* makeParents(place);
  const old = atomic ? yield* statIfAny(place) : undefined;
  // A rename would put a regular file in the place of /dev/null or a pipe.
  if (!atomic || (old && !old.isFile())) {
    yield* withFile(place, 'w', mode, function* (file) {
      if (mode !== undefined) yield* file.chmod(mode);
      yield* fill(file);
    });
    return;
  }
  const { fs, path } = place;
  // A rename asks only the directory, and would replace a read-only file that a plain write respects.
  if (old) yield* fs.access(path, nodeFs.constants.W_OK);
  const target = (yield* lstatIfAny(place))?.isSymbolicLink() ? yield* realPlace(place) : place;
  const temporary = temporaryBeside(target);
  const finalMode = mode ?? (old && old.mode & 0o7777);
  function* replace(): Task<void> {
    yield* withFile(temporary, 'wx', finalMode === undefined ? undefined : 0o600, function* (file) {
      yield* fill(file);
      if (old) yield* attempt(fs.chown(temporary.path, old.uid, old.gid), isUnsupported);
      if (finalMode !== undefined) yield* attempt(file.chmod(finalMode), isUnsupported);
      yield* attempt(file.flush(), (error) => isUnsupported(error) || isForbidden(error));
    });
    yield* fs.rename(temporary.path, target.path);
  }
  yield* onBehalfOf(place, temporary, discardingOnFailure(temporary, replace()));
}

export function writeBytes(place: Place, bytes: Uint8Array, options: PlainWriteOptions): Task<void> {
  return writeFile(place, (file) => file.write(bytes), options);
}

export function alreadyExists({ path }: Place): PathError {
  return new PathError('ERR_DESTINATION_EXISTS', path, 'already exists; pass { overwrite: true } to replace it');
}

/** Gives a finished file its name. A hard link fails if the name is taken, even by a rival a moment ago. */
export function* publish(temporary: Place, target: Place, overwrite: boolean): Task<void> {
  const { fs } = target;
  let linked = false;
  if (!overwrite) {
    try {
      yield* fs.link(temporary.path, target.path);
      linked = true;
    } catch (error) {
      if (hasCode(error, 'EEXIST') || (isUnsupported(error) && (yield* lstatIfAny(target)))) {
        throw alreadyExists(target);
      }
      if (!isUnsupported(error)) throw error;
    }
  }
  yield* linked ? discardingOnFailure(target, unlinkIfAny(temporary)) : fs.rename(temporary.path, target.path);
}

/** Makes a new file from `fill`, whole or not at all. */
export function* createFile(target: Place, fill: Filler, overwrite: boolean): Task<void> {
  if (!overwrite && (yield* lstatIfAny(target))) throw alreadyExists(target);
  const temporary = temporaryBeside(target);
  function* create(): Task<void> {
    yield* withFile(temporary, 'wx', 0o600, fill);
    yield* publish(temporary, target, overwrite);
  }
  yield* onBehalfOf(target, temporary, discardingOnFailure(temporary, create()));
}

export function* touch(place: Place, parents: boolean): Task<void> {
  if (parents) yield* makeParents(place);
  if (yield* statIfAny(place)) yield* place.fs.utimes(place.path, Date.now(), Date.now());
  else yield* (yield* place.fs.open(place.path, 'a')).close();
}
