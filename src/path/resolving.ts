import { contains, expanded, longPath, realpathAllowingMissing, resolved, shortPath } from '../files/resolve.js';
import { checkOptions, FLAG } from '../options.js';
import type { PathLike } from '../pure/text.js';
import { DiskPath } from './disk-path.js';

/** From a text to the place that it means. */
export abstract class Resolving extends DiskPath {
  /**
   * The absolute, clean path, starting from `base` or the working directory. It does not look at links.
   *
   * @example
   * Path.of('../b').resolve('/a/c'); // => Path(/a/b)
   * @category Resolving
   */
  resolve(base: PathLike = '.'): this {
    return this.derive(resolved(this.path, this.textOf(base)));
  }

  /**
   * {@link resolve}, with a leading `~` or `~user` taken as a home directory.
   *
   * @example
   * Path.of('~/notes').expand().equals(Path.home().join('notes')); // => true
   * @category Resolving
   */
  expand(base: PathLike = '.'): this {
    return this.runForPath(expanded(this.path, this.textOf(base)));
  }

  /**
   * The absolute path without any link. With `allowMissing`, what does not exist yet is kept as it is written.
   *
   * @example
   * Path.of('latest').realpath().basename; // => 'notes.txt'
   * @category Resolving
   */
  realpath(options: { allowMissing?: boolean } = {}): this {
    checkOptions(options, { allowMissing: FLAG }, this.path);
    return this.runForPath(
      options.allowMissing ? realpathAllowingMissing(this.place) : this.place.fs.realpath(this.path),
    );
  }

  /**
   * A link's text, which is relative to the link's own directory unless it is absolute.
   *
   * @example
   * Path.of('latest').readlink(); // => Path(notes.txt)
   * @category Resolving
   */
  readlink(): this {
    return this.runForPath(this.place.fs.readlink(this.path));
  }

  /**
   * Whether `other` is this directory or below it, once both are resolved. With `real`, links are followed first.
   *
   * @example
   * Path.of('site').contains('site/blog/new.md', { real: true }); // => true
   * @category Resolving
   */
  contains(other: PathLike, options: { real?: boolean } = {}): boolean {
    checkOptions(options, { real: FLAG }, this.path);
    return this.run(contains(this.place, this.placeOf(other), options.real ?? false));
  }

  /**
   * On Windows, the real path with 8.3 names such as `PROGRA~1` written out. Elsewhere the path itself.
   *
   * @example
   * Path.of('notes.txt').longPath().basename; // => 'notes.txt'
   * @category Resolving
   */
  longPath(): this {
    return this.runForPath(longPath(this.place));
  }

  /**
   * On Windows, the real path in 8.3 names, where the volume keeps them. Elsewhere the path itself.
   *
   * @example
   * Path.of('notes.txt').shortPath().basename; // => 'notes.txt'
   * @category Resolving
   */
  shortPath(): this {
    return this.runForPath(shortPath(this.place));
  }
}
