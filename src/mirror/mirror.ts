// A mirror from beginning to end. docs/architecture.md names the four rules that its parts keep.
import { Cache } from '../digest/cache.js';
import type { DigestRequest } from '../digest/options.js';
import type { Task } from '../io/task.js';
import { applyPlan } from './apply/executor.js';
import { dryRunJournal } from './journal.js';
import type { MirrorSettings } from './options.js';
import { planMirror } from './plan/plan.js';
import { MirrorError, type MirrorResult, pendingOf, resultOf } from './result.js';
import type { MirrorSide } from './survey/rules.js';
import { surveyMirror } from './survey/survey.js';

export function* mirror(
  from: MirrorSide,
  to: MirrorSide,
  request: DigestRequest,
  settings: MirrorSettings,
): Task<MirrorResult> {
  const { controls } = request;
  const cache = yield* Cache.open(controls);
  const survey = yield* surveyMirror(from, to, { request, settings, cache });
  const plan = yield* planMirror(survey);
  controls.signal?.throwIfAborted();

  const journal = settings.dryRun ? yield* dryRunJournal(plan) : yield* applyPlan(plan, survey, controls);

  const result = yield* resultOf(plan, journal, settings.dryRun);
  if (journal.errors.size > 0) throw new MirrorError(to.place.path, result, journal.errors, pendingOf(plan, journal));
  if (cache && !settings.dryRun) yield* cache.save();
  return result;
}
