import { util } from './builtins.js';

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
  | 'ERR_MIRROR_FAILED'
  | 'ERR_WATCHER_CLOSED';

/** A part of a message that speaks to a programmer: an option, or advice to call a method. */
export interface Mention {
  readonly text: string;
  readonly option?: string;
  readonly value?: string | number | boolean;
}

/** A message in parts, so that the command line can put its flags in the place of the options. */
export type Phrase = readonly (string | Mention)[];

/** A template tag that keeps the mentions in a message apart from its text. */
export function phrase(texts: TemplateStringsArray, ...parts: (string | number | Mention | Phrase)[]): Phrase {
  return texts.flatMap((text, index) => {
    const part = parts[index] ?? [];
    return [text, typeof part === 'number' ? String(part) : part].flat();
  });
}

/** Mentions an option as a caller would write it, such as `{ overwrite: true }`. */
export function option(name: string, value?: Mention['value']): Mention {
  if (value === undefined) return { text: `{ ${name} }`, option: name, value };
  const written = typeof value === 'string' ? quote(value) : String(value);
  return { text: `{ ${name}: ${written} }`, option: name, value };
}

/** Mentions an option by its name in quotes. `lead`, such as 'option ', stands before it except on the command line. */
export function optionNamed(name: string, lead = ''): Mention {
  return { text: `${lead}'${name}'`, option: name };
}

/** Advice that only a programmer can follow, and that the command line therefore leaves out. */
export function forCode(text: string): Mention {
  return { text };
}

function textOf(parts: Phrase): string {
  return parts.map((part) => (typeof part === 'object' ? part.text : part)).join('');
}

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

  /** The option that is at fault or would help, if the message names one. */
  declare readonly option?: string;
  /** @internal */
  declare readonly parts: Phrase;

  /** The message is `reason`, after the path if one is given. */
  constructor(code: PathErrorCode, path: string | undefined, reason: string, options?: { cause?: unknown });
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- this one is not published
  constructor(code: PathErrorCode, path: string | undefined, reason: string | Phrase, options?: { cause?: unknown });
  constructor(
    code: PathErrorCode,
    path: string | undefined,
    reason: string | Phrase,
    options?: { cause?: unknown },
    ...surplus: never[]
  ) {
    const parts = [path === undefined ? '' : `${quote(path)}: `, reason].flat();
    super(textOf(parts), options);
    const hasUnknownOption = Object.keys(options ?? {}).some((name) => name !== 'cause');
    if (surplus.length > 0 || hasUnknownOption) {
      throw new PathError('ERR_INVALID_ARGUMENT', path, 'a PathError takes a code, a path, a reason and { cause }');
    }
    this.name = 'PathError';
    this.code = code;
    this.path = path;
    const named = parts.find((part): part is Mention => typeof part === 'object' && part.option !== undefined);
    if (named) this.option = named.option;
    // The parts are not enumerable, so that they do not show when the error is printed.
    Object.defineProperty(this, 'parts', { value: parts });
  }
}

/** Makes control characters, direction overrides and stray bytes visible, so that a name cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (character === '\n') return '\\n';
    // A byte of a name that is not UTF-8 is kept as a lone surrogate.
    const isStrayByte = code >= 0xdc80 && code <= 0xdcff;
    if (code < 0x80 || isStrayByte) return `\\x${(code & 0xff).toString(16).padStart(2, '0')}`;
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

/** `instanceof` is not enough, since under Jest the system's errors come from another realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || util.types.isNativeError(value);
}

export function asError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(String(thrown), { cause: thrown });
}
