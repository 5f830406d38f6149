// The work behind `watchAndMirrorTo()`. Each round is an ordinary mirror, confined to the paths that have changed.
import type { DigestRequest } from '../digest/options.js';
import { hasCode, isError, PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { statIfAny } from '../io/status.js';
import { attempt, runAsync, type Task } from '../io/task.js';
import { WHOLE_TREE } from '../mirror/journal.js';
import { mirrorSurveyed } from '../mirror/mirror.js';
import type { MirrorSettings } from '../mirror/options.js';
import { MirrorError, type MirrorResult } from '../mirror/result.js';
import { surveyMirror } from '../mirror/survey/survey.js';
import { Subtrees } from '../select/subtrees.js';
import { isSameLocation, isUnmounted, type Location, locationOf } from './location.js';
import { changesSomething, joinRounds, resultOfRound, type RoundChanges } from './mirror-results.js';
import type { WatchSettings } from './options.js';
import { changedPaths, disagreements, linkedPaths, retimedPaths } from './rounds.js';
import { pause, Turns } from './timing.js';
import { Tracker } from './tracker.js';
import { subtreesAround, type WatchedTree } from './tree-reader.js';
import type { TreeState } from './tree-state.js';
import type { Feed, FeedOwner } from './watcher.js';

/** The pause before a round is tried again that found the source away, although the tracker had not seen it go. */
const RETRY_PAUSE = 1000;

export interface FollowOptions {
  readonly destination: Place;
  readonly request: DigestRequest;
  readonly mirror: MirrorSettings;
  readonly watch: WatchSettings;
}

/** What the rounds so far have achieved. */
interface Progress {
  /** The state of the source that the destination equals, but for the `dirty` paths. */
  readonly mirrored: TreeState;
  readonly dirty: readonly string[];
  readonly lastWhole: MirrorResult;
}

export class FollowingMirror implements Feed<MirrorResult, MirrorResult> {
  private readonly tracker: Tracker;
  private readonly turns = new Turns();
  private progress: Progress | undefined;
  /** The newest state of the source, until a round takes it. */
  private offered: TreeState | undefined;
  /** The state at which the last round found the source gone or empty. */
  private refused: TreeState | undefined;
  /** Where the last round found the source. It may move on, as when a link is switched or a disk is mounted. */
  private sourceLocation: Location | undefined;
  /** Where the first round left the destination. Only a directory that is there has its name as the disk spells it. */
  private destinationLocation: Location | undefined;
  private firstResult: MirrorResult | undefined;
  /** What has been done since the loop last took a result, and the state that it knew then. */
  private untaken: { readonly changes: RoundChanges; readonly since: TreeState } | undefined;

  constructor(
    private readonly source: WatchedTree,
    private readonly options: FollowOptions,
    private readonly owner: FeedOwner,
  ) {
    this.tracker = new Tracker(source, options.watch, owner.signal, {
      looked: (state) => this.offer(state),
      // The round that follows meets the same entry, and treats it as a mirror does.
      unreadable: () => undefined,
      failed: owner.fail,
    });
  }

  get notes(): readonly string[] {
    return this.tracker.notes;
  }

  start(): Promise<MirrorResult> {
    return this.turns.take(async () => {
      this.sourceLocation = await runAsync(locationOf(this.source.root));
      const state = await this.tracker.start();
      this.firstResult = await runAsync(this.mirror(state, Subtrees.WHOLE));
      this.destinationLocation = await runAsync(locationOf(this.options.destination));
      this.owner.notify();
      return this.firstResult;
    });
  }

  /** A source that is away is an error for this call alone. */
  flush(): Promise<MirrorResult> {
    return this.turns.take(async () => {
      try {
        return await runAsync(this.mirror(await this.tracker.flush(), Subtrees.WHOLE));
      } catch (error) {
        if (!(await runAsync(this.isSourceAway(error)))) this.owner.fail(error);
        throw error;
      }
    });
  }

  async ended(): Promise<void> {
    await this.turns.ended();
    await this.tracker.ended();
  }

  take(): MirrorResult | undefined {
    const { firstResult, untaken, progress } = this;
    if (firstResult) {
      this.firstResult = undefined;
      return firstResult;
    }
    this.untaken = undefined;
    if (!untaken || !progress || !changesSomething(untaken.changes)) return undefined;
    return resultOfRound(untaken.changes, progress.mirrored, progress.lastWhole, this.options.mirror.dryRun);
  }

  private offer(state: TreeState): void {
    const isQueued = this.offered !== undefined;
    this.offered = state;
    if (!isQueued) this.turns.take(() => runAsync(this.followOffer())).catch(this.owner.fail);
  }

  private *followOffer(): Task<void> {
    const { offered: state, progress } = this;
    this.offered = undefined;
    if (!state || !progress || state === this.refused) return;
    const subtrees = this.subtreesToMirror(progress, state);
    if (!subtrees) return;
    try {
      yield* this.mirror(state, subtrees);
    } catch (error) {
      if (!(yield* this.isSourceAway(error))) throw error;
      this.refused = state;
      if (state.smallFile()) this.retryLater().catch(this.owner.fail);
    }
  }

  private async retryLater(): Promise<void> {
    await pause(RETRY_PAUSE, this.owner.signal);
    this.refused = undefined;
    this.tracker.hint('');
  }

  private subtreesToMirror({ mirrored, dirty }: Progress, state: TreeState): Subtrees | undefined {
    const paths = [...changedPaths(mirrored, state), ...dirty];
    if (paths.length === 0) return undefined;
    if (this.options.mirror.hardLinks) paths.push(...new Set(linkedPaths(paths, mirrored, state)));
    // A mirror deletes only if it sees a file in the source. So a round that may delete takes in one that should be there.
    const held = this.tracker.heldPaths;
    const mayDelete = dirty.length > 0 || paths.some((path) => !state.entries.get(path)?.stamp);
    const witness = mayDelete ? state.smallFile(({ path }) => !held.has(path)) : undefined;
    return subtreesAround(witness ? [...paths, witness.path] : paths, state);
  }

  private *mirror(state: TreeState, within: Subtrees): Task<MirrorResult> {
    const { destination, request, mirror: settings } = this.options;
    const { root, cache } = this.source;
    const { progress } = this;
    request.controls.signal?.throwIfAborted();
    yield* this.refuseOtherTrees();
    const round = {
      within,
      baseline: (path: string) => state.entries.get(path)?.stamp,
      held: this.tracker.heldPaths,
      retimed: progress ? [...retimedPaths(progress.mirrored, state), ...progress.dirty] : [],
    };
    const from = { place: root, scan: undefined };
    const to = { place: destination, scan: undefined };
    const survey = yield* surveyMirror(from, to, { request, settings, cache, round });
    const unseen = disagreements(survey.source, state);
    let result: MirrorResult;
    try {
      result = yield* mirrorSurveyed(survey, request.controls, cache);
    } catch (error) {
      if (progress && error instanceof MirrorError) this.record(progress, error.result, [...within.paths, ...unseen]);
      throw error;
    }
    const dirty = [...unseen, ...result.unsteady];
    const lastWhole = progress && !survey.source.origin.within.isWhole ? progress.lastWhole : result;
    if (progress) this.record(progress, result, []);
    this.progress = { mirrored: state, dirty, lastWhole };
    for (const path of dirty) this.tracker.hint(path);
    return result;
  }

  /** Keeps a round's changes for the loop. `dirty` names the paths that a round which failed may have touched. */
  private record(progress: Progress, result: MirrorResult, dirty: readonly string[]): void {
    this.progress = { ...progress, dirty: [...progress.dirty, ...dirty] };
    if (!changesSomething(result)) return;
    const { changes: older, since = progress.mirrored } = this.untaken ?? {};
    const wasThere = (path: string): boolean => since.entries.get(path) !== undefined;
    this.untaken = { changes: older ? joinRounds(older, result, wasThere) : result, since };
    this.owner.notify();
  }

  /** What lies under a mount may well hold files, and is neither the source nor the destination for that. */
  private *refuseOtherTrees(): Task<void> {
    const { root } = this.source;
    const { destination } = this.options;
    const source = yield* locationOf(root);
    if (this.sourceLocation && isUnmounted(this.sourceLocation, source)) {
      const reason = 'is no longer mounted, so nothing is mirrored until it is again';
      throw new PathError('ERR_FILE_CHANGED', root.path, reason);
    }
    this.sourceLocation = source;
    if (!this.destinationLocation) return;
    const present = yield* locationOf(destination);
    if (isSameLocation(this.destinationLocation, present)) return;
    const reason = 'leads elsewhere since a mount or a link has changed, so what is there now stays as it is';
    throw new PathError('ERR_FILE_CHANGED', destination.path, reason);
  }

  /** Whether a round failed because the source is gone, empty, or was replaced meanwhile. It has deleted nothing then. */
  private *isSourceAway(error: unknown): Task<boolean> {
    const { root } = this.source;
    if (this.owner.signal.aborted) return false;
    const cause = error instanceof MirrorError ? (error.errors.get(WHOLE_TREE) ?? error) : error;
    const isAboutRoot = isError(cause) && 'path' in cause && cause.path === root.path;
    if (isAboutRoot && hasCode(cause, 'ERR_EMPTY_SOURCE', 'ERR_FILE_CHANGED', 'ENOENT', 'ENOTDIR')) return true;
    const stats = yield* attempt(statIfAny(root));
    return !stats?.isDirectory();
  }
}
