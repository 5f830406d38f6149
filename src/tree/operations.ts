// The tree methods of `Path` and `DirectoryDigest`: each checks and resolves its options, and hands the work down.
import { type Changes, changesBetween } from '../compare/changes.js';
import type { Reference } from '../compare/digest-value.js';
import { VERIFY_RULES, type VerifyOptions, verifyPath } from '../compare/verify.js';
import { digestTree, refuseEmpty } from '../digest/digest.js';
import { DIGEST_RULES, type DigestOptions, type DigestRequest, requestOf } from '../digest/options.js';
import { type Digested, isScan, type Source } from '../digest/snapshot.js';
import { DISK, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { mirror } from '../mirror/mirror.js';
import { MIRROR_RULES, type MirrorOptions, mirrorSettingsOf } from '../mirror/options.js';
import type { MirrorResult } from '../mirror/result.js';
import { sideOf } from '../mirror/survey/sides.js';
import { checkOptions } from '../options.js';

function placesOf(...trees: Source[]): Place[] {
  return trees.flatMap(({ place, snapshot }) => place ?? (isScan(snapshot) ? snapshot.origin.root : []));
}

/** Applies `allowEmpty` to a comparison in which the two sides have no entry in common. */
function refuseEmptyChanges({ comparison, after }: Changes, { controls }: DigestRequest): void {
  if (comparison.changed.size + comparison.unchanged.size === 0) refuseEmpty(after, controls);
}

export function* digestOperation(place: Place, options: DigestOptions | undefined): Task<Digested> {
  const request = yield* requestOf(checkOptions(options, DIGEST_RULES, place.path), place);
  return yield* digestTree(place, request);
}

export function* changesOperation(older: Source, newer: Source, options: DigestOptions | undefined): Task<Changes> {
  const name = newer.place ? newer.place.path : newer.snapshot.directory;
  const [home = { fs: DISK, path: name }, ...others] = placesOf(newer, older);
  const request = yield* requestOf(checkOptions(options, DIGEST_RULES, name), home, ...others);
  const changes = yield* changesBetween(older, newer, request);
  refuseEmptyChanges(changes, request);
  return changes;
}

export function* verifyOperation(place: Place, manifest: Reference, options: VerifyOptions | undefined): Task<Changes> {
  const checked = checkOptions(options, VERIFY_RULES, place.path);
  const { base, algorithm, encoding, strict = false, ignoreMissing = false } = checked;
  const request = yield* requestOf(checked, place);
  const parsing = { base, algorithm, encoding };
  const changes = yield* verifyPath(place, manifest, request, { parsing, strict, ignoreMissing });
  refuseEmptyChanges(changes, request);
  return changes;
}

export function* mirrorOperation(
  source: Source,
  destination: Source,
  options: MirrorOptions | undefined,
): Task<MirrorResult> {
  const [from, to] = [sideOf(source), sideOf(destination)];
  const checked = checkOptions(options, MIRROR_RULES, to.place.path);
  return yield* mirror(
    from,
    to,
    yield* requestOf(checked, to.place, from.place),
    mirrorSettingsOf(checked, to.place.fs),
  );
}
