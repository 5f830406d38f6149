// The algorithms that `node:crypto` lacks. Their values are big-endian, as b3sum, xxhsum and SFV files print them.
import { zlib } from '../builtins.js';
import { requireOptional } from '../io/optional.js';
import type { Algorithm, Hasher } from './algorithm.js';
import { bytesOf } from './encodings.js';
import { Xxh128 } from './xxh128.js';

type Maker = (
  path: string | undefined,
) => Pick<Algorithm, 'create' | 'blockLength'> & { hex(data: Uint8Array): string };
type XxHash = typeof import('@node-rs/xxhash');

const hexOf = (value: number | bigint, length: number): string => value.toString(16).padStart(length * 2, '0');
const bytesFrom = (value: number | bigint, length: number): Buffer => Buffer.from(hexOf(value, length), 'hex');

function crc32(value = 0): Hasher {
  return {
    // zlib answers 0 for a buffer that has no memory.
    update: (bytes) => (value = bytes.length > 0 ? zlib().crc32(bytes, value) : value),
    digest: () => bytesFrom(value, 4),
    copy: () => crc32(value),
  };
}

interface XxState {
  update(bytes: Uint8Array): unknown;
  digest(): number | bigint;
}

function xxhash(
  length: number,
  pick: (library: XxHash) => [start: () => XxState, atOnce: (bytes: Uint8Array) => number | bigint],
): Maker {
  return (path) => {
    const [start, atOnce] = pick(requireOptional('@node-rs/xxhash', 'xxHash', path) as XxHash);
    return {
      blockLength: undefined,
      create(state = start()) {
        return { update: (bytes) => state.update(bytes), digest: () => bytesFrom(state.digest(), length) };
      },
      hex: (data) => hexOf(atOnce(data), length),
    };
  };
}

/** By name: the length of the digest, and how to load it. */
export const MORE_ALGORITHMS: Partial<Record<string, [digestLength: number, make: Maker]>> = {
  crc32: [4, () => ({ blockLength: undefined, create: () => crc32(), hex: (data) => hexOf(zlib().crc32(data), 4) })],
  blake3: [
    32,
    (path) => {
      const library = requireOptional('@napi-rs/blake-hash', 'BLAKE3', path) as typeof import('@napi-rs/blake-hash');
      return {
        blockLength: 64,
        create(state = new library.Blake3Hasher()) {
          return { update: (bytes) => state.update(bytesOf(bytes)), digest: () => state.digestBuffer() };
        },
        hex: (data) => library.blake3(bytesOf(data)).toString('hex'),
      };
    },
  ],
  xxh32: [4, xxhash(4, ({ Xxh32, xxh32 }) => [() => new Xxh32(), xxh32])],
  xxh64: [8, xxhash(8, ({ Xxh64, xxh64 }) => [() => new Xxh64(), xxh64])],
  xxh3: [8, xxhash(8, ({ xxh3 }) => [() => xxh3.Xxh3.withSeed(), xxh3.xxh64])],
  xxh128: [
    16,
    (path) => {
      const { xxh128 } = (requireOptional('@node-rs/xxhash', 'xxHash', path) as XxHash).xxh3;
      return {
        blockLength: undefined,
        create: () => new Xxh128((bytes) => bytesFrom(xxh128(bytes), 16)),
        hex: (data) => hexOf(xxh128(data), 16),
      };
    },
  ],
};
