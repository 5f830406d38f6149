// Giving something a name that must be new, with other calls at work in the same place.
import type { Stats } from 'node:fs';
import { hasCode, PathError } from '../errors.js';
import { readDirectory } from '../io/directory.js';
import { lacksHardLinks } from '../io/error-codes.js';
import { inodeOf } from '../io/inode.js';
import { symlinkLike } from '../io/links.js';
import { above, nameOf, type Place, sameFileSystem } from '../io/place.js';
import { isReadOnlyFile } from '../io/renaming.js';
import { resolved } from '../io/resolve.js';
import { identityOf, isSameEntry, isSameFile, isSameIdentity, lstatIfAny } from '../io/status.js';
import { attempt, inTurn, succeeds, type Task, undoing } from '../io/task.js';
import { isTemporaryName, onBehalfOf, temporaryBeside } from './temporary.js';
import { inWritingOrder } from './writing-order.js';

/** `remedy` says what `overwrite` would do. */
export function alreadyExists({ path }: Place, remedy = 'to replace it'): PathError {
  return new PathError('ERR_DESTINATION_EXISTS', path, `already exists; pass { overwrite: true } ${remedy}`);
}

/** Takes the name `to` in a call that fails if it is taken, and says whether that made it a hard link to `from`. */
function* reserve(from: Place, to: Place, isLink: boolean): Task<boolean> {
  const { fs } = to;
  try {
    // Some systems would make the hard link to a symbolic link's target.
    if (isLink) {
      yield* symlinkLike(from, yield* fs.readlink(from.path), to);
      return false;
    }
    const isLinked = yield* succeeds(fs.link(from.path, to.path), lacksHardLinks);
    if (isLinked) return true;
    const placeholder = yield* fs.open(to.path, 'wx', 0o600);
    yield* placeholder.close();
    return false;
  } catch (error) {
    throw hasCode(error, 'EEXIST') ? alreadyExists(to) : error;
  }
}

function* renameDirectory(from: Place, to: Place): Task<void> {
  if (yield* lstatIfAny(to)) throw alreadyExists(to);
  try {
    yield* to.fs.rename(from.path, to.path);
  } catch (error) {
    const isTaken = hasCode(error, 'ENOTEMPTY', 'EEXIST') || (yield* attempt(lstatIfAny(to)));
    throw isTaken ? alreadyExists(to) : error;
  }
}

/** Removes one of a file's two names. Windows may clear the read-only attribute for that, which is then set again. */
function* dropLink(dropped: Place, kept: Place, stats: Stats): Task<void> {
  yield* dropped.fs.unlink(dropped.path);
  if (!isReadOnlyFile(stats)) return;
  const now = yield* lstatIfAny(kept);
  const hasLostAttribute = now?.isFile() && inodeOf(now) === inodeOf(stats) && !isReadOnlyFile(now);
  if (hasLostAttribute) yield* attempt(kept.fs.chmod(kept.path, stats.mode));
}

/** Whether `place` has the file that had this status. */
function* holds(place: Place, stats: Stats): Task<boolean> {
  const now = yield* lstatIfAny(place);
  return now !== undefined && inodeOf(now) === inodeOf(stats);
}

/** Drops the old name of a file that has its new one. A file that has taken the old name meanwhile keeps it. */
function* dropOldName(from: Place, to: Place, stats: Stats): Task<void> {
  const aside = temporaryBeside(from);
  function* undo(): Task<void> {
    if (yield* holds(to, stats)) yield* dropLink(to, from, stats);
  }
  yield* onBehalfOf(to, aside, undoing(from.fs.rename(from.path, aside.path), undo));
  // overlayfs may give a file another inode when it gets its second name, so the two names are compared as well.
  const isOurs = (yield* holds(aside, stats)) || (yield* areNamesOfOneFile(aside, to));
  if (isOurs) yield* dropLink(aside, to, stats);
  else yield* renameToNew(aside, from);
}

/** Renames, unless the new name is taken. Of several calls at once for one name or one source, one succeeds. */
export function* renameToNew(from: Place, to: Place): Task<void> {
  const { fs } = to;
  const stats = yield* fs.lstat(from.path);
  if (stats.isDirectory()) return yield* renameDirectory(from, to);
  const isLinked = yield* reserve(from, to, stats.isSymbolicLink());
  if (isLinked && !isTemporaryName(nameOf(from))) return yield* dropOldName(from, to, stats);
  const finish = isLinked ? dropLink(from, to, stats) : fs.rename(from.path, to.path);
  yield* undoing(finish, () => fs.unlink(to.path));
}

function* areNamesOfOneFile(left: Place, right: Place): Task<boolean> {
  const leftIdentity = yield* identityOf(left, false);
  const rightIdentity = yield* identityOf(right, false);
  return isSameIdentity(leftIdentity, rightIdentity);
}

/** Whether `to` is only another spelling of `from`, on a file system that folds letter case or Unicode forms. */
export function* isRespelling(from: Place, to: Place): Task<boolean> {
  if (nameOf(from) === nameOf(to)) return false;
  if (!(yield* isSameEntry(from, to))) return false;
  if (!(yield* isSameFile(above(from), above(to)))) return false;
  const siblings = yield* readDirectory(above(to));
  return !siblings.some(({ name }) => name === nameOf(to));
}

export function* rename(from: Place, to: Place, overwrite: boolean): Task<void> {
  const fs = sameFileSystem(from, to);
  if (overwrite) yield* inWritingOrder(to, fs.rename(from.path, to.path));
  else if (yield* isRespelling(from, to)) yield* fs.rename(from.path, to.path);
  else yield* inTurn(resolved(from.path), renameToNew(from, to));
}
