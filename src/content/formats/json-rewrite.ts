// `rewriteJson`. The steps are in `rewrite/`: read the old values, tell which value the caller means, match the new values
// to the old ones, and print them with the old text.
import { PathError } from '../../errors.js';
import type { Place } from '../../io/place.js';
import { awaitIfAsync, isPromise, type Task } from '../../io/task.js';
import { ANYTHING, FLAG, type Rules, TEXT } from '../../options.js';
import { compressionByName } from '../compression.js';
import { rewrite, type WriteOptions } from '../write-text.js';
import { type ExactOptions, NESTED_RULES, serializing } from './format.js';
import { JsonCopier } from './json-values.js';
import { parseJson } from './json.js';
import { hasParameter, intendedValue } from './rewrite/intent.js';
import { matchValues } from './rewrite/match.js';
import { OldDocument } from './rewrite/old-document.js';
import { printDocument } from './rewrite/print.js';

/**
 * Options of {@link Path.rewriteJson}.
 *
 * @category Options
 */
export interface RewriteJsonOptions
  extends Pick<WriteOptions, 'encoding' | 'atomic'>, Pick<ExactOptions, 'bigint' | 'maxDepth'> {
  /** With `false`, comments and trailing commas are refused. Default: `true`. */
  comments?: boolean | undefined;
  /** The value to start from if the file does not exist. The change gets a copy of it, and the file is then made. */
  ifMissing?: unknown;
}

export const REWRITE_JSON_RULES: Rules<RewriteJsonOptions> = {
  encoding: TEXT,
  atomic: FLAG,
  bigint: FLAG,
  comments: FLAG,
  ifMissing: ANYTHING,
  maxDepth: NESTED_RULES.maxDepth,
};

/** The text of a new file with this value, in the layout of `writeJson`. */
function firstText(given: unknown, bigint: boolean, path: string): string {
  return serializing(path, 'JSON', () => {
    const value = new JsonCopier(bigint).copy(given);
    if (value === undefined) throw new TypeError(`JSON has no form for ${typeof given}`);
    const document = new OldDocument('null\n', null, path);
    return printDocument(document, matchValues(document, value, new Map()));
  });
}

export function rewriteJson(place: Place, change: (value: never) => unknown, options: RewriteJsonOptions): Task<void> {
  const { path } = place;
  const { comments = true, bigint = false } = options;
  function* edit(text: string): Task<string> {
    const argument = parseJson(text, path, { ...options, comments });
    const document = serializing(path, 'JSON', () => new OldDocument(text, argument, path));
    const returned = yield* awaitIfAsync(change(argument as never));
    if (isPromise(returned)) {
      throw new PathError('ERR_INVALID_ARGUMENT', path, 'the change may be async only under path.async');
    }
    return serializing(path, 'JSON', () => {
      const copier = new JsonCopier(bigint);
      const call = { argument, returned, hasParameter: hasParameter(change) };
      const value = intendedValue(call, document, copier);
      if (value === undefined) throw new TypeError(`JSON has no form for ${typeof returned}`);
      return printDocument(document, matchValues(document, value, copier.originals));
    });
  }
  const ifMissing = options.ifMissing === undefined ? undefined : firstText(options.ifMissing, bigint, path);
  return rewrite(place, edit, { ...options, ifMissing }, compressionByName(path));
}
