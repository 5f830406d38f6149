// Compression formats, as changes to a flow of bytes.
import { zlib } from '../builtins.js';
import { asError, hasCode, PathError } from '../errors.js';
import { bytesOf } from '../hash/encodings.js';
import { Cursor, type Flow, flowOf, Item, mapFlow } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { concatenate, readAll } from '../io/read.js';
import { isAsync, type Task } from '../io/task.js';
import { atLeast, oneOf, rule, type Rule } from '../options.js';
import { brotliOptions } from './helper/jobs.js';
import { runJob } from './helper/run-job.js';

/**
 * The compression formats, by their extensions.
 *
 * @category Options
 */
export type Compression = 'gz' | 'br' | 'bz2' | 'xz';

const LEVELS: Record<Compression, [least: number, most: number]> = { gz: [0, 9], br: [0, 11], bz2: [1, 9], xz: [0, 9] };

export function levelRule(format: Compression): Rule {
  const [least, most] = LEVELS[format];
  return rule(
    `a whole number from ${least} to ${most} for ${format}`,
    (value) => atLeast(least).accepts(value) && Number(value) <= most,
  );
}

export const COMPRESSION = oneOf('gz', 'br', 'bz2', 'xz');

/** Each extension's format, and the extension that is left when the compression is taken off. */
const EXTENSIONS = new Map<string, [Compression, string]>([
  ['.gz', ['gz', '']],
  ['.br', ['br', '']],
  ['.bz2', ['bz2', '']],
  ['.xz', ['xz', '']],
  ['.tgz', ['gz', '.tar']],
  ['.tbz2', ['bz2', '.tar']],
  ['.txz', ['xz', '.tar']],
]);

const SIGNATURE_LENGTH = 10;

/** How each format starts, in hex. Brotli has no signature. */
const SIGNATURES: [Compression, RegExp][] = [
  ['gz', /^1f8b08/],
  ['bz2', /^425a683[1-9](?:314159265359|177245385090)/],
  ['xz', /^fd377a585a00/],
];

export function splitCompression(path: string): { format: Compression | undefined; plain: string } {
  const extension = /(?<=[^/\\])\.\w+$/.exec(path)?.[0] ?? '';
  const [format, left] = EXTENSIONS.get(extension.toLowerCase()) ?? [undefined, extension];
  return { format, plain: path.slice(0, path.length - extension.length) + left };
}

export function compressionByName(path: string): Compression | undefined {
  return splitCompression(path).format;
}

export function* detectCompression(place: Place): Task<Compression | undefined> {
  // A look at a pipe's first bytes would use them up.
  const stats = yield* place.fs.stat(place.path);
  const start = stats.isFile() ? yield* readAll(place, 0, SIGNATURE_LENGTH) : Buffer.alloc(0);
  const hex = start.toString('hex');
  const [signed] = SIGNATURES.find(([, signature]) => signature.test(hex)) ?? [];
  return signed ?? compressionByName(place.path);
}

type Direction = 'compress' | 'decompress';

/** What is to be done to the bytes of the file at `path`. */
interface Conversion {
  readonly direction: Direction;
  readonly format: Compression;
  readonly path: string;
  readonly level?: number | undefined;
}

const SMALL_INPUT = 2 ** 20;
const SMALL_OUTPUT = 32 * 2 ** 20;
const LARGEST_OUTPUT = 2 ** 29;

/** Converts gzip or brotli in one call. The result is `undefined` if it would be longer than `maxOutputLength`. */
function inOneCall(conversion: Conversion, bytes: Buffer, maxOutputLength: number): Buffer | undefined {
  const { direction, format, path, level } = conversion;
  const { gzipSync, gunzipSync, brotliCompressSync, brotliDecompressSync } = zlib();
  try {
    if (direction === 'compress') {
      return format === 'gz' ? gzipSync(bytes, { level }) : brotliCompressSync(bytes, brotliOptions(level));
    }
    const decompress = format === 'gz' ? gunzipSync : brotliDecompressSync;
    return decompress(bytes, { maxOutputLength });
  } catch (cause) {
    if (hasCode(cause, 'ERR_BUFFER_TOO_LARGE')) return undefined;
    throw new PathError('ERR_PARSE', path, `cannot ${direction} it as ${format}: ${asError(cause).message}`, { cause });
  }
}

/** Reads until the input ends or proves not to be small. */
function* readStart(cursor: Cursor<Buffer>): Task<{ chunks: Buffer[]; isWhole: boolean }> {
  const chunks: Buffer[] = [];
  let size = 0;
  while (size <= SMALL_INPUT) {
    const item = yield* cursor.next();
    if (!item) return { chunks, isWhole: true };
    chunks.push(item.value);
    size += item.value.length;
  }
  return { chunks, isWhole: false };
}

/** The chunks that were already read, and then the rest. */
function* resumed(start: readonly Buffer[], cursor: Cursor<Buffer>): Flow<Buffer> {
  yield* flowOf(start);
  for (let item = yield* cursor.next(); item; item = yield* cursor.next()) yield item;
}

function* inMemory(conversion: Conversion, input: Flow<Buffer>): Flow<Buffer> {
  const bytes = yield* concatenate(input);
  const output = inOneCall(conversion, bytes, LARGEST_OUTPUT);
  if (!output) {
    throw new PathError('ERR_LIMIT', conversion.path, 'is too large to decompress without a thread; use path.async');
  }
  yield new Item(output);
}

function streamed(conversion: Conversion, input: Flow<Buffer>, withoutThread?: () => Flow<Buffer>): Flow<Buffer> {
  const { direction, format, path, level } = conversion;
  const output = runJob({ name: `${direction} ${format}`, level }, input, path, withoutThread);
  return mapFlow(output, (chunk) => bytesOf(chunk as Uint8Array));
}

/** zlib streams only asynchronously, so a synchronous caller needs a thread. A small file is not worth one. */
function* withZlibSync(conversion: Conversion, cursor: Cursor<Buffer>): Flow<Buffer> {
  const { chunks, isWhole } = yield* readStart(cursor);
  const output = isWhole ? inOneCall(conversion, Buffer.concat(chunks), SMALL_OUTPUT) : undefined;
  if (output) {
    yield new Item(output);
    return;
  }
  yield* streamed(conversion, resumed(chunks, cursor), () => inMemory(conversion, resumed(chunks, cursor)));
}

function* convert(conversion: Conversion, input: Flow<Buffer>): Flow<Buffer> {
  const cursor = new Cursor(input);
  const usesZlib = conversion.format === 'gz' || conversion.format === 'br';
  try {
    if (usesZlib && !(yield* isAsync())) {
      yield* withZlibSync(conversion, cursor);
    } else {
      yield* streamed(conversion, resumed([], cursor));
    }
  } finally {
    yield* cursor.close();
  }
}

export function compressed(input: Flow<Buffer>, format: Compression, path: string, level?: number): Flow<Buffer> {
  return convert({ direction: 'compress', format, path, level }, input);
}

export function decompressed(input: Flow<Buffer>, format: Compression, path: string): Flow<Buffer> {
  return convert({ direction: 'decompress', format, path }, input);
}
