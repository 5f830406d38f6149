// Writing text and bytes, with an encoding and compression put on.
import { PathError } from '../errors.js';
import { concatenate, readAll, readTail } from '../files/read.js';
import { statIfAny } from '../files/status.js';
import { type Filler, makeParents, withFile, writeBytes, writeFile } from '../files/write.js';
import { bytesOf } from '../hash/encodings.js';
import { flowOf } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { settle, type Task } from '../io/task.js';
import { checkArgument, checkOptions, either, FLAG, FUNCTION, MODE, type Rules, TEXT } from '../options.js';
import { compressed, type Compression, COMPRESSION, compressionByName } from './compression.js';
import { detectEncoding, encodeText, markedEncoding, namedEncoding, SAMPLE_LENGTH } from './encoding.js';
import { decodeText } from './text.js';

/**
 * Options of every writer.
 *
 * @category Options
 */
export interface OutputOptions {
  /** Make missing directories above the file. Default: `false`. */
  parents?: boolean;
  /** The file's permissions, exactly. Default: those it has, or 0o666 less the umask. */
  mode?: number;
  /**
   * A format, or `true` for the one that the extension names, else gzip.
   * Default: by the extension for the writers of formats, `false` for the others.
   */
  compress?: boolean | Compression;
}

/**
 * Options of {@link Path.write}.
 *
 * @category Options
 */
export interface WriteOptions extends OutputOptions {
  /** Write a temporary file, flush it and rename it, so that a crash leaves the old or the new. Default: `false`. */
  atomic?: boolean;
  /** The encoding of a string. Default: UTF-8. */
  encoding?: string;
}

/**
 * Options of {@link Path.append} and {@link Path.appendLine}.
 *
 * @category Options
 */
export interface AppendOptions extends Omit<OutputOptions, 'mode'> {
  /** The encoding of a string. Default: that of the file's byte-order mark, else UTF-8. */
  encoding?: string;
}

const APPEND_RULES: Rules<AppendOptions> = { parents: FLAG, compress: either(FLAG, COMPRESSION), encoding: TEXT };
export const OUTPUT_RULES: Rules<OutputOptions> = { parents: FLAG, compress: APPEND_RULES.compress, mode: MODE };

export function chosenCompression(path: string, { compress }: OutputOptions): Compression | undefined {
  return compress === true ? (compressionByName(path) ?? 'gz') : compress || undefined;
}

/** Everything that can fail without the disk happens here, before the file is opened. */
function* prepare(path: string, data: string | Uint8Array, options: WriteOptions): Task<Filler> {
  const encoding = namedEncoding(options.encoding ?? 'utf8', path);
  const plain = typeof data === 'string' ? encodeText(data, encoding, path) : bytesOf(data, path);
  const format = chosenCompression(path, options);
  const bytes = format ? yield* concatenate(compressed(flowOf([plain]), format, path)) : plain;
  return (file) => file.write(bytes);
}

export function* write(place: Place, data: string | Uint8Array, options: WriteOptions): Task<void> {
  checkOptions(options, { ...OUTPUT_RULES, atomic: FLAG, encoding: TEXT }, place.path);
  yield* writeFile(place, yield* prepare(place.path, data, options), options);
}

export function refuseBrotliAppend(path: string, options: OutputOptions): void {
  if (chosenCompression(path, options) !== 'br') return;
  throw new PathError('ERR_UNSUPPORTED', path, 'a brotli file cannot be appended to; use gz, bz2 or xz');
}

export function* append(place: Place, data: string | Uint8Array, options: AppendOptions, asLine: boolean): Task<void> {
  checkOptions(options, APPEND_RULES, place.path);
  refuseBrotliAppend(place.path, options);
  if (asLine) checkArgument('the line', data, TEXT, place.path);
  let { encoding } = options;
  if (typeof data === 'string') {
    const stats = options.compress ? undefined : yield* statIfAny(place);
    const start = stats?.isFile() && stats.size > 0 ? yield* readAll(place, 0, SAMPLE_LENGTH) : Buffer.alloc(0);
    const marked = markedEncoding(start);
    encoding = marked?.name ?? encoding;
    if (asLine) {
      const encode = (text: string): Buffer =>
        encodeText(text, namedEncoding(encoding ?? 'utf8', place.path), place.path);
      const ending = start.includes(encode('\r\n')) ? '\r\n' : '\n';
      const feed = encode('\n');
      const open = start.length > (marked?.mark.length ?? 0) && !(yield* readTail(place, feed.length)).equals(feed);
      data = (open ? ending : '') + data + ending;
    }
  }
  const fill = yield* prepare(place.path, data, { ...options, encoding });
  if (options.parents) yield* makeParents(place);
  yield* withFile(place, 'a', undefined, fill);
}

export function* rewrite(place: Place, change: (text: string) => unknown, options: { encoding?: string }): Task<void> {
  const { path } = place;
  checkArgument('the change', change, FUNCTION, path);
  checkOptions(options, { encoding: TEXT }, path);
  const bytes = yield* readAll(place);
  const encoding = detectEncoding(bytes, options.encoding, path);
  const before = decodeText(bytes, encoding, path);
  const after = yield* settle(change(before));
  checkArgument("the change's result", after, TEXT, path);
  if (after !== before) yield* writeBytes(place, encodeText(String(after), encoding, path), { atomic: true });
}
