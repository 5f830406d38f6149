// Saving the cache makes its directory. If that is in the source, and empty directories count, the next run would find
// something new to copy. So this run takes the directory for made.
import type { Cache } from '../../digest/cache.js';
import { pathWithin } from '../../digest/hidden.js';
import { digestOfText } from '../../digest/schemes.js';
import { byPath, newEntry, type Scan } from '../../digest/snapshot.js';
import { above, type Place } from '../../io/place.js';
import { ancestorsIn, isAtOrBelow } from '../../io/relative.js';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';

export interface SourceWithCache {
  readonly source: Scan;
  readonly cacheDirectory: Place | undefined;
}

/** The scan as it will be once the directory at `path` and those above it are there. */
function withDirectory(scan: Scan, path: string): Scan {
  const { selection } = scan.origin;
  const way = [...ancestorsIn(path), path];
  const innermost = way.findLast((step) => selection.selects(step, true));
  if (innermost === undefined) return scan;

  const directories = new Map(scan.origin.directories);
  for (const step of way) {
    if (selection.enters(step)) directories.set(step, directories.get(step) ?? step);
  }
  // An empty directory above it is empty no more.
  const entries = scan.entries.filter((entry) => entry.kind !== 'directory' || !isAtOrBelow(innermost, entry.path));
  if (!entries.some((entry) => isAtOrBelow(entry.path, innermost))) {
    entries.push(newEntry(innermost, 'directory', digestOfText(scan.recipe, '')));
  }
  return { ...scan, entries: entries.sort(byPath), origin: { ...scan.origin, directories } };
}

export function* withCacheDirectory(source: Scan, cache: Cache | undefined): Task<SourceWithCache> {
  const asScanned = { source, cacheDirectory: undefined };
  if (!cache || !source.recipe.options.emptyDirs) return asScanned;
  const cacheDirectory = above(cache.place);
  if (yield* lstatIfAny(cacheDirectory)) return asScanned;
  const path = yield* pathWithin(source.origin.root, cacheDirectory);
  return path === undefined ? asScanned : { source: withDirectory(source, path), cacheDirectory };
}
