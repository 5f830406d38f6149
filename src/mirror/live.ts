// A source that is in use.
import type { Reading } from '../digest/reading.js';
import { hasCode, isError, option, PathError, phrase } from '../errors.js';
import { unlinkIfAny } from '../files/remove.js';
import { isMissing } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { isUnchanged, statIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';

const ADVICE = phrase`; for a source that is in use, pass ${option('live', true)}`;
const READS = 3;

export function changedSinceDigest({ path }: Place): PathError {
  return new PathError('ERR_FILE_CHANGED', path, phrase`changed after it was digested; run the mirror again${ADVICE}`);
}

/** Whether the error says that something below the source's root is gone. */
export function isVanished(error: unknown, source: Place): error is Error {
  const path: unknown = isError(error) && isMissing(error) ? Reflect.get(error, 'path') : undefined;
  return typeof path === 'string' && !!segmentsBelow(NATIVE, resolved(source.path), resolved(path))?.length;
}

/** The system's error keeps its code, and gains the advice. */
export function adviseLive(error: unknown, source: Place): unknown {
  if (!isVanished(error, source)) return error;
  const { message, option: name, parts } = new PathError('ERR_FILE_CHANGED', undefined, [error.message, ...ADVICE]);
  return Object.defineProperty(Object.assign(error, { message, option: name }), 'parts', { value: parts });
}

export function* advisingLive<Result>(source: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    throw adviseLive(error, source);
  }
}

/** Copies until the file stays the same for the length of a copy, or else takes the last as it was read. */
export function* copyUnsteady(from: Place, temporary: Place, copy: () => Task<Reading>): Task<Reading> {
  for (let reads = 1; ; reads++) {
    const before = yield* statIfAny(from);
    const reading = yield* attempt(copy(), (error) => reads < READS && hasCode(error, 'ERR_FILE_CHANGED'));
    if (reading && (reads === READS || (before && isUnchanged(before, yield* statIfAny(from))))) return reading;
    yield* unlinkIfAny(temporary);
  }
}
