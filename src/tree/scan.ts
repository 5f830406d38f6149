// From a directory to its snapshot: the walk, with the hashing beside it.
import { anchored, nesting, realEntry, realPlace } from '../files/resolve.js';
import { requireDirectory } from '../files/status.js';
import { isTemporaryName } from '../files/temporary.js';
import type { Place } from '../io/place.js';
import { type Task, visitAll } from '../io/task.js';
import { sortByBytes } from '../pure/names.js';
import type { Cache } from './cache.js';
import { type DigestOptions, type Recipe, recipeOf, tracksModes } from './options.js';
import { addAncestors, parentIn } from './relative.js';
import { Selection } from './selection.js';
import { byPath, type Entry, type Layout, type Scan, sortedMap } from './snapshot.js';
import { Walker } from './walker.js';
import type { HashOrder } from './work/jobs.js';
import { Workload } from './work/workload.js';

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

export function* scanTree(place: Place, options: DigestOptions, extras: ScanExtras = {}): Task<Scan> {
  const recipe = recipeOf(options, place.path);
  const selection = new Selection(recipe, place.path);
  options.signal?.throwIfAborted();
  yield* requireDirectory(place, '; for the digest of one file, use hash()');
  const root = yield* anchored(place);
  const { named, onlyNamed, withModes = false } = extras;
  const above = new Set<string>();
  if (named) yield* visitAll(named, (path) => addAncestors(above, path));
  if (named && onlyNamed) {
    selection.require(
      (path) => named.has(path),
      (path) => above.has(path),
    );
  }
  const memory = extras.cache?.memoryOf(root, recipe);
  const modes = tracksModes(recipe);
  const order: HashOrder = {
    job: 'hash',
    root: root.path,
    algorithm: recipe.algorithm.name,
    blob: recipe.scheme === 'git',
    follow: recipe.options.symlinks === 'follow' || named !== undefined,
    stat: modes || withModes,
    remember: memory !== undefined,
  };
  const workload = yield* Workload.begin<Entry>(order, { from: root.fs, to: root.fs }, options, {
    known: (file) => memory?.recall(file),
    done(file, reading, asKnown) {
      if (!reading) return walker.skip(file.path);
      file.hex = reading.hex;
      if (order.stat) file.mode = reading.mode;
      if (modes && reading.mode & 0o100) file.kind = 'executable';
      memory?.keep(file, reading, asKnown);
    },
    failed: (file, error) => walker.fail(file.path, error),
  });
  const origin = newLayout(root, selection);
  const walker = new Walker(origin, {
    ...options,
    recipe,
    hides: yield* hiding(root, extras),
    followsInside: named && ((path) => named.has(path) || above.has(path)),
    found: (file) => workload.add(file),
  });
  try {
    yield* walker.walk();
    yield* workload.finish();
  } finally {
    yield* workload.stop();
  }
  const entries = origin.unknown.size > 0 ? walker.entries.filter(({ hex }) => hex !== '') : walker.entries;
  if (memory) yield* memory.close(entries);
  return {
    directory: place.path,
    recipe,
    // The walk comes to the directory `a` after the file `a.txt`.
    entries: recipe.options.emptyDirs ? entries.sort(byPath) : entries,
    excluded: sortByBytes(walker.excluded),
    skipped: sortByBytes(walker.skipped),
    errors: sortedMap(walker.errors),
    origin,
  };
}
