// What all formats share: how their bytes are fetched and stored, and how their faults are worded.
import { asError, hasCode, option, PathError, phrase, type Phrase, printable, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { atLeast, FLAG, type Rules } from '../../options.js';
import { compressionByName } from '../compression.js';
import { detectEncoding, isKnownEncoding, markedEncoding } from '../encoding.js';
import { type DecompressOptions, sourceBytes } from '../source.js';
import { decodeFile, decodeText, TEXT_RULES, type TextOptions } from '../text.js';
import { type OutputOptions, write } from '../write-text.js';

/**
 * Options of the readers of nested text formats.
 *
 * @category Options
 */
export interface NestedOptions extends TextOptions {
  /** How deeply values may nest. Default: 500. */
  maxDepth?: number | undefined;
}

export const NESTED_RULES: Rules<NestedOptions> = { ...TEXT_RULES, maxDepth: atLeast(1) };

/**
 * Options of the readers of formats that have numbers.
 *
 * @category Options
 */
export interface ExactOptions extends NestedOptions {
  /** An integer beyond 2⁵³ − 1, which a number cannot hold exactly, is a bigint. Default: `false`, which rounds it. */
  bigint?: boolean | undefined;
}

export const EXACT_RULES: Rules<ExactOptions> = { ...NESTED_RULES, bigint: FLAG };
export const MAX_DEPTH = 500;

export function throughCompression<Options extends DecompressOptions>({ path }: Place, options: Options): Options {
  return { ...options, decompress: options.decompress ?? compressionByName(path) !== undefined };
}

export function formatBytes(place: Place, options: DecompressOptions): Task<Buffer> {
  return sourceBytes(place, throughCompression(place, options));
}

/** The encoding that a file names for itself, if it is to be believed. */
function checkedDeclaration(label: string | undefined, path: string): string | undefined {
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says: an editor has saved the file anew.
  if (label === undefined || /^utf-?(?:16|32)/i.test(label)) return undefined;
  if (isKnownEncoding(label)) return label;
  const reason = phrase`it declares the encoding ${quote(label)}, which cannot be read; if it is in another, name that with ${option('encoding')}`;
  throw new PathError('ERR_ENCODING', path, reason);
}

/** `declared` finds the encoding that such a file may name in its first bytes. */
export function formatText(
  place: Place,
  options: TextOptions,
  declared?: (bytes: Buffer) => string | undefined,
): Task<string> {
  const { path } = place;
  return decodeFile(place, throughCompression(place, options), (bytes) => {
    const label = options.encoding ?? (markedEncoding(bytes) ? undefined : checkedDeclaration(declared?.(bytes), path));
    return decodeText(bytes, detectEncoding(bytes, label, path), path);
  });
}

export function syntaxError(
  path: string | undefined,
  format: string,
  reason: string | Phrase,
  line: number,
  column?: number,
): PathError {
  const where = column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
  return new PathError(
    'ERR_PARSE',
    path,
    phrase`invalid ${format} at ${where}: ${typeof reason === 'string' ? printable(reason) : reason}`,
  );
}

/** The place of an offset in a text with LF endings. Both numbers count from 1. */
export function positionIn(text: string, offset: number): [line: number, column: number] {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return [line, offset - start + 1];
}

export function tooDeep(path: string | undefined, limit: number): PathError {
  return new PathError(
    'ERR_LIMIT',
    path,
    phrase`nests deeper than ${limit} levels; raise ${option('maxDepth')} if that is meant`,
  );
}

/** Throws if the value nests too deeply. It goes level by level, so that the check itself cannot overflow the stack. */
export function checkDepth<Value>(value: Value, path: string | undefined, limit = MAX_DEPTH): Value {
  let level: object[] = isContainer(value) ? [value] : [];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > limit) throw tooDeep(path, limit);
    const next: object[] = [];
    for (const container of level) {
      if (Array.isArray(container)) {
        for (const item of container as unknown[]) if (isContainer(item)) next.push(item);
        continue;
      }
      for (const key in container) {
        const item: unknown = container[key as keyof object];
        if (isContainer(item)) next.push(item);
      }
    }
    level = next;
  }
  return value;
}

export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Sets a field whose name comes from a file, and may be `__proto__`. */
export function setField(record: Record<string, unknown>, name: string, value: unknown): void {
  if (name in Object.prototype) {
    Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
  } else {
    record[name] = value;
  }
}

/** Runs a library's parser, and names the file in whatever it throws. */
export function parsing<Value>(path: string, format: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (cause) {
    // A parser that cannot be loaded is no fault of the file.
    if (cause instanceof PathError || hasCode(cause, 'MODULE_NOT_FOUND')) throw cause;
    const { message } = asError(cause);
    const code = /call stack/i.test(message) ? 'ERR_LIMIT' : 'ERR_PARSE';
    throw new PathError(code, path, `cannot be read as ${format}: ${printable(message)}`, { cause });
  }
}

/** Names the file in whatever a serializer throws. */
export function serializing<Data>(path: string, format: string, serialize: () => Data): Data {
  try {
    return serialize();
  } catch (cause) {
    if (cause instanceof PathError) throw cause;
    throw new PathError('ERR_SERIALIZE', path, `the value cannot be written as ${format}: ${asError(cause).message}`, {
      cause,
    });
  }
}

/** Serialises first, so that a value that cannot be written leaves the old file whole. */
export function* writeFormat(
  place: Place,
  format: string,
  options: OutputOptions,
  serialize: () => string | Uint8Array,
): Task<void> {
  const data = serializing(place.path, format, serialize);
  const compress = options.compress ?? compressionByName(place.path);
  yield* write(place, data, { ...options, compress }, 'ifPossible');
}
