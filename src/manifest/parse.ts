// From the bytes of any manifest to a snapshot: decoding, and the choice of a reader.
import { detectEncoding, markedEncoding } from '../content/encoding.js';
import { parseJson } from '../content/formats/json.js';
import { decodeText } from '../content/text.js';
import type { Digested } from '../digest/snapshot.js';
import { forCode, hasCode, isError, PathError, phrase } from '../errors.js';
import { bytesOf } from '../hash/encodings.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import type { Task } from '../io/task.js';
import { PATH, type Rules, TEXT } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { decodeName } from '../pure/names.js';
import { type PathLike, pathText } from '../pure/text.js';
import { snapshotOfRows } from './foreign.js';
import type { Row } from './forms/form.js';
import { readGem } from './gem.js';
import { invalid, isRecord, limitMarks, MAX_ENTRIES, MAX_MANIFEST_BYTES, tooBig } from './limits.js';
import { readNative } from './native.js';
import { readRows, type Target } from './rows.js';
import { FORMAT } from './write.js';

/**
 * Options for reading another tool's checksum list.
 *
 * @category Options
 */
export interface ParseOptions {
  /** The directory that the list's absolute names start with, as the list writes it: `'C:\\data'` works on Linux. */
  base?: PathLike | undefined;
  /** For a list that names none, and whose digests have the length of another's. Or which to take of several. */
  algorithm?: string | undefined;
  /** For a list without a byte-order mark that is not in UTF-8. Default: its names are the bytes that the disk has. */
  encoding?: string | undefined;
}

export const PARSE_RULES: Rules<ParseOptions> = { base: PATH, algorithm: TEXT, encoding: TEXT };

/** Every form starts with ASCII, so a NUL in the first two bytes can only be UTF-16. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (bytes[0] === 0) return 'utf-16be';
  return bytes[1] === 0 ? 'utf-16le' : undefined;
}

function textOf(bytes: Buffer, encoding: string | undefined, file: string | undefined): string {
  const label = encoding ?? unmarkedUtf16(bytes);
  const marked = markedEncoding(bytes);
  const isUtf8 = marked ? marked.name === 'utf8' : label === undefined;
  // A name that is not UTF-8 keeps its bytes, as it does on the disk.
  return isUtf8 ? decodeName(bytes) : decodeText(bytes, detectEncoding(bytes, label, file), file);
}

function jsonOf(text: string, file: string | undefined): unknown {
  limitMarks(text, [',', '[', '{'], 4 * MAX_ENTRIES, file);
  try {
    return parseJson(text, undefined, { maxDepth: 8 });
  } catch (error) {
    throw isError(error) && hasCode(error, 'ERR_PARSE', 'ERR_LIMIT') ? invalid(file, error.message) : error;
  }
}

/** What a manifest is read for. */
export interface Purpose extends Target {
  /** The directories that absolute names may start with if `base` does not fit. */
  readonly roots?: readonly string[];
  /** Chooses among the rows of a list, or renames them. */
  readonly revise?: (rows: readonly Row[]) => Task<readonly Row[]>;
}

export function* parseManifest(
  data: string | Uint8Array,
  options: ParseOptions,
  file?: string,
  { roots = [], revise, ...target }: Purpose = {},
): Task<Digested> {
  const given = typeof data === 'string' ? data : bytesOf(data, file);
  if (given.length > MAX_MANIFEST_BYTES) throw tooBig(file);
  const decoded = typeof given === 'string' ? given : textOf(given, options.encoding, file);
  const text = decoded.replace(/^\ufeff/, '');
  if (!text.trimStart().startsWith('{')) {
    const bases = options.base === undefined ? roots : [pathText(NATIVE, options.base), ...roots];
    const list = yield* readRows(text, file, target);
    const rows = revise && list.rows.length > 0 ? yield* revise(list.rows) : list.rows;
    return yield* snapshotOfRows({ ...list, rows }, { file, bases, algorithm: options.algorithm });
  }
  const json = jsonOf(text, file);
  if (isRecord(json) && json.format === FORMAT) return yield* readNative(json, file);
  if (isRecord(json) && 'file_digests' in json) return yield* readGem(json, file, options.algorithm);
  throw invalid(file, "this JSON is neither pathsum's manifest nor that of the gem directory-digest");
}

export function* readManifest(place: Place, options: ParseOptions, purpose?: Purpose): Task<Digested> {
  const stats = yield* place.fs.stat(place.path);
  if (stats.isDirectory()) {
    throw new PathError(
      'ERR_NOT_A_FILE',
      place.path,
      phrase`is a directory, not a manifest${forCode('; to compare two, use changesRelativeTo()')}`,
    );
  }
  if (stats.size > MAX_MANIFEST_BYTES) throw tooBig(place.path);
  return yield* parseManifest(yield* readAll(place, 0, MAX_MANIFEST_BYTES + 1), options, place.path, purpose);
}
