// Hashing the bytes of one file, plainly or as git hashes a blob.
import type { Algorithm } from '../hash/algorithm.js';

export interface HashBytesOptions {
  readonly algorithm: Algorithm;
  /** Whether the bytes are hashed as git does it, with their size in front. */
  readonly blob: boolean;
}

export function blobHeader(size: number): Buffer {
  return Buffer.from(`blob ${size}\0`);
}

export function hashBytes({ algorithm, blob }: HashBytesOptions, bytes: Uint8Array): string {
  return algorithm.hex(blob ? Buffer.concat([blobHeader(bytes.length), bytes]) : bytes);
}
