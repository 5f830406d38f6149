// The five changes of a mirror, as they are made on a file system.
import type { Stats } from 'node:fs';
import type { Reading } from '../digest/reading.js';
import { hasCode } from '../errors.js';
import { attributesAt, copyOwner } from '../files/copy-entry.js';
import { unlinkIfAny, unlock } from '../files/remove.js';
import { isTemporaryName, onBehalfOf, staged } from '../files/temporary.js';
import { makeParents } from '../files/write.js';
import type { OnBytes } from '../io/buffers.js';
import { isDenied, isGone, isUnsupported } from '../io/error-codes.js';
import { above, nameOf, type Place } from '../io/place.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, ensuring, succeeds, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';
import type { FileSystems } from '../threads/job.js';
import { ownerDiffers } from './attributes.js';
import { keepBackup } from './backups.js';
import { attributesFor, type Copying, renameOver, stageCopy, type Staging } from './copy-file.js';
import { copyUnsteady } from './live.js';

/** What the plan knows about the change under way. An override that passes other paths gets none of it. */
export interface Intent {
  /** The source's path, or a link's target. */
  readonly from: string;
  readonly to: string;
  readonly hex?: string | undefined;
  readonly attributesOnly?: boolean;
  /** The file that this is to be another name of. */
  readonly linkTo?: string | undefined;
  /** Under `live`, gets the digest of a file that was copied in another state than it was scanned in. */
  readonly onChanged?: ((hex: string) => void) | undefined;
  /** Under `owners`, the source of a link. */
  readonly owner?: Stats | undefined;
  /** The permissions of a new directory. */
  readonly mode?: number | undefined;
  /** A finished copy that waits under a temporary name. */
  readonly staged?: Place | undefined;
}

export function* flush({ fs, path }: Place, flags = 'r'): Task<void> {
  // Windows cannot flush a directory, and nobody can one that they may not read.
  const file = yield* attempt(
    fs.open(path, flags),
    (error) => isUnsupported(error) || hasCode(error, 'EACCES', 'ENOENT', 'ENOTDIR'),
  );
  if (!file) return;
  try {
    yield* attempt(file.flush(), isUnsupported);
  } finally {
    yield* file.close();
  }
}

export interface EffectsContext {
  readonly onBytes: OnBytes;
  readonly signal?: AbortSignal | undefined;
  readonly backups?: { readonly root: Place; readonly of: Place } | undefined;
}

/** Runs a change again with its directory made writable for the moment, if that is ours and was in the way. */
function* despiteReadOnly(entry: Place, change: () => Task<unknown>): Task<void> {
  try {
    yield* change();
  } catch (error) {
    const directory = above(entry);
    const mode = isDenied(error) ? yield* unlock(directory) : undefined;
    if (mode === undefined) throw error;
    yield* ensuring(change(), () => directory.fs.chmod(directory.path, mode));
  }
}

export class Effects {
  intent: Intent | undefined;
  /** The size of the files copied so far. */
  bytes = 0;

  constructor(
    private readonly systems: FileSystems,
    private readonly copying: Copying,
    private readonly context: EffectsContext,
  ) {}

  private at(path: string): Place {
    return { fs: this.systems.to, path };
  }

  private intentFor(from: string | undefined, to: string): Intent | undefined {
    return this.intent?.to === to && (from ?? this.intent.from) === this.intent.from ? this.intent : undefined;
  }

  /** With `lives`, the file goes on under another name, so its backup must be a copy. */
  *backUp(file: Place, lives = false): Task<void> {
    const { backups } = this.context;
    const segments = backups && segmentsBelow(NATIVE, backups.of.path, file.path);
    if (!backups || !segments || !(yield* lstatIfAny(file))) return;
    const backup = yield* keepBackup(file, backups.root, segments, !lives);
    if (!this.copying.fsync) return;
    // Windows flushes only what is open for writing.
    if ((yield* backup.fs.lstat(backup.path)).isFile()) yield* flush(backup, process.platform === 'win32' ? 'r+' : 'r');
    for (let place = backup, levels = segments.length; levels >= 0; levels--) yield* flush((place = above(place)));
  }

  *stageFile(staging: Staging, onChanged?: Intent['onChanged']): Task<void> {
    const copy = (expected: string | undefined): Task<Reading> =>
      stageCopy({ ...staging, expected }, this.copying, this.context.onBytes);
    let reading = yield* attempt(copy(staging.expected), (error) => !!onChanged && hasCode(error, 'ERR_FILE_CHANGED'));
    if (!reading) {
      yield* unlinkIfAny(staging.temporary);
      reading = yield* copyUnsteady(staging.from, staging.temporary, () => copy(undefined));
      onChanged?.(reading.hex);
    }
    this.bytes += reading.size;
  }

  *stageLink(text: string, temporary: Place, target: Place, owner: Stats | undefined): Task<void> {
    yield* temporary.fs.symlink(text, temporary.path);
    const wanted = temporary.fs.volume ? undefined : (owner ?? (yield* lstatIfAny(target)));
    if (wanted) yield* copyOwner(attributesAt(temporary, false), wanted);
  }

  private *replace(target: Place, ready: Place | undefined, stage: (temporary: Place) => Task<void>): Task<void> {
    const { signal } = this.context;
    const backUp = this.backUp(target);
    function* finish(temporary: Place): Task<void> {
      if (!ready) yield* stage(temporary);
      signal?.throwIfAborted();
      yield* backUp;
      signal?.throwIfAborted();
      yield* renameOver(temporary, target);
    }
    yield* ready ? onBehalfOf(target, ready, finish(ready)) : staged(target, finish);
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

  /** Says whether that could be done without a new copy. */
  private *correctAttributes(source: Place, target: Place): Task<boolean> {
    const old = yield* lstatIfAny(target);
    // The other names of a file, which may be outside the destination, would be changed too.
    if (!old?.isFile() || old.nlink !== 1) return false;
    const wanted = yield* source.fs.stat(source.path);
    if (this.copying.owners) yield* copyOwner(attributesAt(target), wanted);
    const { mode } = attributesFor(this.copying, wanted, old);
    if (!(yield* succeeds(target.fs.chmod(target.path, mode), isUnsupported))) return false;
    return !this.copying.owners || !ownerDiffers(yield* target.fs.lstat(target.path), wanted);
  }

  *copyFile(from: string, to: string): Task<void> {
    const [source, target] = [{ fs: this.systems.from, path: from }, this.at(to)];
    const { attributesOnly, hex, staged: ready, linkTo, onChanged } = this.intentFor(from, to) ?? {};
    if (attributesOnly && (yield* this.correctAttributes(source, target))) return;
    yield* this.replace(target, ready, (temporary) =>
      linkTo
        ? target.fs.link(linkTo, temporary.path)
        : this.stageFile({ from: source, temporary, target, expected: hex }, onChanged),
    );
  }

  createSymlink(text: string, path: string): Task<void> {
    const { staged: ready, owner } = this.intentFor(text, path) ?? {};
    return this.replace(this.at(path), ready, (temporary) => this.stageLink(text, temporary, this.at(path), owner));
  }

  *deleteFile(path: string): Task<void> {
    const file = this.at(path);
    if (!isTemporaryName(nameOf(file))) yield* this.backUp(file);
    yield* despiteReadOnly(file, () => unlinkIfAny(file));
  }

  deleteDirectory(path: string): Task<void> {
    return despiteReadOnly(this.at(path), () => attempt(this.systems.to.rmdir(path), isGone));
  }
}
