// Hashing one file of a tree. It runs on any thread.
import { hasCode, PathError } from '../errors.js';
import { finishHex } from '../hash/algorithm.js';
import { borrowBuffer, type OnBytes, returnBuffer } from '../io/buffers.js';
import { type OpenFile, readingFlags } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import type { Output } from '../io/sparse.js';
import { sleep, type Task } from '../io/task.js';
import { blobHeader, hashBytes, type HashBytesOptions } from './hash-bytes.js';
import { hashAsLineFeeds } from './line-feeds.js';
import { bareReading, type Reading, type Stamp, stampedReading, stillHolds } from './reading.js';
import { unreadReading, type UnreadRule } from './unread.js';

export interface HashFileOptions extends HashBytesOptions {
  /** Whether the file may be a link. */
  readonly follow: boolean;
  /** Whether the file may grow meanwhile. Git's hash then ends at the size that it began with. */
  readonly live?: boolean;
}

/** The size that reading would find, which not every file system reports. */
function* trueSize(file: OpenFile, reported: number): Task<number> {
  // If the reported size is true, there is exactly one byte from the last position on.
  const bytesAtEnd = reported > 0 ? yield* file.fill(Buffer.alloc(2), reported - 1) : 0;
  if (bytesAtEnd === 1) return reported;
  const buffer = Buffer.allocUnsafe(2 ** 20);
  let size = 0;
  for (;;) {
    const count = yield* file.fill(buffer, size);
    if (count === 0) return size;
    size += count;
  }
}

/** Hashes an open file to its end and copies it to `copy`. The result is `undefined` for what is no regular file. */
export function* hashOpenFile(
  file: OpenFile,
  options: HashFileOptions,
  onBytes: OnBytes,
  copy?: Output,
): Task<Reading | undefined> {
  const { algorithm, blob } = options;
  const buffer = borrowBuffer();
  try {
    let count = yield* file.fill(buffer, 0);
    if (count < buffer.length) {
      const bytes = buffer.subarray(0, count);
      if (copy) yield* copy.write(bytes);
      return bareReading(hashBytes(options, bytes), count);
    }
    // A device may never end.
    const stats = yield* file.stat();
    if (!stats.isFile()) return undefined;
    const hasher = algorithm.create();
    const announced = blob ? yield* trueSize(file, stats.size) : undefined;
    if (announced !== undefined) hasher.update(blobHeader(announced));
    let size = 0;
    while (count > 0) {
      if (options.live && announced !== undefined) count = Math.min(count, announced - size);
      if (count === 0) break;
      const bytes = buffer.subarray(0, count);
      hasher.update(bytes);
      if (copy) yield* copy.write(bytes);
      size += count;
      onBytes(size);
      count = yield* file.read(buffer, 0, size);
    }
    if (announced !== undefined && announced !== size) {
      throw new PathError('ERR_FILE_CHANGED', file.path, 'changed while it was read');
    }
    return bareReading(finishHex(hasher), size);
  } finally {
    returnBuffer(buffer);
  }
}

/** This is more than a tick of the clocks that stamp files, which is up to 10 ms on Linux and 16 ms on Windows. */
const TICK = 25;
/** FAT counts in steps of two seconds. */
const COARSE_TICK = 2000 + TICK;

/** The milliseconds until any change will show in the stamp. One within the same tick of the clock would not. */
export function timeUntilReliable({ mtimeMs, ctimeMs }: Stamp): number {
  const coarse = ctimeMs % 1000 === 0 || (mtimeMs % 1000 === 0 && mtimeMs > ctimeMs - COARSE_TICK);
  return Math.max(mtimeMs, ctimeMs) + (coarse ? COARSE_TICK : TICK) - Date.now();
}

/** Whether any later change to the file will show in its stamp. If that takes only a short tick, it is waited out. */
function* becomesReliable(stamp: Stamp): Task<boolean> {
  const wait = timeUntilReliable(stamp);
  if (wait > 0 && wait <= 2 * TICK) yield* sleep(wait);
  return wait <= 2 * TICK;
}

export interface ExamineOptions extends HashFileOptions {
  /** Whether the file's permissions are wanted. */
  readonly stat: boolean;
  /** Whether the reading goes into a cache. */
  readonly remember: boolean;
  /** Whether CRLF counts as LF in text. */
  readonly lineFeeds: boolean;
  /** The files that are only opened. It needs `stat`. */
  readonly unread?: UnreadRule | undefined;
}

/** The file's reading: `known` if that still holds, or `undefined` if it has become a FIFO, socket or device. */
export function* examineFile(
  place: Place,
  how: ExamineOptions,
  known: Reading | undefined,
  onBytes: OnBytes,
): Task<Reading | undefined> {
  if (known) {
    const current = yield* place.fs.stat(place.path, how.follow);
    if (stillHolds(known, current)) return known;
  }
  let file: OpenFile | undefined;
  try {
    file = yield* place.fs.open(place.path, readingFlags(how.follow));
    if (!how.stat && !how.remember && !how.lineFeeds) return yield* hashOpenFile(file, how, onBytes);
    const stats = yield* file.stat();
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
    const unread = how.unread && unreadReading(how.unread, stats);
    if (unread) return unread;
    const isReliable = how.remember && (yield* becomesReliable(stats));
    const asText = how.lineFeeds ? yield* hashAsLineFeeds(file, how, onBytes) : undefined;
    const reading = asText ?? (yield* hashOpenFile(file, how, onBytes));
    return reading && stampedReading(reading.hex, reading.size, stats, isReliable);
  } catch (error) {
    if (!hasCode(error, 'ESPIPE', 'ENXIO', 'EOPNOTSUPP')) throw error;
    const stats = yield* place.fs.stat(place.path);
    if (stats.isFile()) throw error;
    return undefined;
  } finally {
    if (file) yield* file.close();
  }
}
