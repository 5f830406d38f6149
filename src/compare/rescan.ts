// Digesting a directory in the way that a snapshot at hand was made.
import type { Cache } from '../digest/cache.js';
import { digestDirectory } from '../digest/digest.js';
import { changesSelection, type DigestRequest } from '../digest/options.js';
import { recipeOf, selectionOf } from '../digest/recipe.js';
import type { Digested } from '../digest/snapshot.js';
import { storedSelection } from '../digest/stored-selection.js';
import { option, PathError, phrase } from '../errors.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { MISSING_FILTER } from '../manifest/native.js';
import type { Pair } from './compare.js';
import { listExtras, withAllAlgorithms, withExistingNames } from './list-scan.js';

export interface RescanOptions {
  /** The manifest's own file. */
  readonly hidden: readonly Place[];
  /** Whether files count that a checksum list does not name. */
  readonly strict: boolean;
}

/** Gives the model too, since the tree decides how the names in a list are read. */
export function* rescan(
  place: Place,
  model: Digested,
  request: DigestRequest,
  cache: Cache | undefined,
  { hidden, strict }: RescanOptions,
): Task<Pair> {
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
    return { expected: model, found: yield* digestDirectory(place, recipe, controls, extras) };
  }
  const list = yield* withExistingNames(place, model);
  const excluded = new Set(list.excluded);
  const listing = listExtras(place, list.entries, selection, (path) => strict && !excluded.has(path));
  const scanned = yield* digestDirectory(place, recipe, controls, { cache, hidden, ...listing });
  return { expected: list, found: yield* withAllAlgorithms(place, list, scanned, controls, { cache, hidden }) };
}
