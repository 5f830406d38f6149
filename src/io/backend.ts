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

export class Call<Result> implements Step<Result> {
  constructor(
    private readonly backend: object,
    private readonly operation: Operation,
    private readonly path: string,
    private readonly parameters: unknown[],
  ) {}

  sync(): Result {
    try {
      return this.operation.find(this.backend, true, this.path).apply(this.backend, this.parameters) as Result;
    } catch (error) {
      throw named(error, this.path);
    }
  }

  async(): Promise<Result> {
    return new Promise((resolve, reject) => {
      const done = (error: unknown, result: Result): void => {
        if (error) reject(named(error, this.path));
        else resolve(result);
      };
      this.operation.find(this.backend, false, this.path).call(this.backend, ...this.parameters, done);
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
