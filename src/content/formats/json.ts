import { asError, type PathError } from '../../errors.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import * as libraries from '../../libraries.js';
import { COUNT, either, type Rules, TEXT } from '../../options.js';
import { visitLines } from '../text.js';
import { OUTPUT_RULES, type OutputOptions } from '../write-text.js';
import {
  checkDepth,
  formatText,
  type NestedOptions,
  positionIn,
  syntaxError,
  throughCompression,
  writeFormat,
} from './format.js';

/**
 * Options of {@link Path.writeJson}.
 *
 * @category Options
 */
export interface WriteJsonOptions extends OutputOptions {
  /** The indentation, as for `JSON.stringify`; 0 gives one line. Default: 2. */
  indent?: number | string;
}

export const WRITE_JSON_RULES: Rules<WriteJsonOptions> = { ...OUTPUT_RULES, indent: either(COUNT, TEXT) };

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

function jsonError(text: string, path: string | undefined, firstLine: number, { message }: Error): PathError {
  const [line, column] = positionIn(text, offsetOfFault(text, message));
  const reason = message.replace(/(?: in JSON)? at position .*|, (?:\.{3})?".*/s, '');
  return syntaxError(path, 'JSON', reason, firstLine + line - 1, column);
}

export function parseJson(text: string, path: string | undefined, { maxDepth }: NestedOptions, firstLine = 1): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw jsonError(text, path, firstLine, asError(error));
  }
  return checkDepth(value, path, maxDepth);
}

export function* readJson(place: Place, options: NestedOptions): Task<unknown> {
  return parseJson(yield* formatText(place, options), place.path, options);
}

export function* readJsonLines(place: Place, options: NestedOptions): Task<unknown[]> {
  const values: unknown[] = [];
  yield* visitLines(place, throughCompression(place, options), (line, number) => {
    // Files that were joined with `cat` each bring their own byte-order mark.
    if (line.trim() !== '') values.push(parseJson(line.replace(/^\ufeff/, ''), place.path, options, number));
  });
  return values;
}

/** `JSON.stringify` would write these as `{}` or `null` without a word. */
function refuseLoss(key: string, value: unknown): unknown {
  const lost = value instanceof Map || value instanceof Set || (typeof value === 'number' && !Number.isFinite(value));
  if (!lost) return value;
  const what = typeof value === 'number' ? String(value) : `a ${value.constructor.name}`;
  throw new TypeError(`JSON has no form for ${what}${key === '' ? '' : ` (at key '${key}')`}`);
}

export function* writeJson(place: Place, value: unknown, options: WriteJsonOptions): Task<void> {
  yield* writeFormat(place, 'JSON', options, () => {
    const text = JSON.stringify(value, refuseLoss, options.indent ?? 2) as string | undefined;
    if (text === undefined) throw new TypeError(`JSON has no form for ${typeof value}`);
    return `${text}\n`;
  });
}
