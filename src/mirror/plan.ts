// What a mirror must do, from the two scans alone. Nothing here touches the disk.
import { hasSameContent, merge } from '../compare/compare.js';
import { byPath, type Entry, isFile, type Scan, sortedUnion } from '../digest/snapshot.js';
import { option, PathError, type Phrase, phrase, printable, quote } from '../errors.js';
import { addAncestors, childIn, coverOf, nameIn, parentIn, placeIn } from '../io/relative.js';
import { type Task, visitAll } from '../io/task.js';
import type { LinkPlan } from './attributes.js';
import { type Change, newChange, type Plan } from './change.js';
import type { IgnoreOutcome } from './plan/ignore-files.js';

export interface Constraints {
  readonly deletes: boolean;
  readonly pruneDirs: boolean;
  /** Whether a file that has the right content needs other permissions or another owner. */
  readonly differs: (old: Entry, entry: Entry) => boolean;
  readonly links: LinkPlan;
  /** Paths in the destination that belong to something else: the backups, the cache, the source itself. */
  readonly reserved: ReadonlySet<string>;
  readonly ignoreFiles: IgnoreOutcome;
  /** New paths that the destination's file system takes for other, existing ones. */
  readonly aliases: ReadonlyMap<string, string>;
}

interface Folder {
  readonly spelling: string;
  readonly stagingDirectory: string | undefined;
  readonly change?: Change;
}

class Planner {
  readonly plan: Plan = {
    leftovers: [],
    writes: [],
    obstacles: [],
    lateWrites: [],
    deletions: [],
    unchanged: [],
    excluded: [],
    kept: [],
  };
  /** Paths in the destination that stay whatever happens. */
  private readonly kept: Set<string>;
  /** The destination's entries that nothing in the source matches. */
  private readonly surplus = new Map<string, Entry>();
  private readonly folders = new Map<string, Folder>([['', { spelling: '', stagingDirectory: undefined }]]);
  /** Each path that must be vacated, and the source's path that needs it. */
  private readonly vacated = new Map<string, string>();
  /** How the destination will spell the files that are written, where hard links need to know. */
  private readonly spellings = new Map<string, string>();
  private readonly sourceExcluded: Set<string>;

  constructor(
    private readonly source: Scan,
    private readonly destination: Scan,
    private readonly constraints: Constraints,
  ) {
    this.kept = new Set([...destination.excluded, ...destination.origin.unknown, ...constraints.reserved]);
    this.sourceExcluded = new Set(source.excluded);
  }

  *run(): Task<Plan> {
    const { plan, source, destination } = this;
    const arrivals: [Entry, Entry | undefined][] = [];
    yield* merge(destination.entries, source.entries, {
      onlyBefore: (old) => this.surplus.set(old.path, old),
      onlyAfter: (entry) => arrivals.push([entry, undefined]),
      both: (old, entry) => {
        const { differs, links } = this.constraints;
        if (hasSameContent(old, entry) && !differs(old, entry) && !links.broken.has(entry.path)) {
          plan.unchanged.push(entry);
        } else arrivals.push([entry, old]);
      },
    });
    for (const path of destination.origin.temporaries) {
      if (source.origin.temporaries.has(path) || coverOf(this.constraints.reserved, path) !== undefined) continue;
      this.kept.delete(path);
      this.surplus.delete(path);
      plan.leftovers.push(
        newChange('deleteFile', path, childIn(destination.origin.directories.get(parentIn(path)) ?? '', nameIn(path))),
      );
    }
    yield* visitAll(arrivals, ([entry, old]) => this.bring(entry, old));
    yield* this.clear();
    if (source.recipe.options.emptyDirs) plan.unchanged.sort(byPath);
    const leftovers = new Set(plan.leftovers.map(({ path }) => path));
    return {
      ...plan,
      excluded: sortedUnion(source.excluded, destination.excluded, plan.excluded).filter(
        (path) => !leftovers.has(path),
      ),
    };
  }

  private bring(entry: Entry, old: Entry | undefined): void {
    const { path, kind } = entry;
    const { directories } = this.destination.origin;
    const { selection, kept } = this.constraints.ignoreFiles;
    if (kept.has(path)) return void this.plan.kept.push(path);
    if (!selection.reaches(path, kind === 'directory')) return void this.plan.excluded.push(path);
    if (coverOf(this.destination.errors, path) !== undefined) return;
    if (kind === 'directory') {
      if (old) this.surplus.set(path, old);
      if (this.destination.origin.excludedDirectories.has(path)) return void this.plan.unchanged.push(entry);
      const { change } = this.folderAt(path);
      if (change) change.entry = entry;
      else this.plan.unchanged.push(entry);
      return;
    }
    const parent = this.folderAt(parentIn(path));
    const replaced = old && !directories.has(path) ? old : undefined;
    const spelling = replaced?.spelling ?? this.spell(parent, path, entry.spelling);
    const change = newChange(isFile(entry) ? 'copyFile' : 'createSymlink', path, spelling, entry, entry.spelling);
    const { leaders, broken } = this.constraints.links;
    const leader = leaders.get(path);
    change.old = replaced;
    change.attributesOnly = replaced !== undefined && hasSameContent(replaced, entry) && !broken.has(path) && !leader;
    change.linkTo = leader && (this.spellings.get(leader.path) ?? leader.spelling);
    if (leaders.size > 0) this.spellings.set(path, spelling);
    this.write(change, parent, replaced !== undefined);
  }

  private spell(parent: Folder, path: string, sourceSpelling: string): string {
    return this.source.recipe.options.normalize || parent.spelling !== parentIn(path)
      ? childIn(parent.spelling, nameIn(sourceSpelling))
      : path;
  }

  private folderAt(path: string): Folder {
    let folder = this.folders.get(path);
    if (folder) return folder;
    const existing = this.destination.origin.directories.get(path);
    if (existing !== undefined && coverOf(this.constraints.reserved, path) === undefined) {
      folder = { spelling: existing, stagingDirectory: undefined };
    } else {
      const parent = this.folderAt(parentIn(path));
      const from = this.source.origin.directories.get(path) ?? path;
      const change = newChange('createDirectory', path, this.spell(parent, path, from), undefined, from);
      this.write(change, parent, false);
      folder = { spelling: change.spelling, stagingDirectory: change.stagingDirectory, change };
    }
    this.folders.set(path, folder);
    return folder;
  }

  private write(change: Change, parent: Folder, replaces: boolean): void {
    const occupant = this.constraints.aliases.get(change.path) ?? change.path;
    if (this.kept.has(occupant)) throw this.blocked(change.path, occupant, 'is left out or is no regular file');
    const occupied = !replaces && (this.surplus.has(occupant) || this.destination.origin.directories.has(occupant));
    if (occupied) this.vacated.set(occupant, change.path);
    change.isNew = !replaces && !occupied;
    change.stagingDirectory = parent.stagingDirectory ?? (occupied ? parent.spelling : undefined);
    (change.stagingDirectory === undefined ? this.plan.writes : this.plan.lateWrites).push(change);
  }

  private blocked(path: string, obstacle: string, why: string | Phrase): PathError {
    const cause = this.destination.errors.get(obstacle);
    const state = cause ? `cannot be read (${printable(cause.message)})` : why;
    const reason = phrase`${state}, and is in the way of the source's ${quote(path)}; move it away, or exclude both`;
    const { path: place } = placeIn(this.destination.origin.root, obstacle);
    return new PathError('ERR_MIRROR_BLOCKED', place, reason, cause && { cause });
  }

  /** Whether the source was looked at there, so that its having nothing means something. */
  private isMissedInSource(path: string, isDirectory: boolean): boolean {
    const { selection, unknown } = this.source.origin;
    if (coverOf(unknown, path) !== undefined || coverOf(this.constraints.reserved, path) !== undefined) return false;
    return !this.sourceExcluded.has(path) && selection.reaches(path, isDirectory);
  }

  /** Plans all removals: files in order, then directories from the inside out. */
  private *clear(): Task<void> {
    const { plan, vacated, source, constraints } = this;
    const occupied = new Set<string>();
    const stay = (path: string, why: string | Phrase): void => {
      const cover = coverOf(vacated, path);
      if (cover !== undefined) throw this.blocked(vacated.get(cover) ?? cover, path, why);
      addAncestors(occupied, path);
    };
    yield* visitAll(this.kept, (path) => stay(path, 'is left out or is no regular file'));
    yield* visitAll(this.surplus.values(), (entry) => {
      const { path, kind } = entry;
      if (kind === 'directory') return;
      // A link gives way to what the source has there, and a file to its own new spelling.
      const givesWay =
        vacated.has(path) && (kind === 'symlink' || constraints.aliases.get(vacated.get(path) ?? '') === path);
      const skipped = kind === 'symlink' && source.recipe.options.symlinks === 'skip' && !givesWay;
      if (skipped || !this.isMissedInSource(path, false)) {
        plan.excluded.push(path);
        stay(path, 'is left out');
      } else if (constraints.ignoreFiles.kept.has(path)) {
        if (constraints.deletes) plan.kept.push(path);
        stay(path, 'protects what it ignores');
      } else if (!constraints.deletes && !givesWay) {
        stay(path, phrase`may not be deleted under ${{ ...option('delete', false), text: "'delete: false'" }}`);
      } else {
        (coverOf(vacated, path) === undefined ? plan.deletions : plan.obstacles).push(
          newChange('deleteFile', path, entry.spelling, entry),
        );
      }
    });
    const prunes = constraints.deletes && (constraints.pruneDirs || source.recipe.options.emptyDirs === true);
    if (!prunes && vacated.size === 0) return;
    const { directories, selection } = this.destination.origin;
    const emptied = new Set<string>();
    if (constraints.pruneDirs) yield* visitAll(plan.deletions, ({ path }) => addAncestors(emptied, path));
    const isSurplus = (path: string): boolean =>
      emptied.has(path)
        ? coverOf(source.origin.unknown, path) === undefined && !this.sourceExcluded.has(path)
        : selection.takes(path) && this.isMissedInSource(path, true);
    yield* visitAll([...directories].reverse(), ([path, spelling]) => {
      const change = newChange('deleteDirectory', path, spelling, this.surplus.get(path));
      if (coverOf(vacated, path) !== undefined) plan.obstacles.push(change);
      else if (prunes && !occupied.has(path) && !source.origin.directories.has(path) && isSurplus(path)) {
        plan.deletions.push(change);
      } else addAncestors(occupied, path);
    });
  }
}

/** @throws if something that must stay is in the way. */
export function planMirror(source: Scan, destination: Scan, constraints: Constraints): Task<Plan> {
  return new Planner(source, destination, constraints).run();
}
