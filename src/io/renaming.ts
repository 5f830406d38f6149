// A rename and an unlink that do what POSIX would do, on the file systems that need help with that.
import type { Stats } from 'node:fs';
import { hasCode } from '../errors.js';
import { NATIVE } from '../pure/flavour.js';
import { childOf, segmentsBelow } from '../pure/navigation.js';
import { dirnameOf } from '../pure/parts.js';
import { isDenied, systemError } from './error-codes.js';
import { inodeOf } from './inode.js';
import type { OpenFile } from './open-file.js';
import { attempt, ensuring, sleep, succeeds, type Task, undoing } from './task.js';
import { temporaryName } from './temporary-name.js';

/** The calls of the port that are needed here. */
interface Renamer {
  readonly isWindows: boolean;
  /** The system's own call. */
  renameOnce(from: string, to: string): Task<void>;
  lstat(path: string): Task<Stats>;
  open(path: string, flags: string): Task<OpenFile>;
  chmod(path: string, mode: number): Task<void>;
  readlink(path: string): Task<string>;
  symlink(target: string, path: string): Task<void>;
  unlinkOnce(path: string): Task<void>;
  rmdir(path: string): Task<void>;
}

/** For how many milliseconds a refused rename is tried again on Windows, where a virus scanner may hold a new file. */
const PATIENCE = 2000;

/** Whether a file has what Windows calls the read-only attribute. */
export function isReadOnlyFile(stats: Stats): boolean {
  return stats.isFile() && (stats.mode & 0o222) === 0;
}

export function* renameOnDisk(fs: Renamer, from: string, to: string): Task<void> {
  let waited = 0;
  for (;;) {
    try {
      return yield* fs.renameOnce(from, to);
    } catch (error) {
      if (!isDenied(error) && !hasCode(error, 'EBUSY')) throw error;
      const old = yield* attempt(fs.lstat(to));
      if (old?.isDirectory()) throw error;
      if (old && hasCode(error, 'EPERM')) {
        const isReplaced = yield* attempt(replaceProtected(fs, from, to, old), isDenied);
        if (isReplaced) return;
      }
      if (!fs.isWindows || waited >= PATIENCE) throw error;
    }
    const pause = Math.min(waited + 1, PATIENCE - waited);
    yield* sleep(pause);
    waited += pause;
  }
}

/** Windows lets no rename replace a read-only file or a link to a directory. Says whether `old` was one of those. */
function* replaceProtected(fs: Renamer, from: string, to: string, old: Stats): Task<boolean> {
  if (!isReadOnlyFile(old) && !old.isSymbolicLink()) return false;
  if (old.isFile() && old.nlink <= 1) {
    yield* fs.chmod(to, old.mode | 0o200);
    yield* undoing(fs.renameOnce(from, to), () => fs.chmod(to, old.mode));
    return true;
  }
  // A change of mode would reach the file's other names, so the old entry steps aside.
  const aside = childOf(NATIVE, dirnameOf(NATIVE, to), temporaryName());
  const isAside = yield* succeeds(fs.renameOnce(to, aside));
  if (!isAside) return false;
  yield* undoing(fs.renameOnce(from, to), () => fs.renameOnce(aside, to));
  yield* attempt(unlinkKeepingAttribute(fs, aside, old));
  return true;
}

/**
 * Removes one name of a file. On Windows, libuv may clear the read-only attribute in order to do that, and the file's
 * other names would then be writable.
 */
export function* unlinkKeepingAttribute(fs: Renamer, path: string, stats: Stats): Task<void> {
  const isAtRisk = isReadOnlyFile(stats) && stats.nlink > 1;
  const file = isAtRisk ? yield* attempt(fs.open(path, 'r')) : undefined;
  if (!file) return yield* fs.unlinkOnce(path);
  yield* ensuring(unlinkOpenFile(fs, file, stats.mode), () => file.close());
}

export function* unlinkOnWindows(fs: Renamer, path: string): Task<void> {
  const stats = yield* attempt(fs.lstat(path));
  yield* stats ? unlinkKeepingAttribute(fs, path, stats) : fs.unlinkOnce(path);
}

function* unlinkOpenFile(fs: Renamer, file: OpenFile, mode: number): Task<void> {
  yield* fs.unlinkOnce(file.path);
  const now = yield* attempt(file.stat());
  if (now && !isReadOnlyFile(now)) yield* attempt(file.chmod(mode));
}

/**
 * memfs would move a link's target instead of the link, would replace a directory with all that is in it, and would
 * lose a directory that goes into itself. The directories of both paths are real.
 */
export function* renameInMemory(fs: Renamer, from: string, to: string): Task<void> {
  const source = yield* fs.lstat(from);
  const old = yield* attempt(fs.lstat(to));
  if (old && inodeOf(old) === inodeOf(source)) return;
  if (segmentsBelow(NATIVE, from, to)) throw systemError('EINVAL', 'rename', from);
  if (old && source.isDirectory()) yield* fs.rmdir(to);
  else if (old?.isDirectory()) throw systemError('EISDIR', 'rename', to);
  if (!source.isSymbolicLink()) return yield* fs.renameOnce(from, to);
  if (old) yield* fs.unlinkOnce(to);
  yield* fs.symlink(yield* fs.readlink(from), to);
  yield* fs.unlinkOnce(from);
}
