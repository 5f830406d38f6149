import { fromSegments } from './navigation.js';
import * as parts from './parts.js';
import { PathValue } from './path-value.js';

/** The parts of a path, and questions about its form. */
export abstract class PathParts extends PathValue {
  /**
   * The last segment. A trailing separator does not count.
   *
   * @example
   * Path.of('/a/b.tar.gz').basename; // => 'b.tar.gz'
   * @category Parts
   */
  get basename(): string {
    return parts.basenameOf(this.flavour, this.path);
  }

  /**
   * The last segment without its extension.
   *
   * @example
   * Path.of('/a/b.tar.gz').stem; // => 'b.tar'
   * @category Parts
   */
  get stem(): string {
    return parts.stemOf(this.basename);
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
    return parts.extensionOf(this.basename);
  }

  /**
   * All extensions, each with its dot.
   *
   * @example
   * Path.of('b.tar.gz').exts; // => ['.tar', '.gz']
   * @category Parts
   */
  get exts(): string[] {
    return parts.extensionsOf(this.basename);
  }

  /**
   * The names between the separators, without the root or drive.
   *
   * @example
   * Path.of('/usr//bin/').segments; // => ['usr', 'bin']
   * @category Parts
   */
  get segments(): string[] {
    return parts.segmentsOf(this.flavour, this.path);
  }

  /**
   * The root that an absolute path starts from; `undefined` for a relative one.
   *
   * @example
   * Path.of('/usr/bin').root; // => Path(/)
   * @category Parts
   */
  get root(): this | undefined {
    return this.isAbsolute() ? this.derive(parts.anchorOf(this.flavour, this.path)) : undefined;
  }

  /**
   * The drive or network share of a Windows path; otherwise empty.
   *
   * @example
   * Path.win32.of('D:\\data').drive; // => 'D:'
   * @category Parts
   */
  get drive(): string {
    return parts.driveOf(this.flavour, this.path);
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
    return this.derive(fromSegments(this.flavour, this.segments.slice(from, to)));
  }

  /**
   * Whether the path starts from a root. On Windows `\dir` does and `C:dir` does not.
   *
   * @example
   * Path.of('/usr').isAbsolute(); // => true
   * @category Parts
   */
  isAbsolute(): boolean {
    return parts.isAbsolute(this.flavour, this.path);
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
    return parts.isRoot(this.flavour, this.path);
  }

  /**
   * Whether this is a Windows path on a network share.
   *
   * @example
   * Path.win32.of('//server/share/a').isUnc(); // => true
   * @category Parts
   */
  isUnc(): boolean {
    return /^\\\\(?![?.]\\(?!unc\\))/.test(this.flavour.fold(this.drive));
  }

  /**
   * Whether the last segment is a dotfile's name. The hidden attribute of Windows is not consulted.
   *
   * @example
   * Path.of('app/.env').isHidden(); // => true
   * @category Parts
   */
  isHidden(): boolean {
    return this.basename.startsWith('.') && !parts.isDots(this.basename);
  }
}
