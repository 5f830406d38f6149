// Digesting a directory in the way that a snapshot at hand was made.
import type { Cache } from '../digest/cache.js';
import { digestDirectory } from '../digest/digest.js';
import { changesSelection, type Controls, type DigestRequest } from '../digest/options.js';
import { recipeOf, selectionOf } from '../digest/recipe.js';
import { type ScanExtras, Scanner } from '../digest/scan.js';
import { type Digested, digestMap, type Entry } from '../digest/snapshot.js';
import { storedSelection } from '../digest/stored-selection.js';
import { option, PathError, phrase } from '../errors.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { nesting, realPlace } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { otherReadings, refuseGarbledNames, withPaths } from '../manifest/names.js';
import { MISSING_FILTER } from '../manifest/native.js';
import { NATIVE } from '../pure/flavour.js';
import { keepingOnly } from '../select/conditions.js';
import { Selection } from '../select/selection.js';

export interface Rescanning {
  /** The manifest's own file. */
  readonly hidden: readonly Place[];
  /** Whether files count that a checksum list does not name. */
  readonly strict: boolean;
}

function namesOf({ entries }: Pick<Digested, 'entries'>): Record<'named' | 'leading', Set<string>> {
  const named = new Set(entries.map(({ path }) => path));
  const leading = new Set<string>();
  for (const path of named) addAncestors(leading, path);
  return { named, leading };
}

/** Such a list is made by reading through links, but nothing outside the tree is read. */
function listExtras(
  root: Place,
  list: Pick<Digested, 'entries'>,
  selection: Selection,
  strict: boolean,
  left: readonly string[] = [],
): ScanExtras {
  const { named, leading } = namesOf(list);
  const excluded = new Set(left);
  const only = keepingOnly(({ path }, isDirectory) => {
    const isListed = isDirectory ? leading.has(path) : named.has(path);
    return isListed || (strict && !excluded.has(path));
  });
  return {
    selection: new Selection([only, ...selection.conditions], selection.facts),
    *follows({ path }, link) {
      const target =
        named.has(path) || leading.has(path) ? yield* attempt(link.fs.realpath(link.path), leadsNowhere) : undefined;
      return (
        target !== undefined && (yield* nesting(yield* realPlace(root), { fs: link.fs, path: target })) !== undefined
      );
    },
  };
}

/** Where a list has several algorithms, a file gets the digest that its entry has, or one that differs from the list's. */
function* withAllAlgorithms(
  place: Place,
  list: Digested,
  scanned: Digested,
  controls: Controls,
  extras: ScanExtras,
): Task<Digested> {
  const algorithms = new Set(list.entries.flatMap(({ listed }) => [...(listed?.keys() ?? [])]));
  if (algorithms.size < 2) return scanned;
  const found = new Map([[scanned.recipe.algorithm, yield* digestMap(scanned.entries)]]);
  for (const algorithm of algorithms) {
    if (found.has(algorithm)) continue;
    const recipe = { ...scanned.recipe, algorithm };
    const entries = list.entries.filter(({ listed }) => listed?.has(algorithm));
    const own = { ...extras, ...listExtras(place, { entries }, yield* selectionOf(place, recipe), false) };
    found.set(algorithm, yield* digestMap((yield* (yield* Scanner.begin(place, recipe, controls, own)).run()).entries));
  }
  const expected = new Map(list.entries.map((entry) => [entry.path, entry]));
  const entries = scanned.entries.map((entry) => {
    const { listed = [], hex = entry.hex } = expected.get(entry.path) ?? {};
    const wrong = [...listed].find(([algorithm, digest]) => found.get(algorithm)?.get(entry.path) !== digest);
    return { ...entry, hex: wrong ? (found.get(wrong[0])?.get(entry.path) ?? '') : hex };
  });
  return { ...scanned, entries };
}

/** Of the ways to read a name in a list, the one that a file has. */
function* withExistingNames(place: Place, list: Digested): Task<Digested> {
  const exists = (path: string): Task<unknown> => attempt(lstatIfAny(placeIn(place, path)));
  yield* refuseGarbledNames(list, exists);
  const found = new Map<Entry, string>();
  let listed: Set<string> | undefined;
  for (const entry of list.entries) {
    const { path, spelling } = entry;
    const literal = path !== spelling && !(NATIVE.windows && spelling.includes('\\')) ? [spelling] : [];
    const others = otherReadings(path);
    for (const name of others.length > 0 ? [...literal, path, ...others] : literal) {
      listed ??= new Set(list.entries.map((each) => each.path));
      if ((name !== path && listed.has(name)) || !(yield* exists(name))) continue;
      found.set(entry, name);
      listed.add(name);
      break;
    }
  }
  return yield* withPaths(list, (entry) => found.get(entry) ?? entry.path);
}

/** Gives the model too, since the names in a list are settled against the tree. */
export function* rescan(
  place: Place,
  model: Digested,
  request: DigestRequest,
  cache: Cache | undefined,
  { hidden, strict }: Rescanning,
): Task<[Digested, Digested]> {
  const { controls } = request;
  const recipe = recipeOf(request, place.path, model.recipe);
  if (recipe.options.filter === MISSING_FILTER) {
    const reason = phrase`the manifest was made with a filter function; pass the same one as ${option('filter')}`;
    throw new PathError('ERR_INVALID_OPTION', place.path, reason);
  }
  const selection = yield* selectionOf(place, recipe);
  if (model.origin !== 'list') {
    const isAsStored = model.origin === 'manifest' && !selection.selectsAll && !changesSelection(request);
    const extras = { cache, hidden, selection: isAsStored ? storedSelection(selection, model) : selection };
    return [model, yield* digestDirectory(place, recipe, controls, extras)];
  }
  const list = yield* withExistingNames(place, model);
  const extras = { cache, hidden, ...listExtras(place, list, selection, strict, list.excluded) };
  const scanned = yield* digestDirectory(place, recipe, controls, extras);
  return [list, yield* withAllAlgorithms(place, list, scanned, controls, { cache, hidden })];
}
