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
import { selectionFor } from '../select/list.js';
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

/** What `overwrite` allows: a directory for a directory, a link for any link, and else only files and links to them. */
export function* refuseReplacing(to: Place, old: Stats, arriving: FileType): Task<void> {
  let present: string = typeOf(old);
  if (old.isSymbolicLink() && arriving !== 'directory') {
    const target = arriving === 'symlink' ? undefined : yield* attempt(to.fs.stat(to.path));
    if (!target || (target.isFile() && (yield* descriptorBehind(to)) === undefined)) return;
    present = `link to a ${target.isFile() ? 'stream' : typeOf(target)}`;
  } else if (arriving === 'directory' ? old.isDirectory() : old.isFile()) return;
  const advice = present.endsWith('directory') ? ', or use copyInto() or moveInto()' : '';
  const reason = `is a ${present}, which a ${arriving} does not replace; remove it first${advice}`;
  throw new PathError('ERR_DESTINATION_EXISTS', to.path, reason);
}

function* overlap(
  from: Place,
  source: Stats,
  to: Place,
  old: Stats | undefined,
  scope: Scope | undefined,
): Task<boolean> {
  if (source.isFile() && old?.isFile()) return inodeOf(old) === inodeOf(source) && (yield* isSameFile(from, to));
  if (!source.isDirectory() && !old) return false;
  const [realFrom, realTo] = [yield* realEntry(from), yield* realEntry(to)];
  const mounts = source.isDirectory() ? yield* readMounts(to.fs) : [];
  const way = yield* nestingThroughMounts(realFrom, realTo, mounts);
  // A copy may go into its source if the selection leaves the destination out.
  if (way) return !scope || way.length === 0 || (yield* selectionFor(from, scope)).enters(way.join('/'));
  if (!old) return false;
  if (!old.isSymbolicLink() && (yield* nestingThroughMounts(realTo, realFrom, mounts))) return true;
  // A link that replaced its own target would take the only copy of the data with it.
  const target = source.isSymbolicLink() ? yield* attempt(realPlace(from)) : undefined;
  return target !== undefined && (yield* nesting(realTo, target)) !== undefined;
}

export interface Transfer {
  readonly from: Place;
  readonly to: Place;
  readonly source: Stats;
  /** What is at the destination. */
  readonly old: Stats | undefined;
}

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
  if (yield* overlap(from, source, to, old, scope)) {
    throw new PathError('ERR_PATHS_OVERLAP', to.path, `is the same as ${quote(from.path)}, or one holds the other`);
  }
  if (old) yield* refuseReplacing(to, old, typeOf(source));
  if (!source.isDirectory()) refuseSlash(destination, `to put it in a directory, use ${verb}Into()`);
  if (old && !overwrite) throw alreadyExists(to);
  return { from, to, source, old };
}
