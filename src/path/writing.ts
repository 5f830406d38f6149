import type { Writable } from 'node:stream';
import { writeStream, type WriteStreamOptions } from '../content/streams.js';
import { append, type AppendOptions, rewrite, write, type WriteOptions } from '../content/write-text.js';
import { touch } from '../files/write.js';
import { checkArgument, checkOptions, COUNT, FLAG } from '../options.js';
import { Reading } from './reading.js';

/** Changing a file's contents. */
export abstract class Writing extends Reading {
  /**
   * Replaces the file's contents, or makes the file. It writes through a link, with `atomic` too.
   *
   * @example
   * Path.of('out/a.txt').write('hello', { parents: true }).read(); // => 'hello'
   * @category Writing
   */
  write(data: string | Uint8Array, options: WriteOptions = {}): this {
    return this.change(write(this.place, data, options));
  }

  /**
   * Adds to the file's end, or makes the file.
   *
   * @example
   * Path.of('log').append('a').append('b').read(); // => 'ab'
   * @category Writing
   */
  append(data: string | Uint8Array, options: AppendOptions = {}): this {
    return this.change(append(this.place, data, options, false));
  }

  /**
   * Adds a line with the file's own line ending, after ending a last line that lacks one.
   *
   * @example
   * Path.of('log').write('a').appendLine('b').read(); // => 'a\nb\n'
   * @category Writing
   */
  appendLine(line: string, options: AppendOptions = {}): this {
    return this.change(append(this.place, line, options, true));
  }

  /**
   * Replaces the text with what `change` makes of it, atomically. The mode, encoding and byte-order mark stay.
   *
   * @example
   * Path.of('notes.txt').rewrite((text) => text.toUpperCase()).readLines(); // => ['ONE', 'TWO', 'THREE']
   * @category Writing
   */
  rewrite(change: (text: string) => string, options: { encoding?: string } = {}): this {
    return this.change(rewrite(this.place, change, options));
  }

  /**
   * Sets the times to now, or makes an empty file.
   *
   * @example
   * Path.of('a/b/done').touch({ parents: true }).size(); // => 0
   * @category Writing
   */
  touch(options: { parents?: boolean } = {}): this {
    checkOptions(options, { parents: FLAG }, this.path);
    return this.change(touch(this.place, options.parents ?? false));
  }

  /**
   * Cuts the file to `length` bytes, or pads it with zeros.
   *
   * @example
   * Path.of('notes.txt').truncate(3).read(); // => 'one'
   * @category Writing
   */
  truncate(length = 0): this {
    checkArgument('the length', length, COUNT, this.path);
    return this.change(this.place.fs.truncate(this.path, length));
  }

  /**
   * A stream into the file. When it has finished, the file is closed.
   *
   * @example
   * import { pipeline } from 'node:stream/promises';
   * await pipeline(['a', 'b'], Path.of('log.gz').createWriteStream({ compress: true }));
   * Path.of('log.gz').read({ decompress: true }); // => 'ab'
   * @category Writing
   */
  createWriteStream(options: WriteStreamOptions = {}): Writable {
    return writeStream(this.place, options);
  }
}
