// What a job is given.
import type { Duplex } from 'node:stream';
import { stream } from '../../builtins.js';

export type Input = AsyncIterable<Uint8Array>;

export interface HelperJobOptions {
  /** The level of compression. */
  level?: number | undefined;
  /** A file that the job opens itself. */
  file?: string | undefined;
}

/** The input in pieces of exactly `size`, the last aside. There is always at least one. */
export async function* inPieces(input: Input, size: number): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  let hasYielded = false;
  for await (const chunk of input) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= size) {
      yield held.subarray(0, size);
      held = held.subarray(size);
      hasYielded = true;
    }
  }
  if (held.length > 0 || !hasYielded) yield held;
}

export function through(input: Input, transform: Duplex): AsyncIterable<unknown, void> {
  const { pipeline, PassThrough } = stream();
  // A failure also destroys the last stream, and reaches the reader from there.
  return pipeline(input, transform, new PassThrough(), () => undefined);
}
