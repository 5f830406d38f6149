// Compression formats, as changes to a flow of bytes.
import { zlib } from '../builtins.js';
import { asError, hasCode, PathError } from '../errors.js';
import { bytesOf } from '../hash/encodings.js';
import { Cursor, type Flow, Item, mapFlow } from '../io/flow.js';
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

// Brotli has no signature.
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
  const start = (yield* place.fs.stat(place.path)).isFile() ? (yield* readAll(place, 0, 10)).toString('hex') : '';
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? compressionByName(place.path);
}

type Direction = 'compress' | 'decompress';

const SMALL_INPUT = 2 ** 20;
const SMALL_OUTPUT = 32 * 2 ** 20;

/** `undefined` if the output would be longer than `maxOutputLength`. */
function inOneCall(
  direction: Direction,
  format: 'gz' | 'br',
  bytes: Buffer,
  path: string,
  maxOutputLength: number,
  level: number | undefined,
): Buffer | undefined {
  const { gzipSync, gunzipSync, brotliCompressSync, brotliDecompressSync } = zlib();
  try {
    if (direction === 'compress') {
      return format === 'gz' ? gzipSync(bytes, { level }) : brotliCompressSync(bytes, brotliOptions(level));
    }
    return (format === 'gz' ? gunzipSync : brotliDecompressSync)(bytes, { maxOutputLength });
  } catch (cause) {
    if (hasCode(cause, 'ERR_BUFFER_TOO_LARGE')) return undefined;
    throw new PathError('ERR_PARSE', path, `cannot ${direction} it as ${format}: ${asError(cause).message}`, { cause });
  }
}

function* transform(
  input: Flow<Buffer>,
  direction: Direction,
  format: Compression,
  path: string,
  level?: number,
): Flow<Buffer> {
  const cursor = new Cursor(input);
  const seen: Buffer[] = [];
  function* whole(): Flow<Buffer> {
    for (const chunk of seen.splice(0)) yield new Item(chunk);
    for (let item = yield* cursor.next(); item; item = yield* cursor.next()) yield item;
  }
  let withoutThread: (() => Flow<Buffer>) | undefined;
  try {
    // zlib streams only asynchronously, but a small file is not worth a thread.
    if ((format === 'gz' || format === 'br') && !(yield* isAsync())) {
      for (let size = 0; size <= SMALL_INPUT;) {
        const item = yield* cursor.next();
        const output = item ? undefined : inOneCall(direction, format, Buffer.concat(seen), path, SMALL_OUTPUT, level);
        if (output) return yield* once(output);
        if (item) seen.push(item.value);
        size += item?.value.length ?? Infinity;
      }
      withoutThread = function* () {
        const output = inOneCall(direction, format, yield* concatenate(whole()), path, 2 ** 29, level);
        if (!output) {
          throw new PathError('ERR_LIMIT', path, 'is too large to decompress without a thread; use path.async');
        }
        yield* once(output);
      };
    }
    const output = runJob({ name: `${direction} ${format}`, level }, whole(), path, withoutThread);
    yield* mapFlow(output, (chunk) => bytesOf(chunk as Uint8Array));
  } finally {
    yield* cursor.close();
  }
}

function* once(bytes: Buffer): Flow<Buffer> {
  yield new Item(bytes);
}

export function compressed(input: Flow<Buffer>, format: Compression, path: string, level?: number): Flow<Buffer> {
  return transform(input, 'compress', format, path, level);
}

export function decompressed(input: Flow<Buffer>, format: Compression, path: string): Flow<Buffer> {
  return transform(input, 'decompress', format, path);
}
