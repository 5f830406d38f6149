// The five changes of a mirror, as they are made on a file system.
import { hasCode } from '../errors.js';
import { PERMISSIONS } from '../files/copy-entry.js';
import { unlinkIfAny } from '../files/remove.js';
import { isTemporaryName } from '../files/temporary.js';
import { makeParents } from '../files/write.js';
import type { OnBytes } from '../io/buffers.js';
import { isUnsupported } from '../io/error-codes.js';
import { above, nameOf, type Place } from '../io/place.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';
import type { FileSystems } from '../threads/job.js';
import { keepBackup } from './backups.js';
import { type Copying, renameOver, replaceThrough, stageCopy } from './copy-file.js';

/** What the plan knows about the change under way. An override that passes other paths gets none of it. */
export interface Intent {
  /** The source's path, or a link's target. */
  readonly from: string;
  readonly to: string;
  readonly hex?: string | undefined;
  /** The permissions of a new directory, or of a file that needs nothing else. */
  readonly mode?: number | undefined;
  /** A finished copy that waits under a temporary name. */
  readonly staged?: Place | undefined;
}

export function* flush({ fs, path }: Place): Task<void> {
  // Windows cannot flush a directory, and nobody can one that they may not read.
  const file = yield* attempt(
    fs.open(path, 'r'),
    (error) => isUnsupported(error) || hasCode(error, 'EACCES', 'ENOENT', 'ENOTDIR'),
  );
  if (!file) return;
  try {
    yield* attempt(file.flush(), isUnsupported);
  } finally {
    yield* file.close();
  }
}

export class Effects {
  intent: Intent | undefined;
  /** The size of the files copied so far. */
  bytes = 0;

  constructor(
    private readonly systems: FileSystems,
    private readonly copying: Copying,
    private readonly onBytes: OnBytes,
    private readonly backups?: { readonly root: Place; readonly of: Place },
  ) {}

  private at(path: string): Place {
    return { fs: this.systems.to, path };
  }

  private intentFor(from: string | undefined, to: string): Intent | undefined {
    return this.intent?.to === to && (from ?? this.intent.from) === this.intent.from ? this.intent : undefined;
  }

  private *backUp(file: Place): Task<void> {
    const segments = this.backups && segmentsBelow(NATIVE, this.backups.of.path, file.path);
    if (!this.backups || !segments || !(yield* lstatIfAny(file))) return;
    const backup = yield* keepBackup(file, this.backups.root, segments);
    if (!this.copying.fsync) return;
    if ((yield* backup.fs.lstat(backup.path)).isFile()) yield* flush(backup);
    for (let place = backup, levels = segments.length; levels >= 0; levels--) yield* flush((place = above(place)));
  }

  /** Writes the copy of a file under a temporary name. */
  *stageFile(from: string, temporary: Place, hex: string | undefined): Task<void> {
    const { size } = yield* stageCopy(
      { fs: this.systems.from, path: from },
      temporary,
      this.copying,
      hex,
      this.onBytes,
    );
    this.bytes += size;
  }

  private *replace(target: Place, staged: Place | undefined, stage: (temporary: Place) => Task<void>): Task<void> {
    if (staged) return yield* renameOver(staged, target);
    const backUp = this.backUp(target);
    yield* replaceThrough(target, function* (temporary) {
      yield* stage(temporary);
      yield* backUp;
    });
  }

  *createDirectory(path: string): Task<void> {
    const place = this.at(path);
    const mode = this.intentFor(undefined, path)?.mode;
    try {
      yield* place.fs.mkdir(path, mode);
    } catch (error) {
      if (hasCode(error, 'EEXIST') && (yield* place.fs.lstat(path)).isDirectory()) return;
      if (!hasCode(error, 'ENOENT')) throw error;
      yield* makeParents(place);
      yield* place.fs.mkdir(path, mode);
    }
    if (mode !== undefined) yield* attempt(place.fs.chmod(path, mode), isUnsupported);
  }

  *copyFile(from: string, to: string): Task<void> {
    const target = this.at(to);
    const { mode, hex, staged } = this.intentFor(from, to) ?? {};
    const stats = mode === undefined ? undefined : yield* lstatIfAny(target);
    // The other names of a file, which may be outside the destination, would get the new permissions too.
    if (mode !== undefined && stats?.isFile() && stats.nlink === 1) {
      try {
        return yield* target.fs.chmod(to, mode & PERMISSIONS);
      } catch (error) {
        if (!isUnsupported(error)) throw error;
      }
    }
    yield* this.replace(target, staged, (temporary) => this.stageFile(from, temporary, hex));
  }

  createSymlink(target: string, path: string): Task<void> {
    const { staged } = this.intentFor(target, path) ?? {};
    return this.replace(this.at(path), staged, (temporary) => temporary.fs.symlink(target, temporary.path));
  }

  *deleteFile(path: string): Task<void> {
    const file = this.at(path);
    if (!isTemporaryName(nameOf(file))) yield* this.backUp(file);
    yield* unlinkIfAny(file);
  }

  *deleteDirectory(path: string): Task<void> {
    yield* attempt(this.systems.to.rmdir(path), (error) => hasCode(error, 'ENOENT'));
  }
}
