// Scanning a directory for the files that another tool's checksum list names.
import type { Controls } from '../digest/options.js';
import { selectionOf } from '../digest/recipe.js';
import type { ScanOptions } from '../digest/scan-options.js';
import { Scanner } from '../digest/scan.js';
import { type Digested, digestMap, type Entry } from '../digest/snapshot.js';
import type { Algorithm } from '../hash/algorithm.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { nesting, realPlace } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { otherReadings, refuseGarbledNames, withPaths } from '../manifest/names.js';
import { NATIVE } from '../pure/flavour.js';
import { keepingOnly } from '../select/conditions.js';
import { Selection } from '../select/selection.js';

/** The paths of the entries, and those of the directories that lead to them. */
function namesOf(entries: readonly Entry[]): { named: Set<string>; leading: Set<string> } {
  const named = new Set(entries.map(({ path }) => path));
  const leading = new Set<string>();
  for (const path of named) addAncestors(leading, path);
  return { named, leading };
}

/**
 * What a scan needs in order to take the listed entries, and those unlisted paths for which `countsUnlisted` holds.
 * A list is made by reading through links, but nothing outside the tree is read.
 */
export function listExtras(
  root: Place,
  entries: readonly Entry[],
  selection: Selection,
  countsUnlisted: (path: string) => boolean = () => false,
): ScanOptions {
  const { named, leading } = namesOf(entries);
  const listed = keepingOnly(({ path }, isDirectory) => {
    const isListed = isDirectory ? leading.has(path) : named.has(path);
    return isListed || countsUnlisted(path);
  });
  return {
    selection: new Selection([listed, ...selection.conditions], selection.facts),
    *follows({ path }, link) {
      if (!named.has(path) && !leading.has(path)) return false;
      const target = yield* attempt(link.fs.realpath(link.path), leadsNowhere);
      if (target === undefined) return false;
      const top = yield* realPlace(root);
      return (yield* nesting(top, { fs: link.fs, path: target })) !== undefined;
    },
  };
}

/** Where a list has several algorithms, a file gets the digest that its entry has, or one that differs from the list's. */
export function* withAllAlgorithms(
  place: Place,
  list: Digested,
  scanned: Digested,
  controls: Controls,
  extras: ScanOptions,
): Task<Digested> {
  const algorithms = new Set(list.entries.flatMap(({ listed }) => [...(listed?.keys() ?? [])]));
  if (algorithms.size < 2) return scanned;

  const found = new Map<Algorithm, Map<string, string>>();
  found.set(scanned.recipe.algorithm, yield* digestMap(scanned.entries));
  for (const algorithm of algorithms) {
    if (found.has(algorithm)) continue;
    const recipe = { ...scanned.recipe, algorithm };
    const entries = list.entries.filter(({ listed }) => listed?.has(algorithm));
    const selection = yield* selectionOf(place, recipe);
    const scanner = yield* Scanner.begin(place, recipe, controls, {
      ...extras,
      ...listExtras(place, entries, selection),
    });
    const scan = yield* scanner.run();
    found.set(algorithm, yield* digestMap(scan.entries));
  }

  const listedEntries = new Map(list.entries.map((entry) => [entry.path, entry]));
  function withVerdict(entry: Entry): Entry {
    const expected = listedEntries.get(entry.path);
    if (!expected) return entry;
    for (const [algorithm, digest] of expected.listed ?? []) {
      const hex = found.get(algorithm)?.get(entry.path) ?? '';
      if (hex !== digest) return { ...entry, hex };
    }
    return { ...entry, hex: expected.hex };
  }
  return { ...scanned, entries: scanned.entries.map(withVerdict) };
}

/** The names that an entry may stand for, the likeliest first. There are none if its path is the only one. */
function readingsOf({ path, spelling }: Entry): string[] {
  const isSeparatorHere = NATIVE.windows && spelling.includes('\\');
  const literal = path === spelling || isSeparatorHere ? [] : [spelling];
  const others = otherReadings(path);
  return others.length > 0 ? [...literal, path, ...others] : literal;
}

/** Whether the entry is from a line `HEX NUMBER name`, whose number was taken for a size. */
function hasSize({ path, spelling }: Entry): boolean {
  return path !== spelling && /^\d+\s/.test(spelling) && !/^\d+\s/.test(path);
}

/** Of the ways to read a name in a list, this takes the one that a file has. */
export function* withExistingNames(place: Place, list: Digested): Task<Digested> {
  function* exists(path: string): Task<boolean> {
    return (yield* attempt(lstatIfAny(placeIn(place, path)))) !== undefined;
  }
  yield* refuseGarbledNames(list, exists);
  const found = new Map<Entry, string>();
  let taken: Set<string> | undefined;
  for (const entry of list.entries) {
    for (const name of readingsOf(entry)) {
      taken ??= new Set(list.entries.map(({ path }) => path));
      if (name !== entry.path && taken.has(name)) continue;
      if (!(yield* exists(name))) continue;
      found.set(entry, name);
      taken.add(name);
      break;
    }
  }
  // If one number is part of a name, then the list has no sizes, also where a file is missing.
  const numbersAreNames = [...found].some(([entry, name]) => hasSize(entry) && name === entry.spelling);
  return yield* withPaths(list, (entry) => {
    const nameIfMissing = numbersAreNames ? entry.spelling : entry.path;
    return found.get(entry) ?? nameIfMissing;
  });
}
