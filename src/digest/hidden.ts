// Files that lie in a tree and are no part of it: the cache, a manifest, the backups.
import { isTemporaryName } from '../files/temporary.js';
import type { Place } from '../io/place.js';
import { parentIn } from '../io/relative.js';
import { nesting, realEntry, realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import type { Cache } from './cache.js';

/** The path by which a scan of `root` comes to `place`, if it does. */
export function* pathWithin(root: Place, place: Place): Task<string | undefined> {
  return (yield* nesting(yield* realPlace(root), yield* realEntry(place)))?.join('/');
}

export function* hiding(
  root: Place,
  cache: Cache | undefined,
  hidden: readonly Place[],
): Task<((path: string) => boolean) | undefined> {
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
