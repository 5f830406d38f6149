import type { Readable } from 'node:stream';
import { readStream, type ReadStreamOptions } from '../content/streams.js';
import {
  grep,
  lines,
  readBytes,
  type ReadBytesOptions,
  readLines,
  type ReadOptions,
  readText,
  type TextOptions,
} from '../content/text.js';
import { openFile } from '../files/open.js';
import { readAll, readChunks, readTail } from '../files/read.js';
import { hashFile } from '../hash/digest.js';
import type { DigestEncoding } from '../hash/encodings.js';
import { checkArgument, COUNT } from '../options.js';
import { Listing } from './listing.js';

/** Reading a file as text or bytes. */
export abstract class Reading extends Listing {
  /**
   * The file as text. A byte-order mark decides the encoding, and is dropped.
   *
   * @throws {@link PathError} `ERR_ENCODING` for bytes that do not fit the encoding.
   * @example
   * Path.of('notes.txt').read(); // => 'one\ntwo\nthree\n'
   * @category Reading
   */
  read(options: ReadOptions = {}): string {
    return this.run(readText(this.place, options));
  }

  /**
   * The file's bytes, or some of them.
   *
   * @example
   * Path.of('notes.txt').readBytes({ offset: 4, length: 3 }).toString(); // => 'two'
   * @category Reading
   */
  readBytes(options: ReadBytesOptions = {}): Buffer {
    return this.run(readBytes(this.place, options));
  }

  /**
   * The lines, without their endings: LF, CRLF or CR.
   *
   * @example
   * Path.of('notes.txt').readLines(); // => ['one', 'two', 'three']
   * @category Reading
   */
  readLines(options: TextOptions = {}): string[] {
    return this.run(readLines(this.place, options));
  }

  /**
   * {@link readLines}, lazily and in constant memory. Leaving the loop closes the file.
   *
   * @example
   * const [first] = Path.of('notes.txt').lines();
   * first; // => 'one'
   * @category Reading
   */
  lines(options: TextOptions = {}): Generator<string, void, undefined> {
    return this.iterate(lines(this.place, options));
  }

  /**
   * The bytes in pieces of `size`, 64 KiB by default, lazily. Only the last may be shorter.
   *
   * @example
   * [...Path.of('notes.txt').chunks(8)].map((chunk) => chunk.length); // => [8, 6]
   * @category Reading
   */
  chunks(size?: number): Generator<Buffer, void, undefined> {
    return this.iterate(readChunks(this.place, size));
  }

  /**
   * The first bytes.
   *
   * @example
   * Path.of('notes.txt').head(3).toString(); // => 'one'
   * @category Reading
   */
  head(bytes: number): Buffer {
    checkArgument('the length', bytes, COUNT, this.path);
    return this.run(readAll(this.place, 0, bytes));
  }

  /**
   * The last bytes.
   *
   * @example
   * Path.of('notes.txt').tail(6).toString(); // => 'three\n'
   * @category Reading
   */
  tail(bytes: number): Buffer {
    return this.run(readTail(this.place, bytes));
  }

  /**
   * The lines that hold a string or match a RegExp.
   *
   * @example
   * Path.of('notes.txt').grep(/^t/); // => ['two', 'three']
   * @category Reading
   */
  grep(pattern: string | RegExp, options: TextOptions = {}): string[] {
    return this.run(grep(this.place, pattern, options));
  }

  /**
   * The digest of the file's contents, in constant memory. For a directory, see {@link Path.digest}.
   *
   * @example
   * Path.of('notes.txt').hash('md5'); // => 'deed54b823522e0525693b090363f9df'
   * @category Reading
   */
  hash(algorithm = 'sha256', encoding: DigestEncoding = 'hex'): string {
    return this.run(hashFile(this.place, algorithm, encoding));
  }

  /**
   * Opens the file with the flags of `node:fs`, and calls `use` with the descriptor. It is closed when `use` returns or
   * its promise settles.
   *
   * @example
   * import { writeSync } from 'node:fs';
   * Path.of('notes.txt').open('a', (descriptor) => writeSync(descriptor, 'four\n')); // => 5
   * @category Reading
   */
  open<Result>(flags: string | number, use: (descriptor: number) => Result): Result;
  /**
   * Opens the file, and returns a descriptor that the caller must close.
   *
   * @category Reading
   */
  open(flags?: string | number): number;
  open(flags: string | number = 'r', use?: (descriptor: number) => unknown): unknown {
    return this.run(openFile(this.place, flags, use));
  }

  /**
   * A stream of the file's bytes.
   *
   * @example
   * (await Path.of('notes.txt').createReadStream({ length: 3 }).toArray()).join(''); // => 'one'
   * @category Reading
   */
  createReadStream(options: ReadStreamOptions = {}): Readable {
    return readStream(this.place, options);
  }
}
