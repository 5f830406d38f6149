// Copying one file of a mirror. It runs on any thread.
import type { Stats } from 'node:fs';
import { type HashFileOptions, hashOpenFile } from '../../digest/read-file.js';
import type { Reading } from '../../digest/reading.js';
import type { Entry } from '../../digest/snapshot.js';
import { isAsOpened, isUnread } from '../../digest/unread.js';
import { type Attributes, copyAttributes, copyOwner, PERMISSIONS } from '../../files/copy-entry.js';
import { staged } from '../../files/temporary.js';
import type { OnBytes } from '../../io/buffers.js';
import { isUnsupported } from '../../io/error-codes.js';
import { type OpenFile, readingFlags } from '../../io/open-file.js';
import type { Place } from '../../io/place.js';
import { outputFor } from '../../io/sparse.js';
import { attempt, type Task } from '../../io/task.js';
import { changedSinceDigest, expectingKind } from '../live.js';

export interface CopyFileOptions extends HashFileOptions {
  readonly fsync: boolean;
  readonly owners: boolean;
  /**
   * Set where the source's permissions are not carried over. A new file then gets those of these bits that its source
   * has, and a replaced one keeps its own.
   */
  readonly newFileMask: number | undefined;
}

/** Until a copy is whole, only its owner may read it. */
export function temporaryModeFor(source: Stats): number {
  return source.mode & 0o600;
}

export interface FileAttributes {
  readonly mode: number;
  /** Without one, the file belongs to whoever makes it. */
  readonly owner: Stats | undefined;
}

/** The permissions and owner of a copy. `old` is the status of what it replaces. */
export function attributesFor(options: CopyFileOptions, source: Stats, old: Stats | undefined): FileAttributes {
  const { newFileMask, owners } = options;
  const replaced = old?.isFile() ? old : undefined;
  const mode = newFileMask === undefined ? source.mode : (replaced?.mode ?? source.mode & newFileMask);
  return { mode: mode & PERMISSIONS, owner: owners ? source : replaced };
}

/** Gives a file these attributes, and the times of `source`. */
export function* giveAttributes(file: Attributes, { mode, owner }: FileAttributes, source: Stats): Task<void> {
  if (owner) yield* copyOwner(file, owner);
  yield* copyAttributes(file, source, { mode, times: true, owners: false });
}

/** The digest that a copy must have or, for a file that the scan left unread, the stamp that its source must still have. */
export type DigestOrStamp = string | Reading;

export function expectedOf({ hex, stamp }: Pick<Entry, 'hex' | 'stamp'>): DigestOrStamp {
  return stamp && isUnread(stamp) ? stamp : hex;
}

/** It is asked after the file has been read to its end, so that a change meanwhile shows too. */
function* isAsExpected(source: OpenFile, reading: Reading, expected: DigestOrStamp | undefined): Task<boolean> {
  if (typeof expected === 'object') return isAsOpened(expected, yield* source.stat());
  return expected === undefined || reading.hex === expected;
}

export interface CopyRequest {
  readonly from: Place;
  readonly temporary: Place;
  /** The status of what the copy will replace. */
  readonly old: Stats | undefined;
  readonly expected: DigestOrStamp | undefined;
  /** The file whose attributes the copy gets, if that is not `from`. */
  readonly model?: Stats;
}

/** Writes a whole copy under a temporary name, and gives the digest of the bytes written. */
export function* stageCopy(request: CopyRequest, options: CopyFileOptions, onBytes: OnBytes): Task<Reading> {
  const { from, temporary, old, expected } = request;
  const source = yield* expectingKind(from, from.fs.open(from.path, readingFlags(options.follow)));
  try {
    const stats = yield* source.stat();
    if (!stats.isFile()) throw changedSinceDigest(from);
    const model = request.model ?? stats;
    const copy = yield* temporary.fs.open(temporary.path, 'wx', temporaryModeFor(stats));
    try {
      const output = outputFor(copy, stats);
      const reading = yield* hashOpenFile(source, options, onBytes, output);
      if (!reading || !(yield* isAsExpected(source, reading, expected))) throw changedSinceDigest(from);
      yield* output.end();
      yield* giveAttributes(copy, attributesFor(options, model, old), model);
      if (options.fsync) yield* attempt(copy.flush(), isUnsupported);
      return reading;
    } finally {
      yield* copy.close();
    }
  } finally {
    yield* source.close();
  }
}

/** Lets `make` write under a temporary name, and renames that to `target`. */
export function replaceThrough<Result>(target: Place, make: (temporary: Place) => Task<Result>): Task<Result> {
  return staged(target, function* (temporary) {
    const result = yield* make(temporary);
    yield* target.fs.rename(temporary.path, target.path);
    return result;
  });
}
