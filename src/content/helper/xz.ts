// xz, by whichever of two optional packages is there.
import type { Duplex } from 'node:stream';
import { PathError } from '../../errors.js';
import { requireOptional } from '../../io/optional.js';
import { inPieces, type Input, type HelperJobOptions, through } from './input.js';

interface LzmaNative {
  createStream(coder: 'easyEncoder' | 'streamDecoder', options: { flags: number } | { preset: number }): Duplex;
  CONCATENATED: number;
}

interface Coder {
  update(chunk: Uint8Array): Buffer;
  finish(): Promise<Buffer>;
}

/** The classes came with version 1.5, which needs Node 22. Before it, all must be at hand, and nothing is compressed. */
interface NapiLzma {
  xz: Record<'compress' | 'decompress', (bytes: Uint8Array) => Promise<Buffer>>;
  XzCompressor?: new (options: { preset: number }) => Coder;
  XzDecompressor?: new () => Coder;
}

/** xz can grow 7,000-fold, and the libraries inflate each piece whole. */
const PIECE = 4096;
const LARGEST_AT_ONCE = 2 ** 30;
const SIGNATURE = Buffer.from('fd377a585a00', 'hex');

/** lzma-native comes first, since it streams and compresses on every version of Node. */
function library(): LzmaNative | NapiLzma {
  try {
    return requireOptional('lzma-native', 'xz') as LzmaNative;
  } catch {
    return requireOptional('@napi-rs/lzma', 'xz') as NapiLzma;
  }
}

export async function* compressXz(
  input: Input,
  { level: preset = 6 }: HelperJobOptions,
): AsyncGenerator<unknown, void> {
  const lzma = library();
  // lzma-native would take a preset of 0 for its default, so it gets 1 instead.
  if ('createStream' in lzma) return yield* through(input, lzma.createStream('easyEncoder', { preset: preset || 1 }));
  const coder = lzma.XzCompressor && new lzma.XzCompressor({ preset });
  for await (const piece of inPieces(input, coder ? 2 ** 18 : 2 ** 24)) {
    yield coder?.update(piece) ?? (await lzma.xz.compress(piece));
  }
  if (coder) yield await coder.finish();
}

const endsStream = (bytes: Buffer): boolean =>
  bytes.length >= 32 && bytes.toString('latin1', bytes.length - 2) === 'YZ';

/** The size of a whole stream's content, from the index at its end. */
function statedSize(bytes: Buffer): number {
  if (!endsStream(bytes)) throw new Error('the data ends too early');
  let offset = bytes.length - 11 - (bytes.readUInt32LE(bytes.length - 8) + 1) * 4;
  /** A number has seven bits in each byte, and the top bit says that another byte follows. */
  function readNumber(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes.readUInt8(offset);
      offset++;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }
  const blockCount = readNumber();
  let size = 0;
  for (let block = 0; block < blockCount; block++) {
    // Each block has two numbers: its compressed size, which is not needed, and the size of its content.
    readNumber();
    size += readNumber();
  }
  return size;
}

/** Version 1.4 takes one stream at a time, without the padding after it. */
async function* decompressWhole(input: Input, { xz }: NapiLzma): AsyncGenerator<unknown, void> {
  const pieces: Uint8Array[] = [];
  for await (const piece of input) pieces.push(piece);
  const all = Buffer.concat(pieces);
  let start = 0;
  let end = 0;
  do {
    const nextSignature = all.indexOf(SIGNATURE, end + 1);
    end = nextSignature < 0 ? all.length : nextSignature;
    const padded = all.subarray(start, end);
    const bytes = padded.subarray(0, padded.findLastIndex((byte) => byte !== 0) + 1);
    // The signature may also stand within stored data.
    if (end < all.length && !endsStream(bytes)) continue;
    if (statedSize(bytes) > LARGEST_AT_ONCE) {
      throw new PathError(
        'ERR_LIMIT',
        undefined,
        'it holds more than 1 GiB, which needs @napi-rs/lzma 1.5 or lzma-native',
      );
    }
    yield await xz.decompress(bytes);
    start = end;
  } while (start < all.length);
}

export async function* decompressXz(input: Input): AsyncGenerator<unknown, void> {
  const lzma = library();
  if ('createStream' in lzma) {
    return yield* through(inPieces(input, PIECE), lzma.createStream('streamDecoder', { flags: lzma.CONCATENATED }));
  }
  if (!lzma.XzDecompressor) return yield* decompressWhole(input, lzma);
  const coder = new lzma.XzDecompressor();
  for await (const piece of inPieces(input, PIECE)) {
    const output = coder.update(piece);
    if (output.length > 0) yield output;
  }
  yield await coder.finish();
}
