import { PathError } from '../errors.js';
import { type Algorithm, algorithmNamed } from '../hash/algorithm.js';
import {
  atLeast,
  either,
  FLAG,
  FUNCTION,
  oneOf,
  PATH,
  PATTERNS,
  pickOptions,
  rule,
  type Rules,
  TEXT,
} from '../options.js';
import type { PathLike } from '../pure/text.js';

/**
 * How the digests of the entries become that of the tree. docs/formats.md specifies each.
 *
 * @category Digests
 */
export type Scheme = 'manifest' | 'git' | 'content';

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

/**
 * The options that decide a digest's value. A manifest keeps them.
 *
 * @category Options
 */
export interface SelectionOptions {
  /** Only files that match one of these globs; a leading `!` makes an exception. Default: everything. */
  glob?: string | readonly string[];
  /**
   * A function of a file's relative path, or rules such as `['-.', '+test']`. A rule is a sign and a regular
   * expression, tried on `a/b` and `/a/b`. The last that matches decides, and with no match the file is in.
   */
  filter?: ((path: string) => boolean) | readonly string[];
  /** Patterns in `.gitignore` syntax. An excluded directory is not entered. */
  exclude?: string | readonly string[];
  /** `true` obeys the tree's own `.gitignore` files and leaves out `.git`. Patterns work as `exclude`. */
  gitignore?: boolean | string | readonly string[];
  /** Whether dotfiles count. Default: `true`. */
  dot?: boolean;
  /** Take a link's text as its content, read through it (a cycle is an error), or leave it out. Default: `'record'`. */
  symlinks?: 'record' | 'follow' | 'skip';
  /** Count directories in which nothing is selected. Default: `false`. */
  emptyDirs?: boolean;
  /** Count the owner's executable bit, at the cost of a system call for each file. Default: `false`. */
  modes?: boolean;
  /** Take names in this Unicode form, for trees that travel between macOS and Linux. */
  normalize?: 'NFC' | 'NFD';
}

/**
 * Options of {@link Path.digest}.
 *
 * @category Options
 */
export interface DigestOptions extends SelectionOptions {
  /** Any that {@link Digest.of} takes. Default: `'sha256'`, or `'sha1'` in the `git` scheme. */
  algorithm?: string;
  /** Default: `'manifest'`. */
  scheme?: Scheme;
  /** A file that remembers digests, so that only changed files are read. It is never part of a tree. */
  cache?: PathLike;
  /** `'collect'` goes on after an entry that cannot be read, and lists it in `errors`. Default: `'throw'`. */
  onError?: 'throw' | 'collect';
  /** The most threads that read files; 1 starts no worker. Default: one for each core, up to 16. */
  threads?: number;
  /** Called on the calling thread, about once for each file. */
  onProgress?: (progress: Progress) => void;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal;
}

const RULE_LIST = rule(
  'an array of rules',
  (value) => Array.isArray(value) && value.every((item) => TEXT.accepts(item)),
);

export const SELECTION_RULES: Rules<SelectionOptions> = {
  glob: PATTERNS,
  filter: either(FUNCTION, RULE_LIST),
  exclude: PATTERNS,
  gitignore: either(FLAG, PATTERNS),
  dot: FLAG,
  symlinks: oneOf('record', 'follow', 'skip'),
  emptyDirs: FLAG,
  modes: FLAG,
  normalize: oneOf('NFC', 'NFD'),
};

export const DIGEST_RULES: Rules<DigestOptions> = {
  ...SELECTION_RULES,
  algorithm: TEXT,
  scheme: oneOf('manifest', 'git', 'content'),
  cache: PATH,
  onError: oneOf('throw', 'collect'),
  threads: atLeast(1),
  onProgress: FUNCTION,
  signal: rule('an AbortSignal', (value) => typeof value === 'object' && value !== null && 'throwIfAborted' in value),
};

/** All that two digests must share in order to mean the same. */
export interface Recipe {
  readonly algorithm: Algorithm;
  readonly scheme: Scheme;
  readonly options: SelectionOptions;
}

export function recipeOf(given: DigestOptions, path: string | undefined): Recipe {
  const { scheme = 'manifest' } = given;
  const algorithm = algorithmNamed(given.algorithm ?? (scheme === 'git' ? 'sha1' : 'sha256'), path);
  // A copy, because the caller may go on to change an array.
  const { filter, ...rest } = pickOptions(given, SELECTION_RULES);
  const options: SelectionOptions = Object.keys(rest).length > 0 ? structuredClone(rest) : rest;
  if (filter) options.filter = typeof filter === 'function' ? filter : [...filter];
  if (scheme === 'git' && !['sha1', 'sha256'].includes(algorithm.name)) {
    throw new PathError('ERR_INVALID_OPTION', path, `the git scheme takes sha1 or sha256, not ${algorithm.name}`);
  }
  if (scheme === 'git' && options.emptyDirs) {
    throw new PathError('ERR_INVALID_OPTION', path, "the git scheme has no empty directories; leave out 'emptyDirs'");
  }
  return { algorithm, scheme, options };
}

export function tracksModes({ scheme, options }: Recipe): boolean {
  return scheme === 'git' || options.modes === true;
}

/** The options that digest another tree in the same way, except where `given` says otherwise. */
export function optionsLike({ algorithm, scheme, options }: Recipe, given: DigestOptions): DigestOptions {
  return { ...options, algorithm: algorithm.name, scheme, ...pickOptions(given, DIGEST_RULES) };
}

export function requireAlike(left: Recipe, right: Recipe, path: string): void {
  if (left.algorithm.name === right.algorithm.name && left.scheme === right.scheme) return;
  const [ours, theirs] = [left, right].map(({ algorithm, scheme }) => `${algorithm.name} in the ${scheme} scheme`);
  throw new PathError('ERR_DIGEST_MISMATCH', path, `${ours} cannot be compared with ${theirs}; digest both alike`);
}

export function changesSelection(options: SelectionOptions): boolean {
  return Object.keys(pickOptions(options, SELECTION_RULES)).length > 0;
}
