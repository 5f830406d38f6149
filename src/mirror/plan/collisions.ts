// Names of the source that the destination's file system takes for one.
import { PathError } from '../../errors.js';
import { placeIn } from '../../io/relative.js';
import type { Survey } from '../survey/facts.js';
import type { Write } from './action.js';
import { collisionError } from './refusals.js';

/** Refuses a new path that leads to something which the source also wants, under that name or yet another. */
export function refuseTakenAliases({ source, destination, names }: Survey, writes: readonly Write[]): void {
  if (names.aliases.size === 0) return;
  const wanted = new Set([...source.entries.map(({ path }) => path), ...source.origin.directories.keys()]);
  for (const { path, spelling } of writes.filter((write) => names.aliases.has(write.path))) {
    const alias = names.aliases.get(path);
    const place = placeIn(destination.origin.root, spelling);
    if (alias === undefined) {
      const reason =
        'is taken by this file system for another name that it already has; rename or exclude it in the source';
      throw new PathError('ERR_NAME_COLLISION', place.path, reason);
    }
    if (wanted.has(alias)) throw collisionError(place, alias);
    wanted.add(alias);
  }
}

/**
 * The written paths that would collide if names were folded, each with another's path. Where the destination is seen
 * to fold them, that is refused now. Elsewhere the executor looks each up just before it is written.
 */
export function findCollisions({ destination, names }: Survey, writes: readonly Write[]): Map<string, string> {
  const collisions = new Map<string, string>();
  const lookalikes = new Set(names.lookalikes.flat());
  const written = new Map(writes.filter(({ path }) => lookalikes.has(path)).map((write) => [write.path, write]));
  const isNew = (write: Write): boolean => write.type === 'makeDirectory' || write.old === undefined;

  for (const paths of names.lookalikes) {
    const [first, ...others] = paths.flatMap((path) => written.get(path) ?? []);
    if (!first) continue;
    for (const other of others.filter((write) => isNew(write) || isNew(first))) {
      if (names.ignoresCase && other.path.toLowerCase() === first.path.toLowerCase()) {
        throw collisionError(placeIn(destination.origin.root, other.path), first.path);
      }
      collisions.set(other.path, first.path);
      collisions.set(first.path, other.path);
    }
  }
  return collisions;
}
