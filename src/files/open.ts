import type { FileHandle } from 'node:fs/promises';
import { PathError } from '../errors.js';
import { awaited } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { isAsync, type Task, using } from '../io/task.js';

/** `Handle` is a descriptor for the sync driver and a `FileHandle` for the async one. */
export function* openFile<Handle>(
  place: Place,
  flags: string | number,
  use?: (file: Handle) => unknown,
): Task<unknown> {
  const { fs, path } = place;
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
