// The walk as the methods that list, copy and remove use it.
import { asError, PathError } from '../errors.js';
import type { FileType } from '../io/directory.js';
import { isGone } from '../io/error-codes.js';
import { collect, type Flow, Item } from '../io/flow.js';
import { above, nameOf, type Place } from '../io/place.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import { all, isPromise, awaitIfAsync, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { splitGlobs } from '../pure/glob.js';
import { listedChildOf } from '../pure/navigation.js';
import { isDots } from '../pure/parts.js';
import { conditionsOf } from './conditions.js';
import { refuseNamedDirectories } from './named-directories.js';
import { scopeOf } from './normal-form.js';
import type { FileSelection, Scope, WalkOptions } from './options.js';
import { Selection } from './selection.js';
import { Subtrees } from './subtrees.js';
import { hasVanished, type WalkEntry, type WalkerOptions } from './walk-entry.js';
import { Walker } from './walker.js';

/** How a scope is walked. A directory that has gone since it was seen counts as empty. */
export function walkerOptionsOf({ chosen, onError, signal }: Scope, selection: Selection): WalkerOptions {
  return {
    selection,
    symlinks: chosen.symlinks,
    signal,
    fail(_, error) {
      if (hasVanished(error)) return;
      if (!onError) throw error;
      onError(asError(error));
    },
  };
}

function selectionFor(root: Place, { chosen }: Scope, ...more: FileSelection[]): Task<Selection> {
  return Selection.of(root, [chosen, ...more]);
}

/** Whether a walk would enter a directory, which need not exist. The ignore files and mount points on the way count. */
export function* wouldEnter(root: Place, scope: Scope, directory: string): Task<boolean> {
  const selection = yield* selectionFor(root, scope);
  if (!selection.enters(directory)) return false;
  const within = new Subtrees([directory]);
  const walker = new Walker(root, { selection, within, isLazy: true, fail: () => undefined });
  for (let run = yield* walker.next(); run; run = yield* walker.next()) {
    if (run.some(({ path }) => path === directory)) break;
  }
  return walker.selectionSoFar().enters(directory);
}

/** Whether an entry that a walk gave is selected. A directory may have come only because it is entered. */
export function isSelected(entry: WalkEntry, selection: Selection): boolean {
  return entry.type !== 'directory' || selection.selectsDirectory(entry);
}

interface ListingOptions extends Pick<WalkOptions<string>, 'prune' | 'followSymlinks'> {
  readonly type?: FileType | undefined;
  readonly onlyChildren?: boolean;
}

/** The paths, a few at a time. A directory is read only after all that comes before it has been taken. */
function* listInBatches(root: Place, scope: Scope, options: ListingOptions): Flow<string[]> {
  const { type, prune, followSymlinks, onlyChildren } = options;
  const selection = yield* selectionFor(root, scope, onlyChildren ? { maxDepth: 1 } : {});
  if (scope.chosen.maxDepth === 0) return;
  const follows = followSymlinks ? (): Task<boolean> => awaitIfAsync(true) : undefined;
  const walker = new Walker(root, { ...walkerOptionsOf(scope, selection), order: 'name', isLazy: true, follows });
  const prefix = listedChildOf(NATIVE, root.path, '');
  for (let run = yield* walker.next(); run; run = yield* walker.next()) {
    let paths: string[] = [];
    for (const entry of run) {
      const path = prefix + NATIVE.unify(entry.spelling);
      if (prune && entry.type === 'directory') {
        yield new Item(paths);
        paths = [];
        const isPruned = yield* awaitIfAsync(prune(path));
        // A promise is truthy, and would leave out every directory.
        if (isPromise(isPruned)) {
          throw new PathError('ERR_INVALID_OPTION', root.path, "option 'prune' may be async only under path.async");
        }
        if (isPruned) {
          walker.skipDirectory(entry);
          continue;
        }
      }
      const hasType = type === undefined || type === entry.type;
      if (hasType && isSelected(entry, selection)) paths.push(path);
    }
    yield new Item(paths);
  }
}

export function walk(root: Place, options: WalkOptions<string>): Flow<string[]> {
  // What can be refused without the disk is refused at the call, and not when the first path is asked for.
  if (options.glob !== undefined) splitGlobs(options.glob, root.path);
  conditionsOf({ filter: options.filter }, root.path);
  function* batches(): Flow<string[]> {
    yield* listInBatches(root, yield* scopeOf(options, root), options);
  }
  return batches();
}

export function* listChildren(directory: Place, scope: Scope = { chosen: {} }, type?: FileType): Task<string[]> {
  const batches = yield* collect(listInBatches(directory, scope, { type, onlyChildren: true }));
  return batches.flat();
}

export function* listSiblings(place: Place): Task<string[]> {
  const own = isDots(nameOf(place)) ? yield* realPlace(place) : place;
  const parent = above(own);
  if (parent.path === own.path) return [];
  const self = listedChildOf(NATIVE, parent.path, nameOf(own));
  const children = yield* listChildren(parent);
  return children.filter((path) => path !== self);
}

/** All that is selected and no directory, the directories that hold any of it, and those that are selected and empty. */
export function* listSelected(root: Place, scope: Scope, order?: 'name'): Task<WalkEntry[]> {
  const selection = yield* selectionFor(root, scope);
  yield* refuseNamedDirectories([root], scope.chosen);
  const options = walkerOptionsOf(scope, selection);
  const entries: WalkEntry[] = [];
  const empty = new Set<string>();
  const unreadable = new Set<string>();
  const walker = new Walker(root, {
    ...options,
    order,
    onEmpty: (path) => empty.add(path),
    fail(path, error) {
      unreadable.add(path);
      options.fail(path, error);
    },
  });
  yield* walker.each((entry) => entries.push(entry));
  if (walker.selectionSoFar().selectsAll && scope.chosen.symlinks !== 'skip') {
    return unreadable.size === 0 ? entries : entries.filter(({ path }) => !unreadable.has(path));
  }
  const countsItself = (entry: WalkEntry): boolean => {
    if (entry.type !== 'directory') return true;
    // A filter speaks of files alone, and so selects no directory.
    return empty.has(entry.path) && !scope.chosen.filter && selection.selectsDirectory(entry);
  };
  const holders = new Set<string>();
  for (const { path } of entries.filter(countsItself)) addAncestors(holders, path);
  return entries.filter((entry) => holders.has(entry.path) || countsItself(entry));
}

export function* totalSize(root: Place, scope: Scope): Task<number> {
  const own = yield* root.fs.stat(root.path);
  if (!own.isDirectory()) return own.size;
  const options = walkerOptionsOf(scope, yield* selectionFor(root, scope));
  yield* refuseNamedDirectories([root], scope.chosen);
  const walker = new Walker(root, options);
  let total = 0;
  function* add({ path, spelling }: WalkEntry): Task<void> {
    try {
      const { size } = yield* root.fs.stat(placeIn(root, spelling).path);
      total += size;
    } catch (error) {
      if (!isGone(error)) options.fail(path, error);
    }
  }
  for (let run = yield* walker.next(); run; run = yield* walker.next()) {
    const files = run.filter(({ type }) => type === 'file');
    yield* all(files, add);
  }
  return total;
}
