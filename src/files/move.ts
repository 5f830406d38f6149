// Moving: a rename where that is possible, else a copy with all that `mv` keeps, and a removal of what was copied.
import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError, quote } from '../errors.js';
import { typeOf } from '../io/directory.js';
import { isUnsupported } from '../io/error-codes.js';
import { above, type Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { resolved } from '../io/resolve.js';
import { identityOf, isUnchanged, lstatIfAny } from '../io/status.js';
import { inTurn, succeeds, type Task, undoing } from '../io/task.js';
import { attributesAt, copyAttributes, copyFile, copyLink, type Keeping } from './copy-entry.js';
import { listForCopy, type TreeEntry } from './copy-tree.js';
import { copyExtendedAttributes } from './extended-attributes.js';
import { discard, entryAt, refuseProtected, unlinkIfAny, unlock, withoutSlash } from './remove.js';
import { isRespelling, renameToNew } from './rename.js';
import { onBehalfOf, staged, temporaryBeside } from './temporary.js';
import { checkTransfer, type TransferOptions } from './transfer.js';
import { makeParents } from './write.js';

const AS_MOVE: Keeping = { times: true, owners: true };

interface Copied {
  readonly place: Place;
  readonly stats: Stats;
}

function* copyFaithfully(from: Place, to: Place, entries: readonly TreeEntry[]): Task<Copied[]> {
  const copied: Copied[] = [];
  const directories: [Place, Stats][] = [];
  const firstNames = new Map<string, Place>();
  for (const { path } of entries) {
    const [place, copy] = [placeIn(from, path), placeIn(to, path)];
    const stats = yield* place.fs.lstat(place.path);
    copied.push({ place, stats });
    const identity = stats.nlink > 1 && stats.isFile() ? yield* identityOf(place) : undefined;
    if (identity) {
      const first = firstNames.get(identity.key);
      if (!first) firstNames.set(identity.key, copy);
      else if (yield* succeeds(to.fs.link(first.path, copy.path), isUnsupported)) continue;
    }
    if (stats.isDirectory()) directories.push([copy, stats]);
    yield* stats.isDirectory()
      ? to.fs.mkdir(copy.path, 0o700)
      : (stats.isFile() ? copyFile : copyLink)(place, copy, AS_MOVE);
    if (!stats.isSymbolicLink()) yield* copyExtendedAttributes(place, copy);
  }
  for (const [copy, stats] of directories.reverse()) yield* copyAttributes(attributesAt(copy), stats, AS_MOVE);
  return copied;
}

/** What was made or changed during the copy stays. */
function* removeCopied(copied: readonly Copied[], to: Place): Task<void> {
  let left: Place | undefined;
  const modes = new Map<Place, number | undefined>();
  for (const { place, stats } of copied) if (stats.isDirectory()) modes.set(place, yield* unlock(place));
  for (const { place, stats } of copied.toReversed()) {
    const { fs, path } = place;
    const now = yield* lstatIfAny(place);
    if (now && !stats.isDirectory()) {
      if (isUnchanged(stats, now)) yield* unlinkIfAny(place);
      else left ??= place;
    } else if (now && !(yield* succeeds(fs.rmdir(path), (error) => hasCode(error, 'ENOTEMPTY', 'EEXIST')))) {
      left ??= place;
      const mode = modes.get(place);
      if (mode !== undefined) yield* fs.chmod(path, mode);
    }
  }
  if (!left) return;
  const reason = `changed during the move to ${quote(to.path)}; what is new is still here, and all else has moved`;
  throw new PathError('ERR_FILE_CHANGED', left.path, reason);
}

/** A rename cannot replace a full directory, so that steps aside. */
function* replaceDirectory(from: Place, to: Place): Task<void> {
  const { fs } = to;
  const aside = temporaryBeside(to);
  yield* onBehalfOf(to, aside, fs.rename(to.path, aside.path));
  yield* undoing(fs.rename(from.path, to.path), () => fs.rename(aside.path, to.path));
  yield* discard(aside);
}

function* moveNow(source: Place, destination: Place, { overwrite = false, parents }: TransferOptions): Task<void> {
  const from = yield* entryAt(source);
  yield* refuseProtected(from);
  if (yield* isRespelling(from, withoutSlash(destination))) return yield* from.fs.rename(from.path, destination.path);
  const { to, old, source: stats } = yield* checkTransfer(from, destination, overwrite, 'move');
  if (old) yield* refuseProtected(to);
  if (parents) yield* makeParents(to);
  function putInPlace(entry: Place): Task<void> {
    if (old?.isDirectory()) return replaceDirectory(entry, to);
    return overwrite && !stats.isDirectory() ? to.fs.rename(entry.path, to.path) : renameToNew(entry, to);
  }
  if (from.fs.backend === to.fs.backend) {
    try {
      return yield* putInPlace(from);
    } catch (error) {
      if (!hasCode(error, 'EXDEV')) throw error;
    }
  }
  // A source that cannot be removed is better refused than copied.
  yield* from.fs.access(above(from).path, nodeFs.constants.W_OK);
  const entries = yield* listForCopy(from, typeOf(stats));
  const copied = yield* staged(to, function* (temporary) {
    const made = yield* copyFaithfully(from, temporary, entries);
    // Another process may have moved it meanwhile.
    yield* from.fs.lstat(from.path);
    yield* putInPlace(temporary);
    return made;
  });
  yield* removeCopied(copied, to);
}

/** Moves of one source take turns, so that the second finds it gone. */
export function move(source: Place, destination: Place, options: TransferOptions): Task<void> {
  return inTurn(resolved(source.path), moveNow(source, destination, options));
}
