// What the rest of pathsum knows of a hash function.

/**
 * The running state of a hash, shaped like the result of `crypto.createHash`.
 *
 * @category Digests
 */
export interface Hasher {
  /** Takes more bytes. They are valid only during the call. */
  update(bytes: Uint8Array): unknown;
  /** The hash of all bytes so far. It is called at most once. */
  digest(): Uint8Array;
  /** An independent copy. Without it, a {@link Digest} keeps its input in memory in order to replay it. */
  copy?(): Hasher;
  /** The size of the algorithm's block in bytes, if it has one. */
  readonly blockLength?: number;
}

export interface Algorithm {
  readonly name: string;
  /** Whether pathsum has it, and so every thread. */
  readonly builtIn: boolean;
  readonly digestLength: number;
  readonly blockLength: number | undefined;
  create(): Hasher;
  /** The hex digest of data that is all at hand. */
  hex(data: string | Uint8Array): string;
}
