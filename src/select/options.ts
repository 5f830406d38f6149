import {
  COUNT,
  either,
  FLAG,
  FUNCTION,
  isPlainObject,
  oneOf,
  optional,
  PATTERNS,
  rule,
  type Rules,
  TEXT,
} from '../options.js';

/**
 * Which entries of a tree count. The same options choose the same files in every method. An entry counts if every
 * option lets it in.
 *
 * @category Options
 */
export interface FileSelection {
  /**
   * Only what matches one of these globs. A leading `!` makes an exception. For the files in a directory write `src/**`,
   * since `src` is the directory alone. Default: everything.
   */
  glob?: string | readonly string[] | undefined;
  /**
   * A function of the relative path of each entry that is no directory, or rules such as `['-.', '+test']`. A rule is a
   * sign and a regular expression, tried on `a/b` and `/a/b`. The last that matches decides; with none, the file is in.
   */
  filter?: ((path: string) => boolean) | readonly string[] | undefined;
  /** Patterns in `.gitignore` syntax, or absolute paths inside the tree. An excluded directory is not entered. */
  exclude?: string | readonly string[] | undefined;
  /**
   * `true` obeys the tree's own `.gitignore` files and leaves out `.git`. `{ parents: true }` also obeys those above it
   * in its repository, and `.git/info/exclude`. Patterns work as `exclude`.
   */
  gitignore?:
    | boolean
    | string
    | readonly string[]
    | {
        /** Also obey the ignore files above the tree. */
        readonly parents?: boolean;
      }
    | undefined;
  /** Whether dotfiles count. Default: `true`, but `false` for the wildcards of {@link Path.glob}. */
  dot?: boolean | undefined;
  /** Take a link as a link, read through it (a cycle is an error), or leave it out. Default: `'record'`. */
  symlinks?: 'record' | 'follow' | 'skip' | undefined;
  /** 1 gives the children alone. Default: no limit. */
  maxDepth?: number | undefined;
  /** With `false`, patterns and rules match in any letter case. Default: `true`, on every system. */
  caseSensitive?: boolean | undefined;
  /** Do not enter a mount point. Default: `false`. */
  oneFileSystem?: boolean | undefined;
}

/**
 * Options of the methods that work on a selection.
 *
 * @category Options
 */
export interface TreeOptions extends FileSelection {
  /** A function is told of each entry that cannot be read, and the work goes on. Default: `'throw'`. */
  onError?: 'throw' | ((error: Error) => unknown) | undefined;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Options of {@link Path.children}.
 *
 * @category Options
 */
export interface ListOptions extends TreeOptions {
  /** Only entries of this type. A link that is not followed is a `'symlink'`, whatever it points to. */
  type?: 'file' | 'directory' | 'symlink' | undefined;
}

/**
 * Options of {@link Path.glob}.
 *
 * @category Options
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a released name
export interface GlobOptions extends ListOptions {}

/**
 * Options of {@link Path.walk}.
 *
 * @category Options
 */
export interface WalkOptions<Entry> extends ListOptions {
  /** Asked about each directory. A truthy answer leaves it out, with all below it. */
  prune?: ((directory: Entry) => unknown) | undefined;
  /** As `symlinks: 'follow'`, except that a dangling link is listed, and no error. Default: `false`. */
  followSymlinks?: boolean | undefined;
}

const RULE_LIST = rule(
  'an array of rules',
  (value) => Array.isArray(value) && value.every((item) => TEXT.accepts(item)),
);
const PARENTS = rule(
  '{ parents: true }',
  (value) =>
    isPlainObject(value) &&
    Object.entries(value).every(([name, flag]) => name === 'parents' && optional(FLAG).accepts(flag)),
);

export const FILE_SELECTION_RULES: Rules<FileSelection> = {
  glob: PATTERNS,
  filter: either(FUNCTION, RULE_LIST),
  exclude: PATTERNS,
  gitignore: either(either(FLAG, PARENTS), PATTERNS),
  dot: FLAG,
  symlinks: oneOf('record', 'follow', 'skip'),
  maxDepth: COUNT,
  caseSensitive: FLAG,
  oneFileSystem: FLAG,
};

export const TREE_RULES: Rules<TreeOptions> = {
  ...FILE_SELECTION_RULES,
  onError: either(oneOf('throw'), FUNCTION),
  signal: rule('an AbortSignal', (value) => typeof value === 'object' && value !== null && 'throwIfAborted' in value),
};

export const LIST_RULES: Rules<ListOptions> = { ...TREE_RULES, type: oneOf('file', 'directory', 'symlink') };

export interface WalkControls {
  /** Without it, the first error ends the work. */
  readonly onError?: ((error: Error) => unknown) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A selection and its controls, as they travel below the public methods. */
export interface Scope extends WalkControls {
  /** Its patterns are in the normal form. */
  readonly chosen: FileSelection;
}

export function readsIgnoreFiles({ gitignore }: FileSelection): boolean {
  return gitignore === true || isPlainObject(gitignore);
}

export function readsParents({ gitignore }: FileSelection): boolean {
  return typeof gitignore === 'object' && 'parents' in gitignore && gitignore.parents === true;
}

/** The value of the option `gitignore`, if that is patterns. */
export function patternsOfGitignore({ gitignore }: FileSelection): string | readonly string[] | undefined {
  if (typeof gitignore === 'string') return gitignore;
  return typeof gitignore === 'object' && 'length' in gitignore ? gitignore : undefined;
}

export function excludedPatterns(chosen: FileSelection): string[] {
  const none: string[] = [];
  return none.concat(patternsOfGitignore(chosen) ?? [], chosen.exclude ?? []);
}
