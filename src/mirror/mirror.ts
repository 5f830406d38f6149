// A mirror from beginning to end: scan both trees, plan, refuse what is unsafe, apply.
import { Cache } from '../digest/cache.js';
import { pathWithin } from '../digest/hidden.js';
import type { DigestRequest } from '../digest/options.js';
import type { Scan } from '../digest/snapshot.js';
import { anchored, realPlace } from '../io/resolve.js';
import { lstatIfAny, requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { applyPlan } from './apply.js';
import { findAliases, findCollisions } from './collisions.js';
import { refuseLoss, refuseReplacedDirectories } from './guards.js';
import { settleIgnoreFiles } from './ignore-files.js';
import type { MirrorSettings } from './options.js';
import { Overlap } from './overlap.js';
import { newChange, type Plan, planMirror } from './plan.js';
import { MirrorError, type MirrorResult, pendingOf, resultOf } from './result.js';
import { type MirrorSide, scanBoth } from './sides.js';

function* makePlan(source: Scan, destination: Scan, reserved: Set<string>, { deletes }: MirrorSettings): Task<Plan> {
  const ignoreFiles = settleIgnoreFiles(source, destination, deletes);
  const constraints = { deletes, reserved, ignoreFiles, aliases: new Map<string, string>() };
  const plan = yield* planMirror(source, destination, constraints);
  const aliases = yield* findAliases(plan, source, destination);
  return aliases.size === 0 ? plan : yield* planMirror(source, destination, { ...constraints, aliases });
}

export function* mirror(
  from: MirrorSide,
  to: MirrorSide,
  request: DigestRequest,
  settings: MirrorSettings,
): Task<MirrorResult> {
  const { controls } = request;
  yield* requireDirectory(from.place, '; for one file, use copyTo()');
  const exists = (yield* lstatIfAny(to.place)) !== undefined;
  if (exists) yield* requireDirectory(to.place);
  const overlap = yield* Overlap.of(from.place, to.place);
  const backups = settings.backups && (yield* anchored(settings.backups));
  if (backups) yield* overlap.refuseBackups(backups);
  const cache = yield* Cache.open(controls);

  const [source, destination] = yield* scanBoth(from, to, {
    request,
    cache,
    overlap,
    exists,
    hidden: backups ? [backups] : [],
  });
  overlap.refuseNesting(source, destination);
  yield* overlap.refuseMounts(source, destination);
  yield* overlap.refuseLinks(source);

  const { root } = destination.origin;
  const reserved = new Set(overlap.sourceInDestination);
  for (const place of [backups, cache?.place]) {
    const path = place && (yield* pathWithin(root, yield* realPlace(place)));
    if (path) reserved.add(path);
  }
  const plan = yield* makePlan(source, destination, reserved, settings);
  yield* refuseLoss(plan, source, destination, settings);
  yield* refuseReplacedDirectories(plan, source, destination);
  const collisions = yield* findCollisions(plan, root);
  if (!exists) plan.writes.unshift(newChange('createDirectory', '', ''));

  const errors = new Map([...source.errors, ...destination.errors]);
  controls.signal?.throwIfAborted();
  if (settings.dryRun) {
    const foretold = errors.size > 0 ? [plan.writes] : [plan.writes, plan.obstacles, plan.lateWrites, plan.deletions];
    for (const change of foretold.flat()) change.done = true;
  } else yield* applyPlan({ plan, source, root, backups, collisions, errors }, settings, controls);
  const result = yield* resultOf(plan);
  if (errors.size > 0) throw new MirrorError(to.place.path, result, errors, pendingOf(plan));
  if (cache && !settings.dryRun) yield* cache.save();
  return result;
}
