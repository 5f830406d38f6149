// The refusals that copies and moves share. All come before the first change.
import type { Stats } from 'node:fs';
import { PathError, quote } from '../errors.js';
import { type FileType, typeOf } from '../io/directory.js';
import { inodeOf } from '../io/inode.js';
import { readMounts } from '../io/mounts.js';
import type { Place } from '../io/place.js';
import { nesting, nestingThroughMounts, realEntry, realPlace } from '../io/resolve.js';
import { isSameFile, lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { FLAG, type Rules } from '../options.js';
import { wouldEnter } from '../select/list.js';
import type { Scope } from '../select/options.js';
import { descriptorBehind } from './descriptors.js';
import { withoutSlash } from './remove.js';
import { alreadyExists } from './rename.js';

/**
 * Options of the methods that copy and move.
 *
 * @category Options
 */
export interface TransferOptions {
  /** Replace what is at the destination. A file and a directory never replace each other. Default: `false`. */
  overwrite?: boolean | undefined;
  /** Make missing directories above the destination. Default: `false`. */
  parents?: boolean | undefined;
}

export const TRANSFER_RULES: Rules<TransferOptions> = { overwrite: FLAG, parents: FLAG };

/** Refuses `out/` as the name of what is no directory. */
export function refuseSlash(place: Place, advice: string): void {
  if (withoutSlash(place).path === place.path) return;
  throw new PathError('ERR_NOT_A_DIRECTORY', place.path, `ends in a slash, so it cannot name a file; ${advice}`);
}

/** What is in the way, in words, unless `overwrite` lets the arriving entry replace it. */
function* obstacleAt(to: Place, old: Stats, arriving: FileType): Task<string | undefined> {
  if (arriving === 'directory') return old.isDirectory() ? undefined : typeOf(old);
  if (!old.isSymbolicLink()) return old.isFile() ? undefined : typeOf(old);
  if (arriving === 'symlink') return undefined;
  const target = yield* attempt(to.fs.stat(to.path));
  if (!target) return undefined;
  if (!target.isFile()) return `link to a ${typeOf(target)}`;
  const descriptor = yield* descriptorBehind(to);
  return descriptor === undefined ? undefined : 'link to a stream';
}

/** What `overwrite` allows: a directory for a directory, a link for any link, and else only files and links to them. */
export function* refuseReplacing(to: Place, old: Stats, arriving: FileType): Task<void> {
  const obstacle = yield* obstacleAt(to, old, arriving);
  if (obstacle === undefined) return;
  const advice = obstacle.endsWith('directory') ? ', or use copyInto() or moveInto()' : '';
  const reason = `is a ${obstacle}, which a ${arriving} does not replace; remove it first${advice}`;
  throw new PathError('ERR_DESTINATION_EXISTS', to.path, reason);
}

/** How the two ends of a transfer lie. They `clash` if the destination is the source, its target or a part of it. */
type Overlap = 'apart' | 'clash' | 'destinationHoldsSource';

function* overlapOf(from: Place, source: Stats, to: Place, old: Stats | undefined, scope?: Scope): Task<Overlap> {
  if (source.isFile() && old?.isFile()) {
    const isSame = inodeOf(old) === inodeOf(source) && (yield* isSameFile(from, to));
    return isSame ? 'clash' : 'apart';
  }
  if (!source.isDirectory() && !old) return 'apart';
  const realFrom = yield* realEntry(from);
  const realTo = yield* realEntry(to);
  const mounts = source.isDirectory() ? yield* readMounts(to.fs) : [];
  const way = yield* nestingThroughMounts(realFrom, realTo, mounts);
  if (way) {
    if (!scope || way.length === 0) return 'clash';
    // A copy may go into its source if the selection leaves the destination out.
    const isEntered = yield* wouldEnter(from, scope, way.join('/'));
    return isEntered ? 'clash' : 'apart';
  }
  if (!old) return 'apart';
  if (!old.isSymbolicLink() && (yield* nestingThroughMounts(realTo, realFrom, mounts))) return 'destinationHoldsSource';
  // A link that replaced its own target would take the only copy of the data with it.
  const target = source.isSymbolicLink() ? yield* attempt(realPlace(from)) : undefined;
  return target && (yield* nesting(realTo, target)) ? 'clash' : 'apart';
}

export interface Transfer {
  readonly from: Place;
  readonly to: Place;
  readonly source: Stats;
  /** What is at the destination. */
  readonly old: Stats | undefined;
  /** Whether the source lies within the destination, which only a merge allows. */
  readonly holdsSource: boolean;
}

const REMEDIES_FOR_DIRECTORIES = {
  copy: 'to merge into it',
  move: 'to replace it, which deletes all that it holds',
};

export function* checkTransfer(
  from: Place,
  destination: Place,
  overwrite: boolean,
  verb: 'copy' | 'move',
  scope?: Scope,
): Task<Transfer> {
  const to = withoutSlash(destination);
  const source = yield* from.fs.lstat(from.path);
  const old = yield* lstatIfAny(to);
  const overlap = yield* overlapOf(from, source, to, old, scope);
  const holdsSource = overlap === 'destinationHoldsSource';
  const merges = verb === 'copy' && source.isDirectory();
  if (overlap === 'clash' || (holdsSource && !merges)) {
    throw new PathError('ERR_PATHS_OVERLAP', to.path, `is the same as ${quote(from.path)}, or one holds the other`);
  }
  if (old) yield* refuseReplacing(to, old, typeOf(source));
  if (!source.isDirectory()) refuseSlash(destination, `to put it in a directory, use ${verb}Into()`);
  if (old && !overwrite) throw alreadyExists(to, old.isDirectory() ? REMEDIES_FOR_DIRECTORIES[verb] : undefined);
  return { from, to, source, old, holdsSource };
}
