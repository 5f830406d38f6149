// Read buffers are reused: allocating one for each small file would cost more than reading it.

/** Small enough to stay in the processor's cache between the read and the hash. */
export const BUFFER_SIZE = 256 * 1024;
const MOST_KEPT = 8;
const spare: Buffer[] = [];

export function borrowBuffer(): Buffer {
  return spare.pop() ?? Buffer.allocUnsafeSlow(BUFFER_SIZE);
}

export function returnBuffer(buffer: Buffer): void {
  if (spare.length < MOST_KEPT) spare.push(buffer);
}
