// Carries out the actions that make or change a directory.
import type { Stats } from 'node:fs';
import { attributesAt, copyOwner } from '../../files/copy-entry.js';
import { unlock } from '../../files/remove.js';
import { isUnsupported } from '../../io/error-codes.js';
import type { Place } from '../../io/place.js';
import { attempt, type Task } from '../../io/task.js';
import { changedSinceDigest } from '../live.js';
import type { MakeDirectory, SetOwner, Target } from '../plan/action.js';
import type { Context } from './context.js';

/** We must be able to fill a new directory, in this run and in the next. */
const OWNER_ACCESS = 0o700;

/** Only the root may be reached through a link. */
function* isDirectory({ fs, path }: Place, target: Target): Task<boolean> {
  const stats = yield* fs.statIfAny(path, target.path === '');
  return stats?.isDirectory() ?? false;
}

export class Directories {
  private readonly unlocked: { readonly target: Target; readonly mode: number }[] = [];

  constructor(private readonly context: Context) {}

  private *sourceStatusOf({ from }: MakeDirectory | SetOwner): Task<Stats> {
    const place = this.context.source.at(from);
    const stats = yield* place.fs.stat(place.path);
    if (!stats.isDirectory()) throw changedSinceDigest(place);
    return stats;
  }

  *make(action: MakeDirectory): Task<void> {
    const { destination, operations, settings } = this.context;
    const place = destination.at(action.spelling);
    const wanted = yield* this.sourceStatusOf(action);
    const keepsMode = settings.permissions !== false;
    const mode = (wanted.mode & (keepsMode ? 0o7777 : 0o777)) | OWNER_ACCESS;
    yield* operations.makeDirectory(place, mode);
    if (settings.owners) yield* copyOwner(attributesAt(place), wanted);
    // The umask has taken bits from the mode.
    if (keepsMode) yield* attempt(place.fs.chmod(place.path, mode), isUnsupported);
  }

  *setOwner(action: SetOwner): Task<void> {
    const place = this.context.destination.at(action.spelling);
    const wanted = yield* this.sourceStatusOf(action);
    if (yield* isDirectory(place, action)) yield* copyOwner(attributesAt(place), wanted);
  }

  *unlock(target: Target): Task<void> {
    const place = this.context.destination.at(target.spelling);
    const real = target.path === '' ? { fs: place.fs, path: yield* place.fs.realpath(place.path) } : place;
    const mode = yield* unlock(real);
    if (mode !== undefined) this.unlocked.push({ target, mode });
  }

  /** Gives the unlocked directories their modes back, unless they are gone. Each of the tasks can fail by itself. */
  relock(): Task<void>[] {
    return this.unlocked.splice(0).map(({ target, mode }) => this.setMode(target, mode));
  }

  private *setMode(target: Target, mode: number): Task<void> {
    const place = this.context.destination.at(target.spelling);
    if (yield* isDirectory(place, target)) yield* place.fs.chmod(place.path, mode);
  }
}
