// From what a mirror is given to a scan of each tree.
import type { Cache } from '../digest/cache.js';
import { changesSelection, type DigestRequest } from '../digest/options.js';
import { type Recipe, recipeOf, requireAlike, selectionOf } from '../digest/recipe.js';
import { scanPair } from '../digest/scan-pair.js';
import { emptyScan, Scanner } from '../digest/scan.js';
import { isFile, isScan, type Scan, type Source } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import { isMissing } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { anchored } from '../io/resolve.js';
import { all, attempt, type Task } from '../io/task.js';
import type { Selection } from '../select/selection.js';
import type { Overlap } from './overlap.js';

export interface MirrorSide {
  readonly place: Place;
  /** Its digest, if the caller brought one. */
  readonly scan: Scan | undefined;
}

export function sideOf({ place, snapshot }: Source): MirrorSide {
  if (place) return { place, scan: undefined };
  if (isScan(snapshot)) return { place: snapshot.origin.root, scan: snapshot };
  const reason = 'was read from a manifest, which holds no files; a mirror needs a directory or its digest()';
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

export interface Scanning {
  readonly request: DigestRequest;
  readonly cache: Cache | undefined;
  readonly overlap: Overlap;
  /** Places in the destination that are no part of it. */
  readonly hidden: readonly Place[];
  readonly exists: boolean;
}

/** Each side is taken as its own digest was, or else as the other's. Where the request says more, both hold. */
function* rulesOf(
  side: MirrorSide,
  other: MirrorSide,
  request: DigestRequest,
): Task<{ recipe: Recipe; selection: Selection }> {
  const model = (side.scan ?? other.scan)?.recipe;
  const recipe = recipeOf(request, side.place.path, model);
  return {
    recipe,
    selection: yield* selectionOf(side.place, recipe, model && changesSelection(request) ? [model.options] : []),
  };
}

function* completed(side: Scan | Scanner): Task<Scan> {
  return side instanceof Scanner ? yield* side.run() : side;
}

export function* scanBoth(
  from: MirrorSide,
  to: MirrorSide,
  { request, cache, overlap, hidden, exists }: Scanning,
): Task<[Scan, Scan]> {
  const [own, theirs] = [yield* rulesOf(from, to, request), yield* rulesOf(to, from, request)];
  const recipe: Recipe = { ...theirs.recipe, options: { ...theirs.recipe.options, symlinks: 'record' } };
  requireAlike(recipe, own.recipe, to.place.path);
  if ([own, theirs].every(({ selection }) => selection.takesAll && !selection.oneFileSystem)) overlap.refuseNesting();
  const extras = { cache, withModes: true };
  const isStale = changesSelection(request);
  const source =
    from.scan && !isStale
      ? yield* withCurrentModes(from.scan)
      : yield* Scanner.begin(from.place, own.recipe, request.controls, { ...extras, selection: own.selection });
  if (!exists)
    return [yield* completed(source), emptyScan(to.place.path, yield* anchored(to.place), recipe, theirs.selection)];
  // A digest that followed or skipped links does not show where they are.
  const showsLinks = (to.scan?.recipe.options.symlinks ?? 'record') === 'record';
  if (to.scan && !isStale && showsLinks) return [yield* completed(source), yield* withCurrentModes(to.scan)];
  const destination = yield* Scanner.begin(to.place, recipe, request.controls, {
    ...extras,
    hidden,
    selection: theirs.selection,
  });
  return source instanceof Scanner ? yield* scanPair(source, destination) : [source, yield* destination.run()];
}
