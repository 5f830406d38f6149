// One digest of several inputs. docs/formats.md specifies it.
import { Cache } from '../digest/cache.js';
import { DIGEST_RULES, type DigestOptions, requestOf } from '../digest/options.js';
import { recipeOf } from '../digest/recipe.js';
import { digestOfEntries } from '../digest/schemes.js';
import { option, PathError, phrase, quote } from '../errors.js';
import { makeParents } from '../files/write.js';
import type { Place } from '../io/place.js';
import { anchored } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { ANYTHING, FLAG, oneOf, type Rules } from '../options.js';
import { extraText } from './extra.js';
import { type Inputs, parseInputs } from './inputs.js';
import { type InputRequest, type InputScan, scanInputs } from './scan-inputs.js';

/**
 * Options of {@link Path.cacheKey}.
 *
 * @category Options
 */
export interface CacheKeyOptions extends DigestOptions {
  /** Any JSON value that counts too, such as a tool's version. The order of its keys does not count. */
  extra?: unknown;
  /** Let an input match nothing. Default: `false`. */
  allowMissing?: boolean | undefined;
  /** How each entry is hashed. The `content` scheme has no names, and so makes no key. Default: `'manifest'`. */
  scheme?: 'manifest' | 'git' | undefined;
}

export const CACHE_KEY_RULES: Rules<CacheKeyOptions> = {
  ...DIGEST_RULES,
  extra: ANYTHING,
  allowMissing: FLAG,
  scheme: oneOf('manifest', 'git'),
};

export interface KeyRequest extends InputRequest {
  /** The text of the option `extra`. */
  readonly extra: string;
  readonly allowMissing: boolean;
}

export function* keyRequestOf(place: Place, given: Inputs, options: CacheKeyOptions): Task<KeyRequest> {
  const extra = extraText(options.extra, place.path);
  const inputs = yield* parseInputs(place, given);
  const request = yield* requestOf(options, place);
  const recipe = recipeOf(request, place.path);
  yield* requireDirectory(place);
  return {
    directory: yield* anchored(place),
    inputs,
    given: options,
    recipe,
    controls: request.controls,
    label: inputs.wanted.map(({ text }) => text).join('\0'),
    extra,
    allowMissing: options.allowMissing ?? false,
  };
}

/** A mistyped input would give a key that never changes. */
export function refuseMissing({ entries, unmatched }: InputScan, request: KeyRequest): void {
  const { directory, inputs, allowMissing, controls } = request;
  const [missing] = unmatched;
  if (!allowMissing && (missing || inputs.wanted.length === 0)) {
    const problem = missing ? `the input ${quote(missing.text)} matches nothing that is selected` : 'no input is given';
    const reason = phrase`${problem}; if that may be so, pass ${option('allowMissing', true)}`;
    throw new PathError('ERR_EMPTY_SOURCE', directory.path, reason);
  }
  if (!controls.allowEmpty && entries.length === 0) {
    throw new PathError('ERR_EMPTY_SOURCE', directory.path, 'nothing is selected: the inputs have no files');
  }
}

export function* keyOf({ entries }: InputScan, { recipe, extra }: KeyRequest): Task<string> {
  const digest = yield* digestOfEntries({ ...recipe, scheme: 'manifest' }, entries);
  return recipe.algorithm.hex(Buffer.from(`pathsum-key 1\n${digest}\n${extra}\n`));
}

export function* openCache({ controls, recipe }: KeyRequest): Task<Cache | undefined> {
  const cache = yield* Cache.open(controls);
  // Made later, the cache's directory would be one more empty directory in the next key.
  if (cache && recipe.options.emptyDirs) yield* makeParents(cache.place);
  return cache;
}

export function* cacheKey(place: Place, inputs: Inputs, options: CacheKeyOptions): Task<string> {
  const request = yield* keyRequestOf(place, inputs, options);
  const cache = yield* openCache(request);
  const scan = yield* scanInputs(request, { cache });
  refuseMissing(scan, request);
  if (cache) yield* cache.save();
  return yield* keyOf(scan, request);
}
