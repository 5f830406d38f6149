import { type Algorithm, algorithmNamed } from '../hash/algorithm.js';
import { type Place, placeOf } from '../io/place.js';
import type { Task } from '../io/task.js';
import { atLeast, either, FLAG, FUNCTION, oneOf, PATH, pickOptions, type Rules, TEXT } from '../options.js';
import type { PathLike } from '../pure/text.js';
import { refuseNamedDirectories } from '../select/named-directories.js';
import { withNormalPatterns, withPatternsInForm } from '../select/normal-form.js';
import {
  FILE_SELECTION_RULES,
  type FileSelection,
  readsIgnoreFiles,
  readsParents,
  TREE_RULES,
  type WalkControls,
} from '../select/options.js';
import type { Progress } from '../threads/progress.js';

/**
 * How the digests of the entries become that of the tree. docs/formats.md specifies each.
 *
 * @category Digests
 */
export type Scheme = 'manifest' | 'git' | 'content';

/**
 * The options that decide a digest's value. A manifest keeps them.
 *
 * @category Options
 */
export interface SelectionOptions extends FileSelection {
  /** Count directories in which nothing is selected. Default: `false`. */
  emptyDirs?: boolean | undefined;
  /** Count the owner's executable bit, at the cost of a system call for each file. Default: `false`. */
  modes?: boolean | undefined;
  /** Take names in this Unicode form, for trees that travel between macOS and Linux. */
  normalize?: 'NFC' | 'NFD' | undefined;
  /** `'lf'` takes CRLF as LF in text files, which are told from binary ones by git's rule. Default: `'keep'`. */
  newline?: 'keep' | 'lf' | undefined;
}

/**
 * Options of {@link Path.digest}.
 *
 * @category Options
 */
export interface DigestOptions extends SelectionOptions {
  /** Any that {@link Digest.of} takes. Default: `'sha256'`, or `'sha1'` in the `git` scheme. */
  algorithm?: string | undefined;
  /** How the digests of the files become that of the tree; see {@link Scheme}. Default: `'manifest'`. */
  scheme?: Scheme | undefined;
  /** With `false`, a selection that has no entry is an error. Default: `true`. */
  allowEmpty?: boolean | undefined;
  /** A file that remembers digests, so that only changed files are read. It is never part of a tree. */
  cache?: PathLike | undefined;
  /**
   * `'collect'` goes on after an entry that cannot be read, and lists it in `errors`. A function does the same, and is
   * told of each. Default: `'throw'`.
   */
  onError?: 'throw' | 'collect' | ((error: Error) => unknown) | undefined;
  /** The most threads that read files; 1 starts no worker. Default: one for each core, up to 16. */
  threads?: number | undefined;
  /** Called on the calling thread, about once for each file. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
}

export const SELECTION_RULES: Rules<SelectionOptions> = {
  ...FILE_SELECTION_RULES,
  emptyDirs: FLAG,
  modes: FLAG,
  normalize: oneOf('NFC', 'NFD'),
  newline: oneOf('keep', 'lf'),
};

export const DIGEST_RULES: Rules<DigestOptions> = {
  ...SELECTION_RULES,
  algorithm: TEXT,
  scheme: oneOf('manifest', 'git', 'content'),
  allowEmpty: FLAG,
  cache: PATH,
  onError: either(oneOf('throw', 'collect'), FUNCTION),
  threads: atLeast(1),
  onProgress: FUNCTION,
  signal: TREE_RULES.signal,
};

/** How work on a tree is done, which has no bearing on its result. */
export interface Controls extends WalkControls {
  readonly threads: number | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  readonly cache: Place | undefined;
  readonly allowEmpty: boolean;
}

/** The options of a tree method, as they travel below it. What is `undefined` may come from a digest at hand. */
export interface DigestRequest {
  readonly algorithm: Algorithm | undefined;
  readonly scheme: Scheme | undefined;
  readonly chosen: SelectionOptions;
  readonly controls: Controls;
}

/** The options that decide the digest. They are copied, because the caller may go on to change an array. */
function chosenOf(options: SelectionOptions): SelectionOptions {
  const { filter, ...rest } = pickOptions(options, SELECTION_RULES);
  const chosen: SelectionOptions = Object.keys(rest).length > 0 ? structuredClone(rest) : rest;
  if (filter) chosen.filter = typeof filter === 'function' ? filter : [...filter];
  if (readsIgnoreFiles(chosen) && !readsParents(chosen)) chosen.gitignore = true;
  return chosen;
}

/** The function that is told of an entry that cannot be read. A scan lists the errors itself, so `'collect'` does nothing. */
function errorHandlerOf(onError: DigestOptions['onError']): Controls['onError'] {
  if (onError === 'collect') return () => undefined;
  return onError === 'throw' ? undefined : onError;
}

/** `home` is the tree that the call is on, and `others` those that a pattern may also speak of. */
export function* requestOf(options: DigestOptions, home: Place, ...others: Place[]): Task<DigestRequest> {
  const { algorithm, scheme, threads, onProgress, signal, onError, cache, allowEmpty = true } = options;
  const named = algorithm === undefined ? undefined : algorithmNamed(algorithm, home.path);
  const roots = [home, ...others];
  const normal = yield* withNormalPatterns(chosenOf(options), roots);
  yield* refuseNamedDirectories(roots, normal);
  const chosen = withPatternsInForm(normal, options.normalize);
  return {
    algorithm: named,
    scheme,
    chosen,
    controls: {
      threads,
      allowEmpty,
      onProgress,
      signal,
      onError: errorHandlerOf(onError),
      cache: cache === undefined ? undefined : placeOf(cache, home.fs),
    },
  };
}

export function changesSelection({ chosen }: DigestRequest): boolean {
  return Object.keys(chosen).length > 0;
}
