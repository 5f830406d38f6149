// A mirror from beginning to end. docs/architecture.md names the four rules that its parts keep.
import { Cache } from '../digest/cache.js';
import type { Controls, DigestRequest } from '../digest/options.js';
import type { Task } from '../io/task.js';
import { applyPlan } from './apply/executor.js';
import { dryRunJournal } from './journal.js';
import type { MirrorSettings } from './options.js';
import { planMirror } from './plan/plan.js';
import { MirrorError, type MirrorResult, pendingOf, resultOf } from './result.js';
import type { Survey } from './survey/facts.js';
import type { MirrorSide } from './survey/rules.js';
import { surveyMirror } from './survey/survey.js';

export function* mirror(
  from: MirrorSide,
  to: MirrorSide,
  request: DigestRequest,
  settings: MirrorSettings,
): Task<MirrorResult> {
  const cache = yield* Cache.open(request.controls);
  const survey = yield* surveyMirror(from, to, { request, settings, cache, round: undefined });
  return yield* mirrorSurveyed(survey, request.controls, cache);
}

export function* mirrorSurveyed(survey: Survey, controls: Controls, cache: Cache | undefined): Task<MirrorResult> {
  const { settings, destination } = survey;
  const plan = yield* planMirror(survey);
  controls.signal?.throwIfAborted();

  const journal = settings.dryRun ? yield* dryRunJournal(plan) : yield* applyPlan(plan, survey, controls);

  const result = yield* resultOf(plan, journal, settings.dryRun);
  if (journal.errors.size > 0) {
    throw new MirrorError(destination.directory, result, journal.errors, pendingOf(plan, journal));
  }
  if (cache && !settings.dryRun) yield* cache.save();
  return result;
}
