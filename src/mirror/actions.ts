import { limitArguments, refuseSurplus } from '../arguments.js';
import { PathError } from '../errors.js';
import { algorithmNamed } from '../hash/algorithm.js';
import { DISK } from '../io/place.js';
import { isPromise, runAsync, runSync, settle, type Task } from '../io/task.js';
import { checkArgument, TEXT } from '../options.js';
import { Effects } from './effects.js';

interface Session {
  readonly effects: Effects;
  readonly async: boolean;
  /** What the base class has begun, in case an override does not wait for it. */
  readonly underWay: Promise<void>[];
}

const sessions = new WeakMap<MirrorActions, Session>();

function effect(actions: MirrorActions, paths: string[], make: (effects: Effects) => Task<void>): void | Promise<void> {
  for (const path of paths) checkArgument('each path', path, TEXT);
  const session = sessions.get(actions);
  const copying = {
    algorithm: algorithmNamed('sha256'),
    blob: false,
    follow: true,
    fsync: false,
    owners: false,
    plainMode: undefined,
  };
  const task = make(session?.effects ?? new Effects({ from: DISK, to: DISK }, copying, { onBytes: () => undefined }));
  if (!session?.async) return runSync(task);
  const promise = runAsync(task);
  promise.catch(() => undefined);
  session.underWay.push(promise);
  return promise;
}

/**
 * The changes that a mirror makes. Override any of them, and call `super` to let the change happen. They come one at a
 * time, with absolute paths. Under `path.async` the methods return promises, and those of overrides are awaited.
 *
 * @example
 * const copies = [];
 * class Counting extends MirrorActions {
 *   copyFile(from, to) {
 *     copies.push(to);
 *     return super.copyFile(from, to);
 *   }
 * }
 * Path.of('www').mirrorFrom('site', { actions: Counting });
 * copies.length; // => 3
 * @category Trees
 */
export class MirrorActions {
  /** @hidden */
  constructor(...surplus: unknown[]) {
    // A subclass may hand its own arguments on.
    if (new.target === MirrorActions) refuseSurplus('the constructor', surplus, 0);
  }

  /** Makes a directory, before anything that goes into it. */
  createDirectory(path: string): void | Promise<void> {
    return effect(this, [path], (effects) => effects.createDirectory(path));
  }

  /** Makes `to` a copy of `from`, by way of a temporary file. Where only the permissions differ, it sets those. */
  copyFile(from: string, to: string): void | Promise<void> {
    return effect(this, [from, to], (effects) => effects.copyFile(from, to));
  }

  /** Makes `path` a link with the text `target`, in place of any file or link. */
  createSymlink(target: string, path: string): void | Promise<void> {
    return effect(this, [target, path], (effects) => effects.createSymlink(target, path));
  }

  /** Deletes a file or link, or moves it to the `backupDir`. */
  deleteFile(path: string): void | Promise<void> {
    return effect(this, [path], (effects) => effects.deleteFile(path));
  }

  /** Deletes a directory that is empty by now. */
  deleteDirectory(path: string): void | Promise<void> {
    return effect(this, [path], (effects) => effects.deleteDirectory(path));
  }
}

limitArguments(MirrorActions.prototype);

/** Ties `actions` to one mirror while `task` runs. */
export function* withActions(actions: MirrorActions, effects: Effects, async: boolean, task: Task<void>): Task<void> {
  if (sessions.has(actions)) {
    throw new PathError(
      'ERR_INVALID_OPTION',
      undefined,
      "these 'actions' serve another mirror now; pass the class, or a new instance",
    );
  }
  sessions.set(actions, { effects, async, underWay: [] });
  try {
    yield* task;
  } finally {
    sessions.delete(actions);
  }
}

/** Calls one of the methods, and returns when all that it began has ended. */
export function* callAction(actions: MirrorActions, call: () => unknown, path: string): Task<void> {
  const underWay = sessions.get(actions)?.underWay ?? [];
  let outcomes: PromiseSettledResult<void>[];
  let awaited: boolean;
  try {
    const returned = call();
    awaited = isPromise(returned);
    if (isPromise(yield* settle(returned))) {
      throw new PathError(
        'ERR_INVALID_OPTION',
        path,
        'an action returned a promise, which only path.async can wait for',
      );
    }
  } finally {
    outcomes = underWay.length > 0 ? yield* settle(Promise.allSettled(underWay.splice(0))) : [];
  }
  // An override that waited has seen any failure, and may have dealt with it.
  const failure = awaited ? undefined : outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}
