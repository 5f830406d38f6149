// The work behind `watch()`: the states of a tree, as reports.
import { compare, type Comparison } from '../compare/compare.js';
import { refuseEmpty } from '../digest/digest.js';
import { type Digested, digestMap, type Entry, type Snapshot, sortedUnion } from '../digest/snapshot.js';
import { runAsync, runSync } from '../io/task.js';
import { once } from '../lazy.js';
import { ChangeReport, DirectoryDigest } from '../tree/directory-digest.js';
import type { WatchSettings } from './options.js';
import { Tracker } from './tracker.js';
import type { WatchedTree } from './tree-reader.js';
import type { TreeState } from './tree-state.js';
import type { Feed, FeedOwner } from './watcher.js';

/** A digest with the snapshot behind it. */
export interface KnownTree {
  readonly digest: DirectoryDigest;
  readonly snapshot: Digested;
}

/**
 * Compares some entries of two snapshots. Errors play no part: a file that can no longer be read is in `digest()` no
 * longer, and so must be among the removed ones for the reports to add up.
 */
function compareEntries(
  older: Snapshot,
  before: readonly Entry[],
  newer: Snapshot,
  after: readonly Entry[],
): Comparison {
  const partOf = ({ directory, recipe }: Snapshot, entries: readonly Entry[]): Snapshot => {
    return { directory, recipe, entries, excluded: [], skipped: [], errors: new Map(), origin: 'manifest' };
  };
  return runSync(compare(partOf(older, before), partOf(newer, after)));
}

function reportOf(changes: Comparison, before: KnownTree, after: KnownTree, notes: readonly string[]): ChangeReport {
  const { added, removed, changed, renamed } = changes;
  const isUnchanged = ({ path }: Entry): boolean => !added.has(path) && !changed.has(path);
  const unchanged = once(() => runSync(digestMap(after.snapshot.entries.filter(isUnchanged))));
  const excluded = once(() => sortedUnion(before.snapshot.excluded, after.snapshot.excluded));
  const comparison = {
    added,
    removed,
    changed,
    renamed,
    notes,
    get unchanged() {
      return unchanged();
    },
    get excluded() {
      return excluded();
    },
    get errors() {
      return after.snapshot.errors;
    },
  };
  return new ChangeReport(comparison, before.digest, after.digest);
}

export class ReportFeed implements Feed<ChangeReport, DirectoryDigest> {
  private readonly tracker: Tracker;
  private readonly trees = new WeakMap<TreeState, KnownTree>();
  private latest: TreeState | undefined;
  /** The state up to which there is nothing more to report. There is none while `since` is still to be compared. */
  private reported: TreeState | undefined;

  /** `before` is the `after` of the last report, or at first the caller's `since`. */
  constructor(
    private readonly tree: WatchedTree,
    settings: WatchSettings,
    private readonly owner: FeedOwner,
    private before: KnownTree | undefined,
  ) {
    this.tracker = new Tracker(tree, settings, owner.signal, {
      looked: (state) => this.offer(state),
      unreadable(error) {
        if (!tree.controls.onError) throw error;
        tree.controls.onError(error);
      },
      failed: owner.fail,
    });
  }

  get notes(): readonly string[] {
    return this.tracker.notes;
  }

  async start(): Promise<DirectoryDigest> {
    const state = await this.tracker.start();
    const first = this.treeOf(state);
    if (!this.before) this.reported = state;
    this.before ??= first;
    if (!this.tree.controls.allowEmpty) refuseEmpty(first.snapshot, this.tree.controls);
    this.offer(state);
    if (this.tree.cache) await runAsync(this.tree.cache.save());
    return first.digest;
  }

  async flush(): Promise<DirectoryDigest> {
    try {
      return this.treeOf(await this.tracker.flush()).digest;
    } catch (error) {
      this.owner.fail(error);
      throw error;
    }
  }

  ended(): Promise<void> {
    return this.tracker.ended();
  }

  private offer(state: TreeState): void {
    this.latest = state;
    this.owner.notify();
  }

  private treeOf(state: TreeState): KnownTree {
    const known = this.trees.get(state);
    if (known) return known;
    const snapshot = state.toSnapshot();
    const tree = { snapshot, digest: new DirectoryDigest(snapshot) };
    this.trees.set(state, tree);
    return tree;
  }

  take(): ChangeReport | undefined {
    const { latest, reported, before } = this;
    if (!latest || !before || latest === reported) return undefined;
    this.reported = latest;
    const after = this.treeOf(latest);
    const differing = reported
      ? latest.changesSince(reported)
      : { before: before.snapshot.entries, after: after.snapshot.entries };
    const changes = compareEntries(before.snapshot, differing.before, after.snapshot, differing.after);
    const count = changes.added.size + changes.removed.size + changes.changed.size;
    if (count === 0 && latest.errorsSince(reported).length === 0) return undefined;
    this.before = after;
    return reportOf(changes, before, after, this.notes);
  }
}
