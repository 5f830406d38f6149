import type { BigIntStats, Dir, Dirent, Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode } from '../errors.js';
import { decodeName, encodeIfNeeded } from '../pure/names.js';
import { Call, type NodeFsLike, Operation, StatusCall } from './backend.js';
import { isDenied, isMissing } from './error-codes.js';
import { inodeOf } from './inode.js';
import { fileTime, OpenFile } from './open-file.js';
import { attempt, mapTask, perform, sleep, type Task } from './task.js';

const OPERATIONS = new Map<string, Operation>();
const SYMLINK = new Operation('symlink');
const OPEN = new Operation('open');

const STAT = new Operation('stat');
const LSTAT = new Operation('lstat');
const NO_THROW = { throwIfNoEntry: false };
const AS_BYTES = { encoding: 'buffer' };

function isADirectory(syscall: string, path: string): Error {
  return Object.assign(new Error(`EISDIR: is a directory, ${syscall} '${path}'`), { code: 'EISDIR', syscall, path });
}

/** The one port to a file system: the system calls that pathsum needs, as tasks, on path strings. */
export class FileSystem {
  constructor(
    public backend: NodeFsLike,
    /** Whether this is the machine's own disk, which worker threads and native code can reach too. */
    public isDisk = false,
  ) {}

  /** The memfs volume behind the back end, if it is one. */
  get volume(): unknown {
    if (this.isDisk) return undefined;
    const { backend } = this;
    if ('__vol' in backend) return backend.__vol;
    return 'fromJSON' in backend ? backend : undefined;
  }

  /** A path as the back end takes it. memfs keeps names as strings, and would garble bytes that are not UTF-8. */
  encode(path: string): string | Buffer {
    return this.volume ? path : encodeIfNeeded(path);
  }

  private call<Result>(name: string, path: string, ...rest: unknown[]): Task<Result> {
    let operation = OPERATIONS.get(name);
    if (!operation) OPERATIONS.set(name, (operation = new Operation(name)));
    return perform(new Call<Result>(this.backend, operation, path, [this.encode(path), ...rest]));
  }

  private *callForName(name: string, path: string): Task<string> {
    const result = yield* this.call<string | Buffer>(name, path, this.volume ? {} : AS_BYTES);
    return typeof result === 'string' ? result : decodeName(Buffer.from(result));
  }

  *open(path: string, flags: string | number, mode = 0o666): Task<OpenFile> {
    const { backend } = this;
    // memfs would read a directory as an empty file.
    if (flags === 'r' && this.volume && (yield* attempt(this.stat(path)))?.isDirectory()) {
      throw isADirectory('read', path);
    }
    const descriptor = yield new Call(backend, OPEN, path, [this.encode(path), flags, mode & 0o7777]);
    return new OpenFile(backend, descriptor as number, path);
  }

  stat(path: string, followSymlinks = true): Task<Stats> {
    return perform(new StatusCall<Stats>(this.backend, followSymlinks ? STAT : LSTAT, path, this.encode(path)));
  }

  lstat(path: string): Task<Stats> {
    return this.stat(path, false);
  }

  /** `undefined` for what is missing. An exception costs several times as much as the call, so the disk is asked for none. */
  statIfAny(path: string, followSymlinks: boolean): Task<Stats | undefined> {
    const operation = followSymlinks ? STAT : LSTAT;
    const options = this.isDisk ? NO_THROW : undefined;
    return attempt(perform(new StatusCall(this.backend, operation, path, this.encode(path), options)), isMissing);
  }

  /** Opens, writes and closes in one call. */
  writeFile(path: string, data: string | Uint8Array, flag: number): Task<void> {
    return this.call('writeFile', path, data, { encoding: 'utf8', flag });
  }

  /** With inode numbers that are not rounded. */
  exactStat(path: string, followSymlinks = true): Task<BigIntStats> {
    return this.call(followSymlinks ? 'stat' : 'lstat', path, { bigint: true });
  }

  statfs(path: string): Task<{ type: number }> {
    return this.call('statfs', path);
  }

  access(path: string, mode: number): Task<void> {
    return this.call('access', path, mode);
  }

  readdir(path: string, encoding: 'utf8' | 'buffer'): Task<(Dirent<string | Buffer> | string | Buffer)[]> {
    return this.call('readdir', path, { withFileTypes: true, encoding });
  }

  opendir(path: string): Task<Dir> {
    // Deno has no default for the size.
    return this.call('opendir', path, { bufferSize: 32, ...(!this.volume && AS_BYTES) });
  }

  readlink(path: string): Task<string> {
    return this.callForName('readlink', path);
  }

  realpath(path: string): Task<string> {
    return this.callForName('realpath', path);
  }

  mkdir(path: string, mode = 0o777): Task<void> {
    return this.call('mkdir', path, mode & 0o7777);
  }

  mkpath(path: string, mode = 0o777): Task<void> {
    return mapTask(this.call('mkdir', path, { recursive: true, mode: mode & 0o7777 }), () => undefined);
  }

  rmdir(path: string): Task<void> {
    return this.call('rmdir', path);
  }

  unlink(path: string): Task<void> {
    return this.call('unlink', path);
  }

  rename(from: string, to: string): Task<void> {
    if (this.volume) return this.renameInMemory(from, to);
    return process.platform === 'win32' ? this.renamePatiently(from, to) : this.call('rename', from, this.encode(to));
  }

  /** On Windows a virus scanner or indexer may hold a new file for a moment. */
  private *renamePatiently(from: string, to: string): Task<void> {
    for (let wait = 1; ; wait *= 2) {
      try {
        return yield* this.call('rename', from, this.encode(to));
      } catch (error) {
        if (wait > 1000 || !(isDenied(error) || hasCode(error, 'EBUSY'))) throw error;
        // These do not pass by themselves.
        const old = yield* attempt(this.lstat(to));
        if (old && (old.isDirectory() || (old.mode & 0o200) === 0)) throw error;
        yield* sleep(wait);
      }
    }
  }

  /** memfs would move a link's target instead of the link, and would replace a directory with all that is in it. */
  private *renameInMemory(from: string, to: string): Task<void> {
    const source = yield* this.lstat(from);
    const old = yield* attempt(this.lstat(to));
    if (old && inodeOf(old) === inodeOf(source)) return;
    if (old && source.isDirectory()) yield* this.rmdir(to);
    else if (old?.isDirectory()) throw isADirectory('rename', to);
    if (!source.isSymbolicLink()) return yield* this.call('rename', from, to);
    if (old) yield* this.unlink(to);
    yield* this.symlink(yield* this.readlink(from), to);
    yield* this.unlink(from);
  }

  link(existing: string, path: string): Task<void> {
    return this.call('link', existing, this.encode(path));
  }

  symlink(target: string, path: string): Task<void> {
    return perform(new Call(this.backend, SYMLINK, path, [this.encode(target), this.encode(path)]));
  }

  /** Copies to a name that must be new, sharing blocks where the file system can. */
  copyFile(from: string, to: string): Task<void> {
    const { COPYFILE_EXCL, COPYFILE_FICLONE } = nodeFs.constants;
    return this.call('copyFile', from, this.encode(to), COPYFILE_EXCL | COPYFILE_FICLONE);
  }

  truncate(path: string, length: number): Task<void> {
    return this.call('truncate', path, length);
  }

  chmod(path: string, mode: number, followSymlinks = true): Task<void> {
    return this.call(followSymlinks ? 'chmod' : 'lchmod', path, mode & 0o7777);
  }

  chown(path: string, uid: number, gid: number, followSymlinks = true): Task<void> {
    return this.call(followSymlinks ? 'chown' : 'lchown', path, uid, gid);
  }

  utimes(path: string, atimeMs: number, mtimeMs: number, followSymlinks = true): Task<void> {
    return this.call(followSymlinks ? 'utimes' : 'lutimes', path, fileTime(atimeMs), fileTime(mtimeMs));
  }
}
