// Making a file from one that the destination has. Each name stays wholly old or wholly new at every step, and a donor
// that is not deleted after all is put back as it was.
import type { Stats } from 'node:fs';
import { hasCode } from '../../errors.js';
import { attributesAt, copyAttributes, copyOwner } from '../../files/copy-entry.js';
import { unlinkIfAny } from '../../files/remove.js';
import { isUnsupported, lacksHardLinks } from '../../io/error-codes.js';
import { inodeOf } from '../../io/inode.js';
import type { Place } from '../../io/place.js';
import { isUnchanged, lstatIfAny } from '../../io/status.js';
import { attempt, succeeds, type Task, undoing } from '../../io/task.js';
import { isGoneOrChanged } from '../live.js';
import type { Rename, Reuse } from '../plan/action.js';
import { type Context, oldStatusOf } from './context.js';
import { attributesFor, giveAttributes, replaceThrough } from './copy-file.js';

/** A donor that was seen to hold the content, with the source's file that it stands for. */
interface Donation {
  readonly write: Reuse | Rename;
  readonly donor: Place;
  readonly target: Place;
  /** The donor's status before anything was done to it. */
  readonly before: Stats;
  readonly model: Stats;
}

function* isAt(place: Place, file: Stats): Task<boolean> {
  const stats = yield* lstatIfAny(place);
  return stats !== undefined && inodeOf(stats) === inodeOf(file) && stats.size === file.size;
}

function* setTimes({ fs, path }: Place, { atimeMs, mtimeMs }: Stats): Task<void> {
  yield* attempt(fs.utimes(path, atimeMs, mtimeMs), isUnsupported);
}

function* restoreAttributes({ donor, before }: Donation): Task<void> {
  if (yield* isAt(donor, before)) yield* copyAttributes(attributesAt(donor), before, { times: true, owners: true });
}

export class Donors {
  /** The donors that were given a second name. */
  private readonly linked: Donation[] = [];
  private readonly renamed: Donation[] = [];

  constructor(private readonly context: Context) {}

  private *check(write: Reuse | Rename): Task<Donation | undefined> {
    const { source, destination } = this.context;
    const before = yield* destination.statusIfHolding(write.donor);
    // A file with other names would take them along, and they may be outside the destination.
    if (before?.nlink !== 1) return undefined;
    const model = yield* source.statusIfHolding(write.entry);
    if (model?.size !== before.size) return undefined;
    return {
      write,
      donor: destination.at(write.donor.spelling),
      target: destination.at(write.spelling),
      before,
      model,
    };
  }

  /** Gives the donor's content the name `temporary`, and says whether that could be done. */
  *take(write: Reuse, temporary: Place): Task<boolean> {
    const donation = yield* this.check(write);
    if (!donation) return false;
    const old = yield* oldStatusOf(this.context, write);
    if (write.mayLink && (yield* this.link(donation, temporary, old))) return true;
    const { donor, before, model } = donation;
    const copying = this.context.operations.stageFile({
      from: donor,
      temporary,
      old,
      expected: write.entry.hex,
      model,
    });
    if (!(yield* succeeds(copying, (error) => isGoneOrChanged(error, donor)))) return false;
    // A new name keeps the donor's owner, as it would after a link or a rename.
    if (!old && !this.context.settings.owners) yield* copyOwner(attributesAt(temporary), before);
    return true;
  }

  /** A hard link stands for a copy if the donor has the permissions and the owner that the copy would get. */
  private *link(donation: Donation, temporary: Place, old: Stats | undefined): Task<boolean> {
    const { donor, before, model } = donation;
    const { mode, owner = before } = attributesFor(this.context.operations.options.copying, model, old);
    if (mode !== (before.mode & 0o7777) || owner.uid !== before.uid || owner.gid !== before.gid) return false;
    const cannotLink = (error: unknown): boolean => lacksHardLinks(error) || hasCode(error, 'EXDEV', 'ENOENT');
    if (!(yield* succeeds(donor.fs.link(donor.path, temporary.path), cannotLink))) return false;
    // Another file may have taken the donor's name since the check.
    if (!isUnchanged(before, yield* lstatIfAny(temporary))) {
      yield* unlinkIfAny(temporary);
      return false;
    }
    this.linked.push(donation);
    yield* setTimes(temporary, model);
    return true;
  }

  /** Renames the donor if it can. It gets its attributes first, so that the new name never has wrong ones. */
  *rename(write: Rename): Task<void> {
    const donation = yield* this.check(write);
    if (!donation) return;
    const isMoved = yield* undoing(this.move(donation), () => restoreAttributes(donation));
    if (!isMoved) return yield* restoreAttributes(donation);
    this.renamed.push(donation);
    this.context.journal.recordAsPlanned(write);
    if (yield* isAt(donation.target, donation.before)) return;
    // Another file had taken the donor's name since the check.
    this.renamed.pop();
    yield* this.moveBack(donation);
  }

  private *move({ donor, target, model }: Donation): Task<boolean> {
    const { copying, signal } = this.context.operations.options;
    const cannotMove = (error: unknown): boolean => hasCode(error, 'ENOENT', 'EXDEV', 'EBUSY');
    const attributes = attributesFor(copying, model, undefined);
    if (!(yield* succeeds(giveAttributes(attributesAt(donor), attributes, model), cannotMove))) return false;
    signal?.throwIfAborted();
    return yield* succeeds(donor.fs.rename(donor.path, target.path), cannotMove);
  }

  private *moveBack(donation: Donation): Task<void> {
    const { write, donor, target } = donation;
    yield* attempt(target.fs.rename(target.path, donor.path), (error) => hasCode(error, 'ENOENT'));
    this.context.journal.forgetRename(write.path, write.donor.path);
    yield* restoreAttributes(donation);
  }

  /** Takes back the renames, since each is also a deletion. Each of the tasks can fail by itself. */
  undoRenames(): Task<void>[] {
    return this.renamed.splice(0).map((donation) => this.undoRename(donation));
  }

  private *undoRename(donation: Donation): Task<void> {
    if (!(yield* lstatIfAny(donation.donor))) yield* this.moveBack(donation);
  }

  /** Makes each linked donor that still has its name a file of its own again. */
  releaseLinks(): Task<void>[] {
    return this.linked.splice(0).map((donation) => this.releaseLink(donation));
  }

  private *releaseLink({ write, donor, target, before, model }: Donation): Task<void> {
    const { destination, operations, journal } = this.context;
    if (!(yield* destination.hasDirectoriesAbove(write.donor.spelling))) return;
    if (!(yield* isAt(donor, before))) return;
    if (journal.written.has(write.path) && (yield* isAt(target, before))) {
      // After an abort nothing is put in place. The new name has the right time, and the next run replaces the old one.
      if (operations.options.signal?.aborted) return;
      const request = { from: donor, old: before, expected: write.entry.hex, model };
      yield* replaceThrough(target, (temporary) => operations.stageFile({ ...request, temporary }));
    }
    yield* setTimes(donor, before);
  }
}
