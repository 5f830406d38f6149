// Node streams over the port, so that they work on every file system and with every compression.
import type { Readable, Writable } from 'node:stream';
import { stream } from '../builtins.js';
import { asError, PathError } from '../errors.js';
import { readChunks } from '../files/read.js';
import { type Filler, makeParents, withFile, writeFile } from '../files/write.js';
import { Cursor, each, type Flow, flowFromAsync, Item, iterateAsync } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { runAsync, type Task } from '../io/task.js';
import { checkOptions, COUNT, FLAG } from '../options.js';
import { compressed } from './compression.js';
import { DECOMPRESS_RULES, type DecompressOptions, sourceChunks } from './source.js';
import { chosenCompression, OUTPUT_RULES, type OutputOptions, refuseBrotliAppend } from './write-text.js';

/**
 * Options of {@link Path.createReadStream}.
 *
 * @category Options
 */
export interface ReadStreamOptions extends Pick<DecompressOptions, 'decompress'> {
  /** Where to start, counted after decompressing. Default: 0. */
  offset?: number;
  /** The most bytes to give. Default: all. */
  length?: number;
}

/**
 * Options of {@link Path.createWriteStream}.
 *
 * @category Options
 */
export interface WriteStreamOptions extends OutputOptions {
  /** Add to the file's end. Default: `false`. */
  append?: boolean;
  /** Replace the file only when the stream has finished; a destroyed stream leaves it as it was. Default: `false`. */
  atomic?: boolean;
}

function* windowOf(chunks: Flow<Buffer>, skip: number, length: number): Flow<Buffer> {
  const cursor = new Cursor(chunks);
  try {
    for (let item; length > 0 && (item = yield* cursor.next());) {
      const part = item.value.subarray(skip, skip + length);
      skip = Math.max(0, skip - item.value.length);
      length -= part.length;
      if (part.length > 0) yield new Item(part);
    }
  } finally {
    yield* cursor.close();
  }
}

export function readStream(place: Place, options: ReadStreamOptions): Readable {
  checkOptions(options, { decompress: DECOMPRESS_RULES.decompress, offset: COUNT, length: COUNT }, place.path);
  const { decompress, offset = 0, length = Infinity } = options;
  const chunks = decompress ? sourceChunks(place, options) : readChunks(place, undefined, offset);
  return stream().Readable.from(iterateAsync(windowOf(chunks, decompress ? offset : 0, length)), { objectMode: false });
}

function* drain(place: Place, chunks: Flow<Buffer>, options: WriteStreamOptions): Task<void> {
  const format = chosenCompression(place.path, options);
  const fill: Filler = (file) =>
    each(format ? compressed(chunks, format, place.path) : chunks, (chunk) => file.write(chunk));
  if (!options.append) return yield* writeFile(place, fill, options);
  if (options.parents) yield* makeParents(place);
  yield* withFile(place, 'a', options.mode, fill);
}

export function writeStream(place: Place, options: WriteStreamOptions): Writable {
  checkOptions(options, { ...OUTPUT_RULES, append: FLAG, atomic: FLAG }, place.path);
  if (options.append && options.atomic) {
    throw new PathError('ERR_INVALID_OPTION', place.path, "options 'append' and 'atomic' exclude each other");
  }
  if (options.append) refuseBrotliAppend(place.path, options);
  const { PassThrough, Writable } = stream();
  const pipe = new PassThrough().on('error', () => undefined);
  const written = runAsync(drain(place, flowFromAsync<Buffer>(pipe), options));
  const writable = new Writable({
    // The pipe takes a chunk before the file does, and the writer may reuse its buffer from then on.
    write: (chunk: Buffer, _, done) => void pipe.write(Buffer.from(chunk), (error) => error ?? done()),
    final(done) {
      pipe.end();
      written.then(() => done(), done);
    },
    destroy(error, done) {
      pipe.destroy(error ?? new Error('the stream was destroyed'));
      const closed = (): void => done(error);
      written.then(closed, closed);
    },
  });
  written.catch((error: unknown) => writable.destroy(asError(error)));
  return writable;
}
