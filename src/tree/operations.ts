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

/** Where the trees lie. One that was read from a manifest lies nowhere. */
function placesOf(...trees: Source[]): Place[] {
  const places: Place[] = [];
  for (const { place, snapshot } of trees) {
    if (place) places.push(place);
    else if (isScan(snapshot)) places.push(snapshot.origin.root);
  }
  return places;
}

/** Applies `allowEmpty` to a comparison in which the two sides have no entry in common. */
function refuseEmptyChanges({ comparison, after }: Changes, { controls }: DigestRequest): void {
  if (comparison.changed.size + comparison.unchanged.size === 0) refuseEmpty(after, controls);
}

export function* digestOperation(place: Place, options: DigestOptions | undefined): Task<Digested> {
  const checked = checkOptions(options, DIGEST_RULES, place.path);
  const request = yield* requestOf(checked, place);
  return yield* digestTree(place, request);
}

export function* changesOperation(older: Source, newer: Source, options: DigestOptions | undefined): Task<Changes> {
  const name = newer.place ? newer.place.path : newer.snapshot.directory;
  const checked = checkOptions(options, DIGEST_RULES, name);
  // If both trees come from manifests, a path among the options is taken to be on the disk.
  const [first = { fs: DISK, path: name }, ...others] = placesOf(newer, older);
  const request = yield* requestOf(checked, first, ...others);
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
  const from = sideOf(source);
  const to = sideOf(destination);
  const checked = checkOptions(options, MIRROR_RULES, to.place.path);
  const request = yield* requestOf(checked, to.place, from.place);
  const settings = mirrorSettingsOf(checked, to.place.fs);
  return yield* mirror(from, to, request, settings);
}
