// Hashing a text file as git stores it under `text=auto`: with each CRLF as LF.
import { PathError } from '../errors.js';
import { finishHex } from '../hash/algorithm.js';
import { feedFile } from '../hash/digest.js';
import { borrowBuffer, type OnBytes, returnBuffer } from '../io/buffers.js';
import type { OpenFile } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { blobHeader, type HashBytesOptions } from './hash-bytes.js';
import { bareReading, type Reading } from './reading.js';

const LF = 0x0a;
const CR = 0x0d;
const END_OF_FILE = 0x1a;

/** For each byte, whether git counts it against the file's being text. */
const UNPRINTABLE = Uint8Array.from({ length: 256 }, (_, byte) => {
  const isControl = byte < 0x20 || byte === 0x7f;
  return isControl && !'\b\t\n\f\r\x1b'.includes(String.fromCharCode(byte)) ? 1 : 0;
});

/** Git's rule looks at the whole file: a NUL, a lone CR, or one control character in 128 make it binary. */
class TextStatistics {
  size = 0;
  /** The number of CRLFs. */
  pairs = 0;
  private isBinary = false;
  private breaks = 0;
  private unprintable = 0;
  private endsInCarriageReturn = false;
  private endsInEndOfFile = false;

  /** Counts the next bytes of the file, and says whether it may still be text. */
  count(bytes: Uint8Array): boolean {
    for (const byte of bytes) {
      if (byte === 0 || (this.endsInCarriageReturn && byte !== LF)) {
        this.isBinary = true;
        return false;
      }
      if (this.endsInCarriageReturn) this.pairs++;
      if (byte === CR || byte === LF) this.breaks++;
      this.unprintable += UNPRINTABLE[byte] ?? 0;
      this.endsInCarriageReturn = byte === CR;
    }
    if (bytes.length > 0) this.endsInEndOfFile = bytes.at(-1) === END_OF_FILE;
    this.size += bytes.length;
    return true;
  }

  get needsConverting(): boolean {
    if (this.isBinary || this.endsInCarriageReturn || this.pairs === 0) return false;
    const printable = this.size - this.breaks - this.unprintable;
    // Git forgives the mark that DOS put at the end of a text.
    const unprintable = this.endsInEndOfFile ? this.unprintable - 1 : this.unprintable;
    return Math.floor(printable / 128) >= unprintable;
  }
}

/** In text each CR comes before an LF, so all can go, even where a read ends between the two. */
export function withoutCarriageReturns(bytes: Buffer): Buffer {
  let length = 0;
  for (const byte of bytes) {
    if (byte === CR) continue;
    bytes[length] = byte;
    length++;
  }
  return bytes.subarray(0, length);
}

export function* isTextWithCarriageReturns(place: Place): Task<boolean> {
  const statistics = new TextStatistics();
  yield* feedFile(place, (bytes) => statistics.count(bytes));
  return statistics.needsConverting;
}

/** The reading of a text file with each CRLF as LF, or `undefined` if the file is to be hashed as it is. */
export function* hashAsLineFeeds(
  file: OpenFile,
  { algorithm, blob }: HashBytesOptions,
  onBytes: OnBytes,
): Task<Reading | undefined> {
  const chunk = borrowBuffer();
  /** Reads from the start for as long as `take` asks for more, and gives the number of bytes that it accepted. */
  function* readWhile(take: (bytes: Buffer) => boolean): Task<number> {
    let size = 0;
    for (;;) {
      const count = yield* file.read(chunk, 0, size);
      if (count === 0) return size;
      const wantsMore = take(chunk.subarray(0, count));
      if (!wantsMore) return size;
      size += count;
      if (count === chunk.length) onBytes(size);
    }
  }
  try {
    const statistics = new TextStatistics();
    yield* readWhile((bytes) => statistics.count(bytes));
    if (!statistics.needsConverting) return undefined;
    const hasher = algorithm.create();
    if (blob) hasher.update(blobHeader(statistics.size - statistics.pairs));
    const size = yield* readWhile((bytes) => {
      hasher.update(withoutCarriageReturns(bytes));
      return true;
    });
    if (size !== statistics.size) throw new PathError('ERR_FILE_CHANGED', file.path, 'changed while it was read');
    return bareReading(finishHex(hasher), size);
  } finally {
    returnBuffer(chunk);
  }
}
