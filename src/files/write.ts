// Filling a file: in place, or by way of a temporary one.
import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import { withTwoDescriptors } from '../io/descriptor-pairs.js';
import { isForbidden, isUnsupported, systemError } from '../io/error-codes.js';
import { each } from '../io/flow.js';
import { OpenFile } from '../io/open-file.js';
import { above, type Place } from '../io/place.js';
import { readChunks } from '../io/read.js';
import { realPlace } from '../io/resolve.js';
import { isUnchanged, lstatIfAny, statIfAny } from '../io/status.js';
import { attempt, ensuring, succeeds, type Task } from '../io/task.js';
import { copyFileInPlace, copyOwner, PERMISSIONS } from './copy-entry.js';
import { descriptorBehind } from './descriptors.js';
import { forbidsReplacing, replaceUnlessMounted } from './mounted-file.js';
import { alreadyExists, renameToNew } from './rename.js';
import { onBehalfOf, staged } from './temporary.js';
import { refuseReplacing, refuseSlash } from './transfer.js';

/** Writes a file's contents. It is called once. */
export type Filler = (file: OpenFile) => Task<void>;

export interface FillOptions {
  readonly parents?: boolean;
  readonly atomic?: boolean | 'ifPossible';
  readonly append?: boolean;
  readonly overwrite?: boolean;
  readonly mode?: number;
  /** The file as it was read. It is not replaced if it has changed since. */
  readonly expected?: Stats;
}

const { O_WRONLY, O_CREAT, O_TRUNC, O_APPEND } = nodeFs.constants;
// Windows lacks this flag.
const { O_NOFOLLOW = 0 } = nodeFs.constants as Partial<typeof nodeFs.constants>;

export function* makeParents(place: Place): Task<void> {
  const parent = above(place);
  // Windows refuses to "make" a drive's root, even recursively, so the parent is looked up first.
  const stats = yield* statIfAny(parent);
  if (!stats) yield* place.fs.mkpath(parent.path);
  else if (!stats.isDirectory()) throw systemError('ENOTDIR', 'mkdir', parent.path);
}

function* withFile({ fs, path }: Place, flags: string, mode: number | undefined, fill: Filler): Task<void> {
  const file = yield* fs.open(path, flags, mode);
  yield* ensuring(fill(file), () => file.close());
}

function* refuseChanged(place: Place, expected: Stats | undefined): Task<void> {
  if (!expected || isUnchanged(expected, yield* statIfAny(place))) return;
  throw new PathError('ERR_FILE_CHANGED', place.path, 'changed after it was read, and stays as it is; try again');
}

/** The permissions come first, so that a refusal leaves the old content. Those of a device or pipe stay. */
function* fillWithMode(file: OpenFile, fill: Filler, mode: number, append: boolean | undefined): Task<void> {
  if ((yield* file.stat()).isFile()) {
    yield* file.chmod(mode);
    if (!append) yield* file.truncate(0);
  }
  yield* fill(file);
}

function* writeInPlace(place: Place, fill: Filler, { mode, append, expected }: FillOptions): Task<void> {
  const { fs, path } = place;
  if (expected) yield* refuseChanged(place, expected);
  let flags = O_WRONLY | O_CREAT;
  if (append) flags |= O_APPEND;
  // With a mode, the file is emptied only once that has been set.
  else if (mode === undefined) flags |= O_TRUNC;
  let file: OpenFile;
  try {
    file = yield* fs.open(path, fs.isDisk ? flags | O_NOFOLLOW : flags, mode);
  } catch (error) {
    if (!fs.isDisk || !(yield* attempt(fs.lstat(path)))?.isSymbolicLink()) throw error;
    const descriptor = yield* descriptorBehind(place);
    if (typeof descriptor === 'number') return yield* fill(new OpenFile(fs.backend, descriptor, path));
    if (descriptor) return yield* withFile(place, 'a', undefined, fill);
    file = yield* fs.open(path, flags, mode);
  }
  const filling = mode === undefined ? fill(file) : fillWithMode(file, fill, mode, append);
  yield* ensuring(filling, () => file.close());
}

function* flushIfPossible(file: OpenFile): Task<void> {
  yield* attempt(file.flush(), (error) => isUnsupported(error) || isForbidden(error));
}

function* replace(place: Place, target: Place, old: Stats | undefined, fill: Filler, options: FillOptions): Task<void> {
  const { fs } = place;
  const mayGiveWay = (error: unknown): boolean =>
    options.atomic === 'ifPossible' && old !== undefined && forbidsReplacing(error);
  const mode = options.mode ?? (old && old.mode & 0o7777);
  function* prepare(file: OpenFile): Task<void> {
    yield* fill(file);
    const keepsOwner = old ? yield* copyOwner(file, old) : true;
    if (mode !== undefined) {
      // Set-id bits that were meant for the old owner would lend the rights of the new one.
      const safeMode = keepsOwner || options.mode !== undefined ? mode : mode & PERMISSIONS;
      yield* attempt(file.chmod(safeMode), isUnsupported);
    }
    yield* flushIfPossible(file);
  }
  const work = staged(target, function* (temporary) {
    const file = yield* attempt(fs.open(temporary.path, 'wx', mode === undefined ? undefined : 0o600), mayGiveWay);
    if (!file) return yield* writeInPlace(place, fill, options);
    yield* ensuring(prepare(file), () => file.close());
    yield* refuseChanged(place, options.expected);
    const isRenamed = yield* succeeds(fs.rename(temporary.path, target.path), mayGiveWay);
    if (isRenamed) return;
    yield* attempt(fs.chmod(temporary.path, 0o600));
    const copyTemporary: Filler = (own) => each(readChunks(temporary), (chunk) => own.write(chunk));
    yield* writeInPlace(place, copyTemporary, options);
    yield* fs.unlink(temporary.path);
  });
  yield* target === place ? work : onBehalfOf(place, target, work);
}

function* renameOverFile(temporary: Place, target: Place): Task<void> {
  function* moveContents(): Task<void> {
    const options = { keep: { times: true, owners: false } };
    yield* copyFileInPlace(temporary, target, options);
    yield* temporary.fs.unlink(temporary.path);
  }
  yield* replaceUnlessMounted(target, target.fs.rename(temporary.path, target.path), moveContents);
}

function* createWhole(target: Place, write: (temporary: Place) => Task<void>, overwrite: boolean): Task<void> {
  const old = yield* lstatIfAny(target);
  if (old && !overwrite) throw alreadyExists(target);
  if (old) yield* refuseReplacing(target, old, 'file');
  yield* staged(target, function* (temporary) {
    yield* write(temporary);
    if (overwrite) yield* renameOverFile(temporary, target);
    else yield* renameToNew(temporary, target);
  });
}

/** Makes a file, whole or not at all, from a `fill` that reads another. */
export function createFile(target: Place, fill: Filler, overwrite: boolean, mode?: number): Task<void> {
  return createWhole(target, (temporary) => withTwoDescriptors(withFile(temporary, 'wx', mode, fill)), overwrite);
}

/** Says whether the disk took the data in one call. A link may stand for a stream, and is left to {@link writeFile}. */
export function writeAtOnce({ fs, path }: Place, data: string | Uint8Array): Task<boolean> {
  return succeeds(fs.writeFile(path, data, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW), (error) =>
    hasCode(error, 'ELOOP', 'EMLINK', 'EFTYPE', 'EACCES'),
  );
}

export function* writeFile(place: Place, fill: Filler, options: FillOptions): Task<void> {
  const { atomic, mode } = options;
  if (options.parents || atomic || options.overwrite === false) refuseSlash(place, 'name the file itself');
  if (options.parents) yield* makeParents(place);
  if (options.overwrite === false) {
    function* fillNew(file: OpenFile): Task<void> {
      yield* mode === undefined ? fill(file) : fillWithMode(file, fill, mode, true);
      if (atomic) yield* flushIfPossible(file);
    }
    return yield* createWhole(place, (temporary) => withFile(temporary, 'wx', mode, fillNew), false);
  }
  if (!atomic) return yield* writeInPlace(place, fill, options);
  const own = yield* lstatIfAny(place);
  const isLink = own?.isSymbolicLink();
  const old = isLink ? yield* statIfAny(place) : own;
  // A rename would put a regular file in the place of /dev/null or a pipe.
  if (old && !old.isFile()) return yield* writeInPlace(place, fill, options);
  const stream = isLink ? yield* descriptorBehind(place) : undefined;
  if (stream !== undefined) return yield* writeInPlace(place, fill, options);
  // A rename asks only the directory, and would replace a read-only file that a plain write respects.
  if (old) yield* place.fs.access(place.path, nodeFs.constants.W_OK);
  yield* replace(place, isLink ? yield* realPlace(place) : place, old, fill, options);
}

export function writeBytes(place: Place, bytes: Uint8Array, options: FillOptions): Task<void> {
  return writeFile(place, (file) => file.write(bytes), options);
}
