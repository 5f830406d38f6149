import { buffer } from '../builtins.js';
import { PathError } from '../errors.js';
import { collect, type Flow, Item } from './flow.js';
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

/** At most `length` bytes from `offset` on. The size is only a hint: pipes and /proc report none. */
export function* readAll({ fs, path }: Place, offset = 0, length = Infinity, limit = LONGEST_BUFFER): Task<Buffer> {
  const file = yield* fs.open(path, 'r');
  try {
    const { size } = yield* file.stat();
    if (Math.min(size - offset, length) > limit) throw tooLong(path, limit);
    const pieces: Buffer[] = [];
    for (let total = 0; total < length;) {
      const expected = size - offset - total;
      const room = Math.min(expected > 0 ? expected + 1 : CHUNK_SIZE, length - total);
      const piece = Buffer.allocUnsafe(room);
      const count = yield* file.fill(piece, offset === 0 ? null : offset + total);
      if (total === 0 && (count < room || count === length)) return piece.subarray(0, count);
      pieces.push(piece.subarray(0, count));
      total += count;
      if (total > limit) throw tooLong(path, limit);
      if (count < room) break;
    }
    return Buffer.concat(pieces);
  } finally {
    yield* file.close();
  }
}

export function* readTail(place: Place, length: number): Task<Buffer> {
  const { size } = yield* place.fs.stat(place.path);
  const bytes = yield* readAll(place, Math.max(0, size - length));
  return bytes.subarray(Math.max(0, bytes.length - length));
}
