// Copying one file of a mirror. It runs on any thread.
import { type Hashing, hashOpenFile } from '../digest/read-file.js';
import type { Reading } from '../digest/reading.js';
import { hasCode, PathError } from '../errors.js';
import { PERMISSIONS } from '../files/copy-entry.js';
import { staged } from '../files/temporary.js';
import type { OnBytes } from '../io/buffers.js';
import { isUnsupported } from '../io/error-codes.js';
import { readingFlags } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';

export interface Copying extends Hashing {
  readonly fsync: boolean;
}

export function changedSinceDigest({ path }: Place): PathError {
  return new PathError('ERR_FILE_CHANGED', path, 'changed after it was digested; run the mirror again');
}

/** Writes a whole copy under a temporary name, and makes sure that the bytes written have the digest `expected`. */
export function* stageCopy(
  from: Place,
  temporary: Place,
  how: Copying,
  expected: string | undefined,
  onBytes: OnBytes,
): Task<Reading> {
  const source = yield* from.fs.open(from.path, readingFlags(how.follow));
  try {
    const stats = yield* source.stat();
    if (!stats.isFile()) throw changedSinceDigest(from);
    const copy = yield* temporary.fs.open(temporary.path, 'wx', stats.mode & 0o600);
    try {
      const reading = yield* hashOpenFile(source, how, onBytes, copy);
      if (!reading || reading.hex !== (expected ?? reading.hex)) throw changedSinceDigest(from);
      yield* attempt(copy.chmod(stats.mode & PERMISSIONS), isUnsupported);
      yield* attempt(copy.utimes(stats.atimeMs, stats.mtimeMs), isUnsupported);
      if (how.fsync) yield* attempt(copy.flush(), isUnsupported);
      return reading;
    } finally {
      yield* copy.close();
    }
  } finally {
    yield* source.close();
  }
}

export function* renameOver(temporary: Place, { fs, path }: Place): Task<void> {
  try {
    yield* fs.rename(temporary.path, path);
  } catch (error) {
    // Windows does not replace a read-only file.
    if (!NATIVE.windows || !hasCode(error, 'EPERM', 'EACCES')) throw error;
    yield* attempt(fs.chmod(path, 0o666));
    yield* fs.rename(temporary.path, path);
  }
}

/** Lets `make` write under a temporary name, and renames that to `target`. */
export function replaceThrough<Result>(target: Place, make: (temporary: Place) => Task<Result>): Task<Result> {
  return staged(target, function* (temporary) {
    const result = yield* make(temporary);
    yield* renameOver(temporary, target);
    return result;
  });
}
