// The one check that every deletion passes: no error so far, the source's root still the same directory, and the limits.
import { addAncestors, coverOf } from '../../io/relative.js';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import type { Action, Phase, Plan } from '../plan/action.js';
import { refusalToDelete } from '../plan/refusals.js';
import { requireSameRoot } from '../roots.js';
import type { Survey } from '../survey/facts.js';
import type { Context } from './context.js';

function* sourceHasFiles({ source }: Survey, context: Context): Task<boolean> {
  for (const { kind, spelling } of source.entries) {
    if (kind !== 'directory' && (yield* lstatIfAny(context.source.at(spelling)))) return true;
  }
  return false;
}

/**
 * A file that vanished may be back, as after a save through a temporary name, or when its directory was away. A directory
 * whose files vanished may be the file again that it was to replace.
 */
function* isBackInSource(
  action: Action,
  survey: Survey,
  context: Context,
  emptied: ReadonlySet<string>,
): Task<boolean> {
  const { path, spelling, type } = action;
  const hasVanished = (coverOf(survey.unsteady, path) ?? coverOf(context.journal.vanished, path)) !== undefined;
  const wasEmptied = type === 'unlink' && emptied.has(path);
  if (!hasVanished && !wasEmptied) return false;
  const stats = yield* lstatIfAny(context.source.at(spelling));
  return stats !== undefined && (hasVanished || !stats.isDirectory());
}

/**
 * The deletions without those of entries that are back in the source, and of the directories that hold them. Such a path
 * counts as vanished, so that nothing is written in its place.
 */
function* withoutReturned(deletions: readonly Action[], survey: Survey, context: Context): Task<Action[]> {
  const { journal } = context;
  const emptied = new Set<string>();
  for (const path of journal.vanished) addAncestors(emptied, path);
  const occupied = new Set<string>();
  const allowed: Action[] = [];
  for (const action of deletions) {
    const stays = occupied.has(action.path) || (yield* isBackInSource(action, survey, context, emptied));
    if (stays) {
      journal.recordVanished(action.path);
      addAncestors(occupied, action.path);
    } else {
      allowed.push(action);
    }
  }
  return allowed;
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
  if (planned.length > 0 || journal.unsteady.size > 0) yield* requireSameRoot(survey.source.origin);
  if (journal.unsteady.size === 0) return planned;

  const hasFiles = yield* sourceHasFiles(survey, context);
  const refusal = refusalToDelete(survey, plan.deleted.length, hasFiles);
  if (refusal) throw refusal;
  // The old copies of vanished files were not counted when the plan was made. If they are too many, they all stay.
  const stale = phase.actions.filter(({ type, path }) => type === 'unlinkIfVanished' && journal.vanished.has(path));
  const deletesStale = refusalToDelete(survey, plan.deleted.length + stale.length, hasFiles) === undefined;

  return yield* withoutReturned(deletesStale ? [...stale, ...planned] : planned, survey, context);
}
