// Carries out the actions that write a file or a link: each makes a temporary name, which is then put in place.
import type { Stats } from 'node:fs';
import type { Recipe } from '../../digest/recipe.js';
import { digestOfText } from '../../digest/schemes.js';
import { hasCode } from '../../errors.js';
import { attributesAt, copyOwner } from '../../files/copy-entry.js';
import { unlinkIfAny } from '../../files/remove.js';
import { onBehalfOf, temporaryIn } from '../../files/temporary.js';
import { isUnsupported } from '../../io/error-codes.js';
import type { Place } from '../../io/place.js';
import { isUnchanged, lstatIfAny, statIfAny } from '../../io/status.js';
import { attempt, succeeds, type Task, undoing } from '../../io/task.js';
import type { Written } from '../journal.js';
import { changedSinceDigest, expectingKind } from '../live.js';
import type { FileWrite, HardLink, Reuse, SetAttributes, Symlink } from '../plan/action.js';
import { type Context, oldStatusOf } from './context.js';
import { attributesFor, type CopyRequest, expectedOf } from './copy-file.js';
import type { Donors } from './donors.js';

/** How often a file that keeps changing is read again under `live`. */
const MOST_REREADS = 3;

/** A finished file or link that waits under a temporary name. */
interface Staged {
  readonly temporary: Place;
  readonly written: Written;
}

const isChanged = (error: unknown): boolean => hasCode(error, 'ERR_FILE_CHANGED');

/** No digest equals that of an unread file, which so counts as changed once its stamp has. */
function writtenAs(hex: string, { entry }: FileWrite): Written {
  return { hex, hasChanged: hex !== entry.hex };
}

export class FileWriter {
  private readonly staged = new Map<FileWrite, Staged>();
  private readonly linkTexts = new Map<Symlink, string>();
  /** The leaders of hard links that were seen to hold their digest, so that each is read only once. */
  private readonly checkedLeaders = new Map<string, Stats>();

  constructor(
    private readonly context: Context,
    private readonly donors: Donors,
    private readonly recipe: Recipe,
  ) {}

  *write(write: FileWrite): Task<Written> {
    const { destination, operations } = this.context;
    if (write.type === 'setAttributes' && (yield* this.setAttributes(write))) return { hex: write.old.hex };
    const target = destination.at(write.spelling);
    const staged = this.staged.get(write);
    if (!staged) return yield* this.writeAtOnce(write, target);
    yield* onBehalfOf(target, staged.temporary, operations.putInPlace(staged.temporary, target));
    this.staged.delete(write);
    if (write.type === 'reuse') yield* removeSecondName(staged.temporary);
    return staged.written;
  }

  private *writeAtOnce(write: FileWrite, target: Place): Task<Written> {
    const { temporary, written } = yield* this.context.operations.replace(target, (place) => this.make(write, place));
    if (write.type === 'hardLink') yield* removeSecondName(temporary);
    return written;
  }

  *stage(write: FileWrite): Task<void> {
    if (this.staged.has(write)) return;
    const temporary = this.temporaryFor(write);
    this.staged.set(write, yield* this.asTemporary(write, temporary, this.make(write, temporary)));
  }

  /** If the donor is not as expected, nothing is staged, and the write copies from the source when its turn comes. */
  *takeDonor(write: Reuse): Task<void> {
    const temporary = this.temporaryFor(write);
    const isTaken = yield* this.asTemporary(write, temporary, this.donors.take(write, temporary));
    if (isTaken) this.staged.set(write, { temporary, written: { hex: write.entry.hex, donor: write.donor.path } });
    else yield* unlinkIfAny(temporary);
  }

  /** Removes what was staged and never put in place. */
  *discardStaged(): Task<void> {
    for (const { temporary } of this.staged.values()) yield* attempt(unlinkIfAny(temporary));
    this.staged.clear();
  }

  /** The text of the source's link. It is read once, so that the user's actions are told what is written. */
  *linkTextOf(write: Symlink): Task<string> {
    const from = this.context.source.at(write.entry.spelling);
    const text = this.linkTexts.get(write) ?? (yield* expectingKind(from, from.fs.readlink(from.path)));
    if (digestOfText(this.recipe, text) !== write.entry.hex && !this.context.settings.live) {
      throw changedSinceDigest(from);
    }
    this.linkTexts.set(write, text);
    return text;
  }

  private temporaryFor({ existingDirectory }: FileWrite): Place {
    return temporaryIn(this.context.destination.at(existingDirectory.spelling));
  }

  private asTemporary<Result>(write: FileWrite, temporary: Place, making: Task<Result>): Task<Result> {
    const tidily = undoing(making, () => unlinkIfAny(temporary));
    return onBehalfOf(this.context.destination.at(write.spelling), temporary, tidily);
  }

  private *make(write: FileWrite, temporary: Place): Task<Staged> {
    let hex: string | undefined;
    if (write.type === 'symlink') hex = yield* this.makeSymlink(write, temporary);
    if (write.type === 'hardLink') hex = yield* this.makeHardLink(write, temporary);
    const written = hex === undefined ? yield* this.makeCopy(write, temporary) : writtenAs(hex, write);
    // What differs from the scan is taken under `live`, but not if it was read through a link that replaced a directory.
    const { source } = this.context;
    const isFromOutside = written.hasChanged && !(yield* source.hasDirectoriesAbove(write.entry.spelling));
    if (isFromOutside) throw changedSinceDigest(source.at(write.entry.spelling));
    return { temporary, written };
  }

  private *makeSymlink(write: Symlink, temporary: Place): Task<string> {
    const { source, settings, operations } = this.context;
    const text = yield* this.linkTextOf(write);
    const from = source.at(write.entry.spelling);
    const owner = settings.owners ? yield* from.fs.lstat(from.path) : yield* oldStatusOf(this.context, write);
    yield* operations.stageSymlink(text, temporary, owner, from);
    return digestOfText(this.recipe, text);
  }

  /** Gives the leader's digest, or nothing if the leader or the source's file does not hold it. */
  private *makeHardLink({ entry, leader }: HardLink, temporary: Place): Task<string | undefined> {
    const { source, destination, journal } = this.context;
    const hex = journal.written.get(leader.path)?.hex ?? entry.hex;
    const sourceFile = hex === entry.hex ? entry : { spelling: entry.spelling, hex };
    if (!(yield* source.statusIfHolding(sourceFile))) return undefined;

    const checked =
      this.checkedLeaders.get(leader.path) ?? (yield* destination.statusIfHolding({ spelling: leader.spelling, hex }));
    if (!checked) return undefined;
    this.checkedLeaders.set(leader.path, checked);
    const linking = temporary.fs.link(destination.at(leader.spelling).path, temporary.path);
    if (!(yield* succeeds(linking, (error) => hasCode(error, 'ENOENT')))) return undefined;
    if (isUnchanged(checked, yield* lstatIfAny(temporary))) return hex;
    yield* unlinkIfAny(temporary);
    return undefined;
  }

  private *makeCopy(write: FileWrite, temporary: Place): Task<Written> {
    const { source, settings, operations } = this.context;
    const old = yield* oldStatusOf(this.context, write);
    const request = { from: source.at(write.entry.spelling), temporary, old, expected: expectedOf(write.entry) };
    const hex = yield* attempt(operations.stageFile(request), (error) => settings.live && isChanged(error));
    if (hex !== undefined) return { hex };
    return writtenAs(yield* this.copyUnsteady({ ...request, expected: undefined }), write);
  }

  /** Copies until the file stays the same for the length of a copy, or else takes the last copy as it was read. */
  private *copyUnsteady(request: CopyRequest): Task<string> {
    for (let reread = 1; ; reread++) {
      yield* unlinkIfAny(request.temporary);
      const isLast = reread === MOST_REREADS;
      const before = yield* statIfAny(request.from);
      const hex = yield* attempt(this.context.operations.stageFile(request), (error) => !isLast && isChanged(error));
      if (hex === undefined) continue;
      if (isLast || (before && isUnchanged(before, yield* statIfAny(request.from)))) return hex;
    }
  }

  /** Says whether that could be done without a new copy. */
  private *setAttributes({ entry, old, setsTime }: SetAttributes): Task<boolean> {
    const { source, destination, operations } = this.context;
    const present = yield* destination.statusIfHolding(old);
    // The other names of a file, which may be outside the destination, would be changed too.
    if (present?.nlink !== 1) return false;
    const wanted = yield* source.statusIfHolding(entry);
    if (!wanted) return false;
    const { copying } = operations.options;
    const file = attributesAt(destination.at(old.spelling));
    if (copying.owners) yield* copyOwner(file, wanted);
    if (setsTime) yield* attempt(file.utimes(wanted.atimeMs, wanted.mtimeMs), isUnsupported);
    return yield* succeeds(file.chmod(attributesFor(copying, wanted, present).mode), isUnsupported);
  }
}

/** A rename does nothing if both names are one file already, and the temporary name then stays. */
function* removeSecondName(temporary: Place): Task<void> {
  if (yield* attempt(lstatIfAny(temporary))) yield* unlinkIfAny(temporary);
}
