// Writing text and bytes, with an encoding and compression put on.
import { hasCode, PathError } from '../errors.js';
import { type Filler, writeAtOnce, writeFile, type FillOptions } from '../files/write.js';
import { bytesOf } from '../hash/encodings.js';
import { BUFFER_SIZE } from '../io/buffers.js';
import { isDenied } from '../io/error-codes.js';
import { each, type Flow, flowOf } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { concatenate, readAll, readTail } from '../io/read.js';
import { realPlace, resolved } from '../io/resolve.js';
import { lstatIfAny, statIfAny } from '../io/status.js';
import { attempt, inTurn, type Task } from '../io/task.js';
import { checkArgument, DATA, either, FLAG, MODE, type Rules, TEXT } from '../options.js';
import { compressed, type Compression, COMPRESSION, compressionByName } from './compression.js';
import { detectEncoding, encodeText, markedEncoding, namedEncoding, SAMPLE_LENGTH } from './encoding.js';
import { piecesOf } from './pieces.js';
import { sourceBytes } from './source.js';
import { decodeText, LONGEST_TEXT } from './text.js';

/**
 * Options of every writer.
 *
 * @category Options
 */
export interface OutputOptions {
  /** Make missing directories above the file. Default: `false`. */
  parents?: boolean | undefined;
  /** The file's permissions, exactly. Default: those it has, or 0o666 less the umask. */
  mode?: number | undefined;
  /**
   * A format, or `true` for the one that the extension names, else gzip.
   * Default: by the extension for the writers of formats, `false` for the others.
   */
  compress?: boolean | Compression | undefined;
  /**
   * `true` writes a temporary file, flushes and renames it, so that a crash leaves the old or the new; `false` writes in
   * place. Default for the writers of formats and for iterables: atomic where a rename is possible. Else `false`.
   */
  atomic?: boolean | undefined;
  /** `false` makes a new file, or throws `ERR_DESTINATION_EXISTS`. Of two calls at once, one wins. Default: `true`. */
  overwrite?: boolean | undefined;
}

/**
 * Options of {@link Path.write}.
 *
 * @category Options
 */
export interface WriteOptions extends OutputOptions {
  /** The encoding of a string. Default: UTF-8. */
  encoding?: string | undefined;
}

/**
 * Options of {@link Path.append} and {@link Path.appendLine}.
 *
 * @category Options
 */
export interface AppendOptions extends Pick<OutputOptions, 'parents' | 'compress'> {
  /** The encoding of a string. Default: that of the file's byte-order mark, else UTF-8. */
  encoding?: string | undefined;
}

/**
 * Options of {@link Path.rewrite}.
 *
 * @category Options
 */
export interface RewriteOptions extends Pick<WriteOptions, 'encoding' | 'atomic'> {
  /** The text to start from if the file does not exist. The file is then made. */
  ifMissing?: string | undefined;
}

/**
 * What can be written: text, bytes, or an iterable of pieces of either.
 *
 * @category Options
 */
export type WriteData = string | Uint8Array | Iterable<string | Uint8Array>;

/**
 * What `path.async` can write: also an async iterable, which a Node stream and a web stream are.
 *
 * @category Options
 */
export type AsyncWriteData = WriteData | AsyncIterable<string | Uint8Array> | Record<'getReader', () => unknown>;

export const APPEND_RULES: Rules<AppendOptions> = {
  parents: FLAG,
  compress: either(FLAG, COMPRESSION),
  encoding: TEXT,
};
export const OUTPUT_RULES: Rules<OutputOptions> = {
  parents: FLAG,
  compress: APPEND_RULES.compress,
  mode: MODE,
  atomic: FLAG,
  overwrite: FLAG,
};
export const WRITE_RULES: Rules<WriteOptions> = { ...OUTPUT_RULES, encoding: TEXT };
export const REWRITE_RULES: Rules<RewriteOptions> = { encoding: TEXT, atomic: FLAG, ifMissing: TEXT };

function chosenCompression(path: string, { compress }: OutputOptions): Compression | undefined {
  if (compress === true) return compressionByName(path) ?? 'gz';
  return compress === false ? undefined : compress;
}

export function fillerOf(chunks: Flow<Buffer>, path: string, options: OutputOptions): Filler {
  const format = chosenCompression(path, options);
  return (file) => {
    const output = format ? compressed(chunks, format, path) : chunks;
    return each(output, (chunk) => file.write(chunk));
  };
}

const isWhole = (data: unknown): data is string | Uint8Array => DATA.accepts(data);

/** For data that is all at hand, whatever can fail without the disk happens here, before the file is opened. */
function* prepare(path: string, data: AsyncWriteData, options: WriteOptions): Task<Filler> {
  const encoding = namedEncoding(options.encoding ?? 'utf8', path);
  if (!isWhole(data)) return fillerOf(yield* piecesOf(data, encoding, path), path, options);
  const plain = typeof data === 'string' ? encodeText(data, encoding, path) : bytesOf(data, path);
  const format = chosenCompression(path, options);
  const bytes = format ? yield* concatenate(compressed(flowOf([plain]), format, path)) : plain;
  return (file) => file.write(bytes);
}

/**
 * `atomicByDefault` holds if the options say nothing of `atomic`. Data in pieces is written atomically by default, since
 * the pieces may fail midway or come from this very file.
 */
export function* write(
  place: Place,
  data: AsyncWriteData,
  options: WriteOptions,
  atomicByDefault: FillOptions['atomic'] = isWhole(data) ? false : 'ifPossible',
): Task<void> {
  const { parents, mode, overwrite, atomic = atomicByDefault } = options;
  const isPlain =
    !atomic && !parents && mode === undefined && overwrite !== false && !options.compress && !options.encoding;
  const isAsGiven = typeof data === 'string' && data.length < BUFFER_SIZE && data.isWellFormed();
  if (isPlain && isAsGiven && place.fs.isDisk) {
    const isWritten = yield* writeAtOnce(place, data);
    if (isWritten) return;
  }
  const fill = yield* prepare(place.path, data, options);
  yield* writeFile(place, fill, { parents, mode, overwrite, atomic });
}

export function refuseBrotliAppend(path: string, options: OutputOptions): void {
  if (chosenCompression(path, options) !== 'br') return;
  throw new PathError('ERR_UNSUPPORTED', path, 'a brotli file cannot be appended to; use gz, bz2 or xz');
}

/** The file's first bytes, which tell its encoding and line ending. An empty or unreadable file gives none. */
function* startOf(place: Place): Task<Buffer | undefined> {
  const stats = yield* statIfAny(place);
  if (!stats?.isFile() || stats.size === 0) return undefined;
  return yield* attempt(readAll(place, 0, SAMPLE_LENGTH), isDenied);
}

/** The text with the file's own line ending after it, and also before it if the file's last line has none. */
function* lineFor(place: Place, text: string, start: Buffer | undefined, label = 'utf8'): Task<string> {
  if (!start) return `${text}\n`;
  const encoding = namedEncoding(label, place.path);
  const ending = start.includes(encodeText('\r\n', encoding, place.path)) ? '\r\n' : '\n';
  const markLength = markedEncoding(start)?.mark.length ?? 0;
  if (start.length <= markLength) return text + ending;
  const lineFeed = encodeText('\n', encoding, place.path);
  const tail = yield* readTail(place, lineFeed.length);
  return tail.equals(lineFeed) ? text + ending : ending + text + ending;
}

export function* append(place: Place, data: AsyncWriteData, options: AppendOptions, asLine: boolean): Task<void> {
  refuseBrotliAppend(place.path, options);
  const start = options.compress || ArrayBuffer.isView(data) ? undefined : yield* startOf(place);
  const marked = start && markedEncoding(start);
  const encoding = marked?.name ?? options.encoding;
  const added = asLine && typeof data === 'string' ? yield* lineFor(place, data, start, encoding) : data;
  const fill = yield* prepare(place.path, added, { ...options, encoding });
  yield* writeFile(place, fill, { parents: options.parents, append: true });
}

/** Makes the file of a rewrite, unless something else has made it since it was found missing. */
function* writeFirst(place: Place, text: unknown, options: WriteOptions): Task<void> {
  checkArgument("the change's result", text, TEXT, place.path);
  const fill = yield* prepare(place.path, String(text), options);
  // As any other write does, this goes through a link that leads nowhere yet.
  const own = yield* lstatIfAny(place);
  const target = own?.isSymbolicLink() ? yield* realPlace(place) : place;
  try {
    yield* writeFile(target, fill, { overwrite: false, atomic: options.atomic ?? true });
  } catch (error) {
    if (!hasCode(error, 'ERR_DESTINATION_EXISTS')) throw error;
    const reason = 'was made after it was found missing, and stays as it is; try again';
    throw new PathError('ERR_FILE_CHANGED', place.path, reason);
  }
}

/** Rewrites of one file take turns, so that each sees what the one before it wrote. */
export function rewrite(
  place: Place,
  change: (text: string) => Task<unknown>,
  options: RewriteOptions,
  format?: Compression,
): Task<void> {
  const { fs, path } = place;
  function* work(): Task<void> {
    const { ifMissing } = options;
    const expected = ifMissing === undefined ? yield* fs.stat(path) : yield* statIfAny(place);
    if (!expected) return yield* writeFirst(place, yield* change(ifMissing ?? ''), { ...options, compress: format });
    const bytes = yield* sourceBytes(place, { decompress: format }, LONGEST_TEXT);
    const encoding = detectEncoding(bytes, options.encoding, path);
    const before = decodeText(bytes, encoding, path);
    const after = yield* change(before);
    checkArgument("the change's result", after, TEXT, path);
    if (after === before) return;
    const fill = yield* prepare(path, encodeText(String(after), encoding, path), { compress: format });
    // A file that the kernel makes up, as in /proc, has no steady size or time by which a change could be noticed.
    const isSteady = format !== undefined || expected.size === bytes.length;
    yield* writeFile(place, fill, {
      atomic: options.atomic ?? 'ifPossible',
      expected: isSteady ? expected : undefined,
    });
  }
  return inTurn(resolved(path), work());
}
