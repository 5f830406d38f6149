// What can be asked of a scan, and the state in which one begins.
import type { DirectoryMark } from '../io/directory-mark.js';
import type { FileType } from '../io/directory.js';
import type { Place } from '../io/place.js';
import type { Selection } from '../select/selection.js';
import { Subtrees } from '../select/subtrees.js';
import type { WalkerOptions } from '../select/walk-entry.js';
import type { Cache } from './cache.js';
import type { Reading } from './reading.js';
import type { Recipe } from './recipe.js';
import type { Entry, Layout, Scan } from './snapshot.js';
import type { UnreadRule } from './unread.js';

/** What callers within the package may ask of a scan besides its recipe. */
export interface ScanOptions {
  /** It is no part of the tree. It spares reading only in a scan of the whole tree that has no `baseline`. */
  readonly cache?: Cache | undefined;
  /** The only paths to look at. Default: the whole tree. */
  readonly within?: Subtrees | undefined;
  /** What an earlier scan read at a path. A file whose stamp is still the same is not read again. */
  readonly baseline?: ((path: string) => Reading | undefined) | undefined;
  /** Whether the stamps of this scan will be the baseline of a later one. */
  readonly isBaseline?: boolean;
  /** Is told of each directory just before it is listed. */
  readonly beforeListing?: (path: string, directory: Place) => void;
  /** Places that do not count if they are in the tree. */
  readonly hidden?: readonly Place[];
  /** The selection to use in place of the recipe's own. */
  readonly selection?: Selection;
  /** Look up each file's permissions. */
  readonly withModes?: boolean;
  /** Keep the stamp that each file had when it was hashed. */
  readonly withStamps?: boolean;
  /** The files to leave unread. Their entries have a stamp and no true digest. It needs `withModes`. */
  readonly unread?: UnreadRule | undefined;
  /**
   * In a very large tree, it is given the entries as they are finished, in order, and the scan's result has only the rest.
   * It goes with neither `cache` nor `emptyDirs`.
   */
  readonly takeEntries?: (entries: readonly Entry[]) => void;
  /** Links to read through although links are not followed. */
  readonly follows?: WalkerOptions['follows'];
  /** Whether a selected entry is looked at. Nothing is known of the others. */
  readonly needs?: ((path: string) => boolean) | undefined;
  /** Is told of each path that the walk comes to. */
  readonly onEntry?: (path: string, type: FileType) => void;
  /**
   * Marks the tree as in use. It is told of an entry that is gone by the time it is read, which then counts as absent,
   * and of one that has changed its kind or shrunk meanwhile, about which nothing is then known.
   */
  readonly onUnsteady?: (path: string) => void;
}

export function newLayout(
  root: Place,
  rootMark: DirectoryMark | undefined,
  selection: Selection,
  within: Subtrees,
): Layout {
  return {
    root,
    rootMark,
    selection,
    within,
    directories: new Map(),
    countedDirectories: new Map(),
    unknown: new Set(),
    excludedDirectories: new Set(),
    temporaries: new Set(),
    followed: [],
    began: Date.now(),
  };
}

/** The snapshot of a directory that does not exist. */
export function emptyScan(directory: string, root: Place, recipe: Recipe, selection: Selection): Scan {
  return {
    directory,
    recipe,
    entries: [],
    excluded: [],
    skipped: [],
    errors: new Map(),
    origin: newLayout(root, undefined, selection, Subtrees.WHOLE),
  };
}

/**
 * The paths that a confined scan must take in as well before it can be relied on: a directory above its paths that it
 * could not enter, and a name that the disk may take for one of theirs.
 */
export function pathsToAdd({ entries, excluded, origin }: Scan): string[] {
  const { within, directories, unknown } = origin;
  if (within.isWhole) return [];
  const seen = [...entries.map(({ path }) => path), ...excluded, ...unknown, ...directories.keys()];
  const otherNames = seen.filter((path) => !within.has(path) && !within.namesIn(path));
  return [...within.ancestors.filter((path) => !directories.has(path)), ...otherNames];
}
