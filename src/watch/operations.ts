// The methods that watch: each checks and resolves its options, and starts a watcher.
import { Cache } from '../digest/cache.js';
import { openCache } from '../digest/digest.js';
import { type DigestOptions, type DigestRequest, requestOf } from '../digest/options.js';
import { type Recipe, recipeOf } from '../digest/recipe.js';
import { PathError } from '../errors.js';
import { above, nameOf, type Place, placeOf } from '../io/place.js';
import { anchored } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import { runAsync, runSync, type Task } from '../io/task.js';
import { mirrorSettingsOf } from '../mirror/options.js';
import type { MirrorResult } from '../mirror/result.js';
import { checkOptions } from '../options.js';
import { escapeGlob, type PathLike } from '../pure/text.js';
import { type ChangeReport, DirectoryDigest } from '../tree/directory-digest.js';
import { FollowingMirror } from './following-mirror.js';
import {
  WATCH_MIRROR_RULES,
  WATCH_RULES,
  type WatchMirrorOptions,
  type WatchOptions,
  watchSettingsOf,
} from './options.js';
import { type KnownTree, ReportFeed } from './reports.js';
import type { WatchedTree } from './tree-reader.js';
import { type FeedOwner, RunningWatcher, type Watcher } from './watcher.js';

function refuseContentScheme(scheme: string | undefined, { path }: Place): void {
  if (scheme !== 'content') return;
  const reason = 'the content scheme would read the whole tree again at each change, so it cannot be watched';
  throw new PathError('ERR_INVALID_OPTION', path, reason);
}

/** A watcher outlives any change of the working directory, so it goes by the paths as they are at the call. */
function absolute(place: Place): Place {
  return runSync(anchored(place));
}

/** Gives the request for the options, with the signal that ends the watcher. */
function requestFor(
  options: DigestOptions,
  home: Place,
  ...others: Place[]
): (owner: FeedOwner) => Task<DigestRequest> {
  const cache = options.cache === undefined ? undefined : absolute(placeOf(options.cache, home.fs));
  return function* ({ signal }) {
    const request = yield* requestOf(options, home, ...others);
    return { ...request, controls: { ...request.controls, cache, signal } };
  };
}

/** A file is watched as its directory, in which only its name is selected. A link to the file is read through. */
function recipeForFile({ algorithm, scheme, options }: Recipe, name: string): Recipe {
  const { modes, newline } = options;
  const kept = { ...(modes && { modes }), ...(newline && { newline }) };
  return { algorithm, scheme, options: { ...kept, glob: escapeGlob(name), symlinks: 'follow' } };
}

function* watchedTreeOf(place: Place, root: Place, request: DigestRequest, recipe: Recipe): Task<WatchedTree> {
  const { controls } = request;
  const stats = yield* root.fs.stat(root.path);
  if (stats.isDirectory()) {
    const cache = yield* openCache(root, recipe, controls);
    return { directory: place.path, root, fileName: undefined, recipe, controls, cache };
  }
  const fileName = nameOf(root);
  const directory = above(place).path;
  return {
    directory,
    root: above(root),
    fileName,
    recipe: recipeForFile(recipe, fileName),
    controls,
    cache: undefined,
  };
}

function knownTreeOf(digest: DirectoryDigest | undefined, { fs }: Place): KnownTree | undefined {
  const snapshot = digest && DirectoryDigest.sourceOf(digest, fs).snapshot;
  return digest && snapshot && { digest, snapshot };
}

export function watchOperation(
  place: Place,
  options: WatchOptions | undefined,
): Watcher<ChangeReport, DirectoryDigest> {
  const checked = checkOptions(options, WATCH_RULES, place.path);
  const since = knownTreeOf(checked.since, place);
  refuseContentScheme(checked.scheme ?? since?.snapshot.recipe.scheme, place);
  const root = absolute(place);
  const requestWith = requestFor(checked, root);

  function* open(owner: FeedOwner): Task<ReportFeed> {
    const request = yield* requestWith(owner);
    const recipe = recipeOf(request, place.path, since?.snapshot.recipe);
    const tree = yield* watchedTreeOf(place, root, request, recipe);
    return new ReportFeed(tree, watchSettingsOf(checked), owner, since);
  }

  return new RunningWatcher(place.path, checked.signal, (owner) => runAsync(open(owner)));
}

export function watchMirrorOperation(
  source: Place,
  destinationPath: PathLike,
  options: WatchMirrorOptions | undefined,
): Watcher<MirrorResult, MirrorResult> {
  const given = placeOf(destinationPath, source.fs);
  const checked = checkOptions(options, WATCH_MIRROR_RULES, given.path);
  refuseContentScheme(checked.scheme, source);
  const root = absolute(source);
  const destination = absolute(given);
  const requestWith = requestFor(checked, destination, root);
  const settings = mirrorSettingsOf(checked, destination.fs);
  const mirror = { ...settings, live: true, backups: settings.backups && absolute(settings.backups) };

  function* open(owner: FeedOwner): Task<FollowingMirror> {
    yield* requireDirectory(root, '; for one file, use watch() and copyTo()');
    const request = yield* requestWith(owner);
    const recipe = recipeOf(request, source.path);
    const cache = yield* Cache.open(request.controls);
    const controls = { ...request.controls, onProgress: undefined };
    const tree = { directory: source.path, root, fileName: undefined, recipe, controls, cache };
    return new FollowingMirror(tree, { destination, request, mirror, watch: watchSettingsOf(checked) }, owner);
  }

  return new RunningWatcher(source.path, checked.signal, (owner) => runAsync(open(owner)));
}
