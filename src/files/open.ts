// What a caller holds for a while: an open file, or the working directory.
import type { FileHandle } from 'node:fs/promises';
import { workingDirectory } from '../builtins.js';
import { PathError } from '../errors.js';
import { awaited } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { isAsync, perform, type Task, using } from '../io/task.js';
import { checkArgument, FUNCTION } from '../options.js';

/** `Handle` is a descriptor for the sync driver and a `FileHandle` for the async one. */
export function* openFile<Handle>(
  place: Place,
  flags: string | number,
  use?: (file: Handle) => unknown,
): Task<unknown> {
  const { fs, path } = place;
  if (use !== undefined) checkArgument('the callback', use, FUNCTION, path);
  if (!(yield* isAsync())) {
    const file = yield* fs.open(path, flags);
    return use
      ? yield* using(
          () => use(file.descriptor as Handle),
          () => file.close(),
        )
      : file.descriptor;
  }
  const { promises } = fs.backend as Partial<typeof import('node:fs')>;
  if (!promises) throw new PathError('ERR_UNSUPPORTED', path, 'this file system has no promises.open()');
  const handle: FileHandle = yield* awaited(() => promises.open(fs.encode(path), flags));
  return use
    ? yield* using(
        () => use(handle as Handle),
        () => awaited(() => handle.close()),
      )
    : handle;
}

function enter(path: string): Task<void> {
  // Node has no asynchronous form of this call.
  return perform({ sync: () => process.chdir(path), async: () => Promise.resolve().then(() => process.chdir(path)) });
}

export function* changeDirectory({ fs, path }: Place): Task<void> {
  if (!fs.isDisk) throw new PathError('ERR_UNSUPPORTED', path, 'the working directory can only be on the disk');
  if (!path.isWellFormed()) {
    throw new PathError('ERR_UNSUPPORTED', path, 'Node can only enter a directory with a UTF-8 name');
  }
  yield* enter(path);
}

export function* withinDirectory<Result>(place: Place, use: (directory: string) => Result): Task<Result> {
  const before = workingDirectory();
  yield* changeDirectory(place);
  return yield* using(
    () => use(workingDirectory()),
    () => enter(before),
  );
}
