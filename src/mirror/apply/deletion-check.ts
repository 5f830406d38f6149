// The one check that every deletion passes: no error so far, the source's root still the same directory, and the limits.
import { coverOf } from '../../io/relative.js';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import type { Action, Phase, Plan } from '../plan/action.js';
import { refusalToDelete } from '../plan/refusals.js';
import { requireSameRoot } from '../source-root.js';
import type { Survey } from '../survey/facts.js';
import type { Context } from './context.js';

function* sourceHasFiles({ source }: Survey, context: Context): Task<boolean> {
  for (const { kind, spelling } of source.entries) {
    if (kind !== 'directory' && (yield* lstatIfAny(context.source.at(spelling)))) return true;
  }
  return false;
}

/** A file that vanished may be back, as after a save through a temporary name, or when its directory was away. */
function* isBackInSource(action: Action, survey: Survey, { source, journal }: Context): Task<boolean> {
  const hasVanished = (coverOf(survey.unsteady, action.path) ?? coverOf(journal.vanished, action.path)) !== undefined;
  return hasVanished && (yield* lstatIfAny(source.at(action.spelling))) !== undefined;
}

/**
 * The actions of a phase that deletes which may go ahead.
 *
 * @throws if the source is not what the plan took it for. Nothing is deleted after that.
 */
export function* allowedDeletions(phase: Phase, plan: Plan, survey: Survey, context: Context): Task<readonly Action[]> {
  const { journal } = context;
  if (journal.errors.size > 0) return [];
  const planned = phase.actions.filter(({ type }) => type !== 'unlinkIfVanished');
  if (planned.length > 0 || journal.unsteady.size > 0) yield* requireSameRoot(survey.sourceRoot);
  if (journal.unsteady.size === 0) return planned;

  const hasFiles = yield* sourceHasFiles(survey, context);
  const refusal = refusalToDelete(survey, plan.deleted.length, hasFiles);
  if (refusal) throw refusal;
  // The old copies of vanished files were not counted when the plan was made. If they are too many, they all stay.
  const stale = phase.actions.filter(({ type, path }) => type === 'unlinkIfVanished' && journal.vanished.has(path));
  const deletesStale = refusalToDelete(survey, plan.deleted.length + stale.length, hasFiles) === undefined;

  const allowed: Action[] = [];
  for (const action of deletesStale ? [...stale, ...planned] : planned) {
    if (!(yield* isBackInSource(action, survey, context))) allowed.push(action);
  }
  return allowed;
}
