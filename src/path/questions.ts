import * as status from '../files/status.js';
import type { PathLike } from '../pure/text.js';
import { Resolving } from './resolving.js';

/** Questions about what is there. A missing path answers `false`; any other failure throws. */
export abstract class Questions extends Resolving {
  /**
   * Whether anything is there. A dangling link is not; see {@link isSymlink}.
   *
   * @example
   * Path.of('notes.txt').exists(); // => true
   * @category Questions
   */
  exists(): boolean {
    return this.run(status.testStat(this.place, () => true));
  }

  /**
   * Whether this is a regular file, or a link to one.
   *
   * @example
   * Path.of('notes.txt').isFile(); // => true
   * @category Questions
   */
  isFile(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isFile()));
  }

  /**
   * Whether this is a directory, or a link to one.
   *
   * @example
   * Path.of('site').isDirectory(); // => true
   * @category Questions
   */
  isDirectory(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isDirectory()));
  }

  /**
   * Whether this is a symbolic link, dangling or not.
   *
   * @example
   * Path.of('latest').isSymlink(); // => true
   * @category Questions
   */
  isSymlink(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isSymbolicLink(), false));
  }

  /**
   * Whether this is a link that leads nowhere, or in a circle.
   *
   * @example
   * Path.of('latest').isBrokenSymlink(); // => false
   * @category Questions
   */
  isBrokenSymlink(): boolean {
    return this.run(status.isBrokenSymlink(this.place));
  }

  /**
   * Whether this is a file without bytes or a directory without entries.
   *
   * @example
   * Path.of('site').isEmpty(); // => false
   * @category Questions
   */
  isEmpty(): boolean {
    return this.run(status.isEmpty(this.place));
  }

  /**
   * Whether this is a Unix socket.
   *
   * @example
   * Path.of('notes.txt').isSocket(); // => false
   * @category Questions
   */
  isSocket(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isSocket()));
  }

  /**
   * Whether this is a named pipe.
   *
   * @example
   * Path.of('notes.txt').isFifo(); // => false
   * @category Questions
   */
  isFifo(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isFIFO()));
  }

  /**
   * Whether this is a block device, such as a disk.
   *
   * @example
   * Path.of('/dev/null').isBlockDevice(); // => false
   * @category Questions
   */
  isBlockDevice(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isBlockDevice()));
  }

  /**
   * Whether this is a character device, such as a terminal.
   *
   * @example
   * Path.of('/dev/null').isCharDevice(); // => true
   * @category Questions
   */
  isCharDevice(): boolean {
    return this.run(status.testStat(this.place, (stats) => stats.isCharacterDevice()));
  }

  /**
   * Whether this directory is a root, or on another device than its parent. A bind mount within one device is not seen.
   *
   * @example
   * Path.of('/').isMountpoint(); // => true
   * @category Questions
   */
  isMountpoint(): boolean {
    return this.run(status.isMountpoint(this.place));
  }

  /**
   * Whether both paths lead to one file, by way of symbolic or hard links.
   *
   * @example
   * Path.of('latest').isSameFile('notes.txt'); // => true
   * @category Questions
   */
  isSameFile(other: PathLike): boolean {
    return this.run(status.isSameFile(this.place, this.placeOf(other)));
  }

  /**
   * Whether two files have the same bytes. Reading stops at the first difference.
   *
   * @example
   * Path.of('notes.txt').hasSameContents('site/index.md'); // => false
   * @category Questions
   */
  hasSameContents(other: PathLike): boolean {
    return this.run(status.hasSameContents(this.place, this.placeOf(other)));
  }

  /**
   * Whether this file and all `sources` exist, and none of them was modified later than it.
   *
   * @example
   * Path.of('index.html').write('').isUpToDate('site/index.md'); // => true
   * @category Questions
   */
  isUpToDate(...sources: PathLike[]): boolean {
    return this.run(
      status.isUpToDate(
        this.place,
        sources.map((source) => this.placeOf(source)),
      ),
    );
  }
}
