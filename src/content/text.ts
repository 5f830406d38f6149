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
  return (yield* sourceBytes(place, options)).subarray(offset, offset + length);
}

/** The most bytes that can make one string, which UTF-16 does with two for each character. */
export const LONGEST_TEXT = 2 * buffer.constants.MAX_STRING_LENGTH;

export function decodeText(bytes: Buffer, encoding: Encoding, path: string | undefined): string {
  try {
    // Node gives '' or aborts for far more.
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

/** The lines that end in each chunk, without their endings: LF, CRLF or a lone CR. */
function* lineBatches(chunks: Flow<Buffer>, options: TextOptions, path: string): Flow<string[]> {
  const limit = options.maxBytes ?? MAX_BYTES;
  let start = Buffer.alloc(0);
  let decode: Decoder | undefined;
  let open = '';
  let afterReturn = false;
  function split(chunk: Buffer, last: boolean): string[] {
    if (!decode) {
      start = Buffer.concat([start, chunk]);
      if (start.length < SAMPLE_LENGTH && !last) return [];
      decode = createDecoder(detectEncoding(start, options.encoding, path), path);
      chunk = start;
    }
    const text = decode(chunk, last);
    const lines = text
      .slice(afterReturn && text.startsWith('\n') ? 1 : 0)
      .split(text.includes('\r') ? /\r\n|\n|\r/ : '\n');
    if (text !== '') afterReturn = text.endsWith('\r');
    if (open.length + (lines[0]?.length ?? 0) > limit) throw tooLarge(path, 'has a line of', limit);
    lines[0] = open + (lines[0] ?? '');
    open = lines.pop() ?? '';
    return last && open !== '' ? [...lines, open] : lines;
  }
  yield* each(chunks, (chunk) => [new Item(split(chunk, false))]);
  yield new Item(split(Buffer.alloc(0), true));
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
    for (const line of batch) visit(line, ++number);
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
      if (typeof pattern === 'string' ? !line.includes(pattern) : line.search(pattern) < 0) continue;
      found.push(line);
      total += line.length + 1;
    }
    if (options.decompress && total > limit) throw tooLarge(place.path, 'has matching lines of', limit);
  });
  return found;
}
