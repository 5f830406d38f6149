import { backUp } from '../../files/backup.js';
import type { EntryCallback } from '../../files/copy-changes.js';
import { AS_COPY, copy, type CopySettings, install } from '../../files/copy.js';
import { move } from '../../files/move.js';
import { rename } from '../../files/rename.js';
import { makeSymlink, SYMLINK_RULES } from '../../files/symlink.js';
import { TRANSFER_RULES, type TransferOptions } from '../../files/transfer.js';
import { sameFileSystem } from '../../io/place.js';
import { resolved } from '../../io/resolve.js';
import type { Task } from '../../io/task.js';
import { checkOptions, either, FLAG, FUNCTION, MODE, type Rules } from '../../options.js';
import { derive, textOf } from '../../pure/derive.js';
import { NATIVE } from '../../pure/flavour.js';
import { basenameOf, isDots } from '../../pure/parts.js';
import type { PathLike } from '../../pure/text.js';
import { scopeOf } from '../../select/normal-form.js';
import { TREE_RULES, type TreeOptions } from '../../select/options.js';
import { conditionsOf } from '../../select/conditions.js';
import type { Progress } from '../../threads/progress.js';
import type { Path } from '../path.js';
import { argumentAt, argumentPath, asPath, at, giving, type Tasks } from './operation.js';

/**
 * Options of the methods that copy. The selection applies to what is below a directory.
 *
 * @category Options
 */
export interface CopyOptions extends TreeOptions, Omit<TransferOptions, 'overwrite'> {
  /**
   * Merge a tree into the one that is there, and replace files. A function decides for each file that exists, and `false`
   * skips it; under `async` it may return a promise. A file and a directory never replace each other. Default: `false`.
   */
  overwrite?: boolean | ((from: Path, to: Path) => boolean | Promise<boolean>) | undefined;
  /** If the source itself is a link, copy what it leads to. For links within a tree, see `symlinks`. Default: `false`. */
  followSymlinks?: boolean | undefined;
  /** With `false`, the copies have the present time. Default: `true`. */
  preserveTimes?: boolean | undefined;
  /**
   * Gives the relative path of the copy, for each entry of a tree that is no directory. It gets the entry's relative
   * path, with `/`, and the entry in the source. Under `async` it may return a promise.
   */
  rename?: ((path: string, file: Path) => string | Promise<string>) | undefined;
  /**
   * Gives the contents of the copy, for each file, or `undefined` to copy it as it is. It gets what `rename` gets, and
   * under `async` may return a promise. All results are held in memory until the first is written.
   */
  transform?:
    | ((path: string, file: Path) => string | Uint8Array | undefined | Promise<string | Uint8Array | undefined>)
    | undefined;
  /** Called on the calling thread, about once for each file. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

const COPY_RULES: Rules<CopyOptions> = {
  ...TREE_RULES,
  overwrite: either(FLAG, FUNCTION),
  parents: FLAG,
  followSymlinks: FLAG,
  preserveTimes: FLAG,
  rename: FUNCTION,
  transform: FUNCTION,
  onProgress: FUNCTION,
};

/** The path in `directory` with the name of `path`. For `.` and `..` that is the name of the directory they mean. */
function sameNameIn(directory: PathLike, path: Path): Path {
  const name = isDots(path.basename) ? basenameOf(NATIVE, resolved(path.path)) : path.basename;
  return argumentPath(path, directory).join(`./${name}`);
}

/** The copy works on places, and the user's function takes paths. */
function overwriteOnPlaces(overwrite: CopyOptions['overwrite'], source: Path, copy: Path): CopySettings['overwrite'] {
  if (typeof overwrite !== 'function') return overwrite ?? false;
  return (from, to) => overwrite(derive(source, from.path), derive(copy, to.path));
}

function callbackOnPlaces(
  callback: ((relative: string, file: Path) => unknown) | undefined,
  source: Path,
): EntryCallback | undefined {
  if (!callback) return undefined;
  return (relative, file) => callback(relative, derive(source, file.path));
}

function* copyTo(path: Path, destination: PathLike, options: CopyOptions | undefined): Task<Path> {
  const checked = checkOptions(options, COPY_RULES, path.path);
  const { parents = false, followSymlinks, preserveTimes = true, onProgress } = checked;
  const result = argumentPath(path, destination);
  const scope = yield* scopeOf(checked, at(path), argumentAt(path, destination));
  // A bad pattern is refused here, before any change and also when the source is a single file.
  conditionsOf(scope.chosen, path.path);
  const settings: CopySettings = {
    overwrite: overwriteOnPlaces(checked.overwrite, path, result),
    parents,
    followsSource: followSymlinks ?? checked.symlinks === 'follow',
    keep: { ...AS_COPY, times: preserveTimes },
    scope,
    rename: callbackOnPlaces(checked.rename, path),
    transform: callbackOnPlaces(checked.transform, path),
    onProgress,
  };
  return yield* giving(result, copy(at(path), argumentAt(path, destination), settings));
}

function moveTo(path: Path, destination: PathLike, options: TransferOptions | undefined): Task<Path> {
  const checked = checkOptions(options, TRANSFER_RULES, path.path);
  return giving(argumentPath(path, destination), move(at(path), argumentAt(path, destination), checked));
}

/** Copying, moving and linking. Nothing appears under its new name before it is whole. */
export const transferring = {
  copyTo,
  copyInto: (path, directory, options) => copyTo(path, sameNameIn(directory, path), options),
  moveTo,
  moveInto: (path, directory, options) => moveTo(path, sameNameIn(directory, path), options),
  renameTo(path, destination, options) {
    const { overwrite = true } = checkOptions(options, { overwrite: FLAG }, path.path);
    return giving(argumentPath(path, destination), rename(at(path), argumentAt(path, destination), overwrite));
  },
  installTo(path, destination, options) {
    const { mode = 0o755 } = checkOptions(options, { mode: MODE }, path.path);
    return giving(argumentPath(path, destination), install(at(path), argumentAt(path, destination), mode));
  },
  backup(path, options) {
    const { numbered = false } = checkOptions(options, { numbered: FLAG }, path.path);
    return asPath(path, backUp(at(path), numbered));
  },
  symlinkTo(path, target, options) {
    const checked = checkOptions(options, SYMLINK_RULES, path.path);
    const targetPlace = { fs: argumentAt(path, target).fs, path: textOf(path, target) };
    return giving(path, makeSymlink(at(path), targetPlace, checked));
  },
  hardlinkTo(path, target) {
    const fs = sameFileSystem(at(path), argumentAt(path, target));
    return giving(path, fs.link(textOf(path, target), path.path));
  },
} satisfies Partial<Tasks>;
