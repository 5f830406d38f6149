import { changeDirectory, withinDirectory } from '../files/open.js';
import { emptyDirectory, entryAt, remove } from '../files/remove.js';
import { checkArgument, checkOptions, FUNCTION, MODE } from '../options.js';
import { Writing } from './writing.js';

/** Making, entering and removing directories, and removing anything. */
export abstract class Directories extends Writing {
  /**
   * Makes this one directory, which must be new. The umask applies to `mode`.
   *
   * @example
   * Path.of('out').mkdir().isDirectory(); // => true
   * @category Directories
   */
  mkdir(options: { mode?: number } = {}): this {
    checkOptions(options, { mode: MODE }, this.path);
    return this.change(this.place.fs.mkdir(this.path, options.mode));
  }

  /**
   * Makes this directory and those above it, as far as they are missing.
   *
   * @example
   * Path.of('out/a/b').mkpath().isDirectory(); // => true
   * @category Directories
   */
  mkpath(options: { mode?: number } = {}): this {
    checkOptions(options, { mode: MODE }, this.path);
    return this.change(this.place.fs.mkpath(this.path, options.mode));
  }

  /**
   * Removes all that is in this directory, or makes the directory.
   *
   * @throws {@link PathError} `ERR_PROTECTED_PATH` for a file system's root.
   * @example
   * Path.of('site').emptyDir().children(); // => []
   * @category Directories
   */
  emptyDir(): this {
    return this.change(emptyDirectory(this.place));
  }

  /**
   * Removes this directory, which must be empty.
   *
   * @example
   * Path.of('out').mkdir().rmdir().exists(); // => false
   * @category Directories
   */
  rmdir(): this {
    return this.change(this.place.fs.rmdir(this.path));
  }

  /**
   * Calls `use` with this as the working directory, and goes back when it returns, throws or its promise settles.
   * The working directory belongs to the whole process, so other work that is under way sees it too.
   *
   * @example
   * Path.of('site').chdir(() => Path.of('index.md').exists()); // => true
   * @category Directories
   */
  chdir<Result>(use: (directory: this) => Result): Result;
  /**
   * Makes this the working directory for good.
   *
   * @category Directories
   */
  chdir(): this;
  chdir(use?: (directory: this) => unknown): unknown {
    if (use === undefined) return this.change(changeDirectory(this.place));
    checkArgument('the callback', use, FUNCTION, this.path);
    return this.run(withinDirectory(this.place, (text) => use(this.derive(text))));
  }

  /**
   * Removes this file or link, which must exist.
   *
   * @example
   * Path.of('notes.txt').unlink().exists(); // => false
   * @category Removing
   */
  unlink(): this {
    return this.change(this.place.fs.unlink(entryAt(this.place).path));
  }

  /**
   * Removes whatever is here, as `rm -rf` does. It never follows a link, not even as `link/`.
   *
   * @throws {@link PathError} `ERR_PROTECTED_PATH` for a file system's root, and for a path that ends in `.` or `..`.
   * @example
   * Path.of('site').remove().exists(); // => false
   * @category Removing
   */
  remove(): this {
    return this.change(remove(this.place));
  }
}
