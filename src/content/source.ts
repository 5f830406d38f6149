// A file's bytes for reading, with compression taken off and the limit on it applied.
import { PathError } from '../errors.js';
import { each, type Flow, Item } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { concatenate, readAll, readChunks } from '../io/read.js';
import type { Task } from '../io/task.js';
import { COUNT, either, FLAG, type Rules } from '../options.js';
import { type Compression, COMPRESSION, decompressed, detectCompression } from './compression.js';

/**
 * Options of every reader.
 *
 * @category Options
 */
export interface DecompressOptions {
  /**
   * `true` takes off the compression that the first bytes or the extension show, if any; a format's name insists on it.
   * Default: by the extension for {@link Path.load} and the readers of formats, `false` for the others.
   */
  decompress?: boolean | Compression | undefined;
  /** The most bytes that decompressing may bring into memory at once: the whole, or one line. Default: 500 MiB. */
  maxBytes?: number | undefined;
}

export const DECOMPRESS_RULES: Rules<DecompressOptions> = { decompress: either(FLAG, COMPRESSION), maxBytes: COUNT };

/** Just under the longest string that V8 can hold. */
export const MAX_BYTES = 500 * 2 ** 20;

export function tooLarge(path: string, what: string, limit: number): PathError {
  const reason = `${what} more than ${limit} bytes; raise { maxBytes }, or stream it with createReadStream()`;
  return new PathError('ERR_LIMIT', path, reason);
}

export function* sourceChunks(place: Place, { decompress }: DecompressOptions): Flow<Buffer> {
  const format = decompress === true ? yield* detectCompression(place) : decompress;
  yield* format ? decompressed(readChunks(place), format, place.path) : readChunks(place);
}

/** For a caller that keeps all it reads. */
export function limitedChunks(place: Place, options: DecompressOptions): Flow<Buffer> {
  const limit = options.maxBytes ?? MAX_BYTES;
  let total = 0;
  return each(sourceChunks(place, options), (chunk) => {
    total += chunk.length;
    if (options.decompress && total > limit) throw tooLarge(place.path, 'decompresses to', limit);
    return [new Item(chunk)];
  });
}

export function sourceBytes(place: Place, options: DecompressOptions, limit?: number): Task<Buffer> {
  return options.decompress ? concatenate(limitedChunks(place, options)) : readAll(place, 0, Infinity, limit);
}
