// All the reading that a mirror does before its first change: both trees, their overlap, and what the destination can hold.
import type { Cache } from '../../digest/cache.js';
import { refuseEmpty } from '../../digest/digest.js';
import type { DigestRequest } from '../../digest/options.js';
import { markOf } from '../../io/directory-mark.js';
import type { Place } from '../../io/place.js';
import { anchored, realPlace } from '../../io/resolve.js';
import { identityOf, lstatIfAny, requireDirectory } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import { advisingLive } from '../live.js';
import type { MirrorSettings } from '../options.js';
import { requireSameRoot } from '../roots.js';
import { withCacheDirectory } from './cache-directory.js';
import { matchDecomposedNames } from './decomposed-names.js';
import { differenceOf } from './difference.js';
import { surveyDirectories } from './directories.js';
import { surveyDonors } from './donors.js';
import type { Survey } from './facts.js';
import { surveyNames } from './names.js';
import { Overlap } from './overlap.js';
import { findWrongOwners } from './owners.js';
import { holdsPermissions } from './permissions.js';
import type { MirrorSide } from './rules.js';
import { refuseSelfLinks } from './self-links.js';
import { type Round, scanBoth } from './sides.js';
import { fileIdsOf, NO_STATUSES, statusesOfBoth } from './statuses.js';
import { findWrongTimes } from './times.js';

export interface SurveyOptions {
  readonly request: DigestRequest;
  readonly settings: MirrorSettings;
  readonly cache: Cache | undefined;
  readonly round: Round | undefined;
}

function* reservedPaths(overlap: Overlap, places: readonly (Place | undefined)[]): Task<Set<string>> {
  const reserved = new Set(overlap.sourceInDestination);
  for (const place of places) {
    const path = place && (yield* overlap.pathInDestination(place));
    if (path) reserved.add(path);
  }
  return reserved;
}

export function* surveyMirror(from: MirrorSide, to: MirrorSide, options: SurveyOptions): Task<Survey> {
  const { request, settings: asked, cache, round } = options;
  yield* requireDirectory(from.place, '; for one file, use copyTo()');
  const sourcePlace = yield* anchored(from.place);
  const sourceRoot = yield* identityOf(sourcePlace);
  const sourceMark = yield* markOf(sourcePlace);
  const destinationExists = (yield* lstatIfAny(to.place)) !== undefined;
  if (destinationExists) yield* requireDirectory(to.place);
  const overlap = yield* Overlap.of(from.place, to.place);
  // The mirror may replace a link on the way to the backups, so they go by their real path.
  const backups = asked.backups && (yield* realPlace(asked.backups));
  if (backups) yield* overlap.refuseBackups(backups);

  const unsteady = new Set<string>();
  const scanning = scanBoth(from, to, {
    request,
    cache,
    round,
    overlap,
    destinationExists,
    hidden: backups ? [backups] : [],
    settings: asked,
    onUnsteady: asked.live ? (path) => unsteady.add(path) : undefined,
  });
  const [scanned, listed] = yield* asked.live ? scanning : advisingLive(from.place, scanning);
  yield* requireSameRoot({ root: sourcePlace, rootMark: sourceMark });
  yield* requireSameRoot(listed.origin);
  refuseEmpty(scanned, request.controls);
  overlap.refuseNesting(scanned, listed);
  yield* overlap.refuseMounts(scanned, listed);
  yield* overlap.refuseLinks(scanned);

  const { source, cacheDirectory } = yield* withCacheDirectory(scanned, from.scan ? undefined : cache);
  const { destination, pathOf } = yield* matchDecomposedNames(source, listed, asked.dryRun);
  const difference = yield* differenceOf(source, destination);
  const lacksPermissions =
    asked.permissions === undefined && !(yield* holdsPermissions(source, destination, asked.dryRun));
  const settings = { ...asked, backups, ...(lacksPermissions && { permissions: false, owners: false }) };
  const trees = { settings, source, destination, difference, destinationExists };

  const statuses = settings.owners || settings.hardLinks ? yield* statusesOfBoth(trees) : NO_STATUSES;
  const mountPoints = new Set(Array.from(overlap.mountPointsIn(listed), pathOf));
  const reservedAsListed = yield* reservedPaths(overlap, [backups, cache?.place]);
  const reserved = new Set(Array.from(reservedAsListed, pathOf));
  const names = yield* surveyNames(trees);
  yield* refuseSelfLinks(trees, names, reserved);
  return {
    ...trees,
    destinationIsRoot: overlap.destinationIsRoot,
    unsteady,
    reserved,
    mountPoints,
    directories: yield* surveyDirectories(trees, sourceRoot, mountPoints),
    donors: yield* surveyDonors(trees, { isFromDigest: to.scan !== undefined }),
    names,
    wrongOwners: settings.owners ? yield* findWrongOwners(trees, statuses) : new Set(),
    wrongTimes: new Set(yield* findWrongTimes(trees, round?.retimed ?? [])),
    fileIds: fileIdsOf(settings.hardLinks ? statuses : NO_STATUSES),
    cacheDirectory,
  };
}
