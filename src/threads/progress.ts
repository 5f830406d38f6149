/**
 * How far a long operation has come. A comparison or mirror goes through `scan` and `hash` more than once.
 *
 * @category Results
 */
export interface Progress {
  /** What is being done. */
  readonly phase: 'scan' | 'hash' | 'copy' | 'delete';
  /** The files that this phase is done with. */
  readonly files: number;
  /** The files that this phase has in all. During `scan`, those found so far. */
  readonly totalFiles: number;
  /** The bytes that this phase is done with. */
  readonly bytes: number;
}
