// The operations that only read: digest a tree, compare two, verify one against a manifest.
import { PathError } from '../errors.js';
import { makeParents } from '../files/write.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { anchored, realPlace } from '../io/resolve.js';
import { lstatIfAny, requireDirectory } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { checkOptions, FLAG, pickOptions, type Rules } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { Cache } from './cache.js';
import { compare, type Comparison } from './compare.js';
import { inUnicodeForm, refuseGarbledNames, respelled } from './manifest/names.js';
import { MISSING_FILTER } from './manifest/native.js';
import { PARSE_RULES, type ParseOptions, readManifest } from './manifest/parse.js';
import { changesSelection, DIGEST_RULES, type DigestOptions, optionsLike, recipeOf, requireAlike } from './options.js';
import { scanPair } from './scan-pair.js';
import { pathWithin, type ScanExtras, Scanner } from './scan.js';
import { digestOfScan } from './schemes.js';
import { Selection } from './selection.js';
import { type Digested, type Entry, isScan, type Scan } from './snapshot.js';

/**
 * Options of {@link Path.verify}. Those of the digest override the ones that a manifest brings.
 *
 * @category Options
 */
export interface VerifyOptions extends DigestOptions, Omit<ParseOptions, 'algorithm'> {
  /** With another tool's list, report the files that it does not name as `added`. Default: `false`. */
  strict?: boolean;
}

const VERIFY_RULES: Rules<VerifyOptions> = { ...PARSE_RULES, ...DIGEST_RULES, strict: FLAG };

export interface Changes {
  readonly comparison: Comparison;
  readonly before: Digested;
  readonly after: Digested;
}

function* digested(scan: Scan, { signal }: DigestOptions): Task<Digested> {
  return { ...scan, hex: yield* digestOfScan(scan, signal) };
}

function* digestWith(place: Place, options: DigestOptions, extras: ScanExtras): Task<Digested> {
  const scanner = yield* Scanner.begin(place, options, extras);
  return yield* digested(yield* scanner.run(), options);
}

export function* digestTree(place: Place, options: DigestOptions): Task<Digested> {
  checkOptions(options, DIGEST_RULES, place.path);
  const cache = yield* Cache.open(options, place.fs);
  // Made later, the cache's directory would be one more empty directory in the next digest.
  if (cache && options.emptyDirs) {
    yield* requireDirectory(place);
    yield* makeParents(cache.place);
  }
  const tree = yield* digestWith(place, options, { cache });
  if (cache) yield* cache.save();
  return tree;
}

interface Context {
  options: DigestOptions;
  cache: Cache | undefined;
  /** The manifest's own file. */
  hidden: Place[];
  strict: boolean;
}

/** Digests `place` in the way that `model` was. A list's names are settled against the tree, so it comes back too. */
function* digestLike(
  place: Place,
  model: Digested,
  { options: given, cache, hidden, strict }: Context,
): Task<[Digested, Digested]> {
  const options = optionsLike(model.recipe, given);
  requireAlike(recipeOf(options, place.path), model.recipe, place.path);
  if (options.filter === MISSING_FILTER) {
    const reason = 'the manifest was made with a filter function; pass the same one as { filter }';
    throw new PathError('ERR_INVALID_OPTION', place.path, reason);
  }
  if (model.origin !== 'list') return [yield* digestWith(place, options, { cache, hidden }), model];
  const exists = (path: string): Task<unknown> => attempt(lstatIfAny(placeIn(place, path)));
  yield* refuseGarbledNames(model, exists);
  const literal = new Set<string>();
  for (const { path, spelling } of NATIVE.windows ? [] : model.entries) {
    if (path !== spelling && (yield* exists(spelling))) literal.add(spelling);
  }
  const list = yield* respelled(model, literal);
  const named = new Set(list.entries.map(({ path }) => path));
  return [yield* digestWith(place, options, { cache, hidden, named, onlyNamed: !strict }), list];
}

function* settled(list: Digested, other: Digested): Task<Digested> {
  if (list.origin !== 'list') return list;
  return yield* respelled(list, new Set(other.entries.map(({ path }) => path).filter((path) => path.includes('\\'))));
}

function* bothDigested(older: Digested | Place, newer: Digested | Place, context: Context): Task<[Digested, Digested]> {
  const { options, cache } = context;
  if ('hex' in older && 'hex' in newer) {
    requireAlike(newer.recipe, older.recipe, newer.directory);
    return [yield* settled(older, newer), yield* settled(newer, older)];
  }
  if (!('hex' in older)) {
    if ('hex' in newer) return yield* digestLike(older, newer, context);
    yield* requireDirectory(newer);
    yield* requireDirectory(older, '; to compare with a manifest, use verify()');
    const [before, after] = yield* scanPair(
      yield* Scanner.begin(older, options, { cache }),
      yield* Scanner.begin(newer, options, { cache }),
    );
    return [yield* digested(before, options), yield* digested(after, options)];
  }
  const [after, before] = yield* digestLike(newer as Place, older, context);
  return [before, after];
}

/** A digest that was made earlier still has the entries that this comparison leaves out. */
function* narrowing(
  scanned: Digested,
  place: Place | undefined,
  { options, cache, hidden }: Context,
): Task<(tree: Digested) => Digested> {
  const unseen = new Set<string | undefined>();
  for (const file of cache ? [...hidden, cache.place] : hidden) if (place) unseen.add(yield* pathWithin(place, file));
  unseen.delete(undefined);
  if (unseen.size === 0 && !changesSelection(options)) return (tree) => tree;
  const selection =
    place && isScan(scanned)
      ? scanned.origin.selection
      : new Selection(recipeOf(options, scanned.directory), scanned.directory);
  const counts = ({ path, kind }: Entry): boolean =>
    !unseen.has(path) &&
    selection.reaches(path, kind === 'directory') &&
    (kind !== 'symlink' || options.symlinks !== 'skip');
  return (tree) => ({ ...tree, entries: tree.entries.filter(counts) });
}

function* changesOf(
  older: Digested | Place,
  newer: Digested | Place,
  options: DigestOptions,
  hidden: Place[],
  strict: boolean,
): Task<Changes> {
  if (options.normalize && 'hex' in older) older = yield* inUnicodeForm(older, options.normalize);
  if (options.normalize && 'hex' in newer) newer = yield* inUnicodeForm(newer, options.normalize);
  const places = [newer, older].filter((side): side is Place => !('hex' in side));
  const [place] = places;
  const context = { options, hidden, strict, cache: place && (yield* Cache.open(options, place.fs)) };
  const [before, after] = yield* bothDigested(older, newer, context);
  if (context.cache) yield* context.cache.save();
  if (places.length === 2) return { before, after, comparison: yield* compare(before, after) };
  const narrow = yield* narrowing(place === older ? before : after, place, context);
  return { before, after, comparison: yield* compare(narrow(before), narrow(after)) };
}

export function* changesBetween(
  older: Digested | Place,
  newer: Digested | Place,
  options: DigestOptions,
): Task<Changes> {
  checkOptions(options, DIGEST_RULES, 'hex' in newer ? newer.directory : newer.path);
  return yield* changesOf(older, newer, options, [], true);
}

export function* verifyTree(place: Place, manifest: Digested | Place, options: VerifyOptions): Task<Changes> {
  checkOptions(options, VERIFY_RULES, place.path);
  yield* requireDirectory(place);
  const own = pickOptions(options, DIGEST_RULES);
  if ('hex' in manifest) return yield* changesOf(manifest, place, own, [], options.strict ?? false);
  const bases = [(yield* anchored(place)).path, (yield* realPlace(place)).path];
  const older = yield* readManifest(manifest, pickOptions(options, PARSE_RULES), bases);
  return yield* changesOf(older, place, own, [manifest], options.strict ?? false);
}
