// What a walk gives, and how it is set up.
import { isError } from '../errors.js';
import type { DirectoryEntry, FileType } from '../io/directory.js';
import { isMissing } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import type { Candidate } from './conditions.js';
import type { FileSelection } from './options.js';
import type { Selection } from './selection.js';
import type { Subtrees } from './subtrees.js';

/** An entry that is selected, or a directory that is entered. */
export interface WalkEntry extends Candidate {
  /** The path as the disk spells it, which `normalize` can make differ. */
  readonly spelling: string;
  /** For a link that is followed, this is the type of its target. */
  readonly type: FileType;
  readonly isLink: boolean;
  /** Whether it is a directory that the walk goes into next, unless its reader calls `skipDirectory`. */
  readonly isEntered: boolean;
}

export interface WalkerOptions {
  readonly selection: Selection;
  /**
   * Confines the walk to these paths. It gives just what a walk of the whole tree would give of them, of the directories
   * above them, and of names that the disk may take for theirs.
   */
  readonly within?: Subtrees | undefined;
  readonly symlinks?: FileSelection['symlinks'];
  /** Sorts siblings by name, or so that the whole tree comes in the order of its paths. Default: no sorting. */
  readonly order?: 'name' | 'path' | undefined;
  readonly normalize?: 'NFC' | 'NFD' | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Lists a directory only when the walk comes to it, since the reader may change the tree meanwhile. */
  readonly isLazy?: boolean;
  /** Is told of an entry that cannot be read. The walk goes on unless this throws. */
  readonly fail: (path: string, error: unknown) => void;
  /** Whether to follow a link that `symlinks` does not. One that leads nowhere stays a link. */
  readonly follows?: ((link: WalkEntry, place: Place) => Task<boolean>) | undefined;
  /** Whether `follows` comes to an end by itself, and so may lead back to a directory. */
  readonly allowsCycles?: boolean;
  /** Lists a directory in another way than by reading it. */
  readonly list?: ((directory: string, place: Place) => Task<DirectoryEntry[]>) | undefined;
  /** Whether an entry is passed over, as if it were not there. */
  readonly hides?: (entry: WalkEntry) => boolean;
  /** Whether to enter a selected directory although the selection does not. */
  readonly alsoEnters?: ((directory: WalkEntry) => boolean) | undefined;
  /** Is told of each entry that is neither selected nor entered. */
  readonly onLeftOut?: (entry: WalkEntry) => void;
  /** Is told of each directory that is entered and holds nothing at all. */
  readonly onEmpty?: (directory: string) => void;
}

/** Whether an entry was gone when it was read. A link that is followed may lead nowhere, and has not vanished for that. */
export function hasVanished(error: unknown): boolean {
  const wasFollowed = isError(error) && 'syscall' in error && error.syscall === 'stat';
  return isMissing(error) && !wasFollowed;
}
