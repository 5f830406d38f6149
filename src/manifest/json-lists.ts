// Maps as JSON has them.

/**
 * A path with its digest, as JSON has it. An array of these keeps its order and takes any name, as an object would not.
 *
 * @category Results
 */
export interface PathDigest {
  /** Relative, with `/`. */
  readonly path: string;
  /** In hex. */
  readonly digest: string;
}

/**
 * A path that could not be read or written, as JSON has it.
 *
 * @category Results
 */
export interface PathFailure {
  /** Relative, with `/`. */
  readonly path: string;
  /** The error's code, if it has one. */
  readonly code?: string;
  /** The error's message. */
  readonly message: string;
}

export function digestList(digests: ReadonlyMap<string, string>): PathDigest[] {
  return Array.from(digests, ([path, digest]) => ({ path, digest }));
}

export function failureList(errors: ReadonlyMap<string, Error>): PathFailure[] {
  return Array.from(errors, ([path, error]) => ({
    path,
    ...('code' in error && { code: String(error.code) }),
    message: error.message,
  }));
}
