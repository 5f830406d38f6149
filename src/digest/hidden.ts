// Files that lie in a tree and are no part of it: the cache, a manifest, the backups.
import { isTemporaryName } from '../files/temporary.js';
import type { Place } from '../io/place.js';
import { parentIn } from '../io/relative.js';
import { nesting, realEntry, realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import type { Cache } from './cache.js';

/** The path by which a scan of `root` comes to `place`, if it does. */
export function* pathWithin(root: Place, place: Place): Task<string | undefined> {
  const realRoot = yield* realPlace(root);
  const entry = yield* realEntry(place);
  const names = yield* nesting(realRoot, entry);
  return names?.join('/');
}

/** A test for the paths of `root` that are the cache or one of `hidden`, or `undefined` if the tree has none of them. */
export function* hiddenPathTest(
  root: Place,
  cache: Cache | undefined,
  hidden: readonly Place[],
): Task<((path: string) => boolean) | undefined> {
  const paths = new Set<string>();
  for (const place of cache ? [cache.place, ...hidden] : hidden) {
    // If the place is a link, both it and its target are hidden.
    const ownPath = yield* pathWithin(root, place);
    const targetPath = yield* pathWithin(root, yield* realPlace(place));
    if (ownPath !== undefined) paths.add(ownPath);
    if (targetPath !== undefined) paths.add(targetPath);
  }
  if (paths.size === 0) return undefined;
  // Another process may be replacing the cache at this moment, so the temporary files beside it are hidden too.
  const cachePath = cache && (yield* pathWithin(root, yield* realPlace(cache.place)));
  const cacheDirectory = cachePath === undefined ? undefined : parentIn(cachePath);
  return (path) => paths.has(path) || (isTemporaryName(path) && parentIn(path) === cacheDirectory);
}
