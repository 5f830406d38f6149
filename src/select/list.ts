// The walk as the methods that list, copy and remove use it.
import { asError, hasCode } from '../errors.js';
import type { FileType } from '../io/directory.js';
import { isGone } from '../io/error-codes.js';
import { collect, type Flow, Item } from '../io/flow.js';
import { above, nameOf, type Place } from '../io/place.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import { all, settle, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { listedChildOf } from '../pure/navigation.js';
import { isDots } from '../pure/parts.js';
import type { FileSelection, Scope } from './options.js';
import { Selection, withRelativeExcludes } from './selection.js';
import { type WalkEntry, Walker, type WalkRules } from './walker.js';

/** The rules of a walk over a scope. A directory that has gone since it was seen counts as empty. */
export function rulesFor({ chosen, onError, signal }: Scope, selection: Selection): WalkRules {
  return {
    selection,
    symlinks: chosen.symlinks,
    signal,
    fail(_, error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR') && Reflect.get(error as object, 'syscall') !== 'stat') return;
      if (!onError) throw error;
      onError(asError(error));
    },
  };
}

export function* selectionFor(root: Place, { chosen }: Scope, ...more: FileSelection[]): Task<Selection> {
  return yield* Selection.of(root, [yield* withRelativeExcludes(chosen, root), ...more]);
}

/** Whether a method that lists gives this entry. */
export function isListed({ path, type }: WalkEntry, selection: Selection, wanted: FileType | undefined): boolean {
  return (wanted ?? type) === type && (type !== 'directory' || selection.lists(path));
}

/** The text of the paths below `root`, less their relative paths. */
export function prefixOf(root: Place): string {
  return listedChildOf(NATIVE, root.path, '');
}

export interface Walking {
  readonly type: FileType | undefined;
  readonly prune?: ((path: string) => unknown) | undefined;
  readonly followSymlinks?: boolean | undefined;
  readonly onlyChildren?: boolean;
}

/** The paths, a few at a time. A directory is read only after all that comes before it has been taken. */
export function* walk(
  root: Place,
  scope: Scope,
  { type, prune, followSymlinks, onlyChildren }: Walking,
): Flow<string[]> {
  const selection = yield* selectionFor(root, scope, onlyChildren ? { maxDepth: 1 } : {});
  if (scope.chosen.maxDepth === 0) return;
  const follows = followSymlinks ? (): Task<boolean> => settle(true) : undefined;
  const walker = new Walker(root, { ...rulesFor(scope, selection), order: 'name', isLazy: true, follows });
  const prefix = prefixOf(root);
  for (let run; (run = yield* walker.next());) {
    let paths: string[] = [];
    for (const entry of run) {
      const path = prefix + NATIVE.unify(entry.spelling);
      if (prune && entry.type === 'directory') {
        yield new Item(paths);
        paths = [];
        if (yield* settle(prune(path))) {
          entry.enters = false;
          continue;
        }
      }
      if (isListed(entry, selection, type)) paths.push(path);
    }
    yield new Item(paths);
  }
}

export function* listChildren(directory: Place, scope: Scope = { chosen: {} }, type?: FileType): Task<string[]> {
  return (yield* collect(walk(directory, scope, { type, onlyChildren: true }))).flat();
}

export function* listSiblings(place: Place): Task<string[]> {
  const own = isDots(nameOf(place)) ? yield* realPlace(place) : place;
  const parent = above(own);
  if (parent.path === own.path) return [];
  const self = listedChildOf(NATIVE, parent.path, nameOf(own));
  return (yield* listChildren(parent)).filter((path) => path !== self);
}

/** All that is selected and no directory, the directories that hold any of it, and those that are selected and empty. */
export function* listSelected(root: Place, scope: Scope, order?: 'name'): Task<WalkEntry[]> {
  const selection = yield* selectionFor(root, scope);
  const entries: WalkEntry[] = [];
  yield* new Walker(root, { ...rulesFor(scope, selection), order }).each((entry) => entries.push(entry));
  if (selection.takesAll && scope.chosen.symlinks !== 'skip') {
    return entries.filter(({ type, enters }) => enters || type !== 'directory');
  }
  const needed = new Set<string>();
  // A filter speaks of files alone, and so selects no directory.
  const countsItself = ({ path, type, isEmpty }: WalkEntry): boolean =>
    type !== 'directory' || (isEmpty && !scope.chosen.filter && selection.lists(path));
  for (const entry of entries) if (countsItself(entry)) addAncestors(needed, entry.path);
  return entries.filter((entry) => needed.has(entry.path) || countsItself(entry));
}

export function* totalSize(root: Place, scope: Scope): Task<number> {
  const own = yield* root.fs.stat(root.path);
  if (!own.isDirectory()) return own.size;
  const selection = yield* selectionFor(root, scope);
  const rules = rulesFor(scope, selection);
  const walker = new Walker(root, rules);
  let total = 0;
  function* add({ path, spelling }: WalkEntry): Task<void> {
    try {
      const { size } = yield* root.fs.stat(placeIn(root, spelling).path);
      total += size;
    } catch (error) {
      if (!isGone(error)) rules.fail(path, error);
    }
  }
  for (let run; (run = yield* walker.next());) {
    yield* all(
      run.filter(({ type }) => type === 'file'),
      add,
    );
  }
  return total;
}
