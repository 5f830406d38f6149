// Moving: a rename where that is possible, else a copy with all that `mv` keeps, and a removal of what was copied.
import type { Stats } from 'node:fs';
import { asError, hasCode, PathError, quote } from '../errors.js';
import { typeOf } from '../io/directory.js';
import { isGone, lacksHardLinks } from '../io/error-codes.js';
import { above, type Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { unlinkKeepingAttribute } from '../io/renaming.js';
import { resolved } from '../io/resolve.js';
import { identityOf, isUnchanged, lstatIfAny } from '../io/status.js';
import { steadyEntry } from '../io/steady-path.js';
import { attempt, inTurn, succeeds, type Task, undoing } from '../io/task.js';
import { attributesAt, copyAttributes, copyFile, copyFileInPlace, copyLink, type KeepOptions } from './copy-entry.js';
import { listForCopy, type TreeEntry } from './copy-tree.js';
import { copyExtendedAttributes } from './extended-attributes.js';
import { replaceUnlessMounted } from './mounted-file.js';
import { refuseCollisions } from './name-collisions.js';
import { requireRemovable, requireWritable } from './obstacles.js';
import { discard, entryAt, refuseProtected, unlock, withoutSlash } from './remove.js';
import { isRespelling, renameToNew } from './rename.js';
import { onBehalfOf, staged, temporaryBeside } from './temporary.js';
import { checkTransfer, type Transfer, type TransferOptions } from './transfer.js';
import { makeParents } from './write.js';
import { inWritingOrder } from './writing-order.js';

const AS_MOVE: KeepOptions = { times: true, owners: true };

/** An entry of the source, with the status that it had when it was copied. */
interface Copied {
  readonly place: Place;
  readonly stats: Stats;
}

function isCrossDevice(error: unknown): boolean {
  return hasCode(error, 'EXDEV');
}

/** Makes `copy` a hard link to the copy of another name of the same file, and says whether it could. */
function* linkToEarlierCopy(place: Place, copy: Place, earlierCopies: Map<string, Place>): Task<boolean> {
  const identity = yield* identityOf(place);
  if (!identity) return false;
  const earlier = earlierCopies.get(identity.key);
  if (earlier) return yield* succeeds(copy.fs.link(earlier.path, copy.path), lacksHardLinks);
  earlierCopies.set(identity.key, copy);
  return false;
}

function* copyEntry({ place, stats }: Copied, copy: Place, earlierCopies: Map<string, Place>): Task<void> {
  if (stats.isDirectory()) {
    yield* copy.fs.mkdir(copy.path, 0o700);
  } else if (stats.isFile()) {
    const isLinked = stats.nlink > 1 ? yield* linkToEarlierCopy(place, copy, earlierCopies) : false;
    if (isLinked) return;
    yield* copyFile(place, copy, { keep: AS_MOVE });
  } else {
    yield* copyLink(place, copy, AS_MOVE);
    return;
  }
  yield* copyExtendedAttributes(place, copy);
}

function* copyFaithfully(from: Place, to: Place, entries: readonly TreeEntry[]): Task<Copied[]> {
  const copied: Copied[] = [];
  const directories: Copied[] = [];
  const earlierCopies = new Map<string, Place>();
  for (const { path } of entries) {
    const place = placeIn(from, path);
    const copy = placeIn(to, path);
    const stats = yield* place.fs.lstat(place.path);
    copied.push({ place, stats });
    if (stats.isDirectory()) directories.push({ place: copy, stats });
    yield* copyEntry({ place, stats }, copy, earlierCopies);
  }
  // Inner ones first: an outer one may come to be closed even to its owner.
  for (const { place, stats } of directories.reverse()) yield* copyAttributes(attributesAt(place), stats, AS_MOVE);
  return copied;
}

/** Removes an entry unless it has changed or gained contents, and says whether it is gone. */
function* removeIfUnchanged({ place, stats }: Copied): Task<boolean> {
  const { fs, path } = place;
  const now = yield* lstatIfAny(place);
  if (!now) return true;
  if (stats.isDirectory()) return yield* succeeds(fs.rmdir(path), (error) => hasCode(error, 'ENOTEMPTY', 'EEXIST'));
  if (!isUnchanged(stats, now)) return false;
  yield* attempt(unlinkKeepingAttribute(fs, path, now), isGone);
  return true;
}

/** What was made or changed during the copy stays. */
function* removeCopied(copied: readonly Copied[], to: Place): Task<void> {
  const lockedModes = new Map<Place, number | undefined>();
  for (const { place, stats } of copied) {
    if (stats.isDirectory()) lockedModes.set(place, yield* unlock(place));
  }
  let firstLeft: Place | undefined;
  for (const entry of copied.toReversed()) {
    const isRemoved = yield* removeIfUnchanged(entry);
    if (isRemoved) continue;
    const { place } = entry;
    firstLeft ??= place;
    const mode = lockedModes.get(place);
    if (mode !== undefined) yield* place.fs.chmod(place.path, mode);
  }
  if (!firstLeft) return;
  const reason = `changed during the move to ${quote(to.path)}; what is new is still here, and all else has moved`;
  throw new PathError('ERR_FILE_CHANGED', firstLeft.path, reason);
}

/** overlayfs renames no directory of a lower layer. So the old one is removed, once the new one is safely beside it. */
function* replaceUnmovableDirectory(from: Place, to: Place): Task<void> {
  const { fs } = to;
  const beside = temporaryBeside(to);
  function* takePlace(): Task<void> {
    yield* discard(to);
    yield* fs.rename(beside.path, to.path);
  }
  yield* onBehalfOf(to, beside, fs.rename(from.path, beside.path));
  yield* undoing(takePlace(), () => fs.rename(beside.path, from.path));
}

/** A rename cannot replace a full directory, so that steps aside. */
function* replaceDirectory(from: Place, to: Place): Task<void> {
  const { fs } = to;
  const aside = temporaryBeside(to);
  const isAside = yield* succeeds(onBehalfOf(to, aside, fs.rename(to.path, aside.path)), isCrossDevice);
  if (!isAside) return yield* replaceUnmovableDirectory(from, to);
  yield* undoing(fs.rename(from.path, to.path), () => fs.rename(aside.path, to.path));
  try {
    yield* discard(aside);
  } catch (error) {
    const failure = asError(error);
    failure.message += `; ${quote(to.path)} has been replaced, and the rest of the old one is in ${quote(aside.path)}`;
    throw failure;
  }
}

/** Gives `entry`, which is the source or its copy, the name of the destination. */
function putInPlace(entry: Place, { to, source, old }: Transfer, overwrite: boolean): Task<void> {
  if (old?.isDirectory()) return replaceDirectory(entry, to);
  if (overwrite && !source.isDirectory()) return to.fs.rename(entry.path, to.path);
  return renameToNew(entry, to);
}

/** A source that cannot be removed is better refused than copied. */
function* requireMovable(from: Place): Task<void> {
  yield* requireWritable(above(from));
  yield* requireRemovable(from);
}

function* moveByCopying(transfer: Transfer, overwrite: boolean): Task<void> {
  const { from, to, source } = transfer;
  yield* requireMovable(from);
  const entries = yield* listForCopy(from, typeOf(source));
  const paths = entries.map(({ path }) => path);
  yield* refuseCollisions(to, paths);
  const copied = yield* staged(to, function* (temporary) {
    const made = yield* copyFaithfully(from, temporary, entries);
    // Another process may have moved it meanwhile.
    yield* from.fs.lstat(from.path);
    yield* putInPlace(temporary, transfer, overwrite);
    return made;
  });
  yield* removeCopied(copied, to);
}

function* moveIntoMountedFile({ from, to }: Transfer): Task<void> {
  yield* requireMovable(from);
  const stats = yield* copyFileInPlace(from, to, { keep: AS_MOVE });
  yield* removeCopied([{ place: from, stats }], to);
}

function* renameOrCopy(transfer: Transfer, overwrite: boolean): Task<void> {
  const { from, to } = transfer;
  if (from.fs.backend === to.fs.backend) {
    const isRenamed = yield* succeeds(putInPlace(from, transfer, overwrite), isCrossDevice);
    if (isRenamed) return;
  }
  yield* moveByCopying(transfer, overwrite);
}

/** The transfer with paths that do not lead through a directory that it moves or replaces. */
function* withSteadyPaths(transfer: Transfer): Task<Transfer> {
  const { from, to, source } = transfer;
  if (!source.isDirectory()) return transfer;
  return { ...transfer, from: yield* steadyEntry(from, to), to: yield* steadyEntry(to, from) };
}

function* moveNow(source: Place, destination: Place, { overwrite = false, parents }: TransferOptions): Task<void> {
  const from = yield* entryAt(source);
  yield* refuseProtected(from);
  if (yield* isRespelling(from, withoutSlash(destination))) return yield* from.fs.rename(from.path, destination.path);
  const transfer = yield* checkTransfer(from, destination, overwrite, 'move');
  const { to, old } = transfer;
  if (old) yield* refuseProtected(to);
  if (old?.isDirectory()) yield* requireRemovable(to);
  if (parents) yield* makeParents(to);
  const work = renameOrCopy(yield* withSteadyPaths(transfer), overwrite);
  if (old && transfer.source.isFile()) yield* replaceUnlessMounted(to, work, () => moveIntoMountedFile(transfer));
  else yield* work;
}

/** Moves of one source take turns, so that the second finds it gone. */
export function move(source: Place, destination: Place, options: TransferOptions): Task<void> {
  const work = inTurn(resolved(source.path), moveNow(source, destination, options));
  return options.overwrite ? inWritingOrder(destination, work) : work;
}
