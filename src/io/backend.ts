// Calling a `node:fs`-shaped object by method name, in the sync or the callback form.
import type { BigIntStats, Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import * as libraries from '../libraries.js';
import { attachExactInode, hasRoundedInode } from './inode.js';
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

  constructor(readonly name: string) {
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

/**
 * The calls that fs-extra queues while descriptors are short. It gets no others: it hides a refused chmod or chown from
 * users other than root, and takes a missing lchmod for a success.
 */
const QUEUED = new Set(['open', 'readdir', 'copyFile', 'writeFile']);

export class Call<Result> implements Step<Result> {
  constructor(
    private readonly backend: object,
    private readonly operation: Operation,
    private readonly path: string,
    private readonly parameters: unknown[],
  ) {}

  sync(): Result {
    const { backend } = this;
    try {
      return this.operation.find(backend, true, this.path).apply(backend, this.parameters) as Result;
    } catch (error) {
      throw named(error, this.path);
    }
  }

  async(): Promise<Result> {
    const { operation, path } = this;
    return new Promise((resolve, reject) => {
      const call = (backend: object, queue?: object): void => {
        operation
          .find(backend, false, path)
          .call(backend, ...this.parameters, (error: Error | null, result: Result) => {
            if (!error) resolve(result);
            else if (queue && hasCode(error, 'EMFILE', 'ENFILE')) call(queue);
            else reject(named(error, path));
          });
      };
      // It is loaded before it is needed, since loading takes descriptors too.
      call(this.backend, this.backend === nodeFs && QUEUED.has(operation.name) ? libraries.fsExtra() : undefined);
    });
  }
}

/** A call for a status. If the inode in it is rounded, a second call fetches the exact one. */
export class StatusCall<Result extends Stats | undefined> implements Step<Result> {
  constructor(
    private readonly backend: object,
    private readonly operation: Operation,
    private readonly path: string,
    /** The encoded path or the descriptor. */
    private readonly subject: string | Buffer | number,
    private readonly options?: { readonly throwIfNoEntry: boolean },
  ) {}

  private plainCall(): Call<Result> {
    const parameters = this.options ? [this.subject, this.options] : [this.subject];
    return new Call(this.backend, this.operation, this.path, parameters);
  }

  private exactCall(): Call<BigIntStats | undefined> {
    return new Call(this.backend, this.operation, this.path, [this.subject, { ...this.options, bigint: true }]);
  }

  sync(): Result {
    const stats = this.plainCall().sync();
    if (stats && hasRoundedInode(stats)) attachExactInode(stats, this.exactCall().sync());
    return stats;
  }

  async async(): Promise<Result> {
    const stats = await this.plainCall().async();
    if (stats && hasRoundedInode(stats)) attachExactInode(stats, await this.exactCall().async());
    return stats;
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
