import { optionNamed, PathError, phrase } from '../errors.js';
import { type Algorithm, algorithmNamed } from '../hash/algorithm.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { NOT_GIT } from '../select/conditions.js';
import { withPatternsInForm } from '../select/normal-form.js';
import type { FileSelection } from '../select/options.js';
import { Selection } from '../select/selection.js';
import type { DigestRequest, Scheme, SelectionOptions } from './options.js';

/** All that two digests must share in order to mean the same. */
export interface Recipe {
  readonly algorithm: Algorithm;
  readonly scheme: Scheme;
  readonly options: SelectionOptions;
}

/** The recipe of `model`, if there is one, except where the request says otherwise. */
export function recipeOf(request: Omit<DigestRequest, 'controls'>, path: string | undefined, model?: Recipe): Recipe {
  const scheme = request.scheme ?? model?.scheme ?? 'manifest';
  const algorithm = request.algorithm ?? model?.algorithm ?? algorithmNamed(scheme === 'git' ? 'sha1' : 'sha256');
  const form = request.chosen.normalize ?? model?.options.normalize;
  const options = { ...model?.options, ...withPatternsInForm(request.chosen, form) };
  if (scheme === 'git' && !['sha1', 'sha256'].includes(algorithm.name)) {
    throw new PathError('ERR_INVALID_OPTION', path, `the git scheme takes sha1 or sha256, not ${algorithm.name}`);
  }
  if (scheme === 'git' && options.emptyDirs) {
    throw new PathError(
      'ERR_INVALID_OPTION',
      path,
      phrase`the git scheme has no empty directories; leave out ${optionNamed('emptyDirs')}`,
    );
  }
  const recipe = { algorithm, scheme, options };
  if (model) requireAlike(recipe, model, path);
  return recipe;
}

export function tracksModes({ scheme, options }: Recipe): boolean {
  return scheme === 'git' || options.modes === true;
}

export function requireAlike(left: Recipe, right: Recipe, path: string | undefined): void {
  if (left.algorithm.name === right.algorithm.name && left.scheme === right.scheme) return;
  const [ours, theirs] = [left, right].map(({ algorithm, scheme }) => `${algorithm.name} in the ${scheme} scheme`);
  throw new PathError('ERR_DIGEST_MISMATCH', path, `${ours} cannot be compared with ${theirs}; digest both alike`);
}

/** What a recipe selects, within `outer` selections that hold as well. */
export function selectionOf(
  root: Place,
  { scheme, options }: Recipe,
  outer: readonly FileSelection[] = [],
  isDestination = false,
): Task<Selection> {
  return Selection.of(root, [options, ...outer], { conditions: scheme === 'git' ? [NOT_GIT] : [], isDestination });
}
