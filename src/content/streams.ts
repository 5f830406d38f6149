// Node streams over the port, so that they work on every file system and with every compression.
import type { Readable, Writable } from 'node:stream';
import { stream } from '../builtins.js';
import { asError, PathError } from '../errors.js';
import { writeFile } from '../files/write.js';
import { Cursor, type Flow, flowFromAsync, Item, iterateEach } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { readChunks } from '../io/read.js';
import { runAsync } from '../io/task.js';
import { COUNT, FLAG, type Rules } from '../options.js';
import { DECOMPRESS_RULES, type DecompressOptions, sourceChunks } from './source.js';
import { fillerOf, OUTPUT_RULES, type OutputOptions, refuseBrotliAppend } from './write-text.js';

/**
 * Options of {@link Path.createReadStream}.
 *
 * @category Options
 */
export interface ReadStreamOptions extends Pick<DecompressOptions, 'decompress'> {
  /** Where to start, counted after decompressing. Default: 0. */
  offset?: number | undefined;
  /** The most bytes to give. Default: all. */
  length?: number | undefined;
}

/**
 * Options of {@link Path.createWriteStream}.
 *
 * @category Options
 */
export interface WriteStreamOptions extends OutputOptions {
  /** Add to the file's end. Default: `false`. */
  append?: boolean | undefined;
  /** Replace the file only when the stream has finished; a destroyed stream leaves it as it was. Default: `false`. */
  atomic?: boolean | undefined;
}

export const READ_STREAM_RULES: Rules<ReadStreamOptions> = {
  decompress: DECOMPRESS_RULES.decompress,
  offset: COUNT,
  length: COUNT,
};
export const WRITE_STREAM_RULES: Rules<WriteStreamOptions> = { ...OUTPUT_RULES, append: FLAG };

/** At most `length` bytes of the chunks, from `offset` on. */
function* windowOf(chunks: Flow<Buffer>, offset: number, length: number): Flow<Buffer> {
  const cursor = new Cursor(chunks);
  let toSkip = offset;
  let toGive = length;
  try {
    while (toGive > 0) {
      const item = yield* cursor.next();
      if (!item) return;
      const part = item.value.subarray(toSkip, toSkip + toGive);
      toSkip = Math.max(0, toSkip - item.value.length);
      toGive -= part.length;
      if (part.length > 0) yield new Item(part);
    }
  } finally {
    yield* cursor.close();
  }
}

export function readStream(place: Place, options: ReadStreamOptions): Readable {
  const { decompress, offset = 0, length = Infinity } = options;
  // A plain file is read from the offset on, while a compressed one must be read from its start.
  const window = decompress
    ? windowOf(sourceChunks(place, options), offset, length)
    : windowOf(readChunks(place, undefined, offset), 0, length);
  return stream().Readable.from(iterateEach(window), { objectMode: false });
}

export function writeStream(place: Place, options: WriteStreamOptions): Writable {
  if (options.append && (options.atomic || options.overwrite === false)) {
    throw new PathError(
      'ERR_INVALID_OPTION',
      place.path,
      "option 'append' goes with neither 'atomic' nor 'overwrite: false'",
    );
  }
  if (options.append) refuseBrotliAppend(place.path, options);
  const { PassThrough, Writable } = stream();
  const pipe = new PassThrough().on('error', () => undefined);
  const fill = fillerOf(flowFromAsync<Buffer>(pipe), place.path, options);
  const written = runAsync(writeFile(place, fill, options));
  const writable = new Writable({
    write(chunk: Buffer, _, done) {
      // The pipe takes a chunk before the file does, and the writer may reuse its buffer from then on.
      const copy = Buffer.from(chunk);
      pipe.write(copy, (error) => {
        // A failure reaches the stream through `written`, which has its real cause.
        if (!error) done();
      });
    },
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
