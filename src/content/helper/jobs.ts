// Work that its libraries offer only asynchronously. Each job turns a stream of bytes into a stream of values.
import type { Duplex } from 'node:stream';
import { stream, zlib } from '../../builtins.js';
import { importOptional, requireOptional } from '../../io/optional.js';

export type Input = AsyncIterable<Uint8Array>;
export type HelperJob = (input: Input, argument: string | undefined) => AsyncIterable<unknown>;

/** The input in pieces of exactly `size`, the last aside. There is always at least one. */
async function* inPieces(input: Input, size: number): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  let any = false;
  for await (const chunk of input) {
    held = Buffer.concat([held, chunk]);
    for (; held.length >= size; held = held.subarray(size), any = true) yield held.subarray(0, size);
  }
  if (held.length > 0 || !any) yield held;
}

function through(input: Input, transform: Duplex): AsyncIterable<unknown> {
  const { pipeline, PassThrough } = stream();
  // A failure also destroys the last stream, and reaches the reader from there.
  return pipeline(input, transform, new PassThrough(), () => undefined);
}

interface Lzma {
  createStream(coder: 'easyEncoder' | 'streamDecoder', options?: { flags: number }): Duplex;
  CONCATENATED: number;
}

const lzma = (): Lzma => requireOptional('lzma-native', 'xz') as Lzma;

interface Bzip2 {
  init(): Promise<void>;
  compress(bytes: Uint8Array, blockSize: number, room: number): Uint8Array;
}

/** The library takes whole buffers, so each block becomes a member of its own, as pbzip2 writes them. */
async function* bzip2(input: Input): AsyncGenerator<Uint8Array> {
  const library = (await importOptional('bzip2-wasm', 'writing bz2')) as { default: new () => Bzip2 };
  const encoder = new library.default();
  await encoder.init();
  for await (const block of inPieces(input, 899_000)) {
    yield encoder.compress(block, 9, Math.ceil(block.length * 1.01) + 600);
  }
}

async function* sniff(input: Input): AsyncGenerator {
  const library = (await importOptional('file-type', 'telling a file by its content')) as typeof import('file-type');
  for await (const start of inPieces(input, 2 ** 20)) {
    yield await library.fileTypeFromBuffer(start);
    return;
  }
}

/** Tags may stand at a file's end, so the library opens a file on the disk itself, and gets any other whole. */
async function* audioTags(input: Input, path: string | undefined): AsyncGenerator {
  const library = (await importOptional('music-metadata', 'reading audio tags')) as typeof import('music-metadata');
  const chunks: Uint8Array[] = [];
  for await (const chunk of input) chunks.push(chunk);
  const options = { skipCovers: true };
  const parsing = path
    ? library.parseFile(path, options)
    : library.parseBuffer(Buffer.concat(chunks), undefined, options);
  yield (await parsing).common;
}

/** Brotli's own default, 11, takes minutes for a large file. */
export const brotliOptions = (): { params: Record<number, number> } => ({
  params: { [zlib().constants.BROTLI_PARAM_QUALITY]: 6 },
});

const LARGE_CHUNKS = { chunkSize: 256 * 1024 };

export const JOBS = {
  'compress gz': (input) => through(input, zlib().createGzip(LARGE_CHUNKS)),
  'decompress gz': (input) => through(input, zlib().createGunzip(LARGE_CHUNKS)),
  'compress br': (input) => through(input, zlib().createBrotliCompress({ ...brotliOptions(), ...LARGE_CHUNKS })),
  'decompress br': (input) => through(input, zlib().createBrotliDecompress(LARGE_CHUNKS)),
  'compress bz2': bzip2,
  'compress xz': (input) => through(input, lzma().createStream('easyEncoder')),
  // The library inflates each piece whole, and xz can grow 7,000-fold.
  'decompress xz': (input) =>
    through(inPieces(input, 4096), lzma().createStream('streamDecoder', { flags: lzma().CONCATENATED })),
  sniff,
  audioTags,
} satisfies Record<string, HelperJob>;

export type JobName = keyof typeof JOBS | 'decompress bz2';
