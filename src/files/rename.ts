// Giving something a name that must be new, with other calls at work in the same place.
import type { BigIntStats } from 'node:fs';
import { hasCode, PathError } from '../errors.js';
import { readDirectory } from '../io/directory.js';
import { isUnsupported } from '../io/error-codes.js';
import { inodeOf } from '../io/inode.js';
import { above, nameOf, type Place, sameFileSystem } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { identityOf, isSameFile, isSameIdentity, lstatIfAny } from '../io/status.js';
import { attempt, inTurn, succeeds, type Task, undoing } from '../io/task.js';
import { isTemporaryName, onBehalfOf, temporaryBeside } from './temporary.js';

export function alreadyExists({ path }: Place): PathError {
  return new PathError('ERR_DESTINATION_EXISTS', path, 'already exists; pass { overwrite: true } to replace it');
}

/** Takes the name `to` in a call that fails if it is taken, and says whether that made it a hard link to `from`. */
function* reserve(from: Place, to: Place, isLink: boolean): Task<boolean> {
  const { fs } = to;
  try {
    // Some systems would make the hard link to a symbolic link's target.
    if (isLink) yield* fs.symlink(yield* fs.readlink(from.path), to.path);
    else {
      const lacksLinks = (error: unknown): boolean => isUnsupported(error) || hasCode(error, 'EMLINK');
      if (yield* succeeds(fs.link(from.path, to.path), lacksLinks)) return true;
      yield* (yield* fs.open(to.path, 'wx', 0o600)).close();
    }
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

/** Drops the old name of a file that has its new one. A file that has taken the old name meanwhile keeps it. */
function* dropName(from: Place, file: BigIntStats, to: Place): Task<void> {
  const { fs, path } = from;
  const aside = temporaryBeside(from);
  function* undo(): Task<void> {
    const linked = yield* lstatIfAny(to);
    if (linked && inodeOf(linked) === inodeOf(file)) yield* fs.unlink(to.path);
  }
  yield* onBehalfOf(to, aside, undoing(fs.rename(path, aside.path), undo));
  const taken = yield* identityOf(aside, false);
  const isOurs =
    (taken && inodeOf(taken.stats) === inodeOf(file)) || isSameIdentity(taken, yield* identityOf(to, false));
  yield* isOurs ? fs.unlink(aside.path) : renameToNew(aside, from);
}

/** Renames, unless the new name is taken. Of several calls at once for one name or one source, one succeeds. */
export function* renameToNew(from: Place, to: Place): Task<void> {
  const { fs } = to;
  const stats = yield* fs.exactStat(from.path, false);
  if (stats.isDirectory()) return yield* renameDirectory(from, to);
  const linked = yield* reserve(from, to, stats.isSymbolicLink());
  if (linked && !isTemporaryName(nameOf(from))) return yield* dropName(from, stats, to);
  yield* undoing(linked ? fs.unlink(from.path) : fs.rename(from.path, to.path), () => fs.unlink(to.path));
}

/** Whether `to` is only another spelling of `from`, on a file system that folds letter case or Unicode forms. */
export function* isRespelling(from: Place, to: Place): Task<boolean> {
  if (!isSameIdentity(yield* identityOf(from, false), yield* identityOf(to, false))) return false;
  if (!(yield* isSameFile(above(from), above(to)))) return false;
  return !(yield* readDirectory(above(to))).some(({ name }) => name === nameOf(to));
}

export function* rename(from: Place, to: Place, overwrite: boolean): Task<void> {
  const fs = sameFileSystem(from, to);
  if (overwrite || (yield* isRespelling(from, to))) yield* fs.rename(from.path, to.path);
  else yield* inTurn(resolved(from.path), renameToNew(from, to));
}
