// Read buffers are reused: allocating one for each small file would cost more than reading it.

/** Small enough to stay in the processor's cache between the read and the hash. */
export const BUFFER_SIZE = 256 * 1024;
/**
 * A large allocation starts 16 bytes into a page, and some AMD processors copy from the page cache to just such an
 * address far more slowly. This moves the start to the middle of the page.
 */
const SHIFT = 2048 - 16;
const MOST_KEPT = 8;
const spare: Buffer[] = [];

/** Called with the bytes so far in the course of a large file. It throws in order to stop the work. */
export type OnBytes = (bytes: number) => void;

export function borrowBuffer(): Buffer {
  return spare.pop() ?? Buffer.allocUnsafeSlow(SHIFT + BUFFER_SIZE).subarray(SHIFT);
}

/** The first bytes of a borrowed buffer, at less cost than `subarray`. */
export function filledPart(buffer: Buffer, count: number): Uint8Array {
  return new Uint8Array(buffer.buffer, SHIFT, count);
}

export function returnBuffer(buffer: Buffer): void {
  if (spare.length < MOST_KEPT) spare.push(buffer);
}
