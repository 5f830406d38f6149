// A mirror from beginning to end: scan both trees, plan, refuse what is unsafe, apply.
import { Cache } from '../digest/cache.js';
import { refuseEmpty } from '../digest/digest.js';
import { pathWithin } from '../digest/hidden.js';
import type { DigestRequest } from '../digest/options.js';
import type { Scan } from '../digest/snapshot.js';
import { anchored, realPlace } from '../io/resolve.js';
import { lstatIfAny, requireDirectory } from '../io/status.js';
import type { Task } from '../io/task.js';
import { applyPlan } from './apply.js';
import { compareAttributes } from './attributes.js';
import { newChange, type Plan } from './change.js';
import { findAliases, findCollisions } from './collisions.js';
import { refuseLoss, refuseReplacedDirectories } from './guards.js';
import { settleIgnoreFiles } from './plan/ignore-files.js';
import { advisingLive } from './live.js';
import type { MirrorSettings } from './options.js';
import { Overlap } from './overlap.js';
import { holdsPermissions } from './permissions.js';
import { planMirror } from './plan.js';
import { planReuse } from './renames.js';
import { MirrorError, type MirrorResult, pendingOf, resultOf } from './result.js';
import { scanBoth } from './sides.js';
import type { MirrorSide } from './survey/rules.js';

function* makePlan(source: Scan, destination: Scan, reserved: Set<string>, settings: MirrorSettings): Task<Plan> {
  const { deletes, pruneDirs } = settings;
  const ignoreFiles = settleIgnoreFiles(source, destination, deletes);
  const attributes = yield* compareAttributes(source, destination, settings);
  const constraints = { deletes, pruneDirs, reserved, ignoreFiles, ...attributes, aliases: new Map<string, string>() };
  const plan = yield* planMirror(source, destination, constraints);
  const aliases = yield* findAliases(plan, source, destination);
  return aliases.size === 0 ? plan : yield* planMirror(source, destination, { ...constraints, aliases });
}

export function* mirror(
  from: MirrorSide,
  to: MirrorSide,
  request: DigestRequest,
  asked: MirrorSettings,
): Task<MirrorResult> {
  const { controls } = request;
  yield* requireDirectory(from.place, '; for one file, use copyTo()');
  const exists = (yield* lstatIfAny(to.place)) !== undefined;
  if (exists) yield* requireDirectory(to.place);
  const overlap = yield* Overlap.of(from.place, to.place);
  const backups = asked.backups && (yield* anchored(asked.backups));
  if (backups) yield* overlap.refuseBackups(backups);
  const cache = yield* Cache.open(controls);

  const unsteady = new Set<string>();
  const scanning = {
    request,
    cache,
    overlap,
    exists,
    hidden: backups ? [backups] : [],
    deletes: asked.deletes,
    unsteady: asked.live ? unsteady : undefined,
  };
  const [source, destination] = yield* advisingLive(from.place, scanBoth(from, to, scanning));
  // If all has vanished, that is no source in use.
  if (unsteady.size > 0) yield* requireDirectory(from.place);
  refuseEmpty(source, controls);
  overlap.refuseNesting(source, destination);
  yield* overlap.refuseMounts(source, destination);
  yield* overlap.refuseLinks(source);

  const { root } = destination.origin;
  const reserved = new Set(overlap.sourceInDestination);
  for (const place of [backups, cache?.place]) {
    const path = place && (yield* pathWithin(root, yield* realPlace(place)));
    if (path) reserved.add(path);
  }
  const isBare = asked.permissions === undefined && !(yield* holdsPermissions(source, destination, asked.dryRun));
  const settings = isBare ? { ...asked, permissions: false, owners: false } : asked;
  const plan = yield* makePlan(source, destination, reserved, settings);
  yield* refuseLoss(plan, source, destination, settings);
  yield* refuseReplacedDirectories(plan, source, destination);
  const collisions = yield* findCollisions(plan, root);
  if (!exists) plan.writes.unshift(newChange('createDirectory', '', ''));

  const errors = new Map([...source.errors, ...destination.errors]);
  // Nothing is deleted after an error, so nothing is renamed.
  if (errors.size === 0) yield* planReuse(plan, source, destination, to.scan ? destination.origin.began + 1 : Infinity);
  controls.signal?.throwIfAborted();
  if (settings.dryRun) {
    const foretold = errors.size > 0 ? [plan.writes] : [plan.writes, plan.obstacles, plan.lateWrites, plan.deletions];
    for (const change of foretold.flat()) change.done = true;
  } else yield* applyPlan({ plan, source, root, backups, collisions, errors, unsteady }, settings, controls);
  const result = yield* resultOf(plan, unsteady);
  if (errors.size > 0) throw new MirrorError(to.place.path, result, errors, pendingOf(plan));
  if (cache && !settings.dryRun) yield* cache.save();
  return result;
}
