// What becomes of the things that only the destination has: files in order, then directories from the inside out.
import type { Entry } from '../../digest/snapshot.js';
import { option, type Phrase, phrase } from '../../errors.js';
import { addAncestors, childIn, coverOf, nameIn, parentIn } from '../../io/relative.js';
import { type Task, visitAll } from '../../io/task.js';
import type { Survey } from '../survey/facts.js';
import type { Deletion, Unlink } from './action.js';
import { blockedError } from './refusals.js';
import { isForeignFile } from './verdicts.js';
import type { Writes } from './writes.js';

export interface Deletions {
  /** Files where a directory must go, and the reverse. */
  readonly obstacles: Deletion[];
  readonly deletions: Deletion[];
  readonly excluded: string[];
  readonly kept: string[];
}

export interface DeletionOptions extends Pick<Writes, 'surplus' | 'vacated'> {
  /** The paths in the destination that stay whatever happens. */
  readonly untouchable: ReadonlySet<string>;
  readonly keptIgnoreFiles: ReadonlySet<string>;
  readonly leftovers: ReadonlySet<string>;
}

const NO_DELETE = phrase`may not be deleted under ${{ ...option('delete', false), text: "'delete: false'" }}`;

/** The temporary files of a run that was killed. They go whatever the selection. */
export function planLeftovers({ source, destination, reserved }: Survey): Unlink[] {
  const { temporaries, directories } = destination.origin;
  return [...temporaries]
    .filter((path) => !source.origin.temporaries.has(path) && coverOf(reserved, path) === undefined)
    .map((path) => {
      const spelling = childIn(directories.get(parentIn(path)) ?? '', nameIn(path));
      return { type: 'unlink', path, spelling, entry: undefined };
    });
}

class DeletionPlanner {
  readonly planned: Deletions = { obstacles: [], deletions: [], excluded: [], kept: [] };
  /** The directories in which something stays. */
  private readonly occupied = new Set<string>();
  /** The directories from which a file is deleted. */
  private readonly emptied = new Set<string>();
  private readonly excludedInSource: ReadonlySet<string>;

  constructor(
    private readonly survey: Survey,
    private readonly options: DeletionOptions,
  ) {
    this.excludedInSource = new Set(survey.source.excluded);
  }

  /** Notes that a path stays, and refuses the plan if its place is needed. */
  keep(path: string, why: string | Phrase): void {
    const { vacated } = this.options;
    const needed = coverOf(vacated, path);
    if (needed !== undefined) throw blockedError(this.survey, vacated.get(needed) ?? needed, path, why);
    addAncestors(this.occupied, path);
  }

  addFile(entry: Entry): void {
    const { path, spelling } = entry;
    const { settings } = this.survey;
    if (this.isLeftOut(entry)) {
      this.planned.excluded.push(path);
      this.keep(path, 'is left out');
    } else if (this.options.keptIgnoreFiles.has(path)) {
      if (settings.deletes) this.planned.kept.push(path);
      this.keep(path, 'protects what it ignores');
    } else if (!settings.deletes && !this.givesWay(entry)) {
      this.keep(path, NO_DELETE);
    } else if (this.isObstacle(path)) {
      this.planned.obstacles.push({ type: 'unlink', path, spelling, entry });
    } else {
      this.planned.deletions.push({ type: 'unlink', path, spelling, entry });
      addAncestors(this.emptied, path);
    }
  }

  /** It must come after all that the directory holds. */
  addDirectory(path: string, spelling: string): void {
    const removal: Deletion = { type: 'removeDirectory', path, spelling, entry: this.options.surplus.get(path) };
    if (this.survey.mountPoints.has(path)) this.keep(path, 'is a mount point');
    else if (this.isObstacle(path)) this.planned.obstacles.push(removal);
    else if (this.isPruned(path)) this.planned.deletions.push(removal);
    else addAncestors(this.occupied, path);
  }

  private isObstacle(path: string): boolean {
    return coverOf(this.options.vacated, path) !== undefined;
  }

  /** A link gives way to what the source has at its path, and a file to its own new spelling. */
  private givesWay({ path, kind }: Entry): boolean {
    const successor = this.options.vacated.get(path);
    if (successor === undefined) return false;
    return kind === 'symlink' || this.survey.names.aliases.get(successor) === path;
  }

  private isLeftOut(entry: Entry): boolean {
    const { source } = this.survey;
    if (entry.kind === 'symlink' && source.recipe.options.symlinks === 'skip' && !this.givesWay(entry)) return true;
    return isForeignFile(this.survey, entry.path) || !this.isMissedInSource(entry.path, false);
  }

  private isUnknownInSource(path: string): boolean {
    return coverOf(this.survey.source.origin.unknown, path) !== undefined || this.excludedInSource.has(path);
  }

  /** Whether the source was looked at there, so that its having nothing means something. */
  private isMissedInSource(path: string, isDirectory: boolean): boolean {
    if (this.isUnknownInSource(path) || coverOf(this.survey.reserved, path) !== undefined) return false;
    return this.survey.source.origin.selection.selects(path, isDirectory);
  }

  private isPruned(path: string): boolean {
    const { settings, source, destination } = this.survey;
    if (!settings.deletes || !(settings.pruneDirs || source.recipe.options.emptyDirs)) return false;
    if (this.occupied.has(path) || source.origin.directories.has(path)) return false;
    // A glob such as `**/*.js` selects no directory, and yet the one that held only deleted files goes.
    if (settings.pruneDirs && this.emptied.has(path)) return !this.isUnknownInSource(path);
    return destination.origin.selection.selects(path) && this.isMissedInSource(path, true);
  }
}

export function* planDeletions(survey: Survey, options: DeletionOptions): Task<Deletions> {
  const planner = new DeletionPlanner(survey, options);
  yield* visitAll(options.untouchable, (path) => planner.keep(path, 'is left out or is no regular file'));
  yield* visitAll(options.surplus.values(), (entry) => {
    if (entry.kind !== 'directory' && !options.leftovers.has(entry.path)) planner.addFile(entry);
  });
  const innerFirst = [...survey.destination.origin.directories].reverse();
  yield* visitAll(innerFirst, ([path, spelling]) => planner.addDirectory(path, spelling));
  return planner.planned;
}
