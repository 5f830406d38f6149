// From two inputs to two snapshots that were made alike, and from those to their changes.
import { Cache } from '../digest/cache.js';
import { withDigest } from '../digest/digest.js';
import { pathWithin } from '../digest/hidden.js';
import { changesSelection, type DigestRequest, type SelectionOptions } from '../digest/options.js';
import { recipeOf, requireAlike } from '../digest/recipe.js';
import { scanPair } from '../digest/scan-pair.js';
import { Scanner } from '../digest/scan.js';
import { type Digested, type Entry, isScan, type Source } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { inUnicodeForm, withPaths } from '../manifest/names.js';
import { conditionsOf } from '../select/conditions.js';
import { refuseNamedDirectoriesAmong } from '../select/named-directories.js';
import { Selection } from '../select/selection.js';
import { compare, type Comparison, type Pair } from './compare.js';
import { rescan, type RescanOptions } from './rescan.js';

export interface Changes {
  readonly comparison: Comparison;
  readonly before: Digested;
  readonly after: Digested;
}

/** A snapshot that was made earlier, as it would be under this `normalize`. */
function* normalized(snapshot: Digested, form: SelectionOptions['normalize']): Task<Digested> {
  return form ? yield* inUnicodeForm(snapshot, form) : snapshot;
}

/** A snapshot that was made earlier still has the entries that this comparison leaves out. */
function narrowed(
  tree: Digested,
  selection: Selection | undefined,
  symlinks: SelectionOptions['symlinks'],
  unseen: ReadonlySet<string> = new Set(),
): Digested {
  if (!selection && unseen.size === 0) return tree;
  const counts = ({ path, kind }: Entry): boolean => {
    if (unseen.has(path) || (kind === 'symlink' && symlinks === 'skip')) return false;
    return !selection || selection.selects(path, kind === 'directory');
  };
  return { ...tree, entries: tree.entries.filter(counts) };
}

function* betweenDirectories(older: Place, newer: Place, request: DigestRequest): Task<Changes> {
  const { controls } = request;
  const recipe = recipeOf(request, newer.path);
  const cache = yield* Cache.open(controls);
  yield* requireDirectory(newer);
  yield* requireDirectory(older, '; to compare with a manifest, use verify()');
  const [olderScan, newerScan] = yield* scanPair(
    yield* Scanner.begin(older, recipe, controls, { cache }),
    yield* Scanner.begin(newer, recipe, controls, { cache }),
  );
  const before = yield* withDigest(olderScan, controls);
  const after = yield* withDigest(newerScan, controls);
  if (cache) yield* cache.save();
  return { before, after, comparison: yield* compare(before, after) };
}

/** A list with the literal reading of each name that the other snapshot has, such as one with a backslash. */
function* spelledAs(list: Digested, other: Digested): Task<Digested> {
  if (list.origin !== 'list') return list;
  if (list.entries.some(({ listed }) => listed?.has(list.recipe.algorithm) === false)) {
    throw new PathError(
      'ERR_DIGEST_MISMATCH',
      list.directory,
      'a list of several algorithms can be compared only with a directory',
    );
  }
  const known = new Set(other.entries.map(({ path }) => path));
  return yield* withPaths(list, ({ path, spelling }) => (known.has(spelling) ? spelling : path));
}

function* betweenSnapshots(older: Digested, newer: Digested, request: DigestRequest): Task<Changes> {
  const { chosen } = request;
  const olderInForm = yield* normalized(older, chosen.normalize);
  const newerInForm = yield* normalized(newer, chosen.normalize);
  requireAlike(newer.recipe, older.recipe, newer.directory);
  const before = yield* spelledAs(olderInForm, newerInForm);
  const after = yield* spelledAs(newerInForm, olderInForm);
  if (chosen.glob !== undefined) {
    refuseNamedDirectoriesAmong([...before.entries, ...after.entries], chosen, newer.directory);
  }
  const selection = changesSelection(request) ? new Selection(conditionsOf(chosen, newer.directory)) : undefined;
  const narrow = (tree: Digested): Digested => narrowed(tree, selection, chosen.symlinks);
  return { before, after, comparison: yield* compare(narrow(before), narrow(after)) };
}

/** The model and the directory that is held against it: whole, and with only the entries to be compared. */
export function* againstModel(
  place: Place,
  model: Digested,
  request: DigestRequest,
  options: RescanOptions,
): Task<{ whole: Pair; compared: Pair }> {
  const { normalize, symlinks } = request.chosen;
  const cache = yield* Cache.open(request.controls);
  const whole = yield* rescan(place, yield* normalized(model, normalize), request, cache, options);
  if (cache) yield* cache.save();

  const unseen = new Set<string>();
  for (const file of cache ? [...options.hidden, cache.place] : options.hidden) {
    const path = yield* pathWithin(place, file);
    if (path !== undefined) unseen.add(path);
  }
  const selection = changesSelection(request) && isScan(whole.found) ? whole.found.origin.selection : undefined;
  const expected = narrowed(whole.expected, selection, symlinks, unseen);
  const found = narrowed(whole.found, undefined, symlinks, unseen);
  return { whole, compared: { expected, found } };
}

export function* changesBetween(older: Source, newer: Source, request: DigestRequest): Task<Changes> {
  const options = { hidden: [], strict: true };
  if (older.place) {
    if (newer.place) return yield* betweenDirectories(older.place, newer.place, request);
    const { whole, compared } = yield* againstModel(older.place, newer.snapshot, request, options);
    return {
      before: whole.found,
      after: whole.expected,
      comparison: yield* compare(compared.found, compared.expected),
    };
  }
  if (!newer.place) return yield* betweenSnapshots(older.snapshot, newer.snapshot, request);
  const { whole, compared } = yield* againstModel(newer.place, older.snapshot, request, options);
  return { before: whole.expected, after: whole.found, comparison: yield* compare(compared.expected, compared.found) };
}
