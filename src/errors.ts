/**
 * The stable codes of {@link PathError}. docs/paths.md says what each means.
 *
 * @category Errors
 */
export type PathErrorCode =
  | 'ERR_INVALID_PATH'
  | 'ERR_INVALID_ARGUMENT'
  | 'ERR_INVALID_OPTION'
  | 'ERR_UNKNOWN_OPTION'
  | 'ERR_UNKNOWN_ALGORITHM'
  | 'ERR_UNKNOWN_FORMAT'
  | 'ERR_UNSUPPORTED'
  | 'ERR_MISSING_DEPENDENCY'
  | 'ERR_PATH_ESCAPES'
  | 'ERR_NO_RELATIVE_PATH'
  | 'ERR_NOT_A_DIRECTORY'
  | 'ERR_NOT_A_FILE'
  | 'ERR_DESTINATION_EXISTS'
  | 'ERR_PATHS_OVERLAP'
  | 'ERR_PROTECTED_PATH'
  | 'ERR_SYMLINK_CYCLE'
  | 'ERR_NAME_COLLISION'
  | 'ERR_FILE_CHANGED'
  | 'ERR_ENCODING'
  | 'ERR_PARSE'
  | 'ERR_SERIALIZE'
  | 'ERR_LIMIT'
  | 'ERR_DIGEST_MISMATCH'
  | 'ERR_INVALID_MANIFEST'
  | 'ERR_NEWER_FORMAT'
  | 'ERR_NOT_A_CACHE'
  | 'ERR_EMPTY_SOURCE'
  | 'ERR_MAX_DELETE'
  | 'ERR_MIRROR_BLOCKED'
  | 'ERR_MIRROR_FAILED';

/**
 * An error of pathsum's own. Errors of the operating system pass through with their `code`, `syscall` and `path`.
 *
 * @category Errors
 */
export class PathError extends Error {
  /** What went wrong. Codes are stable; messages are not. */
  readonly code: PathErrorCode;
  /** The path concerned, if there is one. */
  readonly path: string | undefined;

  /** The message is `reason`, after the path if one is given. */
  constructor(
    code: PathErrorCode,
    path: string | undefined,
    reason: string,
    options?: { cause?: unknown },
    ...surplus: never[]
  ) {
    super(path === undefined ? reason : `${quote(path)}: ${reason}`, options);
    if (surplus.length > 0 || Object.keys(options ?? {}).some((name) => name !== 'cause')) {
      throw new PathError('ERR_INVALID_ARGUMENT', path, 'a PathError takes a code, a path, a reason and { cause }');
    }
    this.name = 'PathError';
    this.code = code;
    this.path = path;
  }
}

/** Makes control characters, direction overrides and stray bytes visible, so that a name cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (character === '\n') return '\\n';
    if (code < 0x80 || (code >= 0xdc80 && code <= 0xdcff)) return `\\x${(code & 0xff).toString(16).padStart(2, '0')}`;
    return `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

export function quote(text: string): string {
  return `'${printable(text)}'`;
}

export function codeOf(error: unknown): unknown {
  return typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.some((code) => code === codeOf(error));
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}
