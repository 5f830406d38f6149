// Skipping work whose inputs and outputs are as its last good run had them.
import type { Cache } from '../digest/cache.js';
import type { Stamp } from '../digest/reading.js';
import { hasCode, optionNamed, PathError, phrase } from '../errors.js';
import { refuseSlash } from '../files/transfer.js';
import { makeParents } from '../files/write.js';
import { isDenied } from '../io/error-codes.js';
import { type Place, placeOf } from '../io/place.js';
import { anchored, realPlace } from '../io/resolve.js';
import { isUnchanged } from '../io/status.js';
import { attempt, awaitIfAsync, isPromise, type Task, undoing } from '../io/task.js';
import { isTemporaryName } from '../io/temporary-name.js';
import { PATH, type Rules } from '../options.js';
import { encodeName } from '../pure/names.js';
import type { PathLike } from '../pure/text.js';
import { keepingOnly } from '../select/conditions.js';
import {
  CACHE_KEY_RULES,
  type CacheKeyOptions,
  keyOf,
  type KeyRequest,
  keyRequestOf,
  openCache,
  refuseMissing,
} from './cache-key.js';
import { INPUTS, type Inputs } from './inputs.js';
import { afterEnd, afterStart, newRun, type Outcome, releaseRun, type StepState } from './runs.js';
import { type InputScan, scanInputs } from './scan-inputs.js';
import { readStamp, updateStamp } from './stamp.js';

/**
 * A step of a build, for {@link Path.runIfChanged}. The options of a cache key apply to the inputs.
 *
 * @category Options
 */
export interface StepOptions extends CacheKeyOptions {
  /** What the step reads, as {@link Path.cacheKey} takes it. */
  inputs: Inputs;
  /** What it writes, in the same form. The selection does not apply to these. Default: nothing. */
  outputs?: Inputs | undefined;
  /** The file that remembers the last good run. It is a path like any other, and is never an input or an output. */
  stamp: PathLike;
}

export const STEP_RULES: Rules<StepOptions> = { ...CACHE_KEY_RULES, inputs: INPUTS, outputs: INPUTS, stamp: PATH };

/** Another process may be replacing the stamp at this moment. */
const NOT_TEMPORARY = keepingOnly(({ name }) => !isTemporaryName(name));

export function asyncRunRefusal(path: string): PathError {
  return new PathError('ERR_INVALID_ARGUMENT', path, 'the function to run may be async only under path.async');
}

/** A request under which what cannot be read is no error, but makes the scan less than whole. */
function lenient(request: KeyRequest): KeyRequest {
  return { ...request, controls: { ...request.controls, onError: () => undefined, onProgress: undefined } };
}

/** The change time counts too, since a file that is put back from a backup has its old modification time. */
function isUntouched(before: Stamp, after: Stamp | undefined): boolean {
  return isUnchanged(before, after) && before.ctimeMs === after?.ctimeMs;
}

/** The cache that the caller has named, unless that is the stamp, which holds a cache anyway. */
function* openOtherCache(request: KeyRequest, stamp: Place): Task<Cache | undefined> {
  const { cache } = request.controls;
  if (!cache) return undefined;
  const realCache = yield* realPlace(cache);
  const realStamp = yield* realPlace(stamp);
  const isStamp = realCache.fs.volume === realStamp.fs.volume && realCache.path === realStamp.path;
  return isStamp ? undefined : yield* openCache(request);
}

class Step {
  constructor(
    private readonly inputs: KeyRequest,
    private readonly outputs: KeyRequest,
    private readonly stamp: Place,
    private readonly stampCache: Cache,
    /** The cache that the caller has named. It takes the place of the one in the stamp. */
    private readonly namedCache: Cache | undefined,
  ) {}

  private scan(request: KeyRequest): Task<InputScan> {
    const cache = this.namedCache ?? this.stampCache;
    return scanInputs(request, { cache, hidden: [this.stamp], conditions: [NOT_TEMPORARY], withStamps: true });
  }

  private *save(change: (state: StepState) => StepState): Task<void> {
    if (this.namedCache) yield* this.namedCache.save();
    yield* updateStamp(this.stamp, this.stampCache, change);
  }

  /** There is no key while an output is missing or unreadable. So a mistyped output never lets the step be skipped. */
  private *keyOfOutputs(): Task<string | undefined> {
    const scan = yield* this.scan(this.outputs);
    const isComplete = scan.isWhole && (this.outputs.allowMissing || scan.unmatched.length === 0);
    return isComplete ? yield* keyOf(scan, this.outputs) : undefined;
  }

  /** Keeps the new times of files that were only touched, so that they are not read again. */
  private *keepReadings(): Task<void> {
    if (this.namedCache) yield* this.namedCache.save();
    if (!this.stampCache.hasChanged) return;
    const update = updateStamp(this.stamp, this.stampCache, (state) => state);
    yield* attempt(update, (error) => isDenied(error) || hasCode(error, 'EROFS'));
  }

  /** For two scans with one key, a digest of the names of the files that were written to between them. */
  private touchedBetween(before: InputScan, after: InputScan): string | undefined {
    const touched = before.entries.filter(
      ({ stamp }, index) => stamp && !isUntouched(stamp, after.entries[index]?.stamp),
    );
    if (touched.length === 0) return undefined;
    return this.inputs.recipe.algorithm.hex(encodeName(touched.map(({ path }) => path).join('\0')));
  }

  private *perform(work: () => unknown, before: InputScan, key: string): Task<Outcome | undefined> {
    const result = yield* awaitIfAsync(work());
    if (isPromise(result)) throw asyncRunRefusal(this.inputs.directory.path);
    // The work may have removed the stamp's directory, which would come back as one more empty one.
    yield* makeParents(this.stamp);
    const after = yield* this.scan(lenient(this.inputs));
    const keyAfter = yield* keyOf(after, this.inputs);
    if (!before.isWhole || !after.isWhole || keyAfter !== key) return undefined;
    const outputs = yield* this.keyOfOutputs();
    return outputs === undefined ? undefined : { outputs, touched: this.touchedBetween(before, after) };
  }

  *runUnless(good: StepState['good'], work: () => unknown): Task<boolean> {
    const before = yield* this.scan(this.inputs);
    refuseMissing(before, this.inputs);
    const key = yield* keyOf(before, this.inputs);
    if (before.isWhole && good?.inputs === key) {
      const outputs = yield* this.keyOfOutputs();
      if (outputs === good.outputs) {
        yield* this.keepReadings();
        return false;
      }
    }
    const run = newRun(key);
    const end = (outcome?: Outcome): Task<void> => this.save((state) => afterEnd(state, run, outcome));
    try {
      // The last good run is forgotten first, so that nothing needs to be done if this one is killed.
      yield* this.save((state) => afterStart(state, run));
      const outcome = yield* undoing(this.perform(work, before, key), end);
      yield* end(outcome);
    } finally {
      releaseRun(run);
    }
    return true;
  }
}

export function* runIfChanged(place: Place, options: StepOptions, work: () => unknown): Task<boolean> {
  for (const name of ['inputs', 'stamp'] as const) {
    const given: Partial<StepOptions> = options;
    if (given[name] !== undefined) continue;
    throw new PathError('ERR_INVALID_OPTION', place.path, phrase`a step needs ${optionNamed(name, 'the option ')}`);
  }
  const { algorithm, allowMissing, threads, signal } = options;
  const named = placeOf(options.stamp, place.fs);
  refuseSlash(named, 'name the stamp itself');
  const inputs = yield* keyRequestOf(place, options.inputs, options);
  const outputOptions = { algorithm, allowMissing, threads, signal, modes: true, emptyDirs: true };
  const outputs = yield* keyRequestOf(place, options.outputs ?? [], outputOptions);
  const stamp = yield* anchored(named);
  const { state, cache } = yield* readStamp(stamp);
  const namedCache = yield* openOtherCache(inputs, stamp);
  if (inputs.recipe.options.emptyDirs) yield* makeParents(stamp);
  // In the stamp, these labels keep the readings when the lists change. A cache may serve other steps too.
  const labelled = (request: KeyRequest, label: string): KeyRequest => (namedCache ? request : { ...request, label });
  const step = new Step(labelled(inputs, 'inputs'), labelled(lenient(outputs), 'outputs'), stamp, cache, namedCache);
  return yield* step.runUnless(state.good, work);
}
