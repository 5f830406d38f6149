// From a directory to its snapshot: the walk, with the hashing beside it.
import { isTemporaryName } from '../files/temporary.js';
import type { Place } from '../io/place.js';
import { addAncestors, parentIn } from '../io/relative.js';
import { anchored, nesting, realEntry, realPlace } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import { type Task, visitAll } from '../io/task.js';
import { sortByBytes } from '../pure/names.js';
import type { Memory } from './cache-section.js';
import type { Cache } from './cache.js';
import { type DigestOptions, type Recipe, recipeOf, tracksModes } from './options.js';
import { Selection } from './selection.js';
import { byPath, type Entry, type Layout, type Scan, sortedMap } from './snapshot.js';
import { Walker, type WalkRules } from './walker.js';
import type { HashOrder } from './work/jobs.js';
import type { Reading } from './work/reading.js';
import { type Owner, Workload } from './work/workload.js';

/** What callers within the package may ask of a scan besides the options. */
export interface ScanExtras {
  cache?: Cache | undefined;
  /** Places that do not count if they are in the tree. */
  hidden?: readonly Place[];
  /** Look up each file's permissions. */
  withModes?: boolean;
  /** The paths that a checksum list names. Such a list is made by reading through links. */
  named?: ReadonlySet<string>;
  /** Look at the named paths alone. */
  onlyNamed?: boolean;
}

/** The path by which a scan of `root` comes to `place`, if it does. */
export function* pathWithin(root: Place, place: Place): Task<string | undefined> {
  return (yield* nesting(yield* realPlace(root), yield* realEntry(place)))?.join('/');
}

function* hiding(root: Place, { cache, hidden = [] }: ScanExtras): Task<((path: string) => boolean) | undefined> {
  const paths = new Set<string | undefined>();
  for (const place of cache ? [cache.place, ...hidden] : hidden) {
    paths.add(yield* pathWithin(root, place)).add(yield* pathWithin(root, yield* realPlace(place)));
  }
  paths.delete(undefined);
  if (paths.size === 0) return undefined;
  // Another process may be replacing the cache at this moment.
  const cachePath = cache && (yield* pathWithin(root, yield* realPlace(cache.place)));
  const busy = cachePath === undefined ? undefined : parentIn(cachePath);
  return (path) => paths.has(path) || (isTemporaryName(path) && parentIn(path) === busy);
}

function newLayout(root: Place, selection: Selection): Layout {
  return { root, selection, directories: new Map(), unknown: new Set(), temporaries: new Set(), followed: [] };
}

/** The snapshot of a directory that does not exist yet. */
export function emptyScan(directory: string, root: Place, recipe: Recipe): Scan {
  const origin = newLayout(root, new Selection(recipe, directory));
  return { directory, recipe, entries: [], excluded: [], skipped: [], errors: new Map(), origin };
}

/** One tree's scan, in parts, so that two can share their reading. */
export class Scanner implements Owner<Entry> {
  readonly order: HashOrder;
  private readonly walker: Walker;
  private readonly memory: Memory | undefined;
  private readonly modes: boolean;

  private constructor(
    private readonly directory: string,
    readonly layout: Layout,
    private readonly recipe: Recipe,
    readonly options: DigestOptions,
    { cache, named, onlyNamed, withModes = false }: ScanExtras,
    { hides, leading }: { hides: WalkRules['hides']; leading: ReadonlySet<string> },
  ) {
    const { root, selection } = layout;
    if (named && onlyNamed) {
      selection.require(
        (path) => named.has(path),
        (path) => leading.has(path),
      );
    }
    this.memory = cache?.memoryOf(root, recipe);
    this.modes = tracksModes(recipe);
    this.order = {
      job: 'hash',
      root: root.path,
      algorithm: recipe.algorithm.name,
      blob: recipe.scheme === 'git',
      follow: recipe.options.symlinks === 'follow' || named !== undefined,
      stat: this.modes || withModes,
      remember: cache !== undefined,
    };
    const followsInside = named && ((path: string): boolean => named.has(path) || leading.has(path));
    this.walker = new Walker(layout, { ...options, recipe, hides, followsInside });
  }

  static *begin(place: Place, options: DigestOptions, extras: ScanExtras): Task<Scanner> {
    const recipe = recipeOf(options, place.path);
    const selection = new Selection(recipe, place.path);
    options.signal?.throwIfAborted();
    yield* requireDirectory(place, '; for the digest of one file, use hash()');
    const root = yield* anchored(place);
    const leading = new Set<string>();
    if (extras.named) yield* visitAll(extras.named, (path) => addAncestors(leading, path));
    const hides = yield* hiding(root, extras);
    return new Scanner(place.path, newLayout(root, selection), recipe, options, extras, { hides, leading });
  }

  /** Walks on, and says whether there is more. Each file found must come to {@link done} or {@link failed}. */
  advance(found: (file: Entry) => void): Task<boolean> {
    return this.walker.advance(found);
  }

  newWorkload(): Task<Workload<Entry>> {
    const { fs } = this.layout.root;
    return Workload.begin(this.order, { from: fs, to: fs }, this.options, this);
  }

  known(file: Entry): Reading | undefined {
    return this.memory?.recall(file);
  }

  done(file: Entry, reading: Reading | undefined, confirmed: boolean): void {
    if (!reading) return this.walker.skip(file.path);
    file.hex = reading.hex;
    if (this.order.stat) file.mode = reading.mode;
    if (this.modes && reading.mode & 0o100) file.kind = 'executable';
    this.memory?.keep(file, reading, confirmed);
  }

  failed(file: Entry, error: unknown): void {
    this.walker.fail(file.path, error);
  }

  *result(): Task<Scan> {
    const { directory, recipe, layout, walker } = this;
    const entries = layout.unknown.size > 0 ? walker.entries.filter(({ hex }) => hex !== '') : walker.entries;
    if (this.memory) yield* this.memory.close(entries);
    return {
      directory,
      recipe,
      // The walk comes to the directory `a` after the file `a.txt`.
      entries: recipe.options.emptyDirs ? entries.sort(byPath) : entries,
      excluded: sortByBytes(walker.excluded),
      skipped: sortByBytes(walker.skipped),
      errors: sortedMap(walker.errors),
      origin: layout,
    };
  }

  /** The whole scan of this tree alone. */
  *run(): Task<Scan> {
    const workload = yield* this.newWorkload();
    try {
      const found = (file: Entry): void => workload.add(file);
      while (yield* this.advance(found));
      yield* workload.finish();
    } finally {
      yield* workload.stop();
    }
    return yield* this.result();
  }
}
