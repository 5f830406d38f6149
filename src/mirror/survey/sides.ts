// From what a mirror is given to a scan of each tree.
import type { Cache } from '../../digest/cache.js';
import { changesSelection, type DigestRequest } from '../../digest/options.js';
import { type Recipe, requireAlike } from '../../digest/recipe.js';
import { scanPair } from '../../digest/scan-pair.js';
import { emptyScan, pathsToAdd, type ScanOptions } from '../../digest/scan-options.js';
import { Scanner } from '../../digest/scan.js';
import { isFile, isScan, type Scan, type Source } from '../../digest/snapshot.js';
import { unreadRuleFor } from '../../digest/unread.js';
import { option, PathError, phrase } from '../../errors.js';
import { readDirectory } from '../../io/directory.js';
import { isMissing } from '../../io/error-codes.js';
import type { Place } from '../../io/place.js';
import { coverOf, placeIn } from '../../io/relative.js';
import { anchored } from '../../io/resolve.js';
import { foldedName } from '../../io/same-name.js';
import { all, attempt, type Task } from '../../io/task.js';
import { Subtrees } from '../../select/subtrees.js';
import type { MirrorSettings } from '../options.js';
import type { Overlap } from './overlap.js';
import { type MirrorSide, rulesOfBoth } from './rules.js';
import { systemDirectories } from './system-directories.js';

export function sideOf({ place, snapshot }: Source): MirrorSide {
  if (place) return { place, scan: undefined };
  if (isScan(snapshot)) return { place: snapshot.origin.root, scan: snapshot };
  const reason =
    'was read from a manifest, which holds no files, or is a subtree() under patterns; a mirror needs a directory or its digest()';
  throw new PathError('ERR_INVALID_ARGUMENT', snapshot.directory, reason);
}

/** A digest does not hold permissions, or holds old ones. */
function* withCurrentModes(scan: Scan): Task<Scan> {
  const entries = yield* all(scan.entries, function* (entry) {
    const { fs, path } = placeIn(scan.origin.root, entry.spelling);
    return isFile(entry) ? { ...entry, mode: (yield* attempt(fs.stat(path), isMissing))?.mode } : entry;
  });
  return { ...scan, entries };
}

/** What a mirror that follows its source knows before a round. */
export interface Round {
  /** The paths that have changed. */
  readonly within: Subtrees;
  /** What was last read in the source. */
  readonly baseline: ScanOptions['baseline'];
  /** The source's files that are still being written. Nothing is known of them, so their copies stay as they are. */
  readonly held: ReadonlySet<string>;
  /** The source's files whose modification time has changed. */
  readonly retimed: readonly string[];
}

export interface ScanBothOptions {
  readonly round: Round | undefined;
  readonly request: DigestRequest;
  readonly cache: Cache | undefined;
  readonly overlap: Overlap;
  /** Places in the destination that are no part of it. */
  readonly hidden: readonly Place[];
  readonly destinationExists: boolean;
  readonly settings: MirrorSettings;
  /** Under `live`, it is told of the source's paths that vanish or become another kind of entry. */
  readonly onUnsteady: ((path: string) => void) | undefined;
}

/** What a mirror that deletes nothing has to know of the destination: what is at or in the way of the source's paths. */
class WantedPaths {
  private readonly leaves = new Set<string>();
  private readonly directories = new Set<string>();

  readonly add = (path: string, type: string): void => {
    const paths = type === 'directory' ? this.directories : this.leaves;
    paths.add(foldedName(path));
  };

  readonly has = (path: string): boolean =>
    this.directories.has(foldedName(path)) || coverOf(this.leaves, foldedName(path)) !== undefined;

  addScan({ entries, origin }: Scan): void {
    for (const { path, kind } of entries) this.add(path, kind);
    for (const path of origin.directories.keys()) this.add(path, 'directory');
  }
}

/** Whether the digest of a new file is wanted only for the result, so that its copy can give it. */
function takesDigestsFromCopies({ settings, cache, round }: ScanBothOptions): boolean {
  return !settings.dryRun && !settings.hardLinks && !settings.actions && !cache && !round;
}

function* looksEmpty(directory: Place, passedOver: readonly Place[]): Task<boolean> {
  const entries = yield* attempt(readDirectory(directory));
  return entries?.length === passedOver.length;
}

function* completed(side: Scan | Scanner): Task<Scan> {
  return side instanceof Scanner ? yield* side.run() : side;
}

/** A round takes in more than its paths where either tree lacks a directory above them. */
export function* scanBoth(from: MirrorSide, to: MirrorSide, options: ScanBothOptions): Task<[Scan, Scan]> {
  let within = options.round && options.destinationExists ? options.round.within : Subtrees.WHOLE;
  for (;;) {
    const scans = yield* scanWithin(from, to, within, options);
    const missed = scans.flatMap(pathsToAdd);
    if (missed.length === 0) return scans;
    within = within.with(missed);
  }
}

function* scanWithin(from: MirrorSide, to: MirrorSide, within: Subtrees, options: ScanBothOptions): Task<[Scan, Scan]> {
  const { round, request, cache, overlap, hidden, destinationExists, settings, onUnsteady } = options;
  const { deletes, hardLinks } = settings;
  const { source: own, destination: theirs } = yield* rulesOfBoth(from, to, request);
  const recipe: Recipe = { ...theirs.recipe, options: { ...theirs.recipe.options, symlinks: 'record' } };
  requireAlike(recipe, own.recipe, to.place.path);
  if ([own, theirs].every(({ selection }) => selection.selectsAll && !selection.oneFileSystem)) overlap.refuseNesting();
  if (recipe.options.newline === 'lf' || own.recipe.options.newline === 'lf') {
    const reason = phrase`a mirror copies bytes as they are, and cannot go by digests made with ${option('newline', 'lf')}`;
    throw new PathError('ERR_INVALID_OPTION', to.place.path, reason);
  }
  const ofSystem = yield* systemDirectories(from.place, to.place);
  const wanted = new WantedPaths();
  // Stamps spare a second reading of the files that are reused or linked. A first mirror reuses none.
  const withStamps = destinationExists || hardLinks || round !== undefined;
  const extras = { cache, within, withModes: true, withStamps };
  const theirExtras = { ...extras, hidden: [...hidden, ...ofSystem.destination], selection: theirs.selection };

  // A destination with nothing in it is scanned first. It has no file to compare with, and none to take content from.
  const mayLeaveUnread = !from.scan && !to.scan && takesDigestsFromCopies(options);
  let scannedFirst: Scan | undefined;
  if (!destinationExists) {
    scannedFirst = emptyScan(to.place.path, yield* anchored(to.place), recipe, theirs.selection);
  } else if (mayLeaveUnread && (yield* looksEmpty(to.place, ofSystem.destination))) {
    scannedFirst = yield* completed(yield* Scanner.begin(to.place, recipe, request.controls, theirExtras));
  }
  const leavesUnread = mayLeaveUnread && scannedFirst?.entries.length === 0;

  const ownExtras = {
    ...extras,
    selection: own.selection,
    hidden: ofSystem.source,
    onEntry: deletes ? undefined : wanted.add,
    onUnsteady,
    unread: leavesUnread ? yield* unreadRuleFor(from.place) : undefined,
    baseline: round?.baseline,
    needs: round && ((path: string) => !round.held.has(path)),
  };
  const isStale = changesSelection(request);
  const source =
    from.scan && !isStale
      ? yield* withCurrentModes(from.scan)
      : yield* Scanner.begin(from.place, own.recipe, request.controls, ownExtras);
  if (scannedFirst) return [yield* completed(source), scannedFirst];
  // A digest that followed or skipped links does not show where they are.
  const showsLinks = (to.scan?.recipe.options.symlinks ?? 'record') === 'record';
  if (to.scan && !isStale && showsLinks) return [yield* completed(source), yield* withCurrentModes(to.scan)];
  if (!deletes && !(source instanceof Scanner)) wanted.addScan(source);
  const destination = yield* Scanner.begin(to.place, recipe, request.controls, {
    ...theirExtras,
    needs: deletes ? undefined : wanted.has,
  });
  return source instanceof Scanner
    ? yield* scanPair(source, destination, !deletes)
    : [source, yield* destination.run()];
}
