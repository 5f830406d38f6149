// Whether two names are one name on a disk that ignores letter case or Unicode form.
import { readDirectory } from './directory.js';
import { isDenied } from './error-codes.js';
import type { Place } from './place.js';
import { attempt, type Task } from './task.js';

/** A form that is equal for any two names which some disk takes for one. */
export function foldedName(name: string): string {
  const isAscii = !/[^\0-\x7f]/.test(name);
  return isAscii ? name.toLowerCase() : name.normalize('NFD').toUpperCase().toLowerCase();
}

/**
 * Whether two names, each of which leads to something in the directory, lead to the same entry of it. They do if they
 * differ only in case or form, and the directory does not list both.
 */
export function* isSameExistingName(directory: Place, left: string, right: string): Task<boolean> {
  if (left === right) return true;
  const folded = foldedName(left);
  if (folded !== foldedName(right)) return false;
  const entries = yield* attempt(readDirectory(directory), isDenied);
  const listed = new Set(entries?.map(({ name }) => name.normalize('NFD')));
  const exactlyListed = new Set(entries?.map(({ name }) => name));
  if (exactlyListed.has(left) && exactlyListed.has(right)) return false;
  // A disk that lists another form than it was given may still tell upper from lower case.
  const leftForm = left.normalize('NFD');
  const rightForm = right.normalize('NFD');
  return leftForm === rightForm || !listed.has(leftForm) || !listed.has(rightForm);
}
