import type { BigIntStats, Dir, Dirent, Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { NATIVE } from '../pure/flavour.js';
import { decodeName, encodeIfNeeded } from '../pure/names.js';
import { childOf } from '../pure/navigation.js';
import { basenameOf, dirnameOf } from '../pure/parts.js';
import { Call, type NodeFsLike, type Operation, OPERATIONS, StatusCall } from './backend.js';
import { isMissing, lacksRealpath, systemError } from './error-codes.js';
import { routeOf } from './follow-links.js';
import { fileTime, OpenFile } from './open-file.js';
import { renameInMemory, renameOnDisk, unlinkOnWindows } from './renaming.js';
import { attempt, mapTask, perform, type Task } from './task.js';

const NO_THROW = { throwIfNoEntry: false };
const AS_BYTES = { encoding: 'buffer' };

/** A back end that behaves as another system does names it under this key. The tests' model of NTFS is one. */
const PLATFORM = Symbol.for('pathsum.platform');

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

  /** Whether links and renames follow the rules of Windows. */
  get isWindows(): boolean {
    const platform = PLATFORM in this.backend ? this.backend[PLATFORM] : process.platform;
    return platform === 'win32' && !this.volume;
  }

  /** A path as the back end takes it. memfs keeps names as strings, and would garble bytes that are not UTF-8. */
  encode(path: string): string | Buffer {
    return this.volume ? path : encodeIfNeeded(path);
  }

  private call<Result>(operation: Operation, path: string, ...rest: unknown[]): Task<Result> {
    return perform(new Call<Result>(this.backend, operation, path, [this.encode(path), ...rest]));
  }

  private *callForName(operation: Operation, path: string): Task<string> {
    const result = yield* this.call<string | Buffer>(operation, path, this.volume ? {} : AS_BYTES);
    return typeof result === 'string' ? result : decodeName(Buffer.from(result));
  }

  /**
   * The path at which to make an entry. Where its directory is named by a link, memfs would fail, or would report a hard
   * link that it has not made.
   */
  private *pathForEntry(path: string): Task<string> {
    if (!this.volume) return path;
    const directory = dirnameOf(NATIVE, path);
    const real = yield* attempt(this.realpath(directory));
    return real === undefined || real === directory ? path : childOf(NATIVE, real, basenameOf(NATIVE, path));
  }

  *open(path: string, flags: string | number, mode = 0o666): Task<OpenFile> {
    if (flags === 'r' && this.volume) {
      // memfs would read a directory as an empty file.
      const stats = yield* attempt(this.stat(path));
      if (stats?.isDirectory()) throw systemError('EISDIR', 'read', path);
    }
    const descriptor = yield* this.call<number>(OPERATIONS.open, path, flags, mode & 0o7777);
    return new OpenFile(this.backend, descriptor, path);
  }

  stat(path: string, followSymlinks = true): Task<Stats> {
    const operation = followSymlinks ? OPERATIONS.stat : OPERATIONS.lstat;
    return perform(new StatusCall<Stats>(this.backend, operation, path, this.encode(path)));
  }

  lstat(path: string): Task<Stats> {
    return this.stat(path, false);
  }

  /** `undefined` for what is missing. An exception costs several times as much as the call, so the disk is asked for none. */
  statIfAny(path: string, followSymlinks: boolean): Task<Stats | undefined> {
    const operation = followSymlinks ? OPERATIONS.stat : OPERATIONS.lstat;
    const options = this.isDisk ? NO_THROW : undefined;
    return attempt(perform(new StatusCall(this.backend, operation, path, this.encode(path), options)), isMissing);
  }

  /** Opens, writes and closes in one call. */
  writeFile(path: string, data: string | Uint8Array, flag: number): Task<void> {
    return this.call(OPERATIONS.writeFile, path, data, { encoding: 'utf8', flag });
  }

  /** A status in bigints. */
  exactStat(path: string, followSymlinks = true): Task<BigIntStats> {
    return this.call(followSymlinks ? OPERATIONS.stat : OPERATIONS.lstat, path, { bigint: true });
  }

  statfs(path: string): Task<{ type: number }> {
    return this.call(OPERATIONS.statfs, path);
  }

  access(path: string, mode: number): Task<void> {
    return this.call(OPERATIONS.access, path, mode);
  }

  readdir(path: string, encoding: 'utf8' | 'buffer'): Task<(Dirent<string | Buffer> | string | Buffer)[]> {
    return this.call(OPERATIONS.readdir, path, { withFileTypes: true, encoding });
  }

  opendir(path: string): Task<Dir> {
    // Deno has no default for the size.
    return this.call(OPERATIONS.opendir, path, { bufferSize: 32, ...(!this.volume && AS_BYTES) });
  }

  /** The text of a link in a form that is the same on every system. It is what digests and copies use. */
  *readlink(path: string): Task<string> {
    const text = yield* this.readlinkAsStored(path);
    if (!this.isWindows) return text;
    // Windows stores backslashes, and some versions of libuv end the text of a junction with one.
    return text.replaceAll('\\', '/').replace(/^((?:[a-z]:)?\/.+)\/$/i, '$1');
  }

  readlinkAsStored(path: string): Task<string> {
    return this.callForName(OPERATIONS.readlink, path);
  }

  *realpath(path: string): Task<string> {
    const real = yield* attempt(this.callForName(OPERATIONS.realpath, path), lacksRealpath);
    if (real !== undefined) return real;
    const route = yield* routeOf(this, path);
    return route.end;
  }

  *mkdir(path: string, mode = 0o777): Task<void> {
    yield* this.call(OPERATIONS.mkdir, yield* this.pathForEntry(path), mode & 0o7777);
  }

  mkpath(path: string, mode = 0o777): Task<void> {
    return mapTask(this.call(OPERATIONS.mkdir, path, { recursive: true, mode: mode & 0o7777 }), () => undefined);
  }

  rmdir(path: string): Task<void> {
    return this.call(OPERATIONS.rmdir, path);
  }

  /** Removes one name, and leaves the file's other names as they are. */
  unlink(path: string): Task<void> {
    return this.isWindows ? unlinkOnWindows(this, path) : this.unlinkOnce(path);
  }

  /** The back end's own call, which {@link unlink} builds on. */
  unlinkOnce(path: string): Task<void> {
    return this.call(OPERATIONS.unlink, path);
  }

  /** Replaces a file or link at `to`, on every system. */
  *rename(from: string, to: string): Task<void> {
    if (this.volume) yield* renameInMemory(this, yield* this.pathForEntry(from), yield* this.pathForEntry(to));
    else yield* renameOnDisk(this, from, to);
  }

  /** The back end's own call, which {@link rename} builds on. */
  renameOnce(from: string, to: string): Task<void> {
    return this.call(OPERATIONS.rename, from, this.encode(to));
  }

  *link(existing: string, path: string): Task<void> {
    yield* this.call(OPERATIONS.link, existing, this.encode(yield* this.pathForEntry(path)));
  }

  /** The kind matters on Windows alone. Without one, Node takes it from what the link leads to at this moment. */
  *symlink(target: string, path: string, kind?: 'file' | 'dir' | 'junction'): Task<void> {
    const parameters = [this.encode(target), this.encode(yield* this.pathForEntry(path)), ...(kind ? [kind] : [])];
    yield* perform(new Call(this.backend, OPERATIONS.symlink, path, parameters));
  }

  /** Copies to a name that must be new, sharing blocks where the file system can. */
  copyFile(from: string, to: string): Task<void> {
    const { COPYFILE_EXCL, COPYFILE_FICLONE } = nodeFs.constants;
    return this.call(OPERATIONS.copyFile, from, this.encode(to), COPYFILE_EXCL | COPYFILE_FICLONE);
  }

  truncate(path: string, length: number): Task<void> {
    return this.call(OPERATIONS.truncate, path, length);
  }

  chmod(path: string, mode: number, followSymlinks = true): Task<void> {
    return this.call(followSymlinks ? OPERATIONS.chmod : OPERATIONS.lchmod, path, mode & 0o7777);
  }

  chown(path: string, uid: number, gid: number, followSymlinks = true): Task<void> {
    return this.call(followSymlinks ? OPERATIONS.chown : OPERATIONS.lchown, path, uid, gid);
  }

  utimes(path: string, atimeMs: number, mtimeMs: number, followSymlinks = true): Task<void> {
    const operation = followSymlinks ? OPERATIONS.utimes : OPERATIONS.lutimes;
    return this.call(operation, path, fileTime(atimeMs), fileTime(mtimeMs));
  }
}
