import { printable } from '../errors.js';
import { checkOptions, FLAG } from '../options.js';
import type { Flavour } from './flavour.js';
import { comparePaths } from './navigation.js';
import { IS_PATH, matchesPattern, type PathLike, pathText, quoteForShell, urlOf, withSlashes } from './text.js';

/** The value itself: its text, comparing and converting. Each topic extends the one before it, up to `Path`. */
export abstract class PathValue {
  /**
   * The text, exactly as it was given.
   *
   * @example
   * Path.of('a//b/').path; // => 'a//b/'
   * @category Parts
   */
  declare readonly path: string;

  /** @hidden */
  constructor(text: string) {
    this.path = this.textOf(text);
    Object.freeze(this);
  }

  /** @hidden */
  get [IS_PATH](): true {
    return true;
  }

  /** @internal */
  protected abstract get flavour(): Flavour;

  /** @internal Makes every derived path, so that it keeps the class, and with it the flavour and file system. */
  protected derive(text: string): this {
    // Not by `new`: passing through the class of each topic would cost more than most methods do.
    const derived = Object.create(Object.getPrototypeOf(this) as object) as { path: string };
    derived.path = text;
    return Object.freeze<unknown>(derived) as this;
  }

  /** @internal */
  protected textOf(other: PathLike): string {
    return pathText(this.flavour, other);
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
    return this.flavour.fold(this.path) === this.flavour.fold(this.textOf(other));
  }

  /**
   * -1, 0 or 1, by UTF-8 bytes. The separator sorts first, so a directory stays next to what it holds.
   *
   * @example
   * Path.of('a/b').compare('a.txt'); // => -1
   * @category Comparing
   */
  compare(other: PathLike): number {
    return comparePaths(this.flavour, this.path, this.textOf(other));
  }

  /**
   * Whether a minimatch glob matches the whole text, or a RegExp any of it. Wildcards skip dotfiles unless `dot` is set.
   *
   * @example
   * Path.of('src/a.ts').matches('src/*.{js,ts}'); // => true
   * @category Comparing
   */
  matches(pattern: string | RegExp, options: { dot?: boolean } = {}): boolean {
    checkOptions(options, { dot: FLAG }, this.path);
    return matchesPattern(this.flavour, this.path, pattern, options.dot);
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
    return withSlashes(this.flavour, this.path);
  }

  /**
   * A `file:` URL. A relative path starts from the working directory.
   *
   * @example
   * Path.of('/a b').toURL().href; // => 'file:///a%20b'
   * @category Converting
   */
  toURL(): URL {
    return urlOf(this.flavour, this.path);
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
}
