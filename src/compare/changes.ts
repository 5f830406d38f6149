// From two inputs to two snapshots that were made alike, and from those to their changes.
import { Cache } from '../digest/cache.js';
import { withDigest } from '../digest/digest.js';
import { pathWithin } from '../digest/hidden.js';
import { changesSelection, type DigestRequest } from '../digest/options.js';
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
import { compare, type Comparison } from './compare.js';
import { rescan, type Rescanning } from './rescan.js';

export interface Changes {
  readonly comparison: Comparison;
  readonly before: Digested;
  readonly after: Digested;
}

/** A snapshot that was made earlier, as it would be under the request's `normalize`. */
function* normalized(snapshot: Digested, { chosen }: DigestRequest): Task<Digested> {
  return chosen.normalize ? yield* inUnicodeForm(snapshot, chosen.normalize) : snapshot;
}

/** A snapshot that was made earlier still has the entries that this comparison leaves out. */
function narrowed(
  tree: Digested,
  selection: Selection | undefined,
  { chosen }: DigestRequest,
  unseen: ReadonlySet<string>,
): Digested {
  if (!selection && unseen.size === 0) return tree;
  const counts = ({ path, kind }: Entry): boolean =>
    !unseen.has(path) &&
    selection?.selects(path, kind === 'directory') !== false &&
    (kind !== 'symlink' || chosen.symlinks !== 'skip');
  return { ...tree, entries: tree.entries.filter(counts) };
}

function* betweenDirectories(older: Place, newer: Place, request: DigestRequest): Task<Changes> {
  const { controls } = request;
  const recipe = recipeOf(request, newer.path);
  const cache = yield* Cache.open(controls);
  yield* requireDirectory(newer);
  yield* requireDirectory(older, '; to compare with a manifest, use verify()');
  const scans = yield* scanPair(
    yield* Scanner.begin(older, recipe, controls, { cache }),
    yield* Scanner.begin(newer, recipe, controls, { cache }),
  );
  const [before, after] = [yield* withDigest(scans[0], controls), yield* withDigest(scans[1], controls)];
  if (cache) yield* cache.save();
  return { before, after, comparison: yield* compare(before, after) };
}

/** A list with those backslashes kept that the other's names have. */
function* spelledAs(list: Digested, other: Digested): Task<Digested> {
  if (list.origin !== 'list') return list;
  if (list.entries.some(({ listed }) => listed?.has(list.recipe.algorithm) === false)) {
    throw new PathError(
      'ERR_DIGEST_MISMATCH',
      list.directory,
      'a list of several algorithms can be compared only with a directory',
    );
  }
  const literal = new Set(other.entries.map(({ path }) => path).filter((path) => path.includes('\\')));
  return yield* withPaths(list, ({ path, spelling }) => (literal.has(spelling) ? spelling : path));
}

function* betweenSnapshots(older: Digested, newer: Digested, request: DigestRequest): Task<Changes> {
  requireAlike(newer.recipe, older.recipe, newer.directory);
  const [before, after] = [yield* spelledAs(older, newer), yield* spelledAs(newer, older)];
  if (request.chosen.glob !== undefined) {
    refuseNamedDirectoriesAmong([...before.entries, ...after.entries], request.chosen, newer.directory);
  }
  const selection = changesSelection(request)
    ? new Selection(conditionsOf(request.chosen, newer.directory))
    : undefined;
  const narrow = (tree: Digested): Digested => narrowed(tree, selection, request, new Set());
  return { before, after, comparison: yield* compare(narrow(before), narrow(after)) };
}

/** The model and the directory that is held against it: whole, and with only the entries to be compared. */
export function* againstModel(
  place: Place,
  model: Digested,
  request: DigestRequest,
  how: Rescanning,
): Task<Record<'whole' | 'compared', [Digested, Digested]>> {
  const cache = yield* Cache.open(request.controls);
  const whole = yield* rescan(place, yield* normalized(model, request), request, cache, how);
  if (cache) yield* cache.save();
  const unseen = new Set<string>();
  for (const file of cache ? [...how.hidden, cache.place] : how.hidden) {
    const path = yield* pathWithin(place, file);
    if (path !== undefined) unseen.add(path);
  }
  const [settled, scanned] = whole;
  const selection = changesSelection(request) && isScan(scanned) ? scanned.origin.selection : undefined;
  return {
    whole,
    compared: [narrowed(settled, selection, request, unseen), narrowed(scanned, undefined, request, unseen)],
  };
}

export function* changesBetween(older: Source, newer: Source, request: DigestRequest): Task<Changes> {
  const how = { hidden: [], strict: true };
  if (older.place) {
    if (newer.place) return yield* betweenDirectories(older.place, newer.place, request);
    const { whole, compared } = yield* againstModel(older.place, newer.snapshot, request, how);
    return { before: whole[1], after: whole[0], comparison: yield* compare(compared[1], compared[0]) };
  }
  if (!newer.place) {
    return yield* betweenSnapshots(
      yield* normalized(older.snapshot, request),
      yield* normalized(newer.snapshot, request),
      request,
    );
  }
  const { whole, compared } = yield* againstModel(newer.place, older.snapshot, request, how);
  return { before: whole[0], after: whole[1], comparison: yield* compare(...compared) };
}
