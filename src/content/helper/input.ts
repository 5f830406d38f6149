// What a job is given.
import type { Duplex } from 'node:stream';
import { stream } from '../../builtins.js';

export type Input = AsyncIterable<Uint8Array>;

export interface JobSettings {
  /** Of compression. */
  level?: number | undefined;
  /** A file that the job opens itself. */
  file?: string | undefined;
}

/** The input in pieces of exactly `size`, the last aside. There is always at least one. */
export async function* inPieces(input: Input, size: number): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  let any = false;
  for await (const chunk of input) {
    held = Buffer.concat([held, chunk]);
    for (; held.length >= size; held = held.subarray(size), any = true) yield held.subarray(0, size);
  }
  if (held.length > 0 || !any) yield held;
}

export function through(input: Input, transform: Duplex): AsyncIterable<unknown, void> {
  const { pipeline, PassThrough } = stream();
  // A failure also destroys the last stream, and reaches the reader from there.
  return pipeline(input, transform, new PassThrough(), () => undefined);
}
