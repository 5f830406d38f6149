// Straight-line forms of hashing for its common case: a regular file on the disk, and a caller that may block.
// docs/performance.md says what they gain. On anything unusual, system errors included, a shortcut gives up without a
// trace, and the job's task decides.
import type { Stats } from 'node:fs';
import { fs } from '../builtins.js';
import { finishHex } from '../hash/algorithm.js';
import { borrowBuffer, BUFFER_SIZE, filledPart, type OnBytes } from '../io/buffers.js';
import { attachExactInode, hasRoundedInode } from '../io/inode.js';
import { readingFlags } from '../io/open-file.js';
import { hashBytes } from './hash-bytes.js';
import { type ExamineOptions, timeUntilReliable } from './read-file.js';
import { bareReading, type Reading, type Stamp, stampedReading, stillHolds } from './reading.js';
import { unreadReading } from './unread.js';

let ownBuffer: Buffer | undefined;
let twinBuffer: Buffer | undefined;

/** A shortcut gives up on an error of the system, since the task will meet it again and report it. Others are bugs. */
export function giveUp(error: unknown): undefined {
  if (typeof error === 'object' && error !== null && 'syscall' in error) return undefined;
  throw error;
}

/** The whole file, if it fits the buffer. A short read is the end only if the size agrees, or the next gives nothing. */
export function readSmall(descriptor: number, stats: Stats | undefined, into: Buffer): Uint8Array | undefined {
  if (stats && (stats.size >= BUFFER_SIZE || !stats.isFile())) return undefined;
  const count = fs.readSync(descriptor, into, 0, BUFFER_SIZE, 0);
  if (count === BUFFER_SIZE) return undefined;
  const more = count === stats?.size ? 0 : fs.readSync(descriptor, into, count, BUFFER_SIZE - count, count);
  return more > 0 ? undefined : filledPart(into, count);
}

/** Whether a file has exactly these bytes at `position`. No bytes stand for its end. */
function hasAt(descriptor: number, bytes: Uint8Array, position: number): boolean {
  twinBuffer ??= borrowBuffer();
  const count = fs.readSync(descriptor, twinBuffer, 0, BUFFER_SIZE, position);
  return count === bytes.length && Buffer.compare(bytes, filledPart(twinBuffer, count)) === 0;
}

function hashLarge(
  descriptor: number,
  how: ExamineOptions,
  into: Buffer,
  onBytes: OnBytes,
  twin?: number,
): Reading | undefined {
  if (how.blob || !fs.fstatSync(descriptor).isFile()) return undefined;
  const hasher = how.algorithm.create();
  let size = 0;
  let twinned = twin !== undefined;
  for (;;) {
    const count = fs.readSync(descriptor, into, 0, BUFFER_SIZE, size);
    const bytes = filledPart(into, count);
    if (twin !== undefined && twinned) twinned = hasAt(twin, bytes, size);
    if (count === 0) return bareReading(finishHex(hasher), size, 0, twinned);
    hasher.update(bytes);
    size += count;
    onBytes(size);
  }
}

/** The status of an open file, of which `inodeOf` gives the exact inode. */
export function statusOf(descriptor: number): Stats {
  const stats = fs.fstatSync(descriptor);
  if (hasRoundedInode(stats)) attachExactInode(stats, fs.fstatSync(descriptor, { bigint: true }));
  return stats;
}

/** Rounds as Node does for a status without bigints, so that the two can be compared. */
function millisecondsOf(nanoseconds: bigint): number {
  return Number(nanoseconds / 1_000_000_000n) * 1000 + Number(nanoseconds % 1_000_000_000n) / 1_000_000;
}

/** The file's stamp in one call. Bigints are slower, and are asked for only where the known inode needs them. */
function stampNow(path: string, follow: boolean, known: Reading): Stamp {
  const stat = follow ? fs.statSync : fs.lstatSync;
  if (typeof known.ino !== 'bigint') return stat(path);
  const { size, mtimeNs, ctimeNs, ino, mode } = stat(path, { bigint: true });
  return {
    size: Number(size),
    mtimeMs: millisecondsOf(mtimeNs),
    ctimeMs: millisecondsOf(ctimeNs),
    ino,
    mode: Number(mode),
  };
}

export function examineDirectly(
  path: string,
  how: ExamineOptions,
  known: Reading | undefined,
  onBytes: OnBytes,
): Reading | undefined {
  try {
    if (known && stillHolds(known, stampNow(path, how.follow, known))) return known;
    const descriptor = fs.openSync(path, readingFlags(how.follow));
    try {
      const stats = how.stat || how.remember ? statusOf(descriptor) : undefined;
      const unread = stats && how.unread && unreadReading(how.unread, stats);
      if (unread) return unread;
      if (stats && how.remember && timeUntilReliable(stats) > 0) return undefined;
      ownBuffer ??= borrowBuffer();
      const bytes = readSmall(descriptor, stats, ownBuffer);
      const reading = bytes
        ? bareReading(hashBytes(how, bytes), bytes.length)
        : hashLarge(descriptor, how, ownBuffer, onBytes);
      return reading && stats ? stampedReading(reading.hex, reading.size, stats, how.remember) : reading;
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    return giveUp(error);
  }
}

function examineOpenPair(descriptor: number, twin: number, how: ExamineOptions, onBytes: OnBytes): Reading | undefined {
  const stats = how.stat ? fs.fstatSync(descriptor) : undefined;
  const twinStats = stats && fs.fstatSync(twin);
  const alike = stats?.mode === twinStats?.mode && stats?.size === twinStats?.size;
  ownBuffer ??= borrowBuffer();
  const bytes = readSmall(descriptor, stats, ownBuffer);
  if (!bytes) {
    const large = hashLarge(descriptor, how, ownBuffer, onBytes, alike ? twin : undefined);
    return large && bareReading(large.hex, large.size, stats?.mode, large.twinned);
  }
  twinBuffer ??= borrowBuffer();
  const twinBytes = alike ? readSmall(twin, twinStats, twinBuffer) : undefined;
  const twinned = twinBytes !== undefined && Buffer.compare(bytes, twinBytes) === 0;
  return bareReading(hashBytes(how, bytes), bytes.length, stats?.mode, twinned);
}

/** Hashes the file at `path`, and tells whether the one at `twinPath` is the same. */
export function examinePair(
  path: string,
  how: ExamineOptions,
  twinPath: string,
  followTwin: boolean,
  onBytes: OnBytes,
): Reading | undefined {
  try {
    const descriptor = fs.openSync(path, readingFlags(how.follow));
    let twin: number | undefined;
    try {
      twin = fs.openSync(twinPath, readingFlags(followTwin));
      return examineOpenPair(descriptor, twin, how, onBytes);
    } finally {
      fs.closeSync(descriptor);
      if (twin !== undefined) fs.closeSync(twin);
    }
  } catch (error) {
    return giveUp(error);
  }
}
