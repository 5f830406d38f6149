// The algorithms that `node:crypto` lacks. Their values are big-endian, as b3sum, xxhsum and SFV files print them.
import { zlib } from '../builtins.js';
import { requireOptional } from '../io/optional.js';
import { bytesOf } from './encodings.js';
import type { Hasher } from './hasher.js';
import { Xxh128 } from './xxh128.js';

interface Implementation {
  readonly create: () => Hasher;
  readonly hex: (data: Uint8Array) => string;
}

interface MoreAlgorithm {
  readonly digestLength: number;
  readonly blockLength?: number;
  /** Throws if its package is missing. `path` is for that error. */
  load(path: string | undefined): Implementation;
}

type XxHash = typeof import('@node-rs/xxhash');

interface XxState {
  update(bytes: Uint8Array): unknown;
  digest(): number | bigint;
}

function hexOf(value: number | bigint, length: number): string {
  return value.toString(16).padStart(length * 2, '0');
}

function bytesFrom(value: number | bigint, length: number): Buffer {
  return Buffer.from(hexOf(value, length), 'hex');
}

function crc32Hasher(start: number): Hasher {
  let value = start;
  return {
    update(bytes) {
      // zlib answers 0 for a buffer that has no memory.
      if (bytes.length > 0) value = zlib().crc32(bytes, value);
    },
    digest: () => bytesFrom(value, 4),
    copy: () => crc32Hasher(value),
  };
}

function loadCrc32(): Implementation {
  return { create: () => crc32Hasher(0), hex: (data) => hexOf(zlib().crc32(data), 4) };
}

function loadBlake3(path: string | undefined): Implementation {
  const library = requireOptional('@napi-rs/blake-hash', 'BLAKE3', path) as typeof import('@napi-rs/blake-hash');
  return {
    create() {
      const state = new library.Blake3Hasher();
      return { update: (bytes) => state.update(bytesOf(bytes)), digest: () => state.digestBuffer() };
    },
    hex: (data) => library.blake3(bytesOf(data)).toString('hex'),
  };
}

function xxhashLibrary(path: string | undefined): XxHash {
  return requireOptional('@node-rs/xxhash', 'xxHash', path) as XxHash;
}

/** One of the variants of xxHash that the library can stream. */
function xxhash(
  digestLength: number,
  pick: (library: XxHash) => { start: () => XxState; atOnce: (bytes: Uint8Array) => number | bigint },
): MoreAlgorithm {
  function load(path: string | undefined): Implementation {
    const { start, atOnce } = pick(xxhashLibrary(path));
    return {
      create() {
        const state = start();
        return { update: (bytes) => state.update(bytes), digest: () => bytesFrom(state.digest(), digestLength) };
      },
      hex: (data) => hexOf(atOnce(data), digestLength),
    };
  }
  return { digestLength, load };
}

function loadXxh128(path: string | undefined): Implementation {
  const { xxh128 } = xxhashLibrary(path).xxh3;
  return { create: () => new Xxh128((bytes) => bytesFrom(xxh128(bytes), 16)), hex: (data) => hexOf(xxh128(data), 16) };
}

export const MORE_ALGORITHMS: ReadonlyMap<string, MoreAlgorithm> = new Map([
  ['crc32', { digestLength: 4, load: loadCrc32 }],
  ['blake3', { digestLength: 32, blockLength: 64, load: loadBlake3 }],
  ['xxh32', xxhash(4, ({ Xxh32, xxh32 }) => ({ start: () => new Xxh32(), atOnce: xxh32 }))],
  ['xxh64', xxhash(8, ({ Xxh64, xxh64 }) => ({ start: () => new Xxh64(), atOnce: xxh64 }))],
  ['xxh3', xxhash(8, ({ xxh3 }) => ({ start: () => xxh3.Xxh3.withSeed(), atOnce: xxh3.xxh64 }))],
  ['xxh128', { digestLength: 16, load: loadXxh128 }],
]);
