// What a failure means: for the journal, for the actions that depend on it, and for the rest of the run.
import type { Controls } from '../../digest/options.js';
import { asError } from '../../errors.js';
import { explainLimits } from '../../files/limits.js';
import type { FileType } from '../../io/directory.js';
import { addAncestors, coverOf } from '../../io/relative.js';
import { WHOLE_TREE } from '../journal.js';
import { adviseLive, isGoneOrChanged } from '../live.js';
import type { Action } from '../plan/action.js';
import type { Context } from './context.js';

/** Ends the run after a failure, which is in the journal by then. */
export class Halt extends Error {}

/** The entry of the source that an action reads. */
function sourceOf(action: Action): { readonly spelling: string; readonly type: FileType } | undefined {
  if ('write' in action) return sourceOf(action.write);
  if ('from' in action) return { spelling: action.from, type: 'directory' };
  if (!('isLate' in action)) return undefined;
  return { spelling: action.entry.spelling, type: action.type === 'symlink' ? 'symlink' : 'file' };
}

export class Failures {
  /** The directories in which something failed, and which therefore cannot be deleted. */
  private readonly failedDirectories = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly controls: Pick<Controls, 'signal' | 'onError'>,
  ) {}

  /** Whether an earlier failure, of its own path or of a directory that it needs, rules an action out. */
  rulesOut(action: Action): boolean {
    const { errors, vanished } = this.context.journal;
    if (errors.has(WHOLE_TREE) || coverOf(errors, action.path) !== undefined) return true;
    if (action.type === 'removeDirectory') return this.failedDirectories.has(action.path);
    const vanishedPath = sourceOf(action) && coverOf(vanished, action.path);
    if (vanishedPath === undefined) return false;
    this.context.journal.recordVanished(action.path);
    return true;
  }

  /** @throws a {@link Halt}, unless the caller asked to go on after errors. */
  record(action: Action | undefined, thrown: unknown): void {
    const { source, destination, settings, journal } = this.context;
    this.controls.signal?.throwIfAborted();
    const read = action && sourceOf(action);
    if (read && settings.live && action.path !== '' && isGoneOrChanged(thrown, source.at(read.spelling))) {
      journal.recordVanished(action.path);
      return;
    }
    const explained = read ? explainLimits(thrown, destination.at(action.spelling), read.type) : thrown;
    const error = asError(settings.live ? explained : adviseLive(explained, source.root));
    const path = action?.path ?? '';
    journal.errors.set(path === '' ? WHOLE_TREE : path, error);
    addAncestors(this.failedDirectories, path);
    if (!this.controls.onError) throw new Halt();
    this.controls.onError(error);
  }
}
