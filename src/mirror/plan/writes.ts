// From the verdicts to the writes: where each goes, which directories it needs, and what is in its way.
import { type Entry, isFile } from '../../digest/snapshot.js';
import { childIn, coverOf, nameIn, parentIn } from '../../io/relative.js';
import { type Task, visitAll } from '../../io/task.js';
import type { Survey } from '../survey/facts.js';
import type { Target, Write } from './action.js';
import { blockedError } from './refusals.js';
import type { Verdict } from './verdicts.js';

export interface Writes {
  readonly writes: Write[];
  readonly unchanged: Entry[];
  readonly excluded: string[];
  readonly kept: string[];
  /** The destination's entries that nothing in the source matches or replaces. */
  readonly surplus: Map<string, Entry>;
  /** Each path in the destination that must be vacated, with the source's path that needs it. */
  readonly vacated: Map<string, string>;
}

/** A directory that the destination has, or gets. */
interface Parent {
  readonly spelling: string;
  readonly isLate: boolean;
  /** The directory itself, or the nearest one above it that the destination has. */
  readonly existingDirectory: Target;
}

const ROOT: Target = { path: '', spelling: '' };

class WritePlanner {
  readonly planned: Writes;
  private readonly parents = new Map<string, Parent>([['', { spelling: '', isLate: false, existingDirectory: ROOT }]]);

  constructor(
    private readonly survey: Survey,
    private readonly untouchable: ReadonlySet<string>,
  ) {
    const surplus = new Map(survey.difference.surplus.map((entry) => [entry.path, entry]));
    this.planned = { writes: [], unchanged: [], excluded: [], kept: [], surplus, vacated: new Map() };
    if (!survey.destinationExists) {
      this.planned.writes.push({ type: 'makeDirectory', ...ROOT, from: '', entry: undefined, isLate: false });
    }
  }

  add(verdict: Verdict): void {
    const { entry, need, protection } = verdict;
    if (need === 'nothing') this.planned.unchanged.push(entry);
    else if (protection === 'kept') this.planned.kept.push(entry.path);
    else if (protection === 'excluded') this.planned.excluded.push(entry.path);
    else if (protection !== undefined) return;
    else if (entry.kind === 'directory') this.addEmptyDirectory(verdict);
    else this.addFile(verdict);
  }

  private addEmptyDirectory({ entry, old }: Verdict): void {
    const { path } = entry;
    if (old) this.planned.surplus.set(path, old);
    const isThere = this.survey.destination.origin.excludedDirectories.has(path) || this.existing(path) !== undefined;
    if (isThere) this.planned.unchanged.push(entry);
    else this.makeDirectory(path, entry);
  }

  private addFile({ entry, old: present, need }: Verdict): void {
    const { path } = entry;
    this.refuseAboveReserved(path);
    const parent = this.parentAt(parentIn(path));
    const old = this.survey.destination.origin.directories.has(path) ? undefined : present;
    const spelling = old?.spelling ?? this.spell(parent, path, entry.spelling);
    const isLate = this.claim(path, old) || parent.isLate;
    const { existingDirectory } = parent;
    const { writes } = this.planned;
    if (old && isFile(entry) && need === 'attributes') {
      const setsTime = this.survey.wrongTimes.has(path);
      writes.push({ type: 'setAttributes', path, spelling, entry, old, isLate, existingDirectory, setsTime });
    } else {
      writes.push({ type: isFile(entry) ? 'copy' : 'symlink', path, spelling, entry, old, isLate, existingDirectory });
    }
  }

  /** The backups and the cache need directories above them, also before they are first written. */
  private refuseAboveReserved(path: string): void {
    for (const reserved of this.survey.reserved) {
      if (reserved.startsWith(`${path}/`)) {
        throw blockedError(this.survey, path, reserved, 'is left out or is no regular file');
      }
    }
  }

  /** A new name is spelt as in the source, below its parent as the destination spells that. */
  private spell(parent: Parent, path: string, sourceSpelling: string): string {
    const isAsListed = !this.survey.source.recipe.options.normalize && parent.spelling === parentIn(path);
    return isAsListed ? path : childIn(parent.spelling, nameIn(sourceSpelling));
  }

  private existing(path: string): Parent | undefined {
    const spelling = this.survey.destination.origin.directories.get(path);
    if (spelling === undefined || coverOf(this.survey.reserved, path) !== undefined) return undefined;
    return { spelling, isLate: false, existingDirectory: { path, spelling } };
  }

  private parentAt(path: string): Parent {
    const parent = this.parents.get(path) ?? this.existing(path) ?? this.makeDirectory(path, undefined);
    this.parents.set(path, parent);
    return parent;
  }

  private makeDirectory(path: string, entry: Entry | undefined): Parent {
    const parent = this.parentAt(parentIn(path));
    const from = this.survey.source.origin.directories.get(path) ?? path;
    const spelling = this.spell(parent, path, from);
    const isLate = this.claim(path, undefined) || parent.isLate;
    this.planned.writes.push({ type: 'makeDirectory', path, spelling, from, entry, isLate });
    return { spelling, isLate, existingDirectory: parent.existingDirectory };
  }

  /** Claims a path for a write that replaces `old`, and says whether something else has to go from there first. */
  private claim(path: string, old: Entry | undefined): boolean {
    const { survey, planned } = this;
    const occupant = survey.names.aliases.get(path) ?? path;
    if (this.untouchable.has(occupant)) throw blockedError(survey, path, occupant, 'is left out or is no regular file');
    if (old) return false;
    const isOccupied = planned.surplus.has(occupant) || survey.destination.origin.directories.has(occupant);
    if (isOccupied) planned.vacated.set(occupant, path);
    return isOccupied;
  }
}

/** `untouchable` holds the paths in the destination that stay whatever happens. One that is in the way is refused. */
export function* planWrites(
  survey: Survey,
  verdicts: readonly Verdict[],
  untouchable: ReadonlySet<string>,
): Task<Writes> {
  const planner = new WritePlanner(survey, untouchable);
  yield* visitAll(verdicts, (verdict) => planner.add(verdict));
  return planner.planned;
}
