import { limitArguments, refuseForeignCall } from '../arguments.js';
import { hasCode, PathError, quote } from '../errors.js';
import { borrowBuffer, returnBuffer } from '../io/buffers.js';
import { type Place, placeOf } from '../io/place.js';
import { runAsync, runSync, type Task } from '../io/task.js';
import { checkArgument, either, rule, TEXT } from '../options.js';
import type { PathLike } from '../pure/text.js';
import { type Algorithm, algorithmNamed, type Hasher, registerAlgorithm } from './algorithm.js';
import { bubbleBabble, bytesOf, type DigestEncoding, encoderFor } from './encodings.js';

export function* feedFile({ fs, path }: Place, update: (bytes: Buffer) => unknown): Task<void> {
  const file = yield* fs.open(path, 'r');
  const buffer = borrowBuffer();
  try {
    let count = yield* file.read(buffer, 0, null);
    while (count > 0) {
      update(buffer.subarray(0, count));
      count = yield* file.read(buffer, 0, null);
    }
  } finally {
    returnBuffer(buffer);
    yield* file.close();
  }
}

/** {@link feedFile} for a path that the user gave. The system's error for a directory keeps its fields and gains advice. */
function* feedNamedFile(place: Place, update: (bytes: Buffer) => unknown): Task<void> {
  try {
    yield* feedFile(place, update);
  } catch (error) {
    if (!hasCode(error, 'EISDIR')) throw error;
    const message = `EISDIR: ${quote(place.path)} is a directory, and only a file can be hashed; for a directory, use digest()`;
    throw Object.assign(new Error(message, { cause: error }), error, { path: place.path });
  }
}

export function* hashFile(place: Place, algorithm: Algorithm, encoding: DigestEncoding): Task<string> {
  const encode = encoderFor(encoding, algorithm.name, place.path);
  const hasher = algorithm.create();
  yield* feedNamedFile(place, (bytes) => hasher.update(bytes));
  return encode(Buffer.from(hasher.digest()));
}

const MOST_REPLAYED = 2 ** 24;

/**
 * The running digest of one stream of bytes. Reading its value does not end it.
 *
 * @example
 * Digest.of('md5').update('a').update('bc').hex(); // => '900150983cd24fb0d6963f7d28e17f72'
 * @category Digests
 */
export class Digest {
  readonly #algorithm: Algorithm;
  #hasher: Hasher;
  #length = 0;
  /** The input so far, kept only for a hasher that cannot copy itself. */
  #replay: Buffer[] | undefined = [];

  private constructor(algorithm: Algorithm) {
    refuseForeignCall('Digest', algorithm, 'create');
    this.#algorithm = algorithm;
    this.#hasher = algorithm.create();
  }

  /**
   * A fresh digest, for any algorithm of `node:crypto` or {@link Digest.register}, `crc32`, `blake3` or xxHash, in any usual spelling.
   * Default: SHA-256.
   *
   * @example
   * Digest.of('SHA-512').name; // => 'sha512'
   */
  static of(algorithm?: string): Digest {
    return new Digest(algorithmNamed(algorithm ?? 'sha256'));
  }

  /**
   * Adds an algorithm, which then works wherever one is named. It runs on the calling thread.
   *
   * @example
   * import { createHash } from 'node:crypto';
   * Digest.register('salted', () => createHash('md5').update('a'));
   * Digest.hash('salted', 'bc'); // => '900150983cd24fb0d6963f7d28e17f72'
   */
  static register(name: string, factory: () => Hasher): void {
    registerAlgorithm(name, factory);
  }

  /**
   * The digest of `data` in one call.
   *
   * @example
   * Digest.hash('md5', 'abc', 'base64'); // => 'kAFQmDzST7DWlj99KOF/cg=='
   */
  static hash(algorithm: string, data: string | Uint8Array, encoding?: DigestEncoding): string {
    return Digest.of(algorithm).update(data).finish(encoding);
  }

  /**
   * The bytes themselves in hex; nothing is hashed.
   *
   * @example
   * Digest.hexencode('abc'); // => '616263'
   */
  static hexencode(bytes: string | Uint8Array): string {
    return bytesOf(bytes).toString('hex');
  }

  /**
   * The bytes themselves in Bubble Babble, which can be read aloud; nothing is hashed.
   *
   * @example
   * Digest.bubblebabble('Pineapple'); // => 'xigak-nyryk-humil-bosek-sonax'
   */
  static bubblebabble(bytes: string | Uint8Array): string {
    return bubbleBabble(bytesOf(bytes));
  }

  /** The algorithm's name, in lower case. */
  get name(): string {
    return this.#algorithm.name;
  }

  /** The size of the algorithm's block in bytes; `undefined` for a registered one that does not say. */
  get blockLength(): number | undefined {
    return this.#algorithm.blockLength;
  }

  /** The size of the digest in bytes. */
  get digestLength(): number {
    return this.#algorithm.digestLength;
  }

  /** The method that reads the disk, without blocking. */
  get async(): {
    /** {@link Digest.file} without blocking. */
    file(path: PathLike): Promise<Digest>;
  } {
    return limitArguments({ file: async (path: PathLike) => runAsync(this.#feed(path)) });
  }

  /** Adds bytes, or text as UTF-8. */
  update(data: string | Uint8Array): this {
    const bytes = bytesOf(data);
    this.#hasher.update(bytes);
    if (this.#hasher.copy) return this;
    this.#length += bytes.length;
    // The libraries' hashers cannot be copied, but go on after they are read. So only a clone needs their input.
    if (this.#algorithm.builtIn && this.#length > MOST_REPLAYED) this.#replay = undefined;
    this.#replay?.push(Buffer.from(bytes));
    return this;
  }

  /**
   * Adds a file's contents, in constant memory.
   *
   * @example
   * Digest.of().file('notes.txt').equals(Path.of('notes.txt').hash()); // => true
   */
  file(path: PathLike): this {
    return runSync(this.#feed(path));
  }

  *#feed(path: PathLike): Task<this> {
    yield* feedNamedFile(placeOf(path), (bytes) => this.update(bytes));
    return this;
  }

  /** The digest so far, as bytes. */
  bytes(): Buffer {
    const goesOnAfterReading = this.#algorithm.builtIn && !this.#hasher.copy;
    const hasher = goesOnAfterReading ? this.#hasher : this.clone().#hasher;
    return Buffer.from(hasher.digest());
  }

  /** The digest so far, in hex. */
  hex(): string {
    return this.bytes().toString('hex');
  }

  /** The digest so far, in base64. */
  base64(): string {
    return this.bytes().toString('base64');
  }

  /** The digest so far, in Bubble Babble. */
  bubblebabble(): string {
    return bubbleBabble(this.bytes());
  }

  /** The digest so far; then it starts afresh. */
  finish(encoding?: DigestEncoding): string {
    const encode = encoderFor(encoding ?? 'hex', this.name);
    const text = encode(this.bytes());
    this.reset();
    return text;
  }

  /** Forgets all input. */
  reset(): this {
    this.#hasher = this.#algorithm.create();
    this.#replay = [];
    this.#length = 0;
    return this;
  }

  /** A digest that goes on independently from the same state. */
  clone(): Digest {
    if (!this.#replay) {
      throw new PathError(
        'ERR_LIMIT',
        undefined,
        `a ${this.name} digest cannot be cloned after ${MOST_REPLAYED} bytes`,
      );
    }
    const twin = new Digest(this.#algorithm);
    if (this.#hasher.copy) twin.#hasher = this.#hasher.copy();
    for (const bytes of this.#replay) twin.update(bytes);
    return twin;
  }

  /** Whether the value equals another digest's, or hex text in either case. It does not take constant time. */
  equals(other: Digest | string): boolean {
    checkArgument(
      'the other digest',
      other,
      either(
        TEXT,
        rule('a Digest', (value) => value instanceof Digest),
      ),
    );
    return this.hex() === String(other).toLowerCase();
  }

  /** The same as {@link Digest.hex}. */
  toString(): string {
    return this.hex();
  }
}

limitArguments(Digest);
limitArguments(Digest.prototype);
