// What all formats share: how their bytes are fetched and stored, and how their faults are worded.
import { asError, PathError, printable } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { atLeast, type Rules } from '../../options.js';
import { compressionByName } from '../compression.js';
import { detectEncoding } from '../encoding.js';
import { type DecompressOptions, sourceBytes } from '../source.js';
import { decodeText, LONGEST_TEXT, TEXT_RULES, type TextOptions, withLineFeeds } from '../text.js';
import { type OutputOptions, write } from '../write-text.js';

/**
 * Options of the readers of nested text formats.
 *
 * @category Options
 */
export interface NestedOptions extends TextOptions {
  /** How deeply values may nest. Default: 500. */
  maxDepth?: number;
}

export const NESTED_RULES: Rules<NestedOptions> = { ...TEXT_RULES, maxDepth: atLeast(1) };
export const MAX_DEPTH = 500;

export function throughCompression<Options extends DecompressOptions>({ path }: Place, options: Options): Options {
  return { ...options, decompress: options.decompress ?? compressionByName(path) !== undefined };
}

export function formatBytes(place: Place, options: DecompressOptions, limit?: number): Task<Buffer> {
  return sourceBytes(place, throughCompression(place, options), limit);
}

/** The text with LF endings. `declaration` finds the encoding that such a file may name in its first bytes. */
export function* formatText(place: Place, options: TextOptions, declaration?: RegExp): Task<string> {
  const bytes = yield* formatBytes(place, options, LONGEST_TEXT);
  const declared = declaration?.exec(bytes.toString('latin1', 0, 1024))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says: an editor has saved the file anew.
  const label = options.encoding ?? (declared && !/^utf-?(?:16|32)/i.test(declared) ? declared : undefined);
  return withLineFeeds(decodeText(bytes, detectEncoding(bytes, label, place.path), place.path));
}

export function syntaxError(
  path: string | undefined,
  format: string,
  reason: string,
  line: number,
  column?: number,
): PathError {
  const where = column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
  return new PathError('ERR_PARSE', path, `invalid ${format} at ${where}: ${printable(reason)}`);
}

export function positionIn(text: string, offset: number): [line: number, column: number] {
  let line = 1;
  let start = 0;
  for (let end; (end = text.indexOf('\n', start)) >= 0 && end < offset; start = end + 1) line++;
  return [line, offset - start + 1];
}

export function tooDeep(path: string | undefined, limit: number): PathError {
  return new PathError('ERR_LIMIT', path, `nests deeper than ${limit} levels; raise { maxDepth } if that is meant`);
}

/** Goes level by level, so that the check itself needs no stack. */
export function checkDepth<Value>(value: Value, path: string | undefined, limit = MAX_DEPTH): Value {
  const isContainer = (item: unknown): item is object => typeof item === 'object' && item !== null;
  let level: object[] = isContainer(value) ? [value] : [];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > limit) throw tooDeep(path, limit);
    level = level.flatMap((container) => Object.values(container).filter(isContainer));
  }
  return value;
}

/** Runs a library's parser, and names the file in whatever it throws. */
export function parsing<Value>(path: string, format: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (cause) {
    if (cause instanceof PathError) throw cause;
    const { message } = asError(cause);
    const code = /call stack/i.test(message) ? 'ERR_LIMIT' : 'ERR_PARSE';
    throw new PathError(code, path, `cannot be read as ${format}: ${printable(message)}`, { cause });
  }
}

/** Serialises first, so that a value that cannot be written leaves the old file whole. */
export function* writeFormat(
  place: Place,
  format: string,
  options: OutputOptions,
  serialize: () => string | Uint8Array,
): Task<void> {
  let data: string | Uint8Array;
  try {
    data = serialize();
  } catch (cause) {
    if (cause instanceof PathError) throw cause;
    const reason = `the value cannot be written as ${format}: ${asError(cause).message}`;
    throw new PathError('ERR_SERIALIZE', place.path, reason, { cause });
  }
  const compress = options.compress ?? compressionByName(place.path);
  yield* write(place, data, { ...options, compress }, 'ifPossible');
}
