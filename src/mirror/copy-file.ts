// Copying one file of a mirror. It runs on any thread.
import type { Stats } from 'node:fs';
import { type Hashing, hashOpenFile } from '../digest/read-file.js';
import type { Reading } from '../digest/reading.js';
import { hasCode } from '../errors.js';
import { type Attributes, copyAttributes, copyOwner, PERMISSIONS } from '../files/copy-entry.js';
import { staged } from '../files/temporary.js';
import type { OnBytes } from '../io/buffers.js';
import { isUnsupported } from '../io/error-codes.js';
import { readingFlags } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import { outputFor } from '../io/sparse.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { changedSinceDigest } from './live.js';

export interface Copying extends Hashing {
  readonly fsync: boolean;
  readonly owners: boolean;
  /** Where the source's permissions are not carried over: those of a new file. A replaced one keeps its own. */
  readonly plainMode: number | undefined;
}

/** The permissions and owner of a copy. `old` is the file that it replaces. */
export function attributesFor(
  how: Copying,
  source: Stats,
  old: Stats | undefined,
): { mode: number; owner: Stats | undefined } {
  const replaced = old?.isFile() ? old : undefined;
  const mode = how.plainMode === undefined ? source.mode : (replaced?.mode ?? how.plainMode);
  return { mode: mode & PERMISSIONS, owner: how.owners ? source : replaced };
}

export function* giveAttributes(copy: Attributes, how: Copying, source: Stats, old: Stats | undefined): Task<void> {
  const { mode, owner } = attributesFor(how, source, old);
  if (owner) yield* copyOwner(copy, owner);
  yield* copyAttributes(copy, source, { mode, times: true, owners: false });
}

export interface Staging {
  readonly from: Place;
  readonly temporary: Place;
  /** Where it is to go. */
  readonly target: Place;
  /** The digest that the bytes written must have. */
  readonly expected: string | undefined;
  /** The file whose attributes it gets, if that is not `from`. */
  readonly model?: Stats;
}

/** Writes a whole copy under a temporary name. */
export function* stageCopy(
  { from, temporary, target, expected, model }: Staging,
  how: Copying,
  onBytes: OnBytes,
): Task<Reading> {
  const source = yield* from.fs.open(from.path, readingFlags(how.follow));
  try {
    const stats = yield* source.stat();
    if (!stats.isFile()) throw changedSinceDigest(from);
    const old = yield* lstatIfAny(target);
    const copy = yield* temporary.fs.open(temporary.path, 'wx', stats.mode & 0o600);
    try {
      const output = outputFor(copy, stats);
      const reading = yield* hashOpenFile(source, how, onBytes, output);
      if (!reading || reading.hex !== (expected ?? reading.hex)) throw changedSinceDigest(from);
      yield* output.end();
      yield* giveAttributes(copy, how, model ?? stats, old);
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
