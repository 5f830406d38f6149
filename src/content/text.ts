// Reading text: whole, or by lines.
import { buffer } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import { each, type Flow, forEach, Item } from '../io/flow.js';
import type { Place } from '../io/place.js';
import { readAll, withAllBytes } from '../io/read.js';
import { mapTask, type Task } from '../io/task.js';
import { COUNT, oneOf, type Rules, TEXT } from '../options.js';
import { createDecoder, type Decoder, decodeWhole } from './decoder.js';
import { detectEncoding, type Encoding, SAMPLE_LENGTH } from './encoding.js';
import {
  DECOMPRESS_RULES,
  type DecompressOptions,
  limitedChunks,
  MAX_BYTES,
  sourceBytes,
  sourceChunks,
  tooLarge,
} from './source.js';

/**
 * Options of the readers of text.
 *
 * @category Options
 */
export interface TextOptions extends DecompressOptions {
  /** For a file without a byte-order mark: `'windows-1252'`, `'utf-16le'`, `'shift_jis'` and so on. Default: UTF-8. */
  encoding?: string | undefined;
}

/**
 * Options of {@link Path.read}.
 *
 * @category Options
 */
export interface ReadOptions extends TextOptions {
  /** `'lf'` turns CRLF and CR into LF. Default: `'keep'`, so that writing the text back changes no line. */
  newline?: 'keep' | 'lf' | undefined;
}

/**
 * Options of {@link Path.readBytes}.
 *
 * @category Options
 */
export interface ReadBytesOptions extends DecompressOptions {
  /** Where to start. Default: 0. */
  offset?: number | undefined;
  /** The most bytes to return. Default: all. */
  length?: number | undefined;
}

export const TEXT_RULES: Rules<TextOptions> = { ...DECOMPRESS_RULES, encoding: TEXT };
export const READ_RULES: Rules<ReadOptions> = { ...TEXT_RULES, newline: oneOf('keep', 'lf') };
export const READ_BYTES_RULES: Rules<ReadBytesOptions> = { ...DECOMPRESS_RULES, offset: COUNT, length: COUNT };

export function* readBytes(place: Place, options: ReadBytesOptions): Task<Buffer> {
  const { offset = 0, length = Infinity } = options;
  if (!options.decompress) return yield* readAll(place, offset, length);
  const bytes = yield* sourceBytes(place, options);
  return bytes.subarray(offset, offset + length);
}

/** The most bytes that can make one string, which UTF-16 does with two for each character. */
export const LONGEST_TEXT = 2 * buffer.constants.MAX_STRING_LENGTH;

export function decodeText(bytes: Buffer, encoding: Encoding, path: string | undefined): string {
  try {
    // For far more bytes than that, Node throws nothing: it gives an empty string or aborts.
    if (bytes.length > LONGEST_TEXT) throw new RangeError('too long');
    return decodeWhole(bytes, encoding, path);
  } catch (cause) {
    if (!hasCode(cause, 'ERR_STRING_TOO_LONG') && !(cause instanceof RangeError)) throw cause;
    const reason = `is longer than a string can be (${buffer.constants.MAX_STRING_LENGTH} characters); use lines() or chunks()`;
    throw new PathError('ERR_LIMIT', path, reason, { cause });
  }
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Calls `decode` with the whole file. */
export function decodeFile(place: Place, options: DecompressOptions, decode: (bytes: Buffer) => string): Task<string> {
  return options.decompress ? mapTask(sourceBytes(place, options), decode) : withAllBytes(place, LONGEST_TEXT, decode);
}

export function readText(place: Place, options: ReadOptions): Task<string> {
  return decodeFile(place, options, (bytes) => {
    const text = decodeText(bytes, detectEncoding(bytes, options.encoding, place.path), place.path);
    return options.newline === 'lf' ? withLineFeeds(text) : text;
  });
}

/** Turns the chunks of one file into its lines, without their endings: LF, CRLF or a lone CR. */
class LineSplitter {
  /** The first bytes, which are held until there are enough to tell the encoding. */
  private start = Buffer.alloc(0);
  private decoder: Decoder | undefined;
  /** The line that has not ended yet. */
  private unfinished = '';
  private isAfterReturn = false;

  constructor(
    private readonly options: TextOptions,
    private readonly path: string,
  ) {}

  /** The lines that end in this chunk. */
  split(chunk: Buffer, isLast: boolean): string[] {
    const text = this.decode(chunk, isLast);
    // A CRLF may be cut in two by the end of a chunk.
    const rest = this.isAfterReturn && text.startsWith('\n') ? text.slice(1) : text;
    if (text !== '') this.isAfterReturn = text.endsWith('\r');

    const lines = rest.split(rest.includes('\r') ? /\r\n|\n|\r/ : '\n');
    const [first = ''] = lines;
    const limit = this.options.maxBytes ?? MAX_BYTES;
    if (this.unfinished.length + first.length > limit) throw tooLarge(this.path, 'has a line of', limit);
    lines[0] = this.unfinished + first;
    this.unfinished = lines.pop() ?? '';
    if (isLast && this.unfinished !== '') lines.push(this.unfinished);
    return lines;
  }

  private decode(chunk: Buffer, isLast: boolean): string {
    if (this.decoder) return this.decoder(chunk, isLast);
    this.start = Buffer.concat([this.start, chunk]);
    if (this.start.length < SAMPLE_LENGTH && !isLast) return '';
    const encoding = detectEncoding(this.start, this.options.encoding, this.path);
    this.decoder = createDecoder(encoding, this.path);
    return this.decoder(this.start, isLast);
  }
}

function* lineBatches(chunks: Flow<Buffer>, options: TextOptions, path: string): Flow<string[]> {
  const splitter = new LineSplitter(options, path);
  yield* each(chunks, (chunk) => [new Item(splitter.split(chunk, false))]);
  yield new Item(splitter.split(Buffer.alloc(0), true));
}

export function lines(place: Place, options: TextOptions): Flow<string[]> {
  return lineBatches(sourceChunks(place, options), options, place.path);
}

/** Calls `visit` with each line and its number, for a caller that keeps them all. */
export function visitLines(
  place: Place,
  options: TextOptions,
  visit: (line: string, number: number) => void,
): Task<void> {
  let number = 0;
  return forEach(lineBatches(limitedChunks(place, options), options, place.path), (batch) => {
    for (const line of batch) {
      number++;
      visit(line, number);
    }
  });
}

export function* readLines(place: Place, options: TextOptions): Task<string[]> {
  const all: string[] = [];
  yield* visitLines(place, options, (line) => all.push(line));
  return all;
}

export function* grep(place: Place, pattern: string | RegExp, options: TextOptions): Task<string[]> {
  const limit = options.maxBytes ?? MAX_BYTES;
  const found: string[] = [];
  let total = 0;
  yield* forEach(lineBatches(sourceChunks(place, options), options, place.path), (batch) => {
    for (const line of batch) {
      const matches = typeof pattern === 'string' ? line.includes(pattern) : line.search(pattern) >= 0;
      if (!matches) continue;
      found.push(line);
      total += line.length + 1;
    }
    if (options.decompress && total > limit) throw tooLarge(place.path, 'has matching lines of', limit);
  });
  return found;
}
