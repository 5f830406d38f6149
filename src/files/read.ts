import { collect, type Flow, Item } from '../io/flow.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { atLeast, checkArgument, COUNT } from '../options.js';

const CHUNK_SIZE = 64 * 1024;
const LARGEST_READ = 2 ** 30;

/** The file in pieces of `size` bytes; only the last may be shorter. */
export function* readChunks({ fs, path }: Place, size = CHUNK_SIZE, offset = 0): Flow<Buffer> {
  checkArgument('the chunk size', size, atLeast(1), path);
  const file = yield* fs.open(path, 'r');
  try {
    for (let count = size, position = offset; count === size; position += count) {
      const buffer = Buffer.allocUnsafe(size);
      count = yield* file.fill(buffer, offset === 0 ? null : position);
      if (count > 0) yield new Item(buffer.subarray(0, count));
    }
  } finally {
    yield* file.close();
  }
}

export function* concatenate(chunks: Flow<Buffer>): Task<Buffer> {
  return Buffer.concat(yield* collect(chunks));
}

/** At most `length` bytes from `offset` on. The size is only a hint: pipes and /proc report none. */
export function* readAll({ fs, path }: Place, offset = 0, length = Infinity): Task<Buffer> {
  checkArgument('the length', length, COUNT, path);
  const file = yield* fs.open(path, 'r');
  try {
    const { size } = yield* file.stat();
    const pieces: Buffer[] = [];
    for (let total = 0; total < length;) {
      const expected = size - offset - total;
      const room = Math.min(expected > 0 ? expected + 1 : CHUNK_SIZE, length - total, LARGEST_READ);
      const buffer = Buffer.allocUnsafe(room);
      const count = yield* file.fill(buffer, offset === 0 ? null : offset + total);
      if (count < room && total === 0) return buffer.subarray(0, count);
      pieces.push(buffer.subarray(0, count));
      total += count;
      if (count < room) break;
    }
    return Buffer.concat(pieces);
  } finally {
    yield* file.close();
  }
}

export function* readTail(place: Place, length: number): Task<Buffer> {
  checkArgument('the length', length, COUNT, place.path);
  const { size } = yield* place.fs.stat(place.path);
  const bytes = yield* readAll(place, Math.max(0, size - length));
  return bytes.subarray(Math.max(0, bytes.length - length));
}
