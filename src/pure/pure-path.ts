import { limitArguments, refuseSurplus } from '../arguments.js';
import { printable } from '../errors.js';
import {
  checkArgument,
  checkOptions,
  COUNT,
  either,
  FLAG,
  FUNCTION,
  NUMBER,
  optional,
  PATH,
  PATTERN,
  TEXT,
} from '../options.js';
import { derive, FLAVOUR, textOf } from './derive.js';
import { type Flavour, NATIVE, POSIX, WINDOWS } from './flavour.js';
import {
  ancestry,
  cleaned,
  comparePaths,
  confined,
  fromSegments,
  listedChildOf,
  parentOf,
  relativeBetween,
  segmentsBelow,
} from './navigation.js';
import {
  anchorOf,
  basenameOf,
  dirnameOf,
  dotted,
  driveOf,
  extensionOf,
  extensionsOf,
  isAbsolute,
  isDots,
  isRoot,
  renamed,
  segmentsOf,
  stemOf,
  undecoratedName,
  withoutTrailingSeparators,
} from './parts.js';
import {
  IS_PATH,
  joinParts,
  matchesPattern,
  type PathLike,
  pathText,
  quoteForShell,
  urlOf,
  withSlashes,
} from './text.js';

/**
 * Options of {@link PurePath.relocate}.
 *
 * @category Options
 */
export interface RelocateOptions {
  /** The new extension; the dot is optional. Default: the old one. */
  ext?: string | undefined;
  /** Gets the relative path without its extension, and returns the one to use. */
  rename?: ((relative: string) => PathLike) | undefined;
}

/**
 * An immutable path that works on its text alone and never touches the disk. `Path.posix.of` and `Path.win32.of` make
 * one of either flavour on any operating system.
 *
 * @category Paths
 */
export class PurePath {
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

  /**
   * The text, exactly as it was given.
   *
   * @example
   * Path.of('a//b/').path; // => 'a//b/'
   * @category Parts
   */
  declare readonly path: string;

  /** @hidden */
  constructor(text: string, ...surplus: never[]) {
    refuseSurplus('the constructor', surplus, 0);
    this.path = textOf(this, text);
    Object.freeze(this);
  }

  /** @hidden */
  get [IS_PATH](): true {
    return true;
  }

  /** @internal */
  get [FLAVOUR](): Flavour {
    return NATIVE;
  }

  /**
   * Whether the two texts are the same. Windows paths ignore letter case and the kind of separator.
   *
   * @example
   * Path.of('a/b').equals('a/b'); // => true
   * Path.of('a/b').equals('a/./b'); // => false
   * @category Comparing
   */
  equals(other: PathLike): boolean {
    return this[FLAVOUR].fold(this.path) === this[FLAVOUR].fold(textOf(this, other));
  }

  /**
   * -1, 0 or 1, by UTF-8 bytes. The separator sorts first, so a directory stays next to what it holds.
   *
   * @example
   * Path.of('a/b').compare('a.txt'); // => -1
   * @category Comparing
   */
  compare(other: PathLike): number {
    return comparePaths(this[FLAVOUR], this.path, textOf(this, other));
  }

  /**
   * Whether a minimatch glob matches the whole text, or a RegExp any of it.
   *
   * @example
   * Path.of('src/a.ts').matches('src/*.{js,ts}'); // => true
   * @category Comparing
   */
  matches(
    pattern: string | RegExp,
    options?: {
      /** Let wildcards match names that start with a dot. Default: `false`. */
      dot?: boolean | undefined;
    },
  ): boolean {
    const { dot } = checkOptions(options, { dot: FLAG }, this.path);
    return matchesPattern(this[FLAVOUR], this.path, pattern, dot);
  }

  /**
   * The text.
   *
   * @example
   * `in ${Path.of('a/b')}`; // => 'in a/b'
   * @category Converting
   */
  toString(): string {
    return this.path;
  }

  /**
   * The text, so that a path is a string in JSON.
   *
   * @example
   * JSON.stringify([Path.of('a/b')]); // => '["a/b"]'
   * @category Converting
   */
  toJSON(): string {
    return this.path;
  }

  /**
   * The text with `/` as its separator.
   *
   * @example
   * Path.win32.of('C:\\a\\b').toPosix(); // => 'C:/a/b'
   * @category Converting
   */
  toPosix(): string {
    return withSlashes(this[FLAVOUR], this.path);
  }

  /**
   * A `file:` URL. A relative path starts from the working directory.
   *
   * @example
   * Path.of('/a b').toURL().href; // => 'file:///a%20b'
   * @category Converting
   */
  toURL(): URL {
    return urlOf(this[FLAVOUR], this.path);
  }

  /**
   * The text as one word for a POSIX shell. It is not for `cmd.exe`, and a leading `-` still looks like a flag.
   *
   * @example
   * Path.of('my file').shellQuote(); // => "'my file'"
   * @category Converting
   */
  shellQuote(): string {
    return quoteForShell(this.path);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Path(${printable(this.path)})`;
  }

  // The parts of a path, and questions about its form.

  /**
   * The last segment. A trailing separator does not count.
   *
   * @example
   * Path.of('/a/b.tar.gz').basename; // => 'b.tar.gz'
   * @category Parts
   */
  get basename(): string {
    return basenameOf(this[FLAVOUR], this.path);
  }

  /**
   * The last segment without its extension.
   *
   * @example
   * Path.of('/a/b.tar.gz').stem; // => 'b.tar'
   * @category Parts
   */
  get stem(): string {
    return stemOf(this.basename);
  }

  /**
   * The last extension, with its dot. The leading dot of a dotfile starts none.
   *
   * @example
   * Path.of('b.tar.gz').ext; // => '.gz'
   * Path.of('.env').ext; // => ''
   * @category Parts
   */
  get ext(): string {
    return extensionOf(this.basename);
  }

  /**
   * All extensions, each with its dot.
   *
   * @example
   * Path.of('b.tar.gz').exts; // => ['.tar', '.gz']
   * @category Parts
   */
  get exts(): string[] {
    return extensionsOf(this.basename);
  }

  /**
   * The names between the separators, without the root or drive.
   *
   * @example
   * Path.of('/usr//bin/').segments; // => ['usr', 'bin']
   * @category Parts
   */
  get segments(): string[] {
    return segmentsOf(this[FLAVOUR], this.path);
  }

  /**
   * The root that an absolute path starts from; `undefined` for a relative one.
   *
   * @example
   * Path.of('/usr/bin').root; // => Path(/)
   * @category Parts
   */
  get root(): this | undefined {
    return this.isAbsolute() ? derive(this, anchorOf(this[FLAVOUR], this.path)) : undefined;
  }

  /**
   * The drive or network share of a Windows path; otherwise empty.
   *
   * @example
   * Path.win32.of('D:\\data').drive; // => 'D:'
   * @category Parts
   */
  get drive(): string {
    return driveOf(this[FLAVOUR], this.path);
  }

  /**
   * 0 for drive `A:`, 1 for `B:` and so on; `undefined` without a drive letter.
   *
   * @example
   * Path.win32.of('D:\\data').driveNumber; // => 3
   * @category Parts
   */
  get driveNumber(): number | undefined {
    const letter = /([a-z]):$/i.exec(this.drive)?.[1];
    return letter === undefined ? undefined : parseInt(letter, 36) - 10;
  }

  /**
   * A relative path of some of the {@link segments}, counted as `Array#slice` does; `.` if there are none.
   *
   * @example
   * Path.of('/usr/local/bin').slice(-2); // => Path(local/bin)
   * @category Parts
   */
  slice(from?: number, to?: number): this {
    for (const index of [from, to]) checkArgument('an index', index, optional(NUMBER), this.path);
    return derive(this, fromSegments(this[FLAVOUR], this.segments.slice(from, to)));
  }

  /**
   * Whether the path starts from a root. On Windows `\dir` does and `C:dir` does not.
   *
   * @example
   * Path.of('/usr').isAbsolute(); // => true
   * @category Parts
   */
  isAbsolute(): boolean {
    return isAbsolute(this[FLAVOUR], this.path);
  }

  /**
   * The opposite of {@link isAbsolute}.
   *
   * @example
   * Path.of('usr').isRelative(); // => true
   * @category Parts
   */
  isRelative(): boolean {
    return !this.isAbsolute();
  }

  /**
   * Whether the text is a root and nothing more. `/usr/..` is not.
   *
   * @example
   * Path.of('/').isRoot(); // => true
   * @category Parts
   */
  isRoot(): boolean {
    return isRoot(this[FLAVOUR], this.path);
  }

  /**
   * Whether this is a Windows path on a network share.
   *
   * @example
   * Path.win32.of('//server/share/a').isUnc(); // => true
   * @category Parts
   */
  isUnc(): boolean {
    return /^\\\\(?![?.]\\(?!unc\\))/.test(this[FLAVOUR].fold(this.drive));
  }

  /**
   * Whether the last segment is a dotfile's name. The hidden attribute of Windows is not consulted.
   *
   * @example
   * Path.of('app/.env').isHidden(); // => true
   * @category Parts
   */
  isHidden(): boolean {
    return this.basename.startsWith('.') && !isDots(this.basename);
  }

  // Paths that differ from this one in a part.

  /**
   * The path with another last segment.
   *
   * @throws {@link PathError} if the path ends in no name (`/`, `..`), or the new one is not a single name.
   * @example
   * Path.of('a/b.txt').withName('c.md'); // => Path(a/c.md)
   * @category Naming
   */
  withName(name: string): this {
    return withChangedName(this, name, () => name);
  }

  /**
   * The path with another {@link PurePath.stem | stem}.
   *
   * @example
   * Path.of('a/b.txt').withStem('c'); // => Path(a/c.txt)
   * @category Naming
   */
  withStem(stem: string): this {
    return withChangedName(this, stem, (name) => stem + extensionOf(name));
  }

  /**
   * The path with `ext` in place of its last extension. The dot is optional.
   *
   * @example
   * Path.of('a/b.md').withExt('html'); // => Path(a/b.html)
   * @category Naming
   */
  withExt(ext: string): this {
    return withChangedName(this, ext, (name) => stemOf(name) + dotted(ext));
  }

  /**
   * The path with one more extension. The dot is optional.
   *
   * @example
   * Path.of('b.tar').addExt('gz'); // => Path(b.tar.gz)
   * @category Naming
   */
  addExt(ext: string): this {
    return withChangedName(this, ext, (name) => name + dotted(ext));
  }

  /**
   * The path without its last extension.
   *
   * @example
   * Path.of('b.tar.gz').withoutExt(); // => Path(b.tar)
   * @category Naming
   */
  withoutExt(): this {
    return this.ext === '' ? derive(this, this.path) : this.withExt('');
  }

  /**
   * The path with any of its directory, stem and extension replaced.
   *
   * @example
   * Path.of('src/a.ts').with({ dir: 'out', ext: 'js' }); // => Path(out/a.js)
   * @category Naming
   */
  with(parts: { dir?: PathLike | undefined; stem?: string | undefined; ext?: string | undefined }): this {
    checkOptions(parts, { dir: PATH, stem: TEXT, ext: TEXT }, this.path);
    const named = this.withName((parts.stem ?? this.stem) + dotted(parts.ext ?? this.ext));
    if (parts.dir === undefined) return named;
    return derive(this, listedChildOf(this[FLAVOUR], textOf(this, parts.dir), named.basename));
  }

  /**
   * The path after `String#replace` on its text.
   *
   * @example
   * Path.of('src/a.ts').replace(/^src/, 'test'); // => Path(test/a.ts)
   * @category Naming
   */
  replace(pattern: string | RegExp, by: string | ((match: string, ...groups: string[]) => string)): this {
    checkArgument('the pattern', pattern, PATTERN, this.path);
    checkArgument('the replacement', by, either(TEXT, FUNCTION), this.path);
    // The compiler picks an overload of `replace` only for one type at a time.
    const text = typeof by === 'string' ? this.path.replace(pattern, by) : this.path.replace(pattern, by);
    return derive(this, textOf(this, text));
  }

  /**
   * The path without separators at its end. A root stays a root.
   *
   * @example
   * Path.of('a/b/').withoutTrailingSlash(); // => Path(a/b)
   * @category Naming
   */
  withoutTrailingSlash(): this {
    return derive(this, withoutTrailingSeparators(this[FLAVOUR], this.path));
  }

  /**
   * The path without the number in brackets that Windows adds to the names of cached files.
   *
   * @example
   * Path.of('File[5].txt').undecorate(); // => Path(File.txt)
   * @category Naming
   */
  undecorate(): this {
    const name = undecoratedName(this.basename);
    return name === this.basename ? derive(this, this.path) : this.withName(name);
  }

  // Navigating.

  /**
   * Appends parts. An absolute part starts afresh, and a leading `..` takes a segment away.
   * For names that you do not trust, use {@link safeJoin}.
   *
   * @example
   * Path.of('/usr/bin').join('../lib', 'a.so'); // => Path(/usr/lib/a.so)
   * @category Navigating
   */
  join(...parts: PathLike[]): this {
    return derive(this, joinParts(this[FLAVOUR], this.path, parts));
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
    return this.join(confined(this[FLAVOUR], this.path, joinParts(this[FLAVOUR], this.path, parts)));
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
    return derive(this, parentOf(this[FLAVOUR], this.path));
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
   * {@link dirname}, taken `levels` times; by default once.
   *
   * @example
   * Path.of('/a/b/c').up(2); // => Path(/a)
   * @category Navigating
   */
  up(levels?: number): this {
    checkArgument('the number of levels', levels, optional(COUNT), this.path);
    let text = this.path;
    for (let left = Math.min(levels ?? 1, text.length); left > 0; left--) text = dirnameOf(this[FLAVOUR], text);
    return derive(this, text);
  }

  /**
   * The shortest text for the same place, if no links are involved.
   *
   * @example
   * Path.of('a//b/../c/.').clean(); // => Path(a/c)
   * @category Navigating
   */
  clean(options?: {
    /** Keep each `..` that follows a name, so that the result is right with links too. Default: `false`. */
    keepDotDot?: boolean | undefined;
  }): this {
    const { keepDotDot } = checkOptions(options, { keepDotDot: FLAG }, this.path);
    return derive(this, cleaned(this[FLAVOUR], this.path, keepDotDot));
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
    return derive(this, relativeBetween(this[FLAVOUR], textOf(this, base), this.path));
  }

  /**
   * This path, then each shorter one.
   *
   * @example
   * Path.of('/a/b').ascend(); // => [Path(/a/b), Path(/a), Path(/)]
   * @category Navigating
   */
  ascend(): this[] {
    return ancestry(this[FLAVOUR], this.path).map((text) => derive(this, text));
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
  relocate(from: PathLike, to: PathLike, options?: RelocateOptions): this {
    const { ext, rename } = checkOptions(options, { ext: TEXT, rename: FUNCTION }, this.path);
    const relative = derive(this, confined(this[FLAVOUR], textOf(this, from), this.path));
    const bare = relative.withoutExt().path;
    const name = textOf(this, rename ? rename(bare) : bare) + dotted(ext ?? relative.ext);
    return derive(this, textOf(this, to)).join(name);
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
    return segmentsBelow(this[FLAVOUR], textOf(this, directory), this.path) !== undefined;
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

function withChangedName<Kind extends PurePath>(path: Kind, piece: string, change: (name: string) => string): Kind {
  checkArgument('the new part of the name', piece, TEXT, path.path);
  return derive(path, renamed(path[FLAVOUR], path.path, change));
}

function factoryFor(flavour: Flavour): PurePathFactory {
  const Flavoured = Object.defineProperty(class extends PurePath {}, 'name', { value: 'PurePath' });
  Object.defineProperty(Flavoured.prototype, FLAVOUR, { get: () => flavour });
  return Object.freeze<PurePathFactory>({
    of: (first, ...rest) => new Flavoured(joinParts(flavour, pathText(flavour, first), rest)),
  });
}

limitArguments(PurePath.prototype, 'join', 'safeJoin');

export const posixPaths: PurePathFactory = factoryFor(POSIX);
export const windowsPaths: PurePathFactory = factoryFor(WINDOWS);
