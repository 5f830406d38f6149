// How a watcher uses the scanner: from the paths that were hinted at to a scan of them.
import type { Cache } from '../digest/cache.js';
import type { Controls } from '../digest/options.js';
import { type Recipe, selectionOf } from '../digest/recipe.js';
import { emptyScan, pathsToAdd, type ScanOptions } from '../digest/scan-options.js';
import { Scanner } from '../digest/scan.js';
import type { Scan } from '../digest/snapshot.js';
import { hasCode } from '../errors.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { ancestorsIn, nameIn, parentIn } from '../io/relative.js';
import { identityOf } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { describeParentRules } from '../select/ignore-parents.js';
import { refuseNamedDirectories } from '../select/named-directories.js';
import { readsIgnoreFiles, readsParents } from '../select/options.js';
import type { Selection } from '../select/selection.js';
import { Subtrees } from '../select/subtrees.js';
import type { TreeState } from './tree-state.js';

export interface WatchedTree {
  /** The directory as the caller gave it. */
  readonly directory: string;
  /** The directory as an absolute path, which may lead through links. */
  readonly root: Place;
  /** If only one file is watched, its name in that directory. */
  readonly fileName: string | undefined;
  readonly recipe: Recipe;
  readonly controls: Controls;
  readonly cache: Cache | undefined;
}

export interface TreeReading {
  readonly scan: Scan;
  /** The paths that vanished or changed their kind while they were read. */
  readonly unsteady: ReadonlySet<string>;
}

function isRootMissing(error: unknown): boolean {
  return leadsNowhere(error) || hasCode(error, 'ERR_NOT_A_DIRECTORY');
}

/** The paths to look at for a change at these. An ignore file bears on its whole directory. */
export function subtreesAround(paths: Iterable<string>, state: TreeState): Subtrees {
  const obeysIgnoreFiles = readsIgnoreFiles(state.recipe.options);
  const widened = Array.from(paths, (path) => {
    const isIgnoreFile = obeysIgnoreFiles && nameIn(path) === '.gitignore';
    const start = isIgnoreFile ? parentIn(path) : path;
    return ancestorsIn(start).find((directory) => !state.isEntered(directory)) ?? start;
  });
  return new Subtrees(widened);
}

export class TreeReader {
  /** What the last look at the whole tree went by. */
  private basis: { readonly description: string; readonly selection: Selection } | undefined;

  constructor(
    private readonly tree: WatchedTree,
    private readonly beforeListing: NonNullable<ScanOptions['beforeListing']>,
  ) {}

  /** A text that changes when the root is replaced, unmounted or switched, and when ignore files above it change. */
  private *describeRoot(): Task<string> {
    const { root, recipe } = this.tree;
    const identity = yield* attempt(identityOf(root));
    if (!identity) return 'missing';
    const rules = readsParents(recipe.options) ? yield* attempt(describeParentRules(root)) : undefined;
    return `${identity.key} ${identity.stats.mode} ${rules ?? ''}`;
  }

  *hasRootChanged(): Task<boolean> {
    return (yield* this.describeRoot()) !== this.basis?.description;
  }

  /** The first scan, for which a root that is missing is an error. */
  *readFirst(): Task<TreeReading> {
    return yield* this.scan(yield* this.beginWhole(), Subtrees.WHOLE, {});
  }

  /** Each file that is hinted at is read, whatever its stamp says. A root that is missing counts as empty. */
  *read(hinted: ReadonlySet<string>, state: TreeState): Task<TreeReading> {
    const baseline: ScanOptions['baseline'] = (path) => (hinted.has(path) ? undefined : state.entries.get(path)?.stamp);
    const subtrees = (yield* this.hasRootChanged()) ? Subtrees.WHOLE : subtreesAround(hinted, state);
    const selection = subtrees.isWhole || !this.basis ? yield* this.beginWhole() : this.basis.selection;
    const reading = yield* attempt(this.scan(selection, subtrees, { baseline }), isRootMissing);
    if (reading) {
      yield* this.checkNewDirectories(reading.scan, state);
      return reading;
    }
    const { directory, root, recipe } = this.tree;
    this.basis = { description: 'missing', selection };
    return { scan: emptyScan(directory, root, recipe, selection), unsteady: new Set() };
  }

  /** A glob such as `dist` is refused once it names a directory, as by `digest()`. Else no change in there would be told. */
  private *checkNewDirectories({ origin }: Scan, state: TreeState): Task<void> {
    const { root, recipe, fileName } = this.tree;
    if (fileName !== undefined) return;
    const isNew = (path: string): boolean => !state.isEntered(path) && !state.facts.get(path)?.isExcludedDirectory;
    const directories = [...origin.directories.keys(), ...origin.excludedDirectories];
    if (directories.some(isNew)) yield* refuseNamedDirectories([root], recipe.options);
  }

  private *beginWhole(): Task<Selection> {
    const { root, recipe, fileName } = this.tree;
    const description = yield* this.describeRoot();
    this.basis = { description, selection: yield* selectionOf(root, recipe) };
    // The directory of a file is not listed, and yet it is the one to watch.
    if (fileName !== undefined) this.beforeListing('', root);
    return this.basis.selection;
  }

  private *scan(selection: Selection, asked: Subtrees, { baseline }: Pick<ScanOptions, 'baseline'>): Task<TreeReading> {
    const { directory, root, fileName, recipe, controls, cache } = this.tree;
    const { beforeListing } = this;
    let within = fileName === undefined ? asked : new Subtrees([fileName]);
    for (;;) {
      const unsteady = new Set<string>();
      const onUnsteady = (path: string): unknown => unsteady.add(path);
      const options = {
        selection,
        within,
        baseline,
        cache,
        beforeListing,
        onUnsteady,
        isBaseline: true,
        withStamps: true,
      };
      // Errors are collected here, so that the watcher can tell the new ones from those that it knows.
      const scanner = yield* Scanner.begin(root, recipe, { ...controls, onError: () => undefined }, options);
      const scan = { ...(yield* scanner.run()), directory };
      const missed = pathsToAdd(scan);
      if (missed.length === 0) return { scan, unsteady };
      within = within.with(missed);
    }
  }
}
