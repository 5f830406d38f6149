// A mirror from beginning to end: scan both trees, plan, refuse what is unsafe, apply.
import { PathError } from '../../errors.js';
import { isMissing } from '../../io/error-codes.js';
import { type Place, placeOf } from '../../io/place.js';
import { placeIn } from '../../io/relative.js';
import { anchored, realPlace } from '../../io/resolve.js';
import { lstatIfAny, requireDirectory } from '../../io/status.js';
import { all, attempt, type Task } from '../../io/task.js';
import { checkOptions, pickOptions } from '../../options.js';
import { Cache } from '../cache.js';
import { changesSelection, DIGEST_RULES, type DigestOptions, optionsLike, recipeOf, requireAlike } from '../options.js';
import { scanPair } from '../scan-pair.js';
import { emptyScan, pathWithin, type ScanExtras, Scanner } from '../scan.js';
import { Selection } from '../selection.js';
import { isFile, isScan, type Scan, type Snapshot } from '../snapshot.js';
import { applyPlan } from './apply.js';
import { findAliases, findRivals } from './folding.js';
import { refuseDetours, refuseLoss } from './guards.js';
import { MIRROR_RULES, type MirrorOptions } from './options.js';
import { Overlap } from './overlap.js';
import { newChange, type Plan, planMirror } from './plan.js';
import { MirrorError, type MirrorResult, pendingOf, resultOf } from './result.js';

interface Side {
  readonly place: Place;
  /** Its digest, if the caller brought one. */
  readonly scan: Scan | undefined;
}

function sideOf(tree: Snapshot | Place): Side {
  if ('fs' in tree) return { place: tree, scan: undefined };
  if (isScan(tree)) return { place: tree.origin.root, scan: tree };
  const reason = 'was read from a manifest, which holds no files; a mirror needs a directory or its digest()';
  throw new PathError('ERR_INVALID_ARGUMENT', tree.directory, reason);
}

/** A digest does not hold permissions, or holds old ones. */
function* withCurrentModes(scan: Scan): Task<Scan> {
  const entries = yield* all(scan.entries, function* (entry) {
    const { fs, path } = placeIn(scan.origin.root, entry.spelling);
    return isFile(entry) ? { ...entry, mode: (yield* attempt(fs.stat(path), isMissing))?.mode } : entry;
  });
  return { ...scan, entries };
}

/** Each side is taken as its own digest was, or else as the other's. */
function optionsFor(side: Side, other: Side, given: MirrorOptions): DigestOptions {
  const model = side.scan ?? other.scan;
  return model ? optionsLike(model.recipe, given) : pickOptions(given, DIGEST_RULES);
}

/** The side's digest if it can be used, or else a scanner. */
function* prepare(
  { place, scan }: Side,
  options: DigestOptions,
  extras: ScanExtras,
  stale: boolean,
): Task<Scan | Scanner> {
  if (scan && !stale) return yield* withCurrentModes(scan);
  return yield* Scanner.begin(place, options, { ...extras, withModes: true });
}

function* completed(side: Scan | Scanner): Task<Scan> {
  return side instanceof Scanner ? yield* side.run() : side;
}

function* scanBoth(
  from: Side,
  to: Side,
  options: MirrorOptions,
  extras: ScanExtras,
  overlap: Overlap,
  exists: boolean,
): Task<[Scan, Scan]> {
  const sourceOptions = optionsFor(from, to, options);
  const destinationOptions = { ...optionsFor(to, from, options), symlinks: 'record' } as const;
  const [sourceRecipe, recipe] = [
    recipeOf(sourceOptions, from.place.path),
    recipeOf(destinationOptions, to.place.path),
  ];
  for (const other of [sourceRecipe, from.scan?.recipe, to.scan?.recipe]) {
    requireAlike(recipe, other ?? recipe, to.place.path);
  }
  if ([sourceRecipe, recipe].every((each) => new Selection(each, from.place.path).takesAll)) overlap.refuseNesting();
  const stale = changesSelection(options);
  const source = yield* prepare(from, sourceOptions, { cache: extras.cache }, stale);
  if (!exists) return [yield* completed(source), emptyScan(to.place.path, yield* anchored(to.place), recipe)];
  // A digest that followed or skipped links does not show where they are.
  const blind = (to.scan?.recipe.options.symlinks ?? 'record') !== 'record';
  const destination = yield* prepare(to, destinationOptions, extras, stale || blind);
  if (source instanceof Scanner && destination instanceof Scanner) return yield* scanPair(source, destination);
  return [yield* completed(source), yield* completed(destination)];
}

function* makePlan(source: Scan, destination: Scan, reserved: Set<string>, options: MirrorOptions): Task<Plan> {
  const constraints = { deletes: options.delete ?? true, reserved, aliases: new Map<string, string>() };
  const plan = yield* planMirror(source, destination, constraints);
  const aliases = yield* findAliases(plan, source, destination);
  return aliases.size === 0 ? plan : yield* planMirror(source, destination, { ...constraints, aliases });
}

export function* mirror(
  sourceTree: Snapshot | Place,
  destinationTree: Snapshot | Place,
  options: MirrorOptions,
): Task<MirrorResult> {
  const [from, to] = [sideOf(sourceTree), sideOf(destinationTree)];
  checkOptions(options, MIRROR_RULES, to.place.path);
  yield* requireDirectory(from.place, '; for one file, use copyTo()');
  const exists = (yield* lstatIfAny(to.place)) !== undefined;
  if (exists) yield* requireDirectory(to.place);
  const overlap = yield* Overlap.of(from.place, to.place);
  const backups =
    options.backupDir === undefined ? undefined : yield* anchored(placeOf(options.backupDir, to.place.fs));
  if (backups) yield* overlap.refuseBackups(backups);
  const cache = yield* Cache.open(options, to.place.fs);

  const [source, destination] = yield* scanBoth(
    from,
    to,
    options,
    { cache, hidden: backups ? [backups] : [] },
    overlap,
    exists,
  );
  overlap.refuseNesting(source, destination);
  yield* overlap.refuseLinks(source);

  const { root } = destination.origin;
  const reserved = new Set(overlap.sourceInDestination);
  for (const place of [backups, cache?.place]) {
    const path = place && (yield* pathWithin(root, yield* realPlace(place)));
    if (path) reserved.add(path);
  }
  const plan = yield* makePlan(source, destination, reserved, options);
  yield* refuseLoss(plan, source, destination, options);
  yield* refuseDetours(plan, source, destination);
  const rivals = yield* findRivals(plan, root);
  if (!exists) plan.writes.unshift(newChange('createDirectory', '', ''));

  const errors = new Map([...source.errors, ...destination.errors]);
  options.signal?.throwIfAborted();
  if (options.dryRun) {
    const foretold = errors.size > 0 ? [plan.writes] : [plan.writes, plan.obstacles, plan.lateWrites, plan.deletions];
    for (const change of foretold.flat()) change.done = true;
  } else yield* applyPlan({ plan, source, root, backups, rivals, errors }, options);
  const result = yield* resultOf(plan);
  if (errors.size > 0) throw new MirrorError(to.place.path, result, errors, pendingOf(plan));
  if (cache && !options.dryRun) yield* cache.save();
  return result;
}
