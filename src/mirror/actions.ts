import { limitArguments, refuseSurplus } from '../arguments.js';
import { runSync } from '../io/task.js';
import { checkArgument, TEXT } from '../options.js';
import { type MethodCall, performOutsideMirror } from './apply/unplanned.js';

/** For each instance that serves a mirror now, the function that carries out its calls. */
export const performers = new WeakMap<MirrorActions, (call: MethodCall) => void | Promise<void>>();

function perform(actions: MirrorActions, call: MethodCall): void | Promise<void> {
  if ('from' in call) checkArgument('each path', call.from, TEXT);
  checkArgument('each path', call.path, TEXT);
  const performer = performers.get(actions);
  return performer ? performer(call) : runSync(performOutsideMirror(call));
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

  /** Makes a directory, before anything that goes into it. Under `owners`, it also corrects one that is there. */
  createDirectory(path: string): void | Promise<void> {
    return perform(this, { method: 'createDirectory', path });
  }

  /** Makes `to` a copy of `from`, by way of a temporary file. Where only the permissions differ, it sets those. */
  copyFile(from: string, to: string): void | Promise<void> {
    return perform(this, { method: 'copyFile', from, path: to });
  }

  /** Makes `path` a link with the text `target`, in place of any file or link. */
  createSymlink(target: string, path: string): void | Promise<void> {
    return perform(this, { method: 'createSymlink', from: target, path });
  }

  /** Deletes a file or link, or moves it to the `backupDir`. */
  deleteFile(path: string): void | Promise<void> {
    return perform(this, { method: 'deleteFile', path });
  }

  /** Deletes a directory that is empty by now. */
  deleteDirectory(path: string): void | Promise<void> {
    return perform(this, { method: 'deleteDirectory', path });
  }
}

limitArguments(MirrorActions.prototype);
