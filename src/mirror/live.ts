// The errors of a source that is in use, and the advice that they get without `live`.
import { hasCode, isError, option, PathError, phrase } from '../errors.js';
import { isMissing, isOtherKind } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';

const ADVICE = phrase`; for a source that is in use, pass ${option('live', true)}`;

export function changedSinceDigest({ path }: Place): PathError {
  return new PathError('ERR_FILE_CHANGED', path, phrase`changed after it was digested; run the mirror again${ADVICE}`);
}

/** Runs a task that reads `entry`, and reports an entry of another kind than was scanned as a changed one. */
export function* expectingKind<Result>(entry: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    throw isOtherKind(error) ? changedSinceDigest(entry) : error;
  }
}

function pathOf(error: unknown): string | undefined {
  return isError(error) && 'path' in error && typeof error.path === 'string' ? error.path : undefined;
}

/** Whether the error says that this very entry is gone, or is no longer what was scanned. */
export function isGoneOrChanged(error: unknown, entry: Place): boolean {
  return (isMissing(error) || hasCode(error, 'ERR_FILE_CHANGED')) && pathOf(error) === entry.path;
}

/** The system's error about an entry below the source's root keeps its code, and gains the advice. */
export function adviseLive(error: unknown, source: Place): unknown {
  const path = pathOf(error);
  if (path === undefined || !isError(error) || !(isMissing(error) || isOtherKind(error))) return error;
  if (!segmentsBelow(NATIVE, resolved(source.path), resolved(path))?.length) return error;
  const advised = new PathError('ERR_FILE_CHANGED', undefined, [error.message, ...ADVICE]);
  Object.assign(error, { message: advised.message, option: advised.option });
  return Object.defineProperty(error, 'parts', { value: advised.parts });
}

export function* advisingLive<Result>(source: Place, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    throw adviseLive(error, source);
  }
}
