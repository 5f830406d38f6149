// The digest of one directory.
import { PathError, quote } from '../errors.js';
import { makeParents } from '../files/write.js';
import type { Place } from '../io/place.js';
import { requireDirectory } from '../io/status.js';
import { isAsync, type Task } from '../io/task.js';
import { once } from '../lazy.js';
import { Cache } from './cache.js';
import type { Controls, DigestRequest } from './options.js';
import { canPack, PackedEntries } from './packed-entries.js';
import { type Recipe, recipeOf } from './recipe.js';
import type { ScanOptions } from './scan-options.js';
import { Scanner } from './scan.js';
import { digestOfScan } from './schemes.js';
import type { Digested, Scan, Snapshot } from './snapshot.js';

export function* withDigest(scan: Scan, { signal }: Controls): Task<Digested> {
  return { ...scan, hex: yield* digestOfScan(scan, signal) };
}

export function* digestDirectory(
  place: Place,
  recipe: Recipe,
  controls: Controls,
  extras: ScanOptions,
): Task<Digested> {
  const scanner = yield* Scanner.begin(place, recipe, controls, extras);
  return yield* withDigest(yield* scanner.run(), controls);
}

/** The cache for a digest of `place`. Made later, its directory would be one more empty directory in the next digest. */
export function* openCache(place: Place, recipe: Recipe, controls: Controls): Task<Cache | undefined> {
  const cache = yield* Cache.open(controls);
  if (cache && recipe.options.emptyDirs) {
    yield* requireDirectory(place);
    yield* makeParents(cache.place);
  }
  return cache;
}

/** Many programs want only the digest of the whole, so the entries of a very large tree stay packed until they are used. */
function* digestPacking(place: Place, recipe: Recipe, controls: Controls): Task<Digested> {
  const packed = new PackedEntries(recipe.algorithm);
  const scanner = yield* Scanner.begin(place, recipe, controls, { takeEntries: (entries) => packed.add(entries) });
  const scan = yield* scanner.run();
  if (packed.isEmpty) {
    refuseEmpty(scan, controls);
    return yield* withDigest(scan, controls);
  }
  packed.add(scan.entries);
  const entries = once(() => packed.unpack());
  return {
    ...scan,
    hex: packed.finish(),
    get entries() {
      return entries();
    },
  };
}

export function* digestTree(place: Place, request: DigestRequest): Task<Digested> {
  const recipe = recipeOf(request, place.path);
  const cache = yield* openCache(place, recipe, request.controls);
  // To unpack would hold the event loop, and a cache needs all entries at the end of the scan.
  const mayPack = !(yield* isAsync()) && !cache && canPack(recipe);
  if (mayPack) return yield* digestPacking(place, recipe, request.controls);
  const tree = yield* digestDirectory(place, recipe, request.controls, { cache });
  refuseEmpty(tree, request.controls);
  if (cache) yield* cache.save();
  return tree;
}

export function refuseEmpty({ directory, entries, excluded }: Snapshot, { allowEmpty }: Controls): void {
  if (allowEmpty || entries.length > 0) return;
  const left =
    excluded.length > 0
      ? `the selection leaves out all that it has, such as ${quote(excluded[0] ?? '')}`
      : 'it has no files';
  throw new PathError('ERR_EMPTY_SOURCE', directory, `nothing is selected: ${left}`);
}
