import { backUp } from '../../files/backup.js';
import { copy, COPY_RULES, type CopyOptions, install } from '../../files/copy.js';
import { move } from '../../files/move.js';
import { rename } from '../../files/rename.js';
import { TRANSFER_RULES, type TransferOptions } from '../../files/transfer.js';
import { sameFileSystem } from '../../io/place.js';
import { resolved } from '../../io/resolve.js';
import type { Task } from '../../io/task.js';
import { checkOptions, FLAG, MODE } from '../../options.js';
import { textOf } from '../../pure/derive.js';
import { NATIVE } from '../../pure/flavour.js';
import { basenameOf, isDots } from '../../pure/parts.js';
import type { PathLike } from '../../pure/text.js';
import type { Path } from '../path.js';
import { argumentAt, argumentPath, asPath, at, giving, type Tasks } from './operation.js';

function sameNameIn(directory: PathLike, path: Path): Path {
  const name = isDots(path.basename) ? basenameOf(NATIVE, resolved(path.path)) : path.basename;
  return argumentPath(path, directory).join(`./${name}`);
}

function copyTo(path: Path, destination: PathLike, options: CopyOptions | undefined): Task<Path> {
  const checked = checkOptions(options, COPY_RULES, path.path);
  return giving(argumentPath(path, destination), copy(at(path), argumentAt(path, destination), checked));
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
  symlinkTo: (path, target) => giving(path, at(path).fs.symlink(textOf(path, target), path.path)),
  hardlinkTo: (path, target) =>
    giving(path, sameFileSystem(at(path), argumentAt(path, target)).link(textOf(path, target), path.path)),
} satisfies Partial<Tasks>;
