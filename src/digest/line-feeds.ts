// Hashing a text file as git stores it under `text=auto`: with each CRLF as LF.
import { PathError } from '../errors.js';
import { finishHex } from '../hash/algorithm.js';
import { feedFile } from '../hash/digest.js';
import { borrowBuffer, type OnBytes, returnBuffer } from '../io/buffers.js';
import type { OpenFile } from '../io/open-file.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { blobHeader, type Hashing } from './read-file.js';
import { bareReading, type Reading } from './reading.js';

const [LF, CR, END_OF_FILE] = [0x0a, 0x0d, 0x1a];

/** For each byte, whether git counts it against the file's being text. */
const UNPRINTABLE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte === 0x7f || (byte < 0x20 && !'\b\t\n\f\r\x1b'.includes(String.fromCharCode(byte)))),
);

/** Git's rule looks at the whole file: a NUL, a lone CR, or one control character in 128 make it binary. */
class Survey {
  size = 0;
  pairs = 0;
  private isBinary = false;
  private breaks = 0;
  private unprintable = 0;
  private last = -1;

  /** Says whether the file may still be text. */
  take(bytes: Uint8Array): boolean {
    let { last, pairs, breaks, unprintable } = this;
    for (const byte of bytes) {
      if (byte === 0 || (last === CR && byte !== LF)) return !(this.isBinary = true);
      if (last === CR) pairs++;
      if (byte === CR || byte === LF) breaks++;
      unprintable += UNPRINTABLE[byte] ?? 0;
      last = byte;
    }
    Object.assign(this, { last, pairs, breaks, unprintable, size: this.size + bytes.length });
    return true;
  }

  get needsConverting(): boolean {
    const printable = this.size - this.breaks - this.unprintable;
    const unprintable = this.unprintable - Number(this.last === END_OF_FILE);
    return !this.isBinary && this.last !== CR && this.pairs > 0 && Math.floor(printable / 128) >= unprintable;
  }
}

/** In text each CR comes before an LF, so all can go, even where a read ends between the two. */
export function withoutReturns(bytes: Buffer): Buffer {
  let length = 0;
  for (const byte of bytes) if (byte !== CR) bytes[length++] = byte;
  return bytes.subarray(0, length);
}

export function* hasTextReturns(place: Place): Task<boolean> {
  const survey = new Survey();
  yield* feedFile(place, (bytes) => survey.take(bytes));
  return survey.needsConverting;
}

/** `undefined` if the file is to be hashed as it is. */
export function* hashAsLineFeeds(
  file: OpenFile,
  { algorithm, blob }: Hashing,
  onBytes: OnBytes,
): Task<Reading | undefined> {
  const chunk = borrowBuffer();
  function* readWhile(take: (bytes: Buffer) => unknown): Task<number> {
    let size = 0;
    for (let count; (count = yield* file.read(chunk, 0, size)) > 0 && take(chunk.subarray(0, count)) !== false;) {
      size += count;
      if (count === chunk.length) onBytes(size);
    }
    return size;
  }
  try {
    const survey = new Survey();
    yield* readWhile((bytes) => survey.take(bytes));
    if (!survey.needsConverting) return undefined;
    const hasher = algorithm.create();
    if (blob) hasher.update(blobHeader(survey.size - survey.pairs));
    const size = yield* readWhile((bytes) => void hasher.update(withoutReturns(bytes)));
    if (size !== survey.size) throw new PathError('ERR_FILE_CHANGED', file.path, 'changed while it was read');
    return bareReading(finishHex(hasher), size);
  } finally {
    returnBuffer(chunk);
  }
}
