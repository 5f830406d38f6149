// Work that its libraries offer only asynchronously. Each job turns a stream of bytes into a stream of values.
import { zlib } from '../../builtins.js';
import { importOptional } from '../../io/optional.js';
import { inPieces, type Input, type HelperJobOptions, through } from './input.js';
import { compressXz, decompressXz } from './xz.js';

export type HelperJob = (input: Input, options: HelperJobOptions) => AsyncIterable<unknown>;

interface Bzip2 {
  init(): Promise<void>;
  compress(bytes: Uint8Array, blockSize: number, room: number): Uint8Array;
}

/** The library takes whole buffers, so each block becomes a member of its own, as pbzip2 writes them. */
async function* bzip2(input: Input, { level = 9 }: HelperJobOptions): AsyncGenerator<Uint8Array> {
  const library = (await importOptional('bzip2-wasm', 'writing bz2')) as { default: new () => Bzip2 };
  const encoder = new library.default();
  await encoder.init();
  for await (const block of inPieces(input, 899_000)) {
    yield encoder.compress(block, level, Math.ceil(block.length * 1.01) + 600);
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
async function* audioTags(input: Input, { file: path }: HelperJobOptions): AsyncGenerator {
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
export const brotliOptions = (level = 6): { params: Record<number, number> } => ({
  params: { [zlib().constants.BROTLI_PARAM_QUALITY]: level },
});

const LARGE_CHUNKS = { chunkSize: 256 * 1024 };

export const JOBS = {
  'compress gz': (input, { level }) => through(input, zlib().createGzip({ ...LARGE_CHUNKS, level })),
  'decompress gz': (input) => through(input, zlib().createGunzip(LARGE_CHUNKS)),
  'compress br': (input, { level }) =>
    through(input, zlib().createBrotliCompress({ ...brotliOptions(level), ...LARGE_CHUNKS })),
  'decompress br': (input) => through(input, zlib().createBrotliDecompress(LARGE_CHUNKS)),
  'compress bz2': bzip2,
  'compress xz': compressXz,
  'decompress xz': decompressXz,
  sniff,
  audioTags,
} satisfies Record<string, HelperJob>;

export type JobName = keyof typeof JOBS | 'decompress bz2';
