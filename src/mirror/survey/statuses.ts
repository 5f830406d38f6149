// The status of every entry in both trees, which only `owners` and `hardLinks` need.
import type { Scan } from '../../digest/snapshot.js';
import { placeIn } from '../../io/relative.js';
import { type Identity, identityOf } from '../../io/status.js';
import { all, type Task } from '../../io/task.js';
import type { FileIds, Trees } from './facts.js';

/** By relative path. The root is the empty path. */
export type Statuses = Record<'source' | 'destination', ReadonlyMap<string, Identity>>;

export const NO_STATUSES: Statuses = { source: new Map(), destination: new Map() };

function* statusesOf({ entries, origin, recipe }: Scan, withDirectories: boolean): Task<Map<string, Identity>> {
  const directories = withDirectories ? [['', ''], ...origin.directories] : [];
  const named = [...entries, ...directories.map(([path = '', spelling = '']) => ({ path, spelling }))];
  const statuses = new Map<string, Identity>();
  yield* all(named, function* ({ path, spelling }) {
    const follow = path === '' || recipe.options.symlinks === 'follow';
    const identity = yield* identityOf(placeIn(origin.root, spelling), follow);
    if (identity) statuses.set(path, identity);
  });
  return statuses;
}

export function* statusesOfBoth({ source, destination, settings }: Trees): Task<Statuses> {
  return {
    source: yield* statusesOf(source, settings.owners),
    destination: yield* statusesOf(destination, settings.owners),
  };
}

function idsOf(statuses: ReadonlyMap<string, Identity>): Map<string, string> {
  return new Map(Array.from(statuses, ([path, { key }]) => [path, key]));
}

export function fileIdsOf({ source, destination }: Statuses): FileIds {
  return { source: idsOf(source), destination: idsOf(destination) };
}
