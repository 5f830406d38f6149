// Where a tracker's hints come from: events with a sweep behind them, or polling where there are no events.
import { selectionOf } from '../digest/recipe.js';
import { hasCode } from '../errors.js';
import type { Place } from '../io/place.js';
import { ancestorsIn } from '../io/relative.js';
import { foldedName } from '../io/same-name.js';
import type { Task } from '../io/task.js';
import { Events } from './events.js';
import type { WatchSettings } from './options.js';
import { lacksEvents } from './remote-disks.js';
import { Sweep } from './sweep.js';
import { now, pause } from './timing.js';
import type { WatchedTree } from './tree-reader.js';
import type { TreeState } from './tree-state.js';

/** The shortest pause between two checks of the root, two slices of the sweep, or two polls. */
const PAUSE = 250;
const SLICE = 2;
/** How many times its own length a slice or a poll pauses afterwards. A sweep thus takes 1% of a core. */
const PAUSE_PER_SLICE = 100;
const PAUSE_PER_POLL = 10;

export interface HintTarget {
  /** There is none during the first scan. */
  state(): TreeState | undefined;
  hint(path: string): void;
  hasRootChanged(): boolean;
  /** Looks at the whole tree. */
  poll(): Promise<void>;
}

function noteOn(error: Error): string {
  if (hasCode(error, 'ENOSPC')) {
    return "the system's limit on watches is reached, so the tree is polled; raise fs.inotify.max_user_watches, or exclude large directories";
  }
  return `the tree cannot be watched (${error.message}), so it is polled`;
}

export class HintSources {
  notes: readonly string[] = [];
  private events: Events | undefined;
  /** The directories that were watched during the present look. */
  private newlyWatched: string[] = [];

  constructor(
    private readonly tree: WatchedTree,
    private readonly settings: WatchSettings,
    private readonly signal: AbortSignal,
    private readonly target: HintTarget,
  ) {
    signal.addEventListener('abort', () => this.events?.close());
  }

  get isPolling(): boolean {
    return this.events === undefined;
  }

  /** Chooses between events and polling. It comes before the first scan. */
  *begin(): Task<void> {
    const { root, recipe, fileName } = this.tree;
    const { poll } = this.settings;
    if (!root.fs.isDisk || (poll !== undefined && poll !== false)) return;
    const selection = yield* selectionOf(root, recipe);
    const enters = (directory: string): boolean => !selection.oneFileSystem && selection.enters(directory);
    if (poll === undefined && (yield* lacksEvents(root, enters))) return;
    this.signal.throwIfAborted();
    const isRecursive = fileName === undefined && ['darwin', 'win32'].includes(process.platform);
    const listener = {
      hint: (spelling: string) => this.receive(spelling),
      isEntered: (path: string) => this.target.state()?.isEntered(path) ?? false,
      unavailable: (error: Error) => this.fallBack(error),
    };
    this.events = new Events(listener, isRecursive);
  }

  watch(path: string, directory: Place): void {
    this.events?.watch(path, directory);
    this.newlyWatched.push(path);
  }

  /** Ends the watches of those directories, among these and the ones just watched, that the tree no longer has. */
  dropWatches(paths: readonly string[]): void {
    const state = this.target.state();
    for (const path of [...paths, ...this.newlyWatched]) {
      if (!state?.isEntered(path)) this.events?.unwatch(path);
    }
    this.newlyWatched = [];
  }

  private fallBack(error: Error): void {
    this.events = undefined;
    this.notes = Object.freeze([noteOn(error)]);
  }

  private receive(spelling: string): void {
    const { fileName, recipe } = this.tree;
    const { normalize } = recipe.options;
    const path = normalize ? spelling.normalize(normalize) : spelling;
    if (fileName !== undefined) {
      if (path === '' || foldedName(path) === foldedName(fileName)) this.target.hint(path);
      return;
    }
    // A recursive watch also reports from the directories that are left out.
    const facts = this.target.state()?.facts;
    const isLeftOut = ancestorsIn(path).some((directory) => facts?.get(directory)?.isExcludedDirectory);
    if (!isLeftOut) this.target.hint(path);
  }

  /** Runs until the signal is aborted. */
  async run(): Promise<void> {
    await this.sweepWhileWatching();
    const { poll } = this.settings;
    let duration = 0;
    for (;;) {
      await pause(typeof poll === 'number' ? poll : Math.max(PAUSE, PAUSE_PER_POLL * duration), this.signal);
      const began = now();
      await this.target.poll();
      duration = now() - began;
    }
  }

  private async sweepWhileWatching(): Promise<void> {
    const { root, fileName } = this.tree;
    const sweep = new Sweep(root, () => this.target.state() as TreeState, fileName === undefined);
    let nextSlice = 0;
    while (this.events) {
      await pause(PAUSE, this.signal);
      if (this.target.hasRootChanged()) this.target.hint('');
      if (now() < nextSlice) continue;
      const began = now();
      const paths = sweep.slice(SLICE);
      nextSlice = now() + PAUSE_PER_SLICE * (now() - began);
      for (const path of paths) this.target.hint(path);
    }
  }
}
