// Calling a `node:fs`-shaped object by method name, in the sync or the callback form.
import type { BigIntStats, Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode, PathError } from '../errors.js';
import { asyncDiskFor, lacksDescriptor, noteOriginal, waitingForDescriptor, waitsByItself } from './async-disk.js';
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
    noteOriginal(name);
  }

  find(backend: object, sync: boolean, path: string): Method {
    const name = sync ? this.syncName : this.name;
    const method = (backend as Partial<Record<string, Method>>)[name];
    if (!method) throw new PathError('ERR_UNSUPPORTED', path, `this file system has no ${name}()`);
    // The JavaScript realpath cancels `link/..` by text, and so names the wrong place.
    return this.name === 'realpath' ? (method.native ?? method) : method;
  }
}

/** All the methods of a back end that the port calls. */
export const OPERATIONS = {
  access: new Operation('access'),
  chmod: new Operation('chmod'),
  chown: new Operation('chown'),
  close: new Operation('close'),
  copyFile: new Operation('copyFile'),
  fchmod: new Operation('fchmod'),
  fchown: new Operation('fchown'),
  fstat: new Operation('fstat'),
  fsync: new Operation('fsync'),
  ftruncate: new Operation('ftruncate'),
  futimes: new Operation('futimes'),
  lchmod: new Operation('lchmod'),
  lchown: new Operation('lchown'),
  link: new Operation('link'),
  lstat: new Operation('lstat'),
  lutimes: new Operation('lutimes'),
  mkdir: new Operation('mkdir'),
  open: new Operation('open'),
  opendir: new Operation('opendir'),
  read: new Operation('read'),
  readdir: new Operation('readdir'),
  readlink: new Operation('readlink'),
  realpath: new Operation('realpath'),
  rename: new Operation('rename'),
  rmdir: new Operation('rmdir'),
  stat: new Operation('stat'),
  statfs: new Operation('statfs'),
  symlink: new Operation('symlink'),
  truncate: new Operation('truncate'),
  unlink: new Operation('unlink'),
  utimes: new Operation('utimes'),
  write: new Operation('write'),
  writeFile: new Operation('writeFile'),
} as const;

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
    const isDisk = this.backend === nodeFs;
    const { name } = this.operation;
    const backend = isDisk ? asyncDiskFor(name) : this.backend;
    const mayWait = isDisk && !waitsByItself(backend, name);
    return this.callBack(backend, mayWait);
  }

  private callBack(backend: object, mayWait: boolean): Promise<Result> {
    return new Promise((resolve, reject) => {
      const done = (error: Error | null, result: Result): void => {
        if (!error) resolve(result);
        else if (mayWait && lacksDescriptor(error)) resolve(waitingForDescriptor(() => this.callBack(backend, false)));
        else reject(named(error, this.path));
      };
      this.operation.find(backend, false, this.path).call(backend, ...this.parameters, done);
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

/** The limits that ENAMETOOLONG stands for, which the system's message does not tell. */
function lengthLimits(): string {
  if (process.platform === 'win32') return 'a name may have 255 characters, and a whole path 32,767';
  const longestPath = ['linux', 'android'].includes(process.platform) ? '4,095' : '1,023';
  return `a name may have 255 bytes on most disks, and a whole path ${longestPath}`;
}

/** Errors on a descriptor come without a path, and those on a name that is not UTF-8 with a garbled one. */
function named<Thrown>(error: Thrown, path: string): Thrown {
  if (typeof error !== 'object' || error === null || !('message' in error)) return error;
  if (!('path' in error) || error.path === undefined) {
    const message = String(error.message);
    Object.assign(error, { path, message: message.includes(path) ? message : `${message} '${path}'` });
  } else if (!path.isWellFormed()) {
    Object.assign(error, { path });
  }
  if (hasCode(error, 'ENAMETOOLONG')) {
    error.message = String(error.message).replace('name too long', `name too long (${lengthLimits()})`);
  }
  return error;
}
