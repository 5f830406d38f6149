// A mirror's plan, as data that never changes. Whatever changes the destination is one of these actions.
import type { Entry } from '../../digest/snapshot.js';

/** A path in the destination that the survey saw, or that an earlier action makes. */
export interface Target {
  readonly path: string;
  /** The path as the destination spells it. */
  readonly spelling: string;
}

export interface MakeDirectory extends Target {
  readonly type: 'makeDirectory';
  /** The path as the source spells it. */
  readonly from: string;
  /** What the result lists for it: an empty directory, under `emptyDirs`. */
  readonly entry: Entry | undefined;
  /** Whether it has to wait for an obstacle to go. */
  readonly isLate: boolean;
}

/** What the actions that write a file or a link have in common. */
export interface Placement extends Target {
  readonly entry: Entry;
  /** The file or link that it replaces. Without one, nothing at the path is looked at: it may lie behind a link. */
  readonly old: Entry | undefined;
  /** Whether it has to wait for an obstacle to go. */
  readonly isLate: boolean;
  /** The nearest directory above it that was there before the mirror began. */
  readonly existingDirectory: Target;
}

export interface Copy extends Placement {
  readonly type: 'copy';
}

export interface Symlink extends Placement {
  readonly type: 'symlink';
}

/** The next four take their content from a file in the destination. If that is not as expected, they are copies. */
export interface SetAttributes extends Placement {
  readonly type: 'setAttributes';
  readonly old: Entry;
  /** Whether the file gets its source's modification time too. */
  readonly setsTime: boolean;
}

/** Takes the content of a donor that keeps its name for now. */
export interface Reuse extends Placement {
  readonly type: 'reuse';
  readonly donor: Entry;
  /** Whether a hard link to the donor may stand for a copy of it. */
  readonly mayLink: boolean;
}

/** Moves a donor to a free name, which writes one path and deletes another. */
export interface Rename extends Placement {
  readonly type: 'rename';
  readonly donor: Entry;
}

/** Gives a further name to the leader, which is the one name of a file that has or gets the content. */
export interface HardLink extends Placement {
  readonly type: 'hardLink';
  readonly leader: Target;
}

export type FileWrite = Copy | Symlink | SetAttributes | Reuse | HardLink;
export type Write = MakeDirectory | FileWrite | Rename;

/** Gives a donor's content a temporary name, before another write replaces the donor. */
export interface TakeDonor extends Target {
  readonly type: 'takeDonor';
  readonly write: Reuse;
}

/** Writes under a temporary name what cannot be put in place yet. */
export interface Stage extends Target {
  readonly type: 'stage';
  readonly write: FileWrite;
}

/** Gives an existing directory the owner of the source's. */
export interface SetOwner extends Target {
  readonly type: 'setOwner';
  readonly from: string;
}

/** Lets the user write to a read-only directory of their own until the mirror ends. */
export interface Unlock extends Target {
  readonly type: 'unlock';
}

export interface Unlink extends Target {
  readonly type: 'unlink';
  /** What the result lists for it. The temporary file of a run that was killed has none. */
  readonly entry: Entry | undefined;
}

/** Under `live`, deletes the old copy of a file if that vanishes from the source before it has been copied. */
export interface UnlinkIfVanished extends Target {
  readonly type: 'unlinkIfVanished';
  readonly entry: Entry;
}

export interface RemoveDirectory extends Target {
  readonly type: 'removeDirectory';
  readonly entry: Entry | undefined;
}

export type Deletion = Unlink | RemoveDirectory;

export type Action = Write | TakeDonor | Stage | SetOwner | Unlock | Deletion | UnlinkIfVanished;

export interface Phase {
  /** `mayDelete` is the check of `apply/deletion-check.ts`, which includes `noError`. */
  readonly condition: 'always' | 'noError' | 'mayDelete';
  readonly actions: readonly Action[];
}

export interface Plan {
  /** The last phase holds the deletions that make room for nothing. */
  readonly phases: readonly Phase[];
  /** One write for each path that is written, sorted by path but for the directories that hold others. */
  readonly writes: readonly Write[];
  /** The entries that are to be deleted. */
  readonly deleted: readonly Entry[];
  readonly unchanged: readonly Entry[];
  readonly excluded: readonly string[];
  /** The ignore files that would have been changed. */
  readonly kept: readonly string[];
  readonly unsteady: readonly string[];
  /** The paths that could not be read. */
  readonly errors: ReadonlyMap<string, Error>;
  /** For each written path that the destination may take for another, that other. */
  readonly collisions: ReadonlyMap<string, string>;
}

export function isWrite(action: Action): action is Write {
  return 'isLate' in action;
}
