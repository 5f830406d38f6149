// Some changes send no event: a write through a memory map or through a hard link from outside, a change to the target
// of a followed link, a mount. The sweep goes round the tree a slice at a time, and finds those.
import { readDirectory } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { childIn, placeIn } from '../io/relative.js';
import { mountTestFor } from '../io/resolve.js';
import { attempt, runSync } from '../io/task.js';
import { mayHaveChanged } from './stamps.js';
import { now } from './timing.js';
import type { TreeState } from './tree-state.js';

export class Sweep {
  private steps: Generator<string | undefined, void> | undefined;

  constructor(
    private readonly root: Place,
    private readonly stateNow: () => TreeState,
    /** A watch of one file has no use for the other names in its directory. */
    private readonly listsDirectories: boolean,
  ) {}

  /** Goes on for about this long, or to the end of the tree, and gives the paths that need a look. */
  slice(milliseconds: number): string[] {
    const end = now() + milliseconds;
    const hints: string[] = [];
    this.steps ??= this.round();
    while (now() < end) {
      const step = this.steps.next();
      if (step.done) {
        this.steps = undefined;
        break;
      }
      if (step.value !== undefined) hints.push(step.value);
    }
    return hints;
  }

  /** One step for each file and directory, which gives its path if that needs a look. */
  private *round(): Generator<string | undefined, void> {
    const { entries, facts } = this.stateNow();
    for (const { path } of entries.from('')) yield this.hasFileChanged(path) ? path : undefined;
    if (!this.listsDirectories) return;
    yield this.hasUnknownName('', '') ? '' : undefined;
    for (const { path, directory, error, isMountPoint } of facts.from('')) {
      if (error) yield path;
      else if (isMountPoint) yield this.isUnmounted(path) ? path : undefined;
      else if (directory !== undefined) yield this.hasUnknownName(path, directory) ? path : undefined;
    }
  }

  private hasFileChanged(path: string): boolean {
    const state = this.stateNow();
    const entry = state.entries.get(path);
    if (!entry?.stamp) return false;
    const { fs, path: file } = placeIn(this.root, entry.spelling);
    const stats = runSync(attempt(fs.statIfAny(file, state.recipe.options.symlinks === 'follow')));
    return mayHaveChanged(entry.stamp, stats);
  }

  /** Under `oneFileSystem` a mount point has no watch and no entries, so nothing else would tell that it is one no more. */
  private isUnmounted(path: string): boolean {
    const isMountPoint = runSync(attempt(mountTestFor(this.root)));
    return isMountPoint !== undefined && !runSync(isMountPoint(path));
  }

  /** A name that no event has told of means that the directory's watch is lost, so the whole directory gets a look. */
  private hasUnknownName(path: string, spelling: string): boolean {
    const state = this.stateNow();
    if (!state.isEntered(path)) return false;
    const { normalize } = state.recipe.options;
    const listed = runSync(attempt(readDirectory(placeIn(this.root, spelling)))) ?? [];
    return listed.some(({ name }) => !state.knows(childIn(path, normalize ? name.normalize(normalize) : name)));
  }
}
