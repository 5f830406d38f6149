// What is known about a tree, whether from the disk or from a manifest.
import type { Algorithm } from '../hash/algorithm.js';
import type { DirectoryMark } from '../io/directory-mark.js';
import type { Place } from '../io/place.js';
import { type Task, visitAll } from '../io/task.js';
import { compareBytes, sortByBytes } from '../pure/names.js';
import type { Selection } from '../select/selection.js';
import type { Subtrees } from '../select/subtrees.js';
import type { Reading } from './reading.js';
import type { Recipe } from './recipe.js';

/** A `directory` is an empty one, under `emptyDirs`. An `executable` is a file, under `modes`. */
export type EntryKind = 'file' | 'executable' | 'symlink' | 'directory';

export interface Entry {
  readonly path: string;
  /** The path as the disk or a checksum list spells it, which `normalize` or a backslash can make differ. */
  readonly spelling: string;
  kind: EntryKind;
  hex: string;
  /** The permissions of a file, where they were looked up. */
  mode: number | undefined;
  /** The file's stamp when it was hashed, where that was kept. */
  stamp?: Reading;
  /** All digests that a checksum list has for it, where that list uses several algorithms. */
  readonly listed?: ReadonlyMap<Algorithm, string>;
}

export interface Snapshot {
  readonly directory: string;
  readonly recipe: Recipe;
  /** These are sorted by path, as are `excluded`, `skipped` and `errors`. */
  readonly entries: readonly Entry[];
  readonly excluded: readonly string[];
  readonly skipped: readonly string[];
  readonly errors: ReadonlyMap<string, Error>;
  /** Where it is from: a scan, our own manifest, or another tool's list. */
  readonly origin: Layout | 'manifest' | 'list';
  readonly notes?: ListNotes;
}

/** What the user of a checksum list may have to be told. */
export interface ListNotes {
  readonly isSigned: boolean;
  /** The algorithms that it has besides those that we know. */
  readonly unchecked: readonly string[];
  /** The algorithm that was taken for its untagged digests, and the others that they could be of. */
  readonly guess: { readonly name: string; readonly others: readonly string[] } | undefined;
}

/** What a scan saw besides the entries. A mirror needs it. */
export interface Layout {
  /** The tree's root, as an absolute path. */
  readonly root: Place;
  /** The root's mark when the scan began, if that was looked up. */
  readonly rootMark: DirectoryMark | undefined;
  readonly selection: Selection;
  /** The part of the tree that was scanned. It says nothing of the rest. */
  readonly within: Subtrees;
  /** The spelling of each directory that was entered, outer before inner, without the root. */
  readonly directories: Map<string, string>;
  /** Under `emptyDirs`, the spelling of each directory that is an entry whenever nothing in it is, outer before inner. */
  readonly countedDirectories: Map<string, string>;
  /** Paths about whose contents the scan says nothing: hidden, unreadable or special ones, and skipped links. */
  readonly unknown: Set<string>;
  /** Those of the excluded paths that are directories. */
  readonly excludedDirectories: Set<string>;
  /** Files with the name of one of our temporary files, selected or not. */
  readonly temporaries: Set<string>;
  /** The links that were read through. */
  readonly followed: Place[];
  /** When the scan began. */
  readonly began: number;
}

export interface Scan extends Snapshot {
  readonly origin: Layout;
}

export function isScan(snapshot: Snapshot): snapshot is Scan {
  return typeof snapshot.origin !== 'string';
}

export function newEntry(path: string, kind: EntryKind, hex: string, spelling = path): Entry {
  return { path, spelling, kind, hex, mode: undefined };
}

export function isFile({ kind }: Entry): boolean {
  return kind === 'file' || kind === 'executable';
}

export function byPath(left: { path: string }, right: { path: string }): number {
  return compareBytes(left.path, right.path);
}

export function sortedMap<Value>(pairs: Iterable<readonly [string, Value]>): Map<string, Value> {
  return new Map([...pairs].sort(([left], [right]) => compareBytes(left, right)));
}

export function sortedUnion(...lists: Iterable<string>[]): string[] {
  return sortByBytes([...new Set(lists.flatMap((list) => [...list]))]);
}

/** A snapshot with the digest of the whole. */
export interface Digested extends Snapshot {
  readonly hex: string;
}

/** A tree as the operations take it: a snapshot that is at hand, or a directory to make one of. */
export type Source =
  | { readonly snapshot: Digested; readonly place?: undefined }
  | { readonly place: Place; readonly snapshot?: undefined };

export function* digestMap(entries: Iterable<Entry>): Task<Map<string, string>> {
  const map = new Map<string, string>();
  yield* visitAll(entries, ({ path, hex }) => map.set(path, hex));
  return map;
}
