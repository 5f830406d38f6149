// What reading a file gives, and its form in shared memory and in the cache.
import { type Inode, inodeOf } from '../io/inode.js';

/** What tells one state of a file from another without reading it. A status is one. */
export interface Stamp {
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  /** Compare it through `inodeOf`, since that of a status may be rounded. */
  readonly ino: Inode;
  readonly mode: number;
}

/** What a reading that is only a stamp has in place of its digest. */
export const NO_DIGEST = '-';

export interface Reading extends Stamp {
  readonly hex: string;
  /** Whether any change after the file was read is sure to show in its stamp. */
  readonly isReliable: boolean;
  /** Whether the file's twin in another tree has the same bytes, and the same mode if that was looked up. */
  readonly twinned: boolean;
}

/** A reading without times. All readings have their fields in this order, which keeps optimized code valid. */
export function bareReading(hex: string, size: number, mode = 0, twinned = false): Reading {
  return { hex, size, mtimeMs: 0, ctimeMs: 0, ino: undefined, mode, isReliable: false, twinned };
}

export function stampedReading(hex: string, size: number, stamp: Stamp, isReliable: boolean): Reading {
  const { mtimeMs, ctimeMs, mode } = stamp;
  return { hex, size, mtimeMs, ctimeMs, ino: inodeOf(stamp), mode, isReliable, twinned: false };
}

/**
 * Whether a reading is still true of the file that has this stamp now. Without an inode that cannot be told: a rename of
 * its directory may have brought another file of the same size and times to the path.
 */
export function stillHolds(known: Reading, now: Stamp): boolean {
  if (!known.isReliable || known.ino === undefined || known.ino !== inodeOf(now)) return false;
  const sameTimes = known.ctimeMs === now.ctimeMs && known.mtimeMs === now.mtimeMs;
  return sameTimes && known.size === now.size && known.mode === now.mode;
}

// The places of a stamp's five doubles. docs/formats.md describes them.
const SIZE = 0;
const MTIME = 8;
const CTIME = 16;
const INODE = 24;
const MODE = 32;
const STAMP_LENGTH = 40;
const LARGE_INODE_LENGTH = 8;
const NO_DIGEST_BYTE = NO_DIGEST.charCodeAt(0);

/**
 * Readings in two buffers. The first has a stamp for each file. After those it may have a 64-bit integer for each file,
 * which is its inode if that is too large for a double. The second has the digests.
 */
export class ReadingTable {
  private readonly numbers: DataView;
  private readonly count: number;
  private readonly hasRoomForLargeInodes: boolean;
  private hasLargeInodes = false;

  constructor(
    private readonly stamps: Buffer,
    readonly hexes: Buffer,
    private readonly hexLength: number,
  ) {
    this.numbers = new DataView(stamps.buffer, stamps.byteOffset, stamps.length);
    this.count = hexes.length / hexLength;
    this.hasRoomForLargeInodes = stamps.length === this.count * (STAMP_LENGTH + LARGE_INODE_LENGTH);
  }

  static lengthFor(count: number, hexLength: number): number {
    return count * (STAMP_LENGTH + LARGE_INODE_LENGTH + hexLength);
  }

  /** A table in zeroed bytes, whose length comes from {@link lengthFor}. */
  static over(bytes: Buffer, hexLength: number): ReadingTable {
    const count = bytes.length / ReadingTable.lengthFor(1, hexLength);
    const middle = bytes.length - count * hexLength;
    return new ReadingTable(bytes.subarray(0, middle), bytes.subarray(middle), hexLength);
  }

  /** The stamps of a table that this thread has written, without the large inodes if there are none. */
  stampsToStore(): Buffer {
    return this.hasLargeInodes ? this.stamps : this.stamps.subarray(0, this.count * STAMP_LENGTH);
  }

  holds(count: number): boolean {
    return this.count === count && (this.hasRoomForLargeInodes || this.stamps.length === count * STAMP_LENGTH);
  }

  /** The reading, if one has been written there. */
  find(index: number): Reading | undefined {
    return this.hexes[index * this.hexLength] ? this.read(index) : undefined;
  }

  private hexAt(index: number): string {
    const start = index * this.hexLength;
    return this.hexes[start] === NO_DIGEST_BYTE
      ? NO_DIGEST
      : this.hexes.toString('latin1', start, start + this.hexLength);
  }

  /** `hex` is the digest at that index, for a caller that has it already. */
  read(index: number, hex = this.hexAt(index)): Reading {
    const { numbers } = this;
    const offset = index * STAMP_LENGTH;
    // The stored form of a reading that is not reliable has NaN as its change time.
    const ctimeMs = numbers.getFloat64(offset + CTIME, true);
    const isReliable = !Number.isNaN(ctimeMs);
    return {
      hex,
      size: numbers.getFloat64(offset + SIZE, true),
      mtimeMs: numbers.getFloat64(offset + MTIME, true),
      ctimeMs,
      ino: this.readInode(index),
      mode: numbers.getFloat64(offset + MODE, true),
      isReliable,
      twinned: false,
    };
  }

  private readInode(index: number): Inode {
    const stored = this.numbers.getFloat64(index * STAMP_LENGTH + INODE, true);
    if (stored <= Number.MAX_SAFE_INTEGER) return stored === 0 ? undefined : stored;
    // A cache that has only the rounded number cannot tell the file from its neighbours.
    if (!this.hasRoomForLargeInodes) return undefined;
    return this.numbers.getBigUint64(this.largeInodeOffset(index), true);
  }

  private largeInodeOffset(index: number): number {
    return this.count * STAMP_LENGTH + index * LARGE_INODE_LENGTH;
  }

  write(index: number, reading: Reading): void {
    const { numbers, hexLength } = this;
    const offset = index * STAMP_LENGTH;
    if (reading.hex === NO_DIGEST) this.hexes[index * hexLength] = NO_DIGEST_BYTE;
    else this.hexes.write(reading.hex, index * hexLength, hexLength, 'latin1');
    numbers.setFloat64(offset + SIZE, reading.size, true);
    numbers.setFloat64(offset + MTIME, reading.mtimeMs, true);
    numbers.setFloat64(offset + CTIME, reading.isReliable ? reading.ctimeMs : NaN, true);
    numbers.setFloat64(offset + INODE, Number(reading.ino ?? 0), true);
    numbers.setFloat64(offset + MODE, reading.mode, true);
    if (typeof reading.ino === 'bigint') {
      numbers.setBigUint64(this.largeInodeOffset(index), reading.ino, true);
      this.hasLargeInodes = true;
    }
  }
}
