import { requireOptional } from '../../io/optional.js';

interface SeekBzip {
  decode(input: object, output: object, multistream: boolean): void;
}

const END_MARK = 0x177245385090n;
const TRAILER_LENGTH = 11;
const ENDS_EARLY = 'the data ends too early';

/** A member ends in this mark, a 32-bit checksum and up to 7 bits of padding. */
function endsInTrailer(tail: Buffer): boolean {
  const bits = BigInt(`0x0${tail.toString('hex')}`);
  return [32n, 33n, 34n, 35n, 36n, 37n, 38n, 39n].some((shift) => BigInt.asUintN(48, bits >> shift) === END_MARK);
}

/** The library pulls and pushes single bytes, so this job needs calls that block, which only a helper thread has. */
export function bunzip2(read: () => Uint8Array | undefined, emit: (bytes: Uint8Array) => void): void {
  const library = requireOptional('seek-bzip', 'reading bz2') as SeekBzip;
  const output = Buffer.allocUnsafe(256 * 1024);
  let filled = 0;
  let chunk: Uint8Array | undefined = Buffer.alloc(0);
  let position = 0;
  let tail = Buffer.alloc(0);
  const eof = (): boolean => {
    while (chunk && position === chunk.length) {
      tail = Buffer.concat([tail, chunk.subarray(-TRAILER_LENGTH)]).subarray(-TRAILER_LENGTH);
      chunk = read();
      position = 0;
    }
    return chunk === undefined;
  };
  const readByte = (): number => {
    if (eof()) throw new Error(ENDS_EARLY);
    const byte = chunk?.[position] ?? 0;
    position++;
    return byte;
  };
  const readInto = (buffer: Buffer, offset: number, length: number): number => {
    for (let index = 0; index < length; index++) buffer[offset + index] = readByte();
    return length;
  };
  const writeByte = (byte: number): void => {
    output[filled] = byte;
    filled++;
    if (filled < output.length) return;
    emit(output);
    filled = 0;
  };
  library.decode({ eof, readByte, read: readInto }, { writeByte }, true);
  if (!endsInTrailer(tail)) throw new Error(ENDS_EARLY);
  emit(output.subarray(0, filled));
}
