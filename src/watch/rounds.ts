// What a round of a following mirror has to look at, from two states of the source.
import type { Entry, Scan } from '../digest/snapshot.js';
import { inodeOf } from '../io/inode.js';
import { coverOf } from '../io/relative.js';
import type { TreeState } from './tree-state.js';

/** The paths of the entries and the directories that differ between two states, and of new errors. */
export function changedPaths(older: TreeState, newer: TreeState): string[] {
  const { before, after } = newer.changesSince(older);
  const records = [...older.facts.without(newer.facts), ...newer.facts.without(older.facts)];
  const matters = ({ path }: { path: string }): boolean => {
    const hasErrorChanged = older.facts.get(path)?.error?.message !== newer.facts.get(path)?.error?.message;
    return hasErrorChanged || older.isEntered(path) !== newer.isEntered(path);
  };
  // An ignore file need not be selected itself, but what it leaves out or lets in is among the entries.
  return [...before, ...after, ...records.filter(matters)].map(({ path }) => path);
}

/** The paths of the files whose modification time has changed. */
export function retimedPaths(older: TreeState, newer: TreeState): string[] {
  const { after } = newer.changesSince(older);
  const isRetimed = ({ path, stamp }: Entry): boolean => stamp?.mtimeMs !== older.entries.get(path)?.stamp?.mtimeMs;
  return after.filter(isRetimed).map(({ path }) => path);
}

/** The further names of the files at these paths, in either state. A hard link can be planned only with all of them. */
export function linkedPaths(paths: readonly string[], older: TreeState, newer: TreeState): string[] {
  const stamps = paths.flatMap((path) => [older, newer].flatMap(({ entries }) => entries.get(path)?.stamp ?? []));
  const inodes = new Set(stamps.map(inodeOf));
  inodes.delete(undefined);
  const linked = newer.entries.toArray().filter(({ stamp }) => stamp && inodes.has(inodeOf(stamp)));
  return linked.map(({ path }) => path);
}

/**
 * The paths at which the mirror saw something else than the state has. The source may go back to what the state has
 * before the next look, which would then find no change, so these are mirrored again in any case.
 */
export function disagreements({ entries, origin }: Scan, state: TreeState): string[] {
  const { within, directories, unknown } = origin;
  const seen = new Set(entries.map(({ path }) => path));
  const differs = ({ path, hex, kind, stamp }: Entry): boolean => {
    const known = state.entries.get(path);
    return known?.hex !== hex || known.kind !== kind || known.stamp?.ctimeMs !== stamp?.ctimeMs;
  };
  const knownDirectories = state.facts.within(within).filter(({ directory }) => directory !== undefined);
  const paths = [
    ...entries.filter(differs).map(({ path }) => path),
    ...[...directories.keys()].filter((path) => !state.isEntered(path)),
    ...state.entries.within(within).flatMap(({ path }) => (seen.has(path) ? [] : path)),
    ...knownDirectories.flatMap(({ path }) => (directories.has(path) ? [] : path)),
  ];
  return paths.filter((path) => coverOf(unknown, path) === undefined);
}
