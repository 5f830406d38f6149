// Keeps the state of a tree up to date. Events, the sweep and polling only give hints. One look at a time then scans
// the paths that they name.
import { type Entry, isFile, type Scan } from '../digest/snapshot.js';
import { coverOf, placeIn } from '../io/relative.js';
import { attempt, runAsync, runSync, type Task } from '../io/task.js';
import { HeldFiles } from './held-files.js';
import { HintSources } from './hint-sources.js';
import { type DueHints, Hints } from './hints.js';
import type { WatchSettings } from './options.js';
import { Notifier, now, pause, type Timing, timingOf, Turns } from './timing.js';
import { TreeReader, type TreeReading, type WatchedTree } from './tree-reader.js';
import { isSameEntry, TreeState } from './tree-state.js';

/** How often a whole look reads the paths again that change under its hands. */
const MOST_REREADS = 3;

export interface TrackerListener {
  /** Is called after each look, once nothing in it is held back to be paired. The state may be the same as before. */
  looked(state: TreeState): void;
  /** Is told of each entry that can no longer be read. If it throws, the look does. */
  unreadable(error: Error): void;
  /** The tracker does no more after this. */
  failed(error: unknown): void;
}

/** What a look did to the paths of the tree. */
interface Outcome {
  readonly removes: boolean;
  readonly adds: boolean;
}

export class Tracker {
  private readonly timing: Timing;
  private readonly hints: Hints;
  private readonly heldFiles: HeldFiles;
  private readonly reader: TreeReader;
  private readonly sources: HintSources;
  private readonly turns = new Turns();
  private readonly hinted = new Notifier();
  private readonly published = new Notifier();
  private current: TreeState | undefined;

  /** It runs until `signal` is aborted, which must also be the signal of the tree's controls. */
  constructor(
    private readonly tree: WatchedTree,
    settings: WatchSettings,
    private readonly signal: AbortSignal,
    private readonly listener: TrackerListener,
  ) {
    this.timing = timingOf(settings.settle);
    this.hints = new Hints(this.timing);
    this.heldFiles = new HeldFiles(this.timing);
    this.reader = new TreeReader(tree, (path, directory) => this.sources.watch(path, directory));
    this.sources = new HintSources(tree, settings, signal, {
      state: () => this.current,
      hint: (path) => this.hint(path),
      hasRootChanged: () => runSync(this.reader.hasRootChanged()),
      poll: () => this.poll(),
    });
    signal.addEventListener('abort', () => {
      this.hinted.notify();
      this.published.notify();
    });
  }

  get notes(): readonly string[] {
    return this.sources.notes;
  }

  /** The files that are still being written, and whose entries are therefore old. */
  get heldPaths(): ReadonlySet<string> {
    return this.heldFiles.paths;
  }

  private get state(): TreeState {
    if (!this.current) throw new Error('the tracker has not been started');
    return this.current;
  }

  hint(path: string): void {
    this.hints.add(path, now());
    this.hinted.notify();
  }

  /** Makes the first scan, and goes on by itself. */
  async start(): Promise<TreeState> {
    const state = await this.turns.take(() => runAsync(this.lookFirst()));
    for (const running of [this.followHints(), this.sources.run()]) {
      running.catch((error: unknown) => this.listener.failed(error));
    }
    return state;
  }

  /** Looks at the whole tree now, and holds nothing back. */
  async flush(): Promise<TreeState> {
    const state = await this.turns.take(() => runAsync(this.lookAtAll()));
    this.listener.looked(this.state);
    return state;
  }

  /** Resolves once no look is under way. */
  ended(): Promise<void> {
    return this.turns.ended();
  }

  private *lookFirst(): Task<TreeState> {
    yield* this.sources.begin();
    const { scan, unsteady } = yield* this.reader.readFirst();
    this.adopt(TreeState.of(scan));
    for (const path of unsteady) this.hint(path);
    return this.state;
  }

  private *lookAtAll(): Task<TreeState> {
    this.signal.throwIfAborted();
    this.heldFiles.release(() => true);
    let paths = new Set(['', ...this.hints.takeAll()]);
    for (let reading = 0; paths.size > 0 && reading <= MOST_REREADS; reading++) {
      const { scan, unsteady } = yield* this.reader.read(paths, this.state);
      this.adopt(this.state.with(scan));
      paths = new Set(unsteady);
    }
    for (const path of paths) this.hint(path);
    return this.state;
  }

  /** A poll is a hint like any other, so that one loop makes all looks and none waits for hints that another has taken. */
  private poll(): Promise<void> {
    this.hints.addDue('', now());
    this.hinted.notify();
    return this.published.wait();
  }

  private async followHints(): Promise<void> {
    for (;;) {
      await this.untilDue();
      await this.lookAndPublish();
      this.published.notify();
    }
  }

  private async untilDue(): Promise<void> {
    while (this.hints.isEmpty && !this.signal.aborted) await this.hinted.wait();
    await this.untilQuiet();
  }

  /** It does not wait for hints to come, since a flush may have taken them all meanwhile. */
  private async untilQuiet(): Promise<void> {
    for (;;) {
      this.signal.throwIfAborted();
      const due = this.hints.dueAt();
      if (due === undefined || due <= now()) return;
      await pause(due - now(), this.signal);
    }
  }

  /**
   * A removal waits for one more look, which may find the other half of a rename. While looks find only removals, the
   * wait goes on, so that a tree which is being emptied is seen empty and not half full.
   */
  private async lookAndPublish(): Promise<void> {
    const look = (take: () => DueHints): Promise<Outcome> => this.turns.take(() => runAsync(this.look(take())));
    const began = now();
    let isHeld = (await look(() => this.hints.takeDue(now()))).removes;
    while (isHeld && now() - began < this.timing.longestHold) {
      await pause(this.timing.settle, this.signal);
      if (this.hints.hasNews) await this.untilQuiet();
      const { removes, adds } = await look(() => this.pathsAfterRemoval());
      isHeld = removes && !adds;
    }
    this.listener.looked(this.state);
  }

  private pathsAfterRemoval(): DueHints {
    const due = this.hints.takeDue(now());
    return this.sources.isPolling ? { ...due, quiet: ['', ...due.quiet] } : due;
  }

  private *look({ quiet, overdue }: DueHints): Task<Outcome> {
    const paths = new Set(quiet.filter((path) => !this.heldFiles.has(path)));
    const waiting = new Set<string>();
    for (const path of [...quiet.filter((own) => this.heldFiles.has(own)), ...overdue]) {
      const isWritten = yield* this.isStillWritten(path);
      (isWritten ? waiting : paths).add(path);
    }
    for (const path of waiting) this.hints.addBusy(path, now());
    if (paths.size === 0) return { removes: false, adds: false };

    const older = this.state;
    const reading = yield* this.reader.read(paths, older);
    this.adopt(older.with(this.withoutHeldFiles(reading)));
    const { before, after } = this.state.changesSince(older);
    return {
      removes: before.some(({ path }) => !this.state.entries.get(path)),
      adds: after.some(({ path, kind }) => kind !== 'directory' && !older.entries.get(path)),
    };
  }

  /** Asks only for the file's status, so that a large file is not hashed again and again while it grows. */
  private *isStillWritten(path: string): Task<boolean> {
    const file = placeIn(this.tree.root, this.state.entries.get(path)?.spelling ?? path);
    const lookedAt = Date.now();
    const stats = yield* attempt(file.fs.stat(file.path, this.tree.recipe.options.symlinks === 'follow'));
    return stats?.isFile() === true && this.heldFiles.holdIfWritten(path, stats, lookedAt);
  }

  /** The scan with the old entries of the files that are still being written, which get another look. */
  private withoutHeldFiles({ scan, unsteady }: TreeReading): Scan {
    const { entries: known } = this.state;
    const { within, began } = scan.origin;
    const isWritten = (entry: Entry): boolean => {
      const old = known.get(entry.path);
      if (!entry.stamp || (old && isSameEntry(old, entry))) return false;
      return this.heldFiles.holdIfWritten(entry.path, entry.stamp, began);
    };
    const held = new Set([...unsteady, ...scan.entries.filter(isWritten).map(({ path }) => path)]);
    this.heldFiles.release((path) => within.has(path) && coverOf(held, path) === undefined);
    if (held.size === 0) return scan;

    for (const path of held) this.hints.addBusy(path, now());
    this.hinted.notify();
    const oldEntries = [...held].flatMap((path) => known.get(path) ?? []).filter(({ path }) => within.has(path));
    const steady = scan.entries.filter(({ path }) => !held.has(path));
    return { ...scan, entries: [...steady, ...oldEntries.filter(isFile)] };
  }

  private adopt(state: TreeState): void {
    const older = this.current;
    this.current = state;
    const changed = older?.facts.without(state.facts) ?? [];
    this.sources.dropWatches(changed.map(({ path }) => path));
    for (const error of state.errorsSince(older)) this.listener.unreadable(error);
  }
}
