// `rewriteJson`: from what the caller's function does to the value that it means.
import { util } from '../../builtins.js';
import { PathError } from '../../errors.js';
import type { Place } from '../../io/place.js';
import { isPromise, settle, type Task } from '../../io/task.js';
import { FLAG, type Rules, show, TEXT } from '../../options.js';
import { compressionByName } from '../compression.js';
import { rewrite, type WriteOptions } from '../write-text.js';
import { type ExactOptions, isContainer, NESTED_RULES, serializing } from './format.js';
import { editJson, isSameJson } from './json-edit.js';
import { parseJson, refuseUnwritable } from './json.js';

/**
 * Options of {@link Path.rewriteJson}.
 *
 * @category Options
 */
export interface RewriteJsonOptions
  extends Pick<WriteOptions, 'encoding' | 'atomic'>, Pick<ExactOptions, 'bigint' | 'maxDepth'> {
  /** With `false`, comments and trailing commas are refused. Default: `true`. */
  comments?: boolean | undefined;
}

export const REWRITE_JSON_RULES: Rules<RewriteJsonOptions> = {
  encoding: TEXT,
  atomic: FLAG,
  bigint: FLAG,
  comments: FLAG,
  maxDepth: NESTED_RULES.maxDepth,
};

/** The value as `JSON.stringify` sees it. Numbers are judged only if they come to be written. */
function asJson(given: unknown, key: string, allowsBigints: boolean, holders = new Set<object>()): unknown {
  const toJSON: unknown = isContainer(given) ? Reflect.get(given, 'toJSON') : undefined;
  const own: unknown = typeof toJSON === 'function' ? toJSON.call(given, key) : given;
  const value: unknown = util.types.isBoxedPrimitive(own) ? (own as object).valueOf() : own;
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value === 'bigint' && !allowsBigints) {
    throw new TypeError(`a bigint (at key '${key}') needs { bigint: true }`);
  }
  if (!isContainer(value)) return value;
  refuseUnwritable(key, value);
  if (holders.has(value)) throw new TypeError(`it holds itself (at key '${key}')`);
  holders.add(value);
  const inner = (item: unknown, name: string | number): unknown => asJson(item, String(name), allowsBigints, holders);
  const result = Array.isArray(value)
    ? Array.from(value, (item, index) => inner(item, index) ?? null)
    : Object.fromEntries(
        Object.entries(value)
          .map(([name, item]) => [name, inner(item, name)] as const)
          .filter(([, item]) => item !== undefined),
      );
  holders.delete(value);
  return result;
}

function holds(container: object, part: unknown): boolean {
  return Object.values(container).some((item) => isContainer(item) && (item === part || holds(item, part)));
}

export function rewriteJson(place: Place, change: (value: never) => unknown, options: RewriteJsonOptions): Task<void> {
  const { path } = place;
  const { comments = true, bigint = false } = options;
  function* edit(text: string): Task<string> {
    const before = parseJson(text, path, { ...options, comments });
    const given = parseJson(text, path, { ...options, comments });
    const returned = yield* settle(change(given as never));
    if (isPromise(returned)) {
      throw new PathError('ERR_INVALID_ARGUMENT', path, 'the change may be async only under path.async');
    }
    return serializing(path, 'JSON', () => {
      const changed = asJson(given, '', bigint);
      // `(json) => (json.version = '2')` returns the version, which is not meant to become the whole file.
      const isByProduct =
        returned !== undefined &&
        change.length > 0 &&
        isContainer(given) &&
        (!isContainer(returned) || holds(given, returned));
      if (isByProduct && isSameJson(before, changed)) {
        const reason = `the change left the value as it was, and returned ${show(returned)}; put its body in braces, or return a whole new value`;
        throw new PathError('ERR_INVALID_ARGUMENT', path, reason);
      }
      const after =
        returned === undefined || returned === given || isByProduct ? changed : asJson(returned, '', bigint);
      if (after === undefined) throw new TypeError(`JSON has no form for ${typeof returned}`);
      return editJson(text, before, after);
    });
  }
  return rewrite(place, edit, options, compressionByName(path));
}
