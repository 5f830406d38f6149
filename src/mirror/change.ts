// A mirror's plan, as data.
import type { Entry, Scan } from '../digest/snapshot.js';
import type { Place } from '../io/place.js';

export interface Reuse {
  readonly donor: Entry;
  /** The change that deletes it, if that comes last and so can become a rename. */
  readonly deletion: Change | undefined;
}

export interface Change {
  readonly action: 'createDirectory' | 'copyFile' | 'createSymlink' | 'deleteFile' | 'deleteDirectory';
  readonly path: string;
  /** The path as the source spells it, for what comes from there. */
  readonly from: string;
  /** The path as the destination spells it. */
  readonly spelling: string;
  /** What the result lists for it. */
  entry: Entry | undefined;
  /** Whether the destination has nothing of this name. */
  isNew: boolean;
  /** Whether only the permissions or the owner differ. */
  attributesOnly: boolean;
  /** The destination's entry that it replaces. */
  old: Entry | undefined;
  /** A file at the destination that has the content, and is to go or be replaced. */
  reuse: Reuse | undefined;
  /** The spelling of the file in the destination that this is to be another name of. */
  linkTo: string | undefined;
  /** For a late write: the nearest directory that is there before the obstacles go. */
  stagingDirectory: string | undefined;
  done: boolean;
}

/** The lists of changes are in the order in which they are applied. */
export interface Plan {
  /** The temporary files of a run that was killed. */
  readonly leftovers: Change[];
  readonly writes: Change[];
  /** Files where a directory must go, and the reverse. */
  readonly obstacles: Change[];
  /** The writes that wait for an obstacle to go. */
  readonly lateWrites: Change[];
  readonly deletions: Change[];
  readonly unchanged: Entry[];
  readonly excluded: string[];
  /** The ignore files that would have been changed. */
  readonly kept: string[];
}

export function newChange(
  action: Change['action'],
  path: string,
  spelling: string,
  entry?: Entry,
  from = spelling,
): Change {
  return {
    action,
    path,
    from,
    spelling,
    entry,
    isNew: false,
    attributesOnly: false,
    old: undefined,
    reuse: undefined,
    linkTo: undefined,
    stagingDirectory: undefined,
    done: false,
  };
}

export interface MirrorContext {
  readonly plan: Plan;
  readonly source: Scan;
  readonly root: Place;
  readonly backups: Place | undefined;
  /** New paths that the destination may take for one another. */
  readonly collisions: ReadonlyMap<Change, string>;
  /** Holds what could not be read, and gets what cannot be done. */
  readonly errors: Map<string, Error>;
  /** Gets the paths that vanish or change under `live`. */
  readonly unsteady: Set<string>;
}
