// Calling a `node:fs`-shaped object by method name, in the sync or the callback form.
import { PathError } from '../errors.js';
import type { Step } from './task.js';

/**
 * An object shaped like `node:fs`, such as memfs's `fs`: with the `…Sync` methods for the plain API and the callback
 * methods for the async view. A method is needed only when an operation calls it.
 *
 * @category Paths
 */
export interface NodeFsLike {
  /** As in `node:fs`. */
  lstatSync(...parameters: never[]): unknown;
  /** As in `node:fs`. */
  readdirSync(...parameters: never[]): unknown;
  /** As in `node:fs`. */
  openSync(...parameters: never[]): unknown;
}

type Method = ((...parameters: unknown[]) => unknown) & { native?: Method };

/** One method of a back end. It is looked up at each call, so that a test's spy or mock is seen. */
export class Operation {
  private readonly syncName: string;

  constructor(private readonly name: string) {
    this.syncName = `${name}Sync`;
  }

  find(backend: object, sync: boolean, path: string): Method {
    const name = sync ? this.syncName : this.name;
    const method = (backend as Partial<Record<string, Method>>)[name];
    if (!method) throw new PathError('ERR_UNSUPPORTED', path, `this file system has no ${name}()`);
    // The JavaScript realpath cancels `link/..` by text, and so names the wrong place.
    return this.name === 'realpath' ? (method.native ?? method) : method;
  }
}

/** The object that has a file system's blocking methods, or the one that has its callback methods. */
export type Backend = (sync: boolean) => object;

export class Call<Result> implements Step<Result> {
  constructor(
    private readonly backend: Backend,
    private readonly operation: Operation,
    private readonly path: string,
    private readonly parameters: unknown[],
  ) {}

  sync(): Result {
    try {
      const backend = this.backend(true);
      return this.operation.find(backend, true, this.path).apply(backend, this.parameters) as Result;
    } catch (error) {
      throw named(error, this.path);
    }
  }

  async(): Promise<Result> {
    return new Promise((resolve, reject) => {
      const done = (error: Error | null, result: Result): void => {
        if (error) reject(named(error, this.path));
        else resolve(result);
      };
      const backend = this.backend(false);
      this.operation.find(backend, false, this.path).call(backend, ...this.parameters, done);
    });
  }
}

/** Errors on a descriptor come without a path, and those on a name that is not UTF-8 with a garbled one. */
function named<Thrown>(error: Thrown, path: string): Thrown {
  if (typeof error !== 'object' || error === null || !('message' in error)) return error;
  if (!('path' in error) || error.path === undefined) {
    const message = String(error.message);
    Object.assign(error, { path, message: message.includes(path) ? message : `${message} '${path}'` });
  } else if (!path.isWellFormed()) Object.assign(error, { path });
  return error;
}
