// What a survey finds out. It is all that the plan gets to know, so the plan needs no I/O.
import type { Entry, Scan } from '../../digest/snapshot.js';
import type { Place } from '../../io/place.js';
import type { MirrorSettings } from '../options.js';

/** An entry of the source, with the destination's entry of the same path. */
export interface Pair {
  readonly entry: Entry;
  readonly old: Entry | undefined;
}

/** The entries of both trees, side by side. Each list is sorted by path. */
export interface Difference {
  /** One pair for each entry of the source. */
  readonly pairs: readonly Pair[];
  /** The pairs whose content or permissions differ. */
  readonly differing: readonly Pair[];
  /** The destination's entries whose paths the source lacks. */
  readonly surplus: readonly Entry[];
}

/** A directory of the destination in which the plan may work. */
export interface DirectoryFacts {
  /** `replaced` is no directory any more, and `source` is the source's root under another name. */
  readonly state: 'directory' | 'replaced' | 'source';
  /** Whether it is this user's own, and its mode keeps them from writing to it. */
  readonly isLocked: boolean;
  /** Equal for two directories between which a file can be renamed. */
  readonly volume: string;
}

/** A file of the destination that may be given a new name: a donor. */
export interface DonorFacts {
  /** Whether this user may take its name away and set its attributes. */
  readonly isMovable: boolean;
}

/** For each path, a text that is equal for the names of one file. */
export interface FileIds {
  readonly source: ReadonlyMap<string, string>;
  readonly destination: ReadonlyMap<string, string>;
}

/** How the destination's file system treats the names that are to be written. */
export interface NameFacts {
  /** The new paths that already lead to something, with the path that it really has, if that could be found. */
  readonly aliases: ReadonlyMap<string, string | undefined>;
  /** Groups of paths that differ only in letter case or Unicode form. */
  readonly lookalikes: readonly (readonly string[])[];
  /** It is only looked up if there are lookalikes. */
  readonly ignoresCase: boolean;
}

/** The part of a survey that is known once both trees are scanned. */
export interface Trees {
  /** The caller's settings, without the permissions and owners that the destination cannot hold. */
  readonly settings: MirrorSettings;
  readonly source: Scan;
  readonly destination: Scan;
  readonly difference: Difference;
  readonly destinationExists: boolean;
}

export interface Survey extends Trees {
  readonly destinationIsRoot: boolean;
  /** Under `live`, the paths that vanished or became another kind of entry during the scan. */
  readonly unsteady: ReadonlySet<string>;
  /** Paths in the destination that belong to something else: the backups, the cache, the source itself. */
  readonly reserved: ReadonlySet<string>;
  /** The directories and files in the destination on which something is mounted. */
  readonly mountPoints: ReadonlySet<string>;
  /** The root is among them, as the empty path. */
  readonly directories: ReadonlyMap<string, DirectoryFacts>;
  readonly donors: ReadonlyMap<string, DonorFacts>;
  readonly names: NameFacts;
  /** Under `owners`, the paths whose owner or group differs from the source's and can be corrected. */
  readonly wrongOwners: ReadonlySet<string>;
  /** In a round of a mirror that follows its source, the files whose modification time is to be corrected. */
  readonly wrongTimes: ReadonlySet<string>;
  /** Empty without `hardLinks`. */
  readonly fileIds: FileIds;
  /** A directory for the cache that the source's scan already lists, although it is still to be made. */
  readonly cacheDirectory: Place | undefined;
}
