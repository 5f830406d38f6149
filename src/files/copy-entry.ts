// Copying one file or link to a name that is new. It runs on any thread.
import type { Stats } from 'node:fs';
import { PathError } from '../errors.js';
import { borrowBuffer, BUFFER_SIZE, filledPart, type OnBytes, returnBuffer } from '../io/buffers.js';
import { type FileType, typeOf } from '../io/directory.js';
import { isUnsupported } from '../io/error-codes.js';
import { type OpenFile, readingFlags } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import { hasHoles, outputFor } from '../io/sparse.js';
import { attempt, succeeds, type Task } from '../io/task.js';
import { withFile } from './write.js';

/** The set-id bits are left out: the copy belongs to whoever made it, and would lend their rights. */
export const PERMISSIONS = 0o777;

/** What a copy gets from its source besides the contents. */
export interface Keeping {
  readonly times: boolean;
  /** The owner and group, and with them the set-id bits. */
  readonly owners: boolean;
  /** In place of the source's permissions. */
  readonly mode?: number;
}

export type Attributes = Pick<OpenFile, 'chmod' | 'chown' | 'utimes'>;

export function attributesAt({ fs, path }: Place, follow = true): Attributes {
  return {
    chmod: (mode) => fs.chmod(path, mode),
    chown: (uid, gid) => fs.chown(path, uid, gid, follow),
    utimes: (atimeMs, mtimeMs) => fs.utimes(path, atimeMs, mtimeMs, follow),
  };
}

/** Gives as much of the ownership as this user may, and says whether that was all. */
export function* copyOwner(target: Attributes, { uid, gid }: Pick<Stats, 'uid' | 'gid'>): Task<boolean> {
  if (yield* succeeds(target.chown(uid, gid), isUnsupported)) return true;
  yield* attempt(target.chown(-1, gid), isUnsupported);
  return false;
}

export function* copyAttributes(target: Attributes, stats: Stats, keeping: Keeping): Task<void> {
  const isOwners = keeping.owners && (yield* copyOwner(target, stats));
  const mode = keeping.mode ?? stats.mode & (isOwners || stats.isDirectory() ? 0o7777 : PERMISSIONS);
  if (!stats.isSymbolicLink()) yield* attempt(target.chmod(mode), isUnsupported);
  if (keeping.times) yield* attempt(target.utimes(stats.atimeMs, stats.mtimeMs), isUnsupported);
}

export function cannotBeCopied({ path }: Place, type: FileType): PathError {
  return new PathError('ERR_NOT_A_FILE', path, `is a ${type}, which cannot be copied`);
}

/** Reads to the end, since the sizes of files in /proc and /sys mean nothing. */
function* copyBytes(source: OpenFile, stats: Stats, copy: OpenFile, onBytes: OnBytes | undefined): Task<void> {
  const output = outputFor(copy, stats);
  const chunk = borrowBuffer();
  try {
    for (let size = 0, count; (count = yield* source.read(chunk, 0, null)) > 0;) {
      yield* output.write(filledPart(chunk, count));
      size += count;
      if (count === chunk.length) onBytes?.(size);
      else if (size === stats.size) break;
    }
    yield* output.end();
  } finally {
    returnBuffer(chunk);
  }
}

// Not inline, because making a generator function for each file costs about as much as a system call.
function* fillCopy(source: OpenFile, stats: Stats, copy: OpenFile, keeping: Keeping, onBytes?: OnBytes): Task<void> {
  yield* copyBytes(source, stats, copy, onBytes);
  yield* copyAttributes(copy, stats, keeping);
}

/** Gives the status of the source as it was when the copy began. */
export function* copyFile(
  from: Place,
  to: Place,
  keeping: Keeping,
  follow = false,
  onBytes?: OnBytes,
  mustReport = false,
): Task<Stats> {
  const source = yield* from.fs.open(from.path, readingFlags(follow));
  try {
    const stats = yield* source.stat();
    if (!stats.isFile()) throw cannotBeCopied(from, typeOf(stats));
    // The system's copy can share blocks. But it tells of no progress, fills holes, and sets the source's mode at once.
    const isPlain = keeping.mode === undefined && (stats.mode & 0o6000) === 0 && !hasHoles(stats);
    if (stats.size > BUFFER_SIZE && isPlain && !mustReport && from.fs.isDisk && to.fs.isDisk) {
      // It also fails where modes cannot be set.
      if (yield* succeeds(to.fs.copyFile(from.path, to.path), isUnsupported)) {
        yield* copyAttributes(attributesAt(to), stats, keeping);
        return stats;
      }
    }
    yield* withFile(to, 'wx', 0o600, (copy) => fillCopy(source, stats, copy, keeping, onBytes));
    return stats;
  } finally {
    yield* source.close();
  }
}

export function* copyLink(from: Place, to: Place, keeping: Keeping): Task<Stats> {
  const stats = yield* from.fs.lstat(from.path);
  yield* to.fs.symlink(yield* from.fs.readlink(from.path), to.path);
  // memfs would change the link's target.
  if (!to.fs.volume) yield* copyAttributes(attributesAt(to, false), stats, keeping);
  return stats;
}
