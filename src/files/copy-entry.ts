// Copying one file or link. It runs on any thread.
import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { PathError } from '../errors.js';
import { borrowBuffer, BUFFER_SIZE, filledPart, type OnBytes, returnBuffer } from '../io/buffers.js';
import { withTwoDescriptors } from '../io/descriptor-pairs.js';
import { type FileType, typeOf } from '../io/directory.js';
import { isUnsupported, refusesOwner } from '../io/error-codes.js';
import { symlinkLike } from '../io/links.js';
import { type OpenFile, readingFlags } from '../io/open-file.js';
import { above, type Place } from '../io/place.js';
import { hasHoles, type Output, outputFor, outputOver } from '../io/sparse.js';
import { attempt, ensuring, succeeds, type Task } from '../io/task.js';

/** The set-id bits are left out: the copy belongs to whoever made it, and would lend their rights. */
export const PERMISSIONS = 0o777;
const SET_ID = 0o6000;
const SET_GROUP_ID = 0o2000;

/** What a copy gets from its source besides the contents. */
export interface KeepOptions {
  readonly times: boolean;
  /** The owner and group, and with them the set-id bits. */
  readonly owners: boolean;
  /** In place of the source's permissions. */
  readonly mode?: number;
}

export interface FileCopyOptions {
  readonly keep: KeepOptions;
  /** Whether the source may be a link to the file. */
  readonly follow?: boolean;
  readonly onBytes?: OnBytes | undefined;
  /** Whether `onBytes` must be called in the course of a large file, which rules out the system's own copy. */
  readonly reportsBytes?: boolean;
}

export type Attributes = Pick<OpenFile, 'chmod' | 'chown' | 'utimes'>;

export function attributesAt({ fs, path }: Place, follow = true): Attributes {
  return {
    chmod: (mode) => fs.chmod(path, mode),
    chown: (uid, gid) => fs.chown(path, uid, gid, follow),
    utimes: (atimeMs, mtimeMs) => fs.utimes(path, atimeMs, mtimeMs, follow),
  };
}

/** What `chown` takes for an id that is to stay as it is. */
const SAME_ID = -1;

/** Gives as much of the ownership as this user may, and says whether that was all. */
export function* copyOwner(target: Attributes, { uid, gid }: Pick<Stats, 'uid' | 'gid'>): Task<boolean> {
  const isOwned = yield* succeeds(target.chown(uid, gid), refusesOwner);
  if (!isOwned) yield* attempt(target.chown(SAME_ID, gid), refusesOwner);
  return isOwned;
}

export function* copyAttributes(target: Attributes, stats: Stats, keep: KeepOptions): Task<void> {
  const hasSameOwner = keep.owners ? yield* copyOwner(target, stats) : false;
  const keptBits = hasSameOwner || stats.isDirectory() ? 0o7777 : PERMISSIONS;
  if (!stats.isSymbolicLink()) yield* attempt(target.chmod(keep.mode ?? stats.mode & keptBits), isUnsupported);
  if (keep.times) yield* attempt(target.utimes(stats.atimeMs, stats.mtimeMs), isUnsupported);
}

export function cannotBeCopied({ path }: Place, type: FileType): PathError {
  return new PathError('ERR_NOT_A_FILE', path, `is a ${type}, which cannot be copied`);
}

/** Reads to the end, since the sizes of files in /proc and /sys mean nothing. */
function* copyBytes(source: OpenFile, stats: Stats, output: Output, onBytes: OnBytes | undefined): Task<void> {
  const chunk = borrowBuffer();
  try {
    let size = 0;
    for (;;) {
      const count = yield* source.read(chunk, 0, null);
      if (count === 0) break;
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
function* fillCopy(
  source: OpenFile,
  stats: Stats,
  copy: OpenFile,
  output: Output,
  options: FileCopyOptions,
): Task<void> {
  yield* copyBytes(source, stats, output, options.onBytes);
  yield* copyAttributes(copy, stats, options.keep);
}

/** The system's copy can share blocks. But it tells of no progress, fills holes, and sets the source's mode at once. */
function suitsSystemCopy(from: Place, to: Place, stats: Stats, options: FileCopyOptions): boolean {
  if (stats.size <= BUFFER_SIZE || !from.fs.isDisk || !to.fs.isDisk || options.reportsBytes) return false;
  return options.keep.mode === undefined && (stats.mode & SET_ID) === 0 && !hasHoles(stats);
}

/** Newer versions of libuv give a copy the owner of its source. This gives it that of any other new file there. */
function* disown(copy: Place, source: Stats): Task<void> {
  const uid = process.geteuid?.();
  const ownGroup = process.getegid?.();
  if (uid === undefined || ownGroup === undefined) return;
  const directory = yield* copy.fs.stat(above(copy).path);
  // On macOS and the BSDs, a new file always has the group of its directory.
  const inheritsGroup = (directory.mode & SET_GROUP_ID) !== 0 || !['linux', 'android'].includes(process.platform);
  const gid = inheritsGroup ? directory.gid : ownGroup;
  if (source.uid !== uid || source.gid !== gid) yield* copyOwner(attributesAt(copy), { uid, gid });
}

/** Says whether the system made the copy. It cannot where modes cannot be set. */
function* copyBySystem(from: Place, to: Place, stats: Stats, keep: KeepOptions): Task<boolean> {
  const isCopied = yield* succeeds(to.fs.copyFile(from.path, to.path), isUnsupported);
  if (!isCopied) return false;
  if (!keep.owners) yield* disown(to, stats);
  // On Windows, and with some versions of libuv elsewhere, it keeps the times unasked.
  if (!keep.times) yield* attempt(to.fs.utimes(to.path, Date.now(), Date.now()), isUnsupported);
  yield* copyAttributes(attributesAt(to), stats, keep);
  return true;
}

function* copyContents(from: Place, to: Place, options: FileCopyOptions, isNew: boolean): Task<Stats> {
  const source = yield* from.fs.open(from.path, readingFlags(options.follow ?? false));
  try {
    const stats = yield* source.stat();
    if (!stats.isFile()) throw cannotBeCopied(from, typeOf(stats));
    if (isNew && suitsSystemCopy(from, to, stats, options)) {
      const isCopied = yield* copyBySystem(from, to, stats, options.keep);
      if (isCopied) return stats;
    }
    const flags = isNew ? 'wx' : nodeFs.constants.O_WRONLY;
    const copy = yield* to.fs.open(to.path, flags, 0o600);
    const output = isNew ? outputFor(copy, stats) : outputOver(copy);
    yield* ensuring(fillCopy(source, stats, copy, output, options), () => copy.close());
    return stats;
  } finally {
    yield* source.close();
  }
}

/** Copies to a name that is new. Gives the status of the source as it was when the copy began. */
export function copyFile(from: Place, to: Place, options: FileCopyOptions): Task<Stats> {
  return withTwoDescriptors(copyContents(from, to, options, true));
}

/** Copies into the file that is there, for one that cannot be replaced. */
export function copyFileInPlace(from: Place, to: Place, options: FileCopyOptions): Task<Stats> {
  return withTwoDescriptors(copyContents(from, to, options, false));
}

/** Makes a file with a name that is new, with these bytes and the attributes of `from`. */
export function* copyWithContents(from: Place, to: Place, bytes: Uint8Array, keep: KeepOptions): Task<void> {
  const stats = yield* from.fs.stat(from.path);
  const copy = yield* to.fs.open(to.path, 'wx', 0o600);
  yield* ensuring(fillWithBytes(copy, bytes, stats, keep), () => copy.close());
}

function* fillWithBytes(copy: OpenFile, bytes: Uint8Array, stats: Stats, keep: KeepOptions): Task<void> {
  yield* copy.write(bytes);
  yield* copyAttributes(copy, stats, keep);
}

export function* copyLink(from: Place, to: Place, keep: KeepOptions): Task<Stats> {
  const stats = yield* from.fs.lstat(from.path);
  const text = yield* from.fs.readlink(from.path);
  yield* symlinkLike(from, text, to);
  // memfs would change the link's target.
  if (!to.fs.volume) yield* copyAttributes(attributesAt(to, false), stats, keep);
  return stats;
}
