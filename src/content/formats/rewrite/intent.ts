// The caller's function may change its argument, return a new value, or both. An arrow function also returns things by
// accident: `(json) => json.files.pop()` returns one file. This module tells which value is meant for the whole file.
import { PathError } from '../../../errors.js';
import { show } from '../../../options.js';
import { isContainer } from '../format.js';
import { fieldOf, fingerprint, isSameJson, type JsonCopier } from '../json-values.js';
import type { OldDocument } from './old-document.js';

export interface Call {
  /** The value that the function was given, as it is after the call. */
  readonly argument: unknown;
  readonly returned: unknown;
  /** Whether the function declares a parameter. `() => value` can only mean its result. */
  readonly hasParameter: boolean;
}

/** `length` counts neither a rest parameter nor one with a default, and wrappers take their arguments so, or as `arguments`. */
export function hasParameter(change: (value: never) => unknown): boolean {
  if (change.length > 0) return true;
  const source = Function.prototype.toString.call(change);
  const hasEmptyList = /^[^(]*\(\s*\)/.test(source);
  return !hasEmptyList || /^(?:async )?function\b.*\barguments\b/s.test(source);
}

/** Whether the container, or any array or object within it, passes the test. */
function hasContainer(container: object, test: (part: object) => boolean, seen = new Set<object>()): boolean {
  if (seen.has(container)) return false;
  seen.add(container);
  return (
    test(container) || Object.values(container).some((item) => isContainer(item) && hasContainer(item, test, seen))
  );
}

function holds(container: object, part: unknown): boolean {
  return hasContainer(container, (candidate) => candidate === part);
}

/** The items of `items` that are left when each of `others` has cancelled one equal item. */
function without(items: readonly unknown[], others: readonly unknown[]): unknown[] {
  const counts = new Map<string, number>();
  for (const key of others.map(fingerprint)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const left: unknown[] = [];
  for (const item of items) {
    const key = fingerprint(item);
    const count = counts.get(key) ?? 0;
    if (count === 0) left.push(item);
    else counts.set(key, count - 1);
  }
  return left;
}

function hasAllKeys(whole: unknown, model: unknown): boolean {
  if (!isContainer(whole) || !isContainer(model) || Array.isArray(whole) || Array.isArray(model)) return false;
  return Object.keys(model).every((key) => Object.hasOwn(whole, key));
}

/** Whether `result` has every key or item of `changed`, as a copy with additions does. */
function keepsAll(result: unknown, changed: unknown): boolean {
  if (!Array.isArray(result) || !Array.isArray(changed)) return hasAllKeys(result, changed);
  return without(changed, result).length === 0 || changed.every((item, index) => hasAllKeys(result[index], item));
}

/** Whether `result` holds only items that were taken out of the array, as the result of `splice` does. */
function isRemovedItems(result: unknown, before: unknown, changed: unknown): boolean {
  if (!Array.isArray(result) || !Array.isArray(before) || !Array.isArray(changed)) return false;
  return without(result, without(before, changed)).length === 0;
}

/** Whether each result is the item of `list` at its position, or lies within that item. */
function isTakenFrom(list: object, results: unknown[]): boolean {
  if (!Array.isArray(list) || list.length !== results.length) return false;
  return results.every((result, index) => {
    const item = fieldOf(list, index);
    return item === result || (isContainer(item) && hasContainer(item, (part) => Object.values(part).includes(result)));
  });
}

/**
 * Whether `returned` is what `splice` gives when it finds nothing to remove, or what a `map` that assigns gives when the
 * values were set already. Both happen when a script runs for the second time.
 */
function isResultOfIdleEdit(argument: object, returned: object): boolean {
  if (!Array.isArray(returned)) return false;
  if (!Array.isArray(argument)) {
    const isEmpty = returned.length === 0 && Object.keys(argument).length > 0;
    return isEmpty || hasContainer(argument, (list) => isTakenFrom(list, returned));
  }
  // If the file is an array, a `map` may well be meant as its new value, unless it gives one constant.
  const isConstant = returned.length > 1 && returned.every((result) => result === returned[0]);
  return isConstant && argument.every((item) => item !== returned[0]) && isTakenFrom(argument, returned);
}

function afterNoChange(argument: object, call: Call, path: string): unknown {
  const { returned } = call;
  const isAccident = !isContainer(returned) || holds(argument, returned) || isResultOfIdleEdit(argument, returned);
  if (!call.hasParameter || !isAccident) return returned;
  const reason = `the change left the value as it was, and returned ${show(returned)}; put its body in braces, or return a whole new value`;
  throw new PathError('ERR_INVALID_ARGUMENT', path, reason);
}

/** The value for the whole file, as a copy made by `copier`. */
export function intendedValue(call: Call, document: OldDocument, copier: JsonCopier): unknown {
  const { argument, returned } = call;
  if (returned === undefined || returned === argument) return copier.copy(argument);
  if (!isContainer(argument)) return copier.copy(returned);
  const before = document.root.value;
  const changed = copier.copy(argument);
  if (isSameJson(before, changed)) return copier.copy(afterNoChange(argument, call, document.path));

  const isPart = !isContainer(returned) || document.byIdentity.has(returned) || holds(argument, returned);
  if (isPart) return changed;
  if (holds(returned, argument)) return copier.copy(returned);
  // An array from a function that was given an object comes from a method such as `splice` or `map`.
  if (Array.isArray(returned) && !Array.isArray(argument)) return changed;
  const result = copier.copy(returned);
  if (isRemovedItems(result, before, changed)) return changed;
  if (keepsAll(result, changed)) return result;
  const reason =
    `the change both altered the value that it was given and returned ${show(returned)}, which lacks parts of it; ` +
    'to keep the altered value, put its body in braces; to keep the result, work on a copy';
  throw new PathError('ERR_INVALID_ARGUMENT', document.path, reason);
}
