// The readers' answer for a file that does not exist.
import { isMissing } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { ANYTHING, checkOptions, type Rules } from '../options.js';

/**
 * The option of the readers that stands in for a missing file.
 *
 * @category Options
 */
export interface IfMissing<Fallback> {
  /** The result if the file does not exist. Any other failure throws. */
  ifMissing: Fallback;
}

/** A reader's options, and the function that reads. */
export interface Reader<Options> {
  readonly rules: Rules<Options>;
  read(place: Place, options: Options): Task<unknown>;
}

function* orElse(place: Place, task: Task<unknown>, fallback: unknown): Task<unknown> {
  try {
    return yield* task;
  } catch (error) {
    // The fallback is for this file alone. A registered loader may have failed to find another one.
    if (isMissing(error) && Reflect.get(error as object, 'path') === place.path) return fallback;
    throw error;
  }
}

/** For a call whose only option is `ifMissing`. */
export function orIfMissing<Value>(place: Place, task: Task<Value>, options: object | undefined): Task<Value> {
  return readWith({ rules: {}, read: () => task }, place, options);
}

/** Checks the options and reads. The caller states the type of the result, and nothing checks it. */
export function readWith<Options extends object, Value>(
  reader: Reader<Options>,
  place: Place,
  options: Options | undefined,
): Task<Value> {
  // Most calls have no options, and are spared the copy of the rules.
  const rules = options ? { ...reader.rules, ifMissing: ANYTHING } : reader.rules;
  const checked = checkOptions(options, rules, place.path);
  const task = reader.read(place, checked);
  const withFallback = 'ifMissing' in checked ? orElse(place, task, checked.ifMissing) : task;
  return withFallback as Task<Value>;
}
