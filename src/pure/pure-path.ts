import { checkArgument, checkOptions, COUNT, FLAG, FUNCTION, TEXT } from '../options.js';
import { type Flavour, NATIVE, POSIX, WINDOWS } from './flavour.js';
import { ancestry, cleaned, confined, parentOf, relativeBetween, segmentsBelow } from './navigation.js';
import { dirnameOf, dotted } from './parts.js';
import { PathNaming } from './path-naming.js';
import { joinParts, type PathLike, pathText } from './text.js';

/**
 * Options of {@link PurePath.relocate}.
 *
 * @category Options
 */
export interface RelocateOptions {
  /** The new extension; the dot is optional. Default: the old one. */
  ext?: string;
  /** Gets the relative path without its extension, and returns the one to use. */
  rename?: (relative: string) => PathLike;
}

/**
 * An immutable path that works on its text alone and never touches the disk. `Path.posix.of` and `Path.win32.of` make
 * one of either flavour on any operating system.
 *
 * @category Paths
 */
export class PurePath extends PathNaming {
  /**
   * A path in this operating system's flavour, from parts that are joined as by {@link PurePath.join}.
   *
   * @example
   * PurePath.of('a', 'b'); // => Path(a/b)
   * @category Creating
   */
  static of(first: PathLike, ...rest: PathLike[]): PurePath {
    return new PurePath(joinParts(NATIVE, pathText(NATIVE, first), rest));
  }

  /** @internal */
  protected get flavour(): Flavour {
    return NATIVE;
  }

  /**
   * Appends parts. An absolute part starts afresh, and a leading `..` takes a segment away.
   * For names that you do not trust, use {@link safeJoin}.
   *
   * @example
   * Path.of('/usr/bin').join('../lib', 'a.so'); // => Path(/usr/lib/a.so)
   * @category Navigating
   */
  join(...parts: PathLike[]): this {
    return this.derive(joinParts(this.flavour, this.path, parts));
  }

  /**
   * Appends parts and makes sure that the result is inside this path. Works on the text alone;
   * `Path#contains` with `real` also sees links.
   *
   * @throws {@link PathError} `ERR_PATH_ESCAPES`; on Windows also for device names such as `NUL`.
   * @example
   * Path.of('uploads').safeJoin('a/../b.png'); // => Path(uploads/b.png)
   * @category Navigating
   */
  safeJoin(...parts: PathLike[]): this {
    return this.join(confined(this.flavour, this.path, joinParts(this.flavour, this.path, parts)));
  }

  /**
   * The directory above: the same as `join('..')`.
   *
   * @example
   * Path.of('a/b').parent; // => Path(a)
   * Path.of('.').parent; // => Path(..)
   * @category Navigating
   */
  get parent(): this {
    return this.derive(parentOf(this.flavour, this.path));
  }

  /**
   * The path without its last segment. Unlike {@link parent}, it gives `.` and `..` no meaning.
   *
   * @example
   * Path.of('a/..').dirname; // => Path(a)
   * @category Navigating
   */
  get dirname(): this {
    return this.up(1);
  }

  /**
   * {@link dirname}, taken `levels` times.
   *
   * @example
   * Path.of('/a/b/c').up(2); // => Path(/a)
   * @category Navigating
   */
  up(levels = 1): this {
    checkArgument('the number of levels', levels, COUNT, this.path);
    let text = this.path;
    for (let left = Math.min(levels, text.length); left > 0; left--) text = dirnameOf(this.flavour, text);
    return this.derive(text);
  }

  /**
   * The shortest text for the same place, if no links are involved. `keepDotDot` is right with links too.
   *
   * @example
   * Path.of('a//b/../c/.').clean(); // => Path(a/c)
   * @category Navigating
   */
  clean(options: { keepDotDot?: boolean } = {}): this {
    checkOptions(options, { keepDotDot: FLAG }, this.path);
    return this.derive(cleaned(this.flavour, this.path, options.keepDotDot));
  }

  /**
   * The path that leads from `base` to this one. Works on the text alone, so it does not see symbolic links.
   *
   * @throws {@link PathError} if only one of the two is absolute; call `resolve()` first.
   * @example
   * Path.of('/usr/local/bin').relativeTo('/usr/bin'); // => Path(../local/bin)
   * @category Navigating
   */
  relativeTo(base: PathLike): this {
    return this.derive(relativeBetween(this.flavour, this.textOf(base), this.path));
  }

  /**
   * This path, then each shorter one.
   *
   * @example
   * Path.of('/a/b').ascend(); // => [Path(/a/b), Path(/a), Path(/)]
   * @category Navigating
   */
  ascend(): this[] {
    return ancestry(this.flavour, this.path).map((text) => this.derive(text));
  }

  /**
   * {@link ascend} in reverse.
   *
   * @example
   * Path.of('a/b').descend(); // => [Path(a), Path(a/b)]
   * @category Navigating
   */
  descend(): this[] {
    return this.ascend().reverse();
  }

  /**
   * The path that stands below `to` as this one stands below `from`.
   *
   * @throws {@link PathError} if this path is not inside `from`.
   * @example
   * Path.of('site/blog/a.md').relocate('site', 'dist', { ext: 'html' }); // => Path(dist/blog/a.html)
   * @category Navigating
   */
  relocate(from: PathLike, to: PathLike, options: RelocateOptions = {}): this {
    checkOptions(options, { ext: TEXT, rename: FUNCTION }, this.path);
    const relative = this.derive(confined(this.flavour, this.textOf(from), this.path));
    const bare = relative.withoutExt().path;
    const name = this.textOf(options.rename ? options.rename(bare) : bare) + dotted(options.ext ?? relative.ext);
    return this.derive(this.textOf(to)).join(name);
  }

  /**
   * Whether this is `directory` or below it, after both texts are cleaned. False if only one is absolute.
   *
   * @example
   * Path.of('/a/b/c').isInside('/a/b'); // => true
   * Path.of('/a/b/../c').isInside('/a/b'); // => false
   * @category Comparing
   */
  isInside(directory: PathLike): boolean {
    return segmentsBelow(this.flavour, this.textOf(directory), this.path) !== undefined;
  }
}

/**
 * Makes paths of one flavour.
 *
 * @category Paths
 */
export interface PurePathFactory {
  /** A path from parts that are joined as by {@link PurePath.join}. */
  of(first: PathLike, ...rest: PathLike[]): PurePath;
}

function factoryFor(flavour: Flavour): PurePathFactory {
  class FlavouredPath extends PurePath {
    protected override get flavour(): Flavour {
      return flavour;
    }
  }
  return Object.freeze<PurePathFactory>({
    of: (first, ...rest) => new FlavouredPath(joinParts(flavour, pathText(flavour, first), rest)),
  });
}

export const posixPaths: PurePathFactory = factoryFor(POSIX);
export const windowsPaths: PurePathFactory = factoryFor(WINDOWS);
