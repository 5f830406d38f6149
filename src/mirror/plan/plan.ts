// What a mirror must do, from the survey alone. Nothing in this folder touches a disk: its functions are tasks only so
// that the event loop can turn during a long one.
import { sortedUnion } from '../../digest/snapshot.js';
import { addAncestors } from '../../io/relative.js';
import type { Task } from '../../io/task.js';
import type { Survey } from '../survey/facts.js';
import type { Plan } from './action.js';
import { findCollisions, refuseTakenAliases } from './collisions.js';
import { planDeletions, planLeftovers } from './deletions.js';
import { parentsOf, planOwners, planUnlocks } from './directories.js';
import { planLinks, withHardLinks } from './hard-links.js';
import { ignoreOutcomeOf } from './ignore-files.js';
import { phasesOf } from './phases.js';
import { refuseLoss, refuseReplacedDirectories } from './refusals.js';
import { withReuse } from './reuse.js';
import { judge } from './verdicts.js';
import { planWrites } from './writes.js';

/** The paths in the destination that stay whatever happens. */
function untouchablePaths({ destination, reserved }: Survey, leftovers: ReadonlySet<string>): Set<string> {
  const paths = [...destination.excluded, ...destination.origin.unknown, ...reserved];
  return new Set(paths.filter((path) => !leftovers.has(path)));
}

function withAncestors(directories: Iterable<string>): Set<string> {
  const ancestors = new Set<string>();
  for (const directory of directories) addAncestors(ancestors, `${directory}/`);
  return ancestors;
}

/** @throws a refusal, if the plan would lose data or cannot be carried out. */
export function* planMirror(survey: Survey): Task<Plan> {
  const { source, destination, settings } = survey;
  const ignoreFiles = ignoreOutcomeOf(source, destination, settings.deletes);
  const links = yield* planLinks(yield* judge(survey, ignoreFiles), survey.fileIds);

  const leftovers = planLeftovers(survey);
  const leftoverPaths = new Set(leftovers.map(({ path }) => path));
  const untouchable = untouchablePaths(survey, leftoverPaths);
  const arriving = yield* planWrites(survey, links.verdicts, untouchable);
  refuseTakenAliases(survey, arriving.writes);
  const leaving = yield* planDeletions(survey, {
    surplus: arriving.surplus,
    vacated: arriving.vacated,
    untouchable,
    keptIgnoreFiles: ignoreFiles.kept,
    leftovers: leftoverPaths,
  });
  const { obstacles, deletions } = leaving;
  const deleted = [...obstacles, ...deletions].flatMap(({ entry }) => entry ?? []);
  refuseLoss(survey, deleted.length);

  const owners = yield* planOwners(survey, links.verdicts);
  const parents = yield* parentsOf(leftovers, arriving.writes, obstacles, deletions);
  refuseReplacedDirectories(survey, withAncestors([...parents, ...owners.map(({ path }) => path)]));
  const collisions = findCollisions(survey, arriving.writes);

  const linked = withHardLinks(arriving.writes, links.leaders);
  const writes = yield* withReuse(survey, linked, { obstacles, deletions, collisions });
  const unlocks = planUnlocks(survey, parents);
  const excluded = sortedUnion(source.excluded, destination.excluded, arriving.excluded, leaving.excluded);
  return {
    phases: phasesOf({ unlocks, leftovers, writes, owners, obstacles, deletions }, settings),
    writes,
    deleted,
    unchanged: arriving.unchanged,
    excluded: excluded.filter((path) => !leftoverPaths.has(path)),
    kept: sortedUnion(arriving.kept, leaving.kept),
    unsteady: settings.live ? sortedUnion(survey.unsteady, links.unsteady) : [],
    errors: new Map([...source.errors, ...destination.errors]),
    collisions,
  };
}
