// Reading and writing JSON and JSON Lines.
import { crypto } from '../../builtins.js';
import { asError, option, type PathError, phrase, printable } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import { COUNT, either, FLAG, rule, type Rules } from '../../options.js';
import { splitCompression } from '../compression.js';
import { visitLines, withLineFeeds } from '../text.js';
import { OUTPUT_RULES, type OutputOptions } from '../write-text.js';
import {
  checkDepth,
  EXACT_RULES,
  type ExactOptions,
  formatText,
  MAX_DEPTH,
  positionIn,
  syntaxError,
  throughCompression,
  writeFormat,
} from './format.js';
import { refuseUnwritable } from './json-values.js';

/**
 * Options of {@link Path.writeJson}.
 *
 * @category Options
 */
export interface WriteJsonOptions extends OutputOptions {
  /** The indentation, as for `JSON.stringify`; 0 gives one line. Default: 2. */
  indent?: number | string | undefined;
}

/** `JSON.stringify` takes any string as an indent, and then writes what is no JSON. */
const WHITE_SPACE = rule(
  'a string of spaces or tabs',
  (value) => typeof value === 'string' && /^[ \t\r\n]*$/.test(value),
);

export const WRITE_JSON_RULES: Rules<WriteJsonOptions> = { ...OUTPUT_RULES, indent: either(COUNT, WHITE_SPACE) };

/**
 * Options of {@link Path.readJson}.
 *
 * @category Options
 */
export interface JsonOptions extends ExactOptions {
  /** Allow comments and trailing commas, as tsconfig.json has them. Default: `true` for `.jsonc`, else `false`. */
  comments?: boolean | undefined;
}

export const JSON_RULES: Rules<JsonOptions> = { ...EXACT_RULES, comments: FLAG };

/** The text with some of its tokens replaced. `previous` is the last token that is no space or comment. */
function replaceTokens(
  text: string,
  replace: (token: string, previous: string, end: number) => string | undefined,
): string {
  const scanner = libraries.jsonc().createScanner(text);
  const pieces: string[] = [];
  let done = 0;
  let previous = '';
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const start = scanner.getTokenOffset();
    const end = scanner.getPosition();
    const token = text.slice(start, end);
    const other = replace(token, previous, end);
    if (!/^[\s/]/.test(token)) previous = token;
    if (other === undefined) continue;
    pieces.push(text.slice(done, start), other);
    done = end;
  }
  return pieces.join('') + text.slice(done);
}

/** A block comment that is never closed does not count, so that it stays for the parser to refuse. */
function isWholeComment(token: string): boolean {
  if (token.startsWith('//')) return true;
  return token.startsWith('/*') && token.endsWith('*/') && token.length > 3;
}

/** Puts spaces in the place of comments and trailing commas, so that each fault keeps its line and column. */
function withoutComments(text: string): string {
  const blanked = replaceTokens(text, (token) => (isWholeComment(token) ? token.replace(/[^\r\n]/g, ' ') : undefined));
  const closing = /\s*[\]}]/y;
  return replaceTokens(blanked, (token, previous, end) => {
    closing.lastIndex = end;
    return token === ',' && !/^[[{,]$/.test(previous) && closing.test(blanked) ? ' ' : undefined;
  });
}

/** Node 20 does not show a reviver the digits, so long integers pass through the parser as marked strings. */
function parseExactly(text: string): unknown {
  const mark = crypto().randomUUID();
  const marked = replaceTokens(text, (token) =>
    /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${mark}${token}"` : undefined,
  );
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  );
}

/** The engine names the place of most faults. A scanner that builds no values finds the others. */
function offsetOfFault(text: string, message: string): number {
  const named = /at position (\d+)/.exec(message)?.[1];
  if (named !== undefined) return Number(named);
  let found = text.length;
  const onError = (_: unknown, offset: number): never => {
    found = offset;
    throw new SyntaxError(message);
  };
  try {
    if (!message.includes('end of JSON')) libraries.jsonc().visit(text, { onError }, { disallowComments: true });
  } catch {
    // The first fault ends the scan, and so does nesting that is too deep for it.
  }
  return found;
}

function jsonError(text: string, path: string | undefined, line: number | undefined, { message }: Error): PathError {
  const offset = offsetOfFault(text, message);
  const before = text.slice(0, offset);
  const linesBefore = withLineFeeds(before);
  const [ownLine, column] = positionIn(linesBefore, linesBefore.length);
  const reason = printable(message.replace(/(?: in JSON)? at position .*|, (?:\.{3})?".*/s, ''));
  const next = text.slice(offset, offset + 2);
  const isComment = next === '//' || (next === '/*' && text.includes('*/', offset));
  const isTrailingComma = /^[\]}]/.test(next) && /[^[{,\s]\s*,$/.test(before.trimEnd().slice(-80));
  const advice =
    (isComment || isTrailingComma) && line === undefined
      ? phrase`; for comments and trailing commas, pass ${option('comments', true)}`
      : [];
  return syntaxError(path, 'JSON', [reason, ...advice], line ?? ownLine, column);
}

/** `line` is given if the text is one line of a file. */
export function parseJson(
  text: string,
  path: string | undefined,
  { maxDepth = MAX_DEPTH, comments, bigint }: JsonOptions,
  line?: number,
): unknown {
  const plain = comments ? withoutComments(text) : text;
  let value: unknown;
  try {
    value = JSON.parse(plain);
  } catch (error) {
    throw jsonError(plain, path, line, asError(error));
  }
  if (text.length > 2 * maxDepth) checkDepth(value, path, maxDepth);
  return bigint && /\d{16}/.test(plain) ? parseExactly(plain) : value;
}

export function* readJson(place: Place, options: JsonOptions): Task<unknown> {
  const comments = options.comments ?? /\.jsonc$/i.test(splitCompression(place.path).plain);
  return parseJson(yield* formatText(place, options), place.path, { ...options, comments });
}

export function* readJsonLines(place: Place, options: ExactOptions): Task<unknown[]> {
  const values: unknown[] = [];
  yield* visitLines(place, throughCompression(place, options), (line, number) => {
    // Files that were joined with `cat` each bring their own byte-order mark.
    if (line.trim() !== '') values.push(parseJson(line.replace(/^\ufeff/, ''), place.path, options, number));
  });
  return values;
}

export function* writeJson(place: Place, value: unknown, options: WriteJsonOptions): Task<void> {
  yield* writeFormat(place, 'JSON', options, () => {
    const text = JSON.stringify(value, refuseUnwritable, options.indent ?? 2) as string | undefined;
    if (text === undefined) throw new TypeError(`JSON has no form for ${typeof value}`);
    return `${text}\n`;
  });
}
