import type { FileSystem } from '../io/file-system.js';
import { type Flow, iterateSync } from '../io/flow.js';
import { DISK, FILE_SYSTEM, type Place, placeOf } from '../io/place.js';
import { mapTask, runSync, type Task } from '../io/task.js';
import { PurePath } from '../pure/pure-path.js';
import type { PathLike } from '../pure/text.js';

/**
 * Ties a path to a file system. Every method of the topics above hands its work to {@link run}, {@link change} or
 * {@link iterate}; the async view calls the same methods with these three replaced.
 */
export abstract class DiskPath extends PurePath {
  /** @internal */
  get [FILE_SYSTEM](): FileSystem {
    return DISK;
  }

  /** @internal */
  protected get place(): Place {
    return { fs: this[FILE_SYSTEM], path: this.path };
  }

  /** @internal */
  protected placeOf(other: PathLike): Place {
    return placeOf(other, this[FILE_SYSTEM]);
  }

  /** @internal The path object for an argument, which may be on another file system. */
  protected pathOf(other: PathLike): this {
    return other instanceof DiskPath ? (other as this) : this.derive(this.textOf(other));
  }

  /** @internal */
  protected run<Result>(task: Task<Result>): Result {
    return runSync(task);
  }

  /** @internal Runs a task that has no result, and gives the path to go on with. */
  protected change(task: Task<unknown>, next: this = this): this {
    runSync(task);
    return next;
  }

  /** @internal */
  protected iterate<Value>(flow: Flow<Value>): Generator<Value, void, undefined> {
    return iterateSync(flow);
  }

  /** @internal */
  protected runForPath(task: Task<string>): this {
    return this.run(mapTask(task, (text) => this.derive(text)));
  }

  /** @internal */
  protected runForPaths(task: Task<string[]>): this[] {
    return this.run(mapTask(task, (texts) => texts.map((text) => this.derive(text))));
  }
}
