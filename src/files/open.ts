import type { FileHandle } from 'node:fs/promises';
import { PathError } from '../errors.js';
import { waitingForDescriptor } from '../io/async-disk.js';
import { awaited } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { isAsync, type Task, using } from '../io/task.js';

function* openDescriptor({ fs, path }: Place, flags: string | number, use?: (file: number) => unknown): Task<unknown> {
  const file = yield* fs.open(path, flags);
  if (!use) return file.descriptor;
  const call = (): unknown => use(file.descriptor);
  return yield* using(call, () => file.close());
}

function* openHandle({ fs, path }: Place, flags: string | number, use?: (file: FileHandle) => unknown): Task<unknown> {
  const { promises } = fs.backend as Partial<typeof import('node:fs')>;
  if (!promises) throw new PathError('ERR_UNSUPPORTED', path, 'this file system has no promises.open()');
  const open = (): Promise<FileHandle> => promises.open(fs.encode(path), flags);
  const handle = yield* awaited(() => (fs.isDisk ? waitingForDescriptor(open) : open()));
  if (!use) return handle;
  const call = (): unknown => use(handle);
  return yield* using(call, () => awaited(() => handle.close()));
}

/** `Handle` is a descriptor for the sync driver and a `FileHandle` for the async one. */
export function* openFile<Handle>(
  place: Place,
  flags: string | number,
  use?: (file: Handle) => unknown,
): Task<unknown> {
  const useAny = use as ((file: number | FileHandle) => unknown) | undefined;
  if (yield* isAsync()) return yield* openHandle(place, flags, useAny);
  return yield* openDescriptor(place, flags, useAny);
}
