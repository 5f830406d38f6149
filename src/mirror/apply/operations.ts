// The changes that a mirror makes to a file system, each on places that it is given. They know nothing of a plan.
import type { Stats } from 'node:fs';
import { hasCode } from '../../errors.js';
import { attributesAt, copyOwner } from '../../files/copy-entry.js';
import { unlinkIfAny } from '../../files/remove.js';
import { isTemporaryName, staged } from '../../files/temporary.js';
import { makeParents } from '../../files/write.js';
import type { OnBytes } from '../../io/buffers.js';
import { isGone } from '../../io/error-codes.js';
import { symlinkLike } from '../../io/links.js';
import { nameOf, type Place } from '../../io/place.js';
import { attempt, type Task } from '../../io/task.js';
import { requireSameRoot, type ScannedRoot } from '../roots.js';
import { type BackupOptions, keepBackup } from './backups.js';
import { type CopyFileOptions, type CopyRequest, stageCopy } from './copy-file.js';

export interface OperationsOptions {
  readonly copying: CopyFileOptions;
  readonly onBytes: OnBytes;
  readonly signal?: AbortSignal | undefined;
  readonly backups?: BackupOptions | undefined;
  /** The root that must still be the same when a file is put in place. */
  readonly destination?: ScannedRoot;
}

export class Operations {
  /** The size of the files copied so far. */
  bytesCopied = 0;

  constructor(readonly options: OperationsOptions) {}

  /** A directory that is there already will do. */
  *makeDirectory(place: Place, mode?: number): Task<void> {
    const { fs, path } = place;
    try {
      yield* fs.mkdir(path, mode);
    } catch (error) {
      if (hasCode(error, 'EEXIST') && (yield* fs.lstat(path)).isDirectory()) return;
      if (!hasCode(error, 'ENOENT')) throw error;
      yield* makeParents(place);
      yield* fs.mkdir(path, mode);
    }
  }

  /** Gives the digest of the bytes written. */
  *stageFile(request: CopyRequest): Task<string> {
    const { hex, size } = yield* stageCopy(request, this.options.copying, this.options.onBytes);
    this.bytesCopied += size;
    return hex;
  }

  /** On Windows, the link gets the kind of its `original`, if it has one. */
  *stageSymlink(text: string, temporary: Place, owner: Stats | undefined, original?: Place): Task<void> {
    yield* original ? symlinkLike(original, text, temporary) : temporary.fs.symlink(text, temporary.path);
    // memfs would change the link's target.
    if (owner && !temporary.fs.volume) yield* copyOwner(attributesAt(temporary, false), owner);
  }

  /** Renames a finished file or link to `target`, after a backup of what is there. */
  *putInPlace(temporary: Place, target: Place): Task<void> {
    const { signal, backups, destination } = this.options;
    if (destination) yield* requireSameRoot(destination);
    signal?.throwIfAborted();
    if (backups) {
      yield* keepBackup(target, backups);
      signal?.throwIfAborted();
    }
    yield* target.fs.rename(temporary.path, target.path);
  }

  /** Lets `make` write under a temporary name, and puts that in place. */
  replace<Result>(target: Place, make: (temporary: Place) => Task<Result>): Task<Result> {
    return staged(target, (temporary) => this.makeAndPutInPlace(make(temporary), temporary, target));
  }

  private *makeAndPutInPlace<Result>(making: Task<Result>, temporary: Place, target: Place): Task<Result> {
    const result = yield* making;
    yield* this.putInPlace(temporary, target);
    return result;
  }

  *deleteFile(file: Place): Task<void> {
    const { backups } = this.options;
    if (backups && !isTemporaryName(nameOf(file))) yield* keepBackup(file, backups);
    yield* unlinkIfAny(file);
  }

  *deleteDirectory({ fs, path }: Place): Task<void> {
    yield* attempt(fs.rmdir(path), isGone);
  }
}
