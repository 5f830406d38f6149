// Making a file from one that the destination has. Each name stays wholly old or wholly new at every step.
import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode } from '../errors.js';
import { attributesAt } from '../files/copy-entry.js';
import { isAllowed } from '../files/questions.js';
import { isUnsupported } from '../io/error-codes.js';
import { above, type Place } from '../io/place.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, succeeds, type Task } from '../io/task.js';
import { attributesFor, type Copying, giveAttributes, renameOver, replaceThrough, type Staging } from './copy-file.js';
import type { Effects } from './effects.js';

/** A second name that a donor has been given, for as long as it has its first. */
interface Borrowed {
  readonly donor: Place;
  readonly stats: Stats;
  readonly staging: Staging;
}

export class Reuser {
  private readonly borrowed: Borrowed[] = [];

  constructor(
    private readonly effects: Effects,
    private readonly copying: Copying,
  ) {}

  /**
   * For a donor that has to keep its name for now: a hard link where that can stand for a copy. Without hard links it is
   * copied, since a rename would leave its old name with nothing.
   */
  *stage(donor: Place, staging: Staging): Task<void> {
    const { from, temporary, target } = staging;
    const [stats, model] = [yield* donor.fs.lstat(donor.path), yield* from.fs.stat(from.path)];
    const { mode, owner = stats } = attributesFor(this.copying, model, yield* lstatIfAny(target));
    const isAlike = (stats.mode & 0o7777) === mode && owner.uid === stats.uid && owner.gid === stats.gid;
    const lacksLinks = (error: unknown): boolean => isUnsupported(error) || hasCode(error, 'EXDEV');
    if (isAlike && (yield* succeeds(donor.fs.link(donor.path, temporary.path), lacksLinks))) {
      this.borrowed.push({ donor, stats, staging: { ...staging, model } });
    } else yield* this.effects.stageFile({ ...staging, from: donor, model });
  }

  /** For a donor that is to be deleted. Says whether it could be renamed. */
  *rename(donor: Place, from: Place, target: Place, renamed: () => void): Task<boolean> {
    const [model, old] = [yield* from.fs.stat(from.path), yield* lstatIfAny(target)];
    const [own, directory] = [yield* donor.fs.lstat(donor.path), yield* target.fs.stat(above(target).path)];
    const isOurs =
      [0, own.uid].includes(process.geteuid?.() ?? 0) || this.copying.plainMode !== undefined || !donor.fs.isDisk;
    if (!isOurs || own.dev !== directory.dev || !(yield* isAllowed(above(donor), nodeFs.constants.W_OK))) return false;
    yield* this.effects.backUp(donor, true);
    yield* this.effects.backUp(target);
    if (!(yield* succeeds(renameOver(donor, target), (error) => hasCode(error, 'EXDEV', 'EBUSY')))) return false;
    renamed();
    yield* giveAttributes(attributesAt(target), this.copying, model, old);
    return true;
  }

  /** Gives each link its times, or a file of its own if the donor's name has stayed after all. */
  *settle(): Task<void> {
    for (const { donor, stats, staging } of this.borrowed.splice(0)) {
      const { target, model = stats } = staging;
      const now = yield* lstatIfAny(target);
      if (now?.ino !== stats.ino) continue;
      if (now.nlink === 1 || (yield* lstatIfAny(donor))?.ino !== stats.ino) {
        yield* attempt(target.fs.utimes(target.path, model.atimeMs, model.mtimeMs), isUnsupported);
      } else {
        yield* replaceThrough(target, (temporary) => this.effects.stageFile({ ...staging, from: donor, temporary }));
      }
    }
  }
}
