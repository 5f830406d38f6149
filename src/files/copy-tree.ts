// Copying listed entries to a name that is new.
import type { Stats } from 'node:fs';
import { isError } from '../errors.js';
import type { FileType } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { byDepth, placeIn } from '../io/relative.js';
import { anchored } from '../io/resolve.js';
import { all, type Task, undoing } from '../io/task.js';
import { listSelected } from '../select/list.js';
import type { Scope } from '../select/options.js';
import type { Named } from '../threads/dispatch.js';
import { type JobKind, type Sized, SIZES } from '../threads/job.js';
import type { Progress } from '../threads/progress.js';
import { Workload } from '../threads/workload.js';
import {
  attributesAt,
  cannotBeCopied,
  copyAttributes,
  copyFile,
  copyFileInPlace,
  copyLink,
  copyWithContents,
  type FileCopyOptions,
  type KeepOptions,
} from './copy-entry.js';
import { explainingLimits } from './limits.js';
import { replaceUnlessMounted } from './mounted-file.js';
import { unlinkIfAny } from './remove.js';
import { staged } from './temporary.js';

export interface TreeEntry {
  /** The path of the copy. */
  readonly path: string;
  readonly type: FileType;
  /** The path in the source, where the listing has been renamed. */
  readonly source?: string;
}

export function sourceOf({ path, source }: TreeEntry): string {
  return source ?? path;
}

/** A job gets one text for each file. Two paths are joined by this, which no clean path has. */
const PATH_JOINER = '//';

/** A file for the copy job. */
interface FileToCopy extends Named {
  readonly source: string;
}

export function fileToCopy(source: string, target: string): FileToCopy {
  return { source, spelling: source === target ? source : source + PATH_JOINER + target };
}

/** The entry itself, as `''`, and what is selected below it, each directory before its contents. */
export function* listForCopy(root: Place, type: FileType, scope: Scope = { chosen: {} }): Task<TreeEntry[]> {
  const inner = type === 'directory' ? yield* listSelected(root, scope, 'name') : [];
  const entries = [{ path: '', type }, ...inner];
  const special = entries.find((entry) => !['file', 'symlink', 'directory'].includes(entry.type));
  if (special) throw cannotBeCopied(placeIn(root, special.path), special.type);
  return entries;
}

interface CopyJobSpec {
  readonly from: string;
  readonly to: string;
  readonly keep: KeepOptions;
  readonly follow: boolean;
  /** Whether each file takes the place of what is there, in one step. */
  readonly replaces: boolean;
  readonly reportsBytes: boolean;
}

function* copyThenRename(source: Place, temporary: Place, target: Place, options: FileCopyOptions): Task<Stats> {
  const stats = yield* copyFile(source, temporary, options);
  // This is the last chance to stop before the file is in place.
  if (options.reportsBytes) options.onBytes?.(stats.size);
  yield* target.fs.rename(temporary.path, target.path);
  return stats;
}

/** Puts a copy of a file in the place of what is at `target`, in one step unless that is a mount point. */
export function replaceWithCopy(source: Place, target: Place, options: FileCopyOptions): Task<Stats> {
  const replace = staged(target, (temporary) => copyThenRename(source, temporary, target, options));
  // A copy in place cannot be undone, so it is not stopped halfway.
  return replaceUnlessMounted(target, replace, () =>
    copyFileInPlace(source, target, { ...options, onBytes: undefined }),
  );
}

export const COPY_JOB: JobKind<CopyJobSpec, Sized> = {
  name: 'copy',
  create(spec, systems) {
    const { keep, follow, reportsBytes } = spec;
    const from = { fs: systems.from, path: spec.from };
    const to = { fs: systems.to, path: spec.to };
    return {
      ...SIZES,
      isPortable: true,
      isExclusive: true,
      task(paths, _, onBytes) {
        const [sourcePath = '', targetPath = sourcePath] = paths.split(PATH_JOINER);
        const source = placeIn(from, sourcePath);
        const target = placeIn(to, targetPath);
        const options = { keep, follow, onBytes, reportsBytes };
        const work = spec.replaces
          ? replaceWithCopy(source, target, options)
          : undoing(copyFile(source, target, options), () => unlinkIfAny(target));
        return explainingLimits(target, 'file', work);
      },
    };
  },
};

/** One call's copying, which may go on in several parts. */
export class Copier {
  private readonly tally = { phase: 'copy', files: 0, totalFiles: 0, bytes: 0 } satisfies Progress;

  constructor(
    readonly keep: KeepOptions,
    private readonly scope: Scope = { chosen: {} },
    private readonly onProgress?: (progress: Progress) => void,
    /** The bytes that some files get in place of those in the source. */
    readonly contents: ReadonlyMap<TreeEntry, Uint8Array> = new Map(),
  ) {}

  expect(entries: readonly TreeEntry[]): void {
    for (const { type } of entries) if (type !== 'directory') this.tally.totalFiles++;
  }

  private report(files: number, bytes: number): void {
    const { tally } = this;
    this.onProgress?.({ ...tally, files: tally.files + files, bytes: tally.bytes + bytes });
  }

  /** Only what cannot be read is the business of `onError`. */
  private fail(source: Place, error: unknown): void {
    const { onError } = this.scope;
    if (!onError || !isError(error) || !('path' in error) || error.path !== source.path) throw error;
    onError(error);
  }

  /** Copies files by their paths below both places, while `prepare` makes way for them and passes them on. */
  *copyFiles(
    source: Place,
    destination: Place,
    replaces: boolean,
    prepare: (add: (file: FileToCopy) => void) => Task<void>,
  ): Task<void> {
    const from = yield* anchored(source);
    const to = yield* anchored(destination);
    const { signal, chosen } = this.scope;
    const spec = {
      from: from.path,
      to: to.path,
      keep: this.keep,
      follow: chosen.symlinks === 'follow',
      replaces,
      reportsBytes: this.onProgress !== undefined || signal !== undefined,
    };
    let done = { files: 0, bytes: 0 };
    const onProgress = (now: typeof done): void => {
      done = now;
      this.report(now.files, now.bytes);
    };
    const workload = yield* Workload.begin(
      COPY_JOB,
      spec,
      { from: from.fs, to: to.fs },
      { signal, onProgress: this.onProgress && onProgress },
      {
        done: () => undefined,
        failed: (file: FileToCopy, error) => this.fail(placeIn(from, file.source), error),
      },
    );
    yield* workload.run(prepare((file) => workload.add(file)));
    this.tally.files += done.files;
    this.tally.bytes += done.bytes;
  }

  *copyLink(from: Place, to: Place): Task<void> {
    this.scope.signal?.throwIfAborted();
    yield* explainingLimits(to, 'symlink', copyLink(from, to, this.keep));
    this.tally.files++;
    this.report(0, 0);
  }

  private *copyWithContents(from: Place, to: Place, bytes: Uint8Array): Task<void> {
    this.scope.signal?.throwIfAborted();
    yield* explainingLimits(to, 'file', copyWithContents(from, to, bytes, this.keep));
    this.tally.files++;
    this.tally.bytes += bytes.length;
    this.report(0, 0);
  }

  /** Copies a part of the listing of `from`. Its first entry goes to `to`, which is a name that is new. */
  *copyPart(from: Place, to: Place, part: readonly TreeEntry[]): Task<void> {
    const { contents } = this;
    const [first] = part;
    const sourceAt = (entry: TreeEntry): Place => placeIn(from, sourceOf(entry));
    if (
      first?.type === 'file' &&
      !contents.has(first) &&
      !this.onProgress &&
      !this.scope.signal &&
      !this.scope.onError
    ) {
      // One file is not worth a workload.
      const follow = this.scope.chosen.symlinks === 'follow';
      yield* explainingLimits(to, 'file', copyFile(sourceAt(first), to, { keep: this.keep, follow }));
      return;
    }
    const start = first?.path ? first.path.length + 1 : 0;
    const targetOf = ({ path }: TreeEntry): string => path.slice(start);
    const directories = new Map<string, Place>();
    function* prepare(add: (file: FileToCopy) => void): Task<void> {
      for (const entry of part) {
        if (entry.type === 'directory') {
          directories.set(targetOf(entry), sourceAt(entry));
          yield* to.fs.mkdir(placeIn(to, targetOf(entry)).path, 0o700);
        } else if (entry.type === 'file' && !contents.has(entry)) {
          add(fileToCopy(sourceOf(entry), targetOf(entry)));
        }
      }
    }
    yield* this.copyFiles(from, to, false, prepare);
    for (const entry of part) {
      const bytes = contents.get(entry);
      if (bytes) yield* this.copyWithContents(sourceAt(entry), placeIn(to, targetOf(entry)), bytes);
      else if (entry.type === 'symlink') yield* this.copyLink(sourceAt(entry), placeIn(to, targetOf(entry)));
    }
    // Inner ones first: an outer one may come to be closed even to its owner.
    for (const level of byDepth(directories.keys()).reverse()) {
      yield* all(level, (path) => this.finishDirectory(directories.get(path) ?? from, placeIn(to, path)));
    }
  }

  private *finishDirectory(from: Place, to: Place): Task<void> {
    yield* copyAttributes(attributesAt(to), yield* from.fs.stat(from.path), this.keep);
  }
}
