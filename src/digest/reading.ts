// What reading a file gives, and its form in shared memory and in the cache.

/** What tells one state of a file from another without reading it. */
export interface Stamp {
  readonly size: number;
  readonly mtimeMs: number;
  /** `NaN` where a later change might leave the stamp as it is, so that it equals no other. */
  readonly ctimeMs: number;
  readonly ino: number;
  readonly mode: number;
}

export interface Reading extends Stamp {
  readonly hex: string;
  /** Whether the file's twin in another tree has the same bytes, and the same mode if that was looked up. */
  readonly twinned: boolean;
}

/** A reading without times. All readings have their fields in this order, which keeps optimized code valid. */
export function bareReading(hex: string, size: number, mode = 0, twinned = false): Reading {
  return { hex, size, mtimeMs: NaN, ctimeMs: NaN, ino: 0, mode, twinned };
}

/** `settled` says that any change after the file was read will show in its stamp. */
export function stampedReading(hex: string, size: number, stamp: Stamp, settled: boolean): Reading {
  return {
    hex,
    size,
    mtimeMs: stamp.mtimeMs,
    ctimeMs: settled ? stamp.ctimeMs : NaN,
    ino: stamp.ino,
    mode: stamp.mode,
    twinned: false,
  };
}

export function isSameStamp(left: Stamp, right: Stamp): boolean {
  const sameTimes = left.ctimeMs === right.ctimeMs && left.mtimeMs === right.mtimeMs;
  return sameTimes && left.size === right.size && left.ino === right.ino && left.mode === right.mode;
}

const STAMP_LENGTH = 5 * 8;

export class ReadingTable {
  private readonly numbers: DataView;

  constructor(
    readonly stamps: Buffer,
    readonly hexes: Buffer,
    private readonly hexLength: number,
  ) {
    this.numbers = new DataView(stamps.buffer, stamps.byteOffset, stamps.length);
  }

  static lengthFor(count: number, hexLength: number): number {
    return count * (STAMP_LENGTH + hexLength);
  }

  static over(bytes: Buffer, hexLength: number): ReadingTable {
    const middle = (bytes.length / (STAMP_LENGTH + hexLength)) * STAMP_LENGTH;
    return new ReadingTable(bytes.subarray(0, middle), bytes.subarray(middle), hexLength);
  }

  holds(count: number): boolean {
    return this.stamps.length === count * STAMP_LENGTH && this.hexes.length === count * this.hexLength;
  }

  /** The reading, if one has been written there. */
  find(index: number): Reading | undefined {
    return this.hexes[index * this.hexLength] ? this.read(index) : undefined;
  }

  read(index: number): Reading {
    const { numbers, hexLength } = this;
    const offset = index * STAMP_LENGTH;
    return {
      hex: this.hexes.toString('latin1', index * hexLength, (index + 1) * hexLength),
      size: numbers.getFloat64(offset, true),
      mtimeMs: numbers.getFloat64(offset + 8, true),
      ctimeMs: numbers.getFloat64(offset + 16, true),
      ino: numbers.getFloat64(offset + 24, true),
      mode: numbers.getFloat64(offset + 32, true),
      twinned: false,
    };
  }

  write(index: number, reading: Reading): void {
    const { numbers, hexLength } = this;
    const offset = index * STAMP_LENGTH;
    this.hexes.write(reading.hex, index * hexLength, hexLength, 'latin1');
    numbers.setFloat64(offset, reading.size, true);
    numbers.setFloat64(offset + 8, reading.mtimeMs, true);
    numbers.setFloat64(offset + 16, reading.ctimeMs, true);
    numbers.setFloat64(offset + 24, reading.ino, true);
    numbers.setFloat64(offset + 32, reading.mode, true);
  }
}
