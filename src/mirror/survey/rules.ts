// How each tree of a mirror is hashed, and what is selected in it.
import { changesSelection, type DigestRequest } from '../../digest/options.js';
import { type Recipe, recipeOf, selectionOf } from '../../digest/recipe.js';
import type { Scan } from '../../digest/snapshot.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import type { Selection } from '../../select/selection.js';

export interface MirrorSide {
  readonly place: Place;
  /** Its digest, if the caller brought one. */
  readonly scan: Scan | undefined;
}

interface SideRules {
  readonly recipe: Recipe;
  readonly selection: Selection;
}

/** Each side is taken as its own digest was, or else as the other's. Where the request says more, both hold. */
function* rulesOf(
  side: MirrorSide,
  other: MirrorSide,
  request: DigestRequest,
  isDestination: boolean,
): Task<SideRules> {
  const model = (side.scan ?? other.scan)?.recipe;
  const recipe = recipeOf(request, side.place.path, model);
  const outer = model && changesSelection(request) ? [model.options] : [];
  return { recipe, selection: yield* selectionOf(side.place, recipe, outer, isDestination) };
}

export function* rulesOfBoth(
  source: MirrorSide,
  destination: MirrorSide,
  request: DigestRequest,
): Task<Record<'source' | 'destination', SideRules>> {
  return {
    source: yield* rulesOf(source, destination, request, false),
    destination: yield* rulesOf(destination, source, request, true),
  };
}
