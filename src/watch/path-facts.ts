// What a scan knows of a path besides its entry. A scan keeps that in several collections. Here it is one record for
// each path, so that all of it can be replaced for a part of the tree at once.
import type { Layout, Scan, Snapshot } from '../digest/snapshot.js';
import { placeIn } from '../io/relative.js';
import { IgnoreFiles, type IgnoreMatcher } from '../select/ignore-matcher.js';
import { Selection } from '../select/selection.js';
import { Subtrees } from '../select/subtrees.js';

export interface PathFacts {
  readonly path: string;
  /** The spelling of a directory that was entered. */
  directory?: string;
  /** The spelling of a directory that is an entry whenever nothing in it is. */
  countedDirectory?: string;
  ignoreMatcher?: IgnoreMatcher;
  error?: Error;
  isExcluded?: true;
  isExcludedDirectory?: true;
  isSkipped?: true;
  isUnknown?: true;
  isTemporary?: true;
  isMountPoint?: true;
  isFollowed?: true;
}

type Flag = Extract<keyof PathFacts, `is${string}`>;

function followedPathsOf({ origin, recipe }: Scan): string[] {
  const { normalize } = recipe.options;
  const start = placeIn(origin.root, 'x').path.length - 1;
  const spellings = origin.followed.map(({ path }) => path.slice(start));
  const paths = origin.root.fs.isWindows ? spellings.map((spelling) => spelling.replaceAll('\\', '/')) : spellings;
  return normalize ? paths.map((path) => path.normalize(normalize)) : paths;
}

/** The facts of the paths that a scan was confined to. */
export function factsOf(scan: Scan): PathFacts[] {
  const { origin } = scan;
  const { ignoreFiles, mountPoints = [] } = origin.selection.facts;
  const records = new Map<string, PathFacts>();

  function at(path: string): PathFacts {
    const record = records.get(path) ?? { path };
    records.set(path, record);
    return record;
  }

  function mark(flag: Flag, paths: Iterable<string>): void {
    for (const path of paths) at(path)[flag] = true;
  }

  for (const [path, spelling] of origin.directories) at(path).directory = spelling;
  for (const [path, spelling] of origin.countedDirectories) at(path).countedDirectory = spelling;
  for (const [path, matcher] of ignoreFiles?.inner ?? []) at(path).ignoreMatcher = matcher;
  for (const [path, error] of scan.errors) at(path).error = error;
  mark('isExcluded', scan.excluded);
  mark('isExcludedDirectory', origin.excludedDirectories);
  mark('isSkipped', scan.skipped);
  mark('isUnknown', origin.unknown);
  mark('isTemporary', origin.temporaries);
  mark('isMountPoint', mountPoints);
  mark('isFollowed', followedPathsOf(scan));
  return [...records.values()].filter(({ path }) => origin.within.has(path));
}

export function areSameFacts(left: PathFacts, right: PathFacts): boolean {
  const names = Object.keys({ ...left, ...right }) as (keyof PathFacts)[];
  return names.every((name) => {
    return name === 'error' ? left.error?.message === right.error?.message : left[name] === right[name];
  });
}

function pathsWith(flag: Flag, records: readonly PathFacts[]): string[] {
  return records.filter((record) => record[flag]).map(({ path }) => path);
}

function mapOf<Name extends keyof PathFacts>(
  name: Name,
  records: readonly PathFacts[],
): Map<string, NonNullable<PathFacts[Name]>> {
  const map = new Map<string, NonNullable<PathFacts[Name]>>();
  for (const record of records) {
    const value = record[name];
    if (value !== undefined) map.set(record.path, value);
  }
  return map;
}

/** The lists of a snapshot, from the sorted facts of the whole tree. */
export function listsOf(records: readonly PathFacts[]): Pick<Snapshot, 'excluded' | 'skipped' | 'errors'> {
  return {
    excluded: pathsWith('isExcluded', records),
    skipped: pathsWith('isSkipped', records),
    errors: mapOf('error', records),
  };
}

/** The parts of a layout that belong to no path. */
export type LayoutBasis = Pick<Layout, 'root' | 'rootMark' | 'selection' | 'began'>;

/** The layout that one scan of the whole tree would have given. */
export function layoutOf(records: readonly PathFacts[], basis: LayoutBasis): Layout {
  const { root, rootMark, selection, began } = basis;
  const { ignoreFiles, mountPoints } = selection.facts;
  return {
    root,
    rootMark,
    selection: new Selection(selection.conditions, {
      ignoreFiles: ignoreFiles && new IgnoreFiles(ignoreFiles.outer, mapOf('ignoreMatcher', records)),
      mountPoints: mountPoints && new Set(pathsWith('isMountPoint', records)),
    }),
    within: Subtrees.WHOLE,
    directories: mapOf('directory', records),
    countedDirectories: mapOf('countedDirectory', records),
    unknown: new Set(pathsWith('isUnknown', records)),
    excludedDirectories: new Set(pathsWith('isExcludedDirectory', records)),
    temporaries: new Set(pathsWith('isTemporary', records)),
    followed: pathsWith('isFollowed', records).map((path) => placeIn(root, path)),
    began,
  };
}
