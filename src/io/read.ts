import { buffer } from '../builtins.js';
import { PathError } from '../errors.js';
import { borrowBuffer, returnBuffer } from './buffers.js';
import { collect, type Flow, Item } from './flow.js';
import type { OpenFile } from './open-file.js';
import type { Place } from './place.js';
import type { Task } from './task.js';

const CHUNK_SIZE = 64 * 1024;
/** What a Buffer holds on Node 20. It is the limit on every version, so that a program means the same on all. */
const LONGEST_BUFFER = Math.min(buffer.constants.MAX_LENGTH, 2 ** 32) - 1;

function tooLong(path: string, limit: number): PathError {
  return new PathError(
    'ERR_LIMIT',
    path,
    `has more than the ${limit} bytes that can be read at once; use lines() or chunks()`,
  );
}

/** The file in pieces of `size` bytes; only the last may be shorter. */
export function* readChunks({ fs, path }: Place, size = CHUNK_SIZE, offset = 0): Flow<Buffer> {
  const file = yield* fs.open(path, 'r');
  try {
    for (let count = size, position = offset; count === size; position += count) {
      const chunk = Buffer.allocUnsafe(size);
      count = yield* file.fill(chunk, offset === 0 ? null : position);
      if (count > 0) yield new Item(chunk.subarray(0, count));
    }
  } finally {
    yield* file.close();
  }
}

export function* concatenate(chunks: Flow<Buffer>): Task<Buffer> {
  return Buffer.concat(yield* collect(chunks));
}

/** What is left of an open file after `start`, which has been read. The size is only a hint: pipes and /proc report none. */
function* readRest(file: OpenFile, start: Buffer, offset: number, length: number, limit: number): Task<Buffer> {
  const { size } = yield* file.stat();
  if (Math.min(size - offset, length) > limit) throw tooLong(file.path, limit);
  const pieces: Buffer[] = [];
  for (let total = 0; total < length;) {
    const kept = total === 0 ? start.length : 0;
    const expected = size - offset - total;
    // One byte more than expected lets a single read show the end of the file.
    const room = Math.min(expected > kept ? expected + 1 : kept + CHUNK_SIZE, length - total);
    const piece = Buffer.allocUnsafe(room);
    start.copy(piece, 0, 0, kept);
    const position = offset === 0 ? null : offset + total;
    const count = kept + (yield* file.fill(piece.subarray(kept), position));
    if (total === 0 && (count < room || count === length)) return piece.subarray(0, count);
    pieces.push(piece.subarray(0, count));
    total += count;
    if (total > limit) throw tooLong(file.path, limit);
    if (count < room) break;
  }
  return Buffer.concat(pieces);
}

/** At most `length` bytes from `offset` on. */
export function* readAll({ fs, path }: Place, offset = 0, length = Infinity, limit = LONGEST_BUFFER): Task<Buffer> {
  const file = yield* fs.open(path, 'r');
  try {
    return yield* readRest(file, Buffer.alloc(0), offset, length, limit);
  } finally {
    yield* file.close();
  }
}

/** Calls `use` with all the bytes, which are valid only meanwhile. A small file then needs no status and no memory. */
export function* withAllBytes<Result>(
  { fs, path }: Place,
  limit: number,
  use: (bytes: Buffer) => Result,
): Task<Result> {
  const file = yield* fs.open(path, 'r');
  const chunk = borrowBuffer();
  try {
    const count = yield* file.fill(chunk, null);
    if (count < chunk.length) return use(chunk.subarray(0, count));
    return use(yield* readRest(file, chunk, 0, Infinity, limit));
  } finally {
    returnBuffer(chunk);
    yield* file.close();
  }
}

export function* readTail(place: Place, length: number): Task<Buffer> {
  const { size } = yield* place.fs.stat(place.path);
  const bytes = yield* readAll(place, Math.max(0, size - length));
  return bytes.subarray(Math.max(0, bytes.length - length));
}
