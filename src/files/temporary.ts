import { crypto, os } from '../builtins.js';
import type { FileSystem } from '../io/file-system.js';
import { above, below, nameOf, type Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { type Task, undoing } from '../io/task.js';
import { temporaryName } from '../io/temporary-name.js';
import type { PathLike } from '../pure/text.js';
import { discard } from './remove.js';

export { isTemporaryName, temporaryName } from '../io/temporary-name.js';

/**
 * Options of {@link Path.tempDir}.
 *
 * @category Options
 */
export interface TempOptions {
  /** How the name starts. Default: `'pathsum-'`. */
  prefix?: string | undefined;
  /** The directory to make it in, which must exist. Default: the system's. */
  dir?: PathLike | undefined;
}

/**
 * Options of {@link Path.tempFile}.
 *
 * @category Options
 */
export interface TempFileOptions extends TempOptions {
  /** The file's extension; the dot is optional. */
  ext?: string | undefined;
}

export function temporaryIn(directory: Place): Place {
  return below(directory, temporaryName());
}

export function temporaryBeside(place: Place): Place {
  return temporaryIn(above(place));
}

export function* systemTempDirectory(fs: FileSystem): Task<Place> {
  const path = resolved(os().tmpdir());
  if (!fs.isDisk) yield* fs.mkpath(path);
  return { fs, path };
}

export function* makeTemporary(parent: Place, kind: 'file' | 'directory', prefix: string, suffix: string): Task<Place> {
  const { fs, path } = below(parent, prefix + crypto().randomBytes(8).toString('hex') + suffix);
  if (kind === 'directory') {
    yield* fs.mkdir(path, 0o700);
  } else {
    const file = yield* fs.open(path, 'wx', 0o600);
    yield* file.close();
  }
  return { fs, path };
}

/** Reports a failure at or below a temporary name under the name that the caller knows. */
export function* onBehalfOf<Result>(target: Place, temporary: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    if (typeof error !== 'object' || error === null) throw error;
    for (const field of ['path', 'dest', 'message', 'stack']) {
      const text: unknown = Reflect.get(error, field);
      if (typeof text === 'string') Reflect.set(error, field, withUsersName(text, temporary, target));
    }
    throw error;
  }
}

/** The system's message may have the name garbled or with other separators, and ours have it made printable. */
function withUsersName(text: string, temporary: Place, target: Place): string {
  return text.replaceAll(temporary.path, () => target.path).replaceAll(nameOf(temporary), () => nameOf(target));
}

/** Lets `make` work under a temporary name beside `target`. If it fails, what it left there is taken away. */
export function staged<Result>(target: Place, make: (temporary: Place) => Task<Result>): Task<Result> {
  const temporary = temporaryBeside(target);
  return onBehalfOf(
    target,
    temporary,
    undoing(make(temporary), () => discard(temporary)),
  );
}
