// The walk as the methods that list, copy and remove use it.
import { asError, PathError } from '../errors.js';
import type { FileType } from '../io/directory.js';
import { isGone } from '../io/error-codes.js';
import { collect, type Flow, Item } from '../io/flow.js';
import { above, nameOf, type Place } from '../io/place.js';
import { addAncestors, childIn, placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import { all, isPromise, awaitIfAsync, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { splitGlobs } from '../pure/glob.js';
import { listedChildOf } from '../pure/navigation.js';
import { isDots } from '../pure/parts.js';
import { conditionsOf, type OpenDirectory } from './conditions.js';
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

/**
 * Gives the paths of a walk's entries, joined onto `root`. The engine holds a joined text as a pair of its parts, so
 * entries of one directory share all but their names. The walk must not normalize names.
 */
export function pathsBelow(root: string): (entry: WalkEntry) => string {
  const rootPrefix = listedChildOf(NATIVE, root, '');
  let latest: OpenDirectory | undefined;
  let prefix = '';
  return ({ parent, name }) => {
    if (parent !== latest) prefix = rootPrefix + NATIVE.unify(childIn(parent.path, ''));
    latest = parent;
    return prefix + NATIVE.unify(name);
  };
}

interface ListingOptions<Value> extends Pick<WalkOptions<Value>, 'prune' | 'followSymlinks'> {
  readonly type?: FileType | undefined;
  readonly onlyChildren?: boolean;
}

/** The paths, a few at a time. A directory is read only after all that comes before it has been taken. */
function* listInBatches<Value>(
  root: Place,
  scope: Scope,
  options: ListingOptions<Value>,
  valueOf: (path: string) => Value,
): Flow<Value[]> {
  const { type, prune, followSymlinks, onlyChildren } = options;
  const selection = yield* selectionFor(root, scope, onlyChildren ? { maxDepth: 1 } : {});
  if (scope.chosen.maxDepth === 0) return;
  const follows = followSymlinks ? (): Task<boolean> => awaitIfAsync(true) : undefined;
  const walker = new Walker(root, { ...walkerOptionsOf(scope, selection), order: 'name', isLazy: true, follows });
  const pathOf = pathsBelow(root.path);

  function valuesOf(entries: readonly WalkEntry[]): Value[] {
    const values: Value[] = [];
    for (const entry of entries) {
      const hasType = type === undefined || type === entry.type;
      if (hasType && isSelected(entry, selection)) values.push(valueOf(pathOf(entry)));
    }
    return values;
  }

  function* pruned(run: readonly WalkEntry[], isUnwanted: (value: Value) => unknown): Flow<Value[]> {
    let entries: WalkEntry[] = [];
    for (const entry of run) {
      if (entry.type === 'directory') {
        yield new Item(valuesOf(entries));
        entries = [];
        const isPruned = yield* awaitIfAsync(isUnwanted(valueOf(pathOf(entry))));
        // A promise is truthy, and would leave out every directory.
        if (isPromise(isPruned)) {
          throw new PathError('ERR_INVALID_OPTION', root.path, "option 'prune' may be async only under path.async");
        }
        if (isPruned) {
          walker.skipDirectory(entry);
          continue;
        }
      }
      entries.push(entry);
    }
    yield new Item(valuesOf(entries));
  }

  for (let run = yield* walker.next(); run; run = yield* walker.next()) {
    if (prune) yield* pruned(run, prune);
    else yield new Item(valuesOf(run));
  }
}

/** `valueOf` makes what the walk gives, and what `prune` is asked about, of a path's text. */
export function walk<Value>(root: Place, options: WalkOptions<Value>, valueOf: (path: string) => Value): Flow<Value[]> {
  // What can be refused without the disk is refused at the call, and not when the first path is asked for.
  if (options.glob !== undefined) splitGlobs(options.glob, root.path);
  conditionsOf({ filter: options.filter }, root.path);
  function* batches(): Flow<Value[]> {
    yield* listInBatches(root, yield* scopeOf(options, root), options, valueOf);
  }
  return batches();
}

export function* listChildren(directory: Place, scope: Scope = { chosen: {} }, type?: FileType): Task<string[]> {
  const batches = yield* collect(listInBatches(directory, scope, { type, onlyChildren: true }, (path) => path));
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
