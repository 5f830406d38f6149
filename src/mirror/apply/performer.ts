// Carries out one action, and writes its outcome to the journal.
import type { Recipe } from '../../digest/recipe.js';
import { lstatIfAny } from '../../io/status.js';
import type { Task } from '../../io/task.js';
import type { Action, FileWrite, MakeDirectory, Plan } from '../plan/action.js';
import { collisionError } from '../plan/refusals.js';
import type { Context } from './context.js';
import { Directories } from './directories.js';
import { Donors } from './donors.js';
import { FileWriter } from './file-writer.js';
import type { MethodCall } from './unplanned.js';
import type { UserActions } from './user-actions.js';

export interface PerformerOptions {
  readonly recipe: Recipe;
  readonly collisions: Plan['collisions'];
  readonly userActions: UserActions | undefined;
}

export class Performer {
  readonly donors: Donors;
  readonly directories: Directories;
  readonly files: FileWriter;

  constructor(
    private readonly context: Context,
    private readonly options: PerformerOptions,
  ) {
    this.donors = new Donors(context);
    this.directories = new Directories(context);
    this.files = new FileWriter(context, this.donors, options.recipe);
  }

  *perform(action: Action): Task<void> {
    const { destination, operations } = this.context;
    const { donors, directories, files } = this;
    const target = destination.at(action.spelling);
    const { path } = target;
    switch (action.type) {
      case 'unlock':
        return yield* directories.unlock(action);
      case 'takeDonor':
        return yield* files.takeDonor(action.write);
      case 'stage':
        return yield* files.stage(action.write);
      case 'rename':
        return yield* donors.rename(action);
      case 'makeDirectory':
        yield* this.refuseCollision(action);
        return yield* this.change(action, { method: 'createDirectory', path }, () => directories.make(action));
      case 'setOwner':
        return yield* this.change(action, { method: 'createDirectory', path }, () => directories.setOwner(action));
      case 'unlink':
      case 'unlinkIfVanished':
        return yield* this.change(action, { method: 'deleteFile', path }, () => operations.deleteFile(target));
      case 'removeDirectory':
        return yield* this.change(action, { method: 'deleteDirectory', path }, () =>
          operations.deleteDirectory(target),
        );
      default:
        yield* this.refuseCollision(action);
        return yield* this.change(action, yield* this.callFor(action), () => this.write(action));
    }
  }

  /** A change that the user's actions decline counts as made, since they have taken it over. */
  private *change(action: Action, call: MethodCall, change: () => Task<void>): Task<void> {
    const { userActions } = this.options;
    yield* userActions ? userActions.call(call, change) : change();
    this.context.journal.recordAsPlanned(action);
  }

  private *callFor(write: FileWrite): Task<MethodCall> {
    const { source, destination } = this.context;
    const { path } = destination.at(write.spelling);
    if (write.type === 'symlink') return { method: 'createSymlink', from: yield* this.files.linkTextOf(write), path };
    return { method: 'copyFile', from: source.at(write.entry.spelling).path, path };
  }

  private *write(write: FileWrite): Task<void> {
    this.context.journal.recordWrite(write, yield* this.files.write(write));
  }

  /** A new name that leads to something already is one name with another that this run has written. */
  private *refuseCollision(write: MakeDirectory | FileWrite): Task<void> {
    const other = this.options.collisions.get(write.path);
    if (other === undefined || (write.type !== 'makeDirectory' && write.old)) return;
    const target = this.context.destination.at(write.spelling);
    if (yield* lstatIfAny(target)) throw collisionError(target, other);
  }
}
