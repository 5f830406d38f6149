import {
  backUp,
  copy,
  COPY_RULES,
  type CopyOptions,
  install,
  TRANSFER_RULES,
  type TransferOptions,
} from '../files/copy.js';
import { move } from '../files/move.js';
import { resolved } from '../files/resolve.js';
import { sameFileSystem } from '../io/place.js';
import { checkOptions, FLAG, MODE } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { basenameOf, isDots } from '../pure/parts.js';
import type { PathLike } from '../pure/text.js';
import { Directories } from './directories.js';

/** The name under which a path goes into a directory. */
function ownName(path: string): string {
  const name = basenameOf(NATIVE, path);
  return isDots(name) ? basenameOf(NATIVE, resolved(path)) : name;
}

/** Copying, moving and linking. Nothing appears under its new name before it is whole. */
export abstract class Transferring extends Directories {
  /**
   * Copies this file, link or tree to exactly `destination`, with permissions and times, and returns that path.
   * With `overwrite`, a tree is merged into the one that is there.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`; `ERR_PATHS_OVERLAP` if one of the two holds the other.
   * @example
   * Path.of('site').copyTo('copy').join('index.md').exists(); // => true
   * @category Copying and moving
   */
  copyTo(destination: PathLike, options: CopyOptions = {}): this {
    checkOptions(options, COPY_RULES, this.path);
    return this.change(copy(this.place, this.placeOf(destination), options), this.pathOf(destination));
  }

  /**
   * {@link copyTo} the same name in `directory`.
   *
   * @example
   * Path.of('notes.txt').copyInto('site'); // => Path(site/notes.txt)
   * @category Copying and moving
   */
  copyInto(directory: PathLike, options: CopyOptions = {}): this {
    return this.copyTo(this.pathOf(directory).join(`./${ownName(this.path)}`), options);
  }

  /**
   * Moves this to exactly `destination`, and returns that path. Across devices the original goes only when the copy is
   * whole. With `overwrite`, a tree replaces the one that is there.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`; `ERR_PATHS_OVERLAP` if one of the two holds the other.
   * @example
   * Path.of('notes.txt').moveTo('old/notes.txt', { parents: true }); // => Path(old/notes.txt)
   * @category Copying and moving
   */
  moveTo(destination: PathLike, options: TransferOptions = {}): this {
    checkOptions(options, TRANSFER_RULES, this.path);
    return this.change(move(this.place, this.placeOf(destination), options), this.pathOf(destination));
  }

  /**
   * {@link moveTo} the same name in `directory`.
   *
   * @example
   * Path.of('notes.txt').moveInto('site'); // => Path(site/notes.txt)
   * @category Copying and moving
   */
  moveInto(directory: PathLike, options: TransferOptions = {}): this {
    return this.moveTo(this.pathOf(directory).join(`./${ownName(this.path)}`), options);
  }

  /**
   * The system's `rename`: one atomic step, on one device only, and it **replaces** a file at `destination`.
   * {@link moveTo} is the careful way.
   *
   * @example
   * Path.of('notes.txt').renameTo('draft.txt'); // => Path(draft.txt)
   * @category Copying and moving
   */
  renameTo(destination: PathLike): this {
    const to = this.placeOf(destination);
    return this.change(sameFileSystem(this.place, to).rename(this.path, to.path), this.pathOf(destination));
  }

  /**
   * Copies this file to `destination` as `install -D` does: it makes the directories, replaces what is there in one step,
   * and sets `mode`, by default 0o755.
   *
   * @example
   * Path.of('notes.txt').installTo('bin/notes', { mode: 0o700 }).mode().toString(8); // => '700'
   * @category Copying and moving
   */
  installTo(destination: PathLike, options: { mode?: number } = {}): this {
    checkOptions(options, { mode: MODE }, this.path);
    return this.change(install(this.place, this.placeOf(destination), options.mode ?? 0o755), this.pathOf(destination));
  }

  /**
   * Copies this file or tree to a free name beside it, and returns that. An older backup is never overwritten.
   *
   * @example
   * Path.of('notes.txt').backup(); // => Path(notes.txt.bak)
   * Path.of('notes.txt').backup({ numbered: true }); // => Path(notes (1).txt)
   * @category Copying and moving
   */
  backup(options: { numbered?: boolean } = {}): this {
    checkOptions(options, { numbered: FLAG }, this.path);
    return this.runForPath(backUp(this.place, options.numbered ?? false));
  }

  /**
   * Makes this path a symbolic link. A relative `target` starts from the link's directory, and need not exist.
   *
   * @example
   * Path.of('site/home.md').symlinkTo('index.md').isFile(); // => true
   * @category Links
   */
  symlinkTo(target: PathLike): this {
    return this.change(this.place.fs.symlink(this.textOf(target), this.path));
  }

  /**
   * Makes this path a second name of the file `target`.
   *
   * @example
   * Path.of('twin').hardlinkTo('notes.txt').isSameFile('notes.txt'); // => true
   * @category Links
   */
  hardlinkTo(target: PathLike): this {
    return this.change(sameFileSystem(this.place, this.placeOf(target)).link(this.textOf(target), this.path));
  }
}
