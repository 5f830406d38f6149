// Each option of a selection as a condition on entries. Two words are used throughout: an entry is *selected* if it
// counts, and a directory is *entered* if a walk reads it. A directory can be either without being the other.
import { PathError, quote } from '../errors.js';
import { GlobSet } from '../pure/glob-set.js';
import { parseGlob, splitGlobs } from '../pure/glob.js';
import { filterTest } from './filter.js';
import type { IgnoreMatcher } from './ignore-matcher.js';
import { IgnoreRules } from './ignore-rules.js';
import { excludedPatterns, type FileSelection, readsIgnoreFiles } from './options.js';

/** A directory whose entries are being asked about. */
export interface OpenDirectory {
  /** Its path is relative, with `/`. That of the root is the empty string. */
  readonly path: string;
  /** The ignore rules for its entries, if ignore files are obeyed. */
  readonly ignore: IgnoreMatcher | undefined;
  /** The directory as an entry of its own parent. The root has none. */
  readonly entry: Candidate | undefined;
}

/** An entry that a condition is asked about. It may take for granted that the entry's directory is entered. */
export interface Candidate {
  /** Its path is relative, with `/`. */
  readonly path: string;
  readonly name: string;
  readonly parent: OpenDirectory;
}

export type Test = (entry: Candidate) => boolean;

/** One thing that an entry must meet. A test that is left out passes. */
export interface Condition {
  /** This is asked about each entry that is no directory, links included. */
  readonly selectsFile?: Test | undefined;
  readonly selectsDirectory?: Test | undefined;
  readonly entersDirectory?: Test | undefined;
  /** Marks the globs. They keep a walk out of a directory only because nothing in it can match. */
  readonly isGlob?: boolean | undefined;
}

/** A condition under which a directory that does not pass is left out with all below it. */
export function keepingOnly(passes: (entry: Candidate, isDirectory: boolean) => boolean): Condition {
  const directoryPasses: Test = (entry) => passes(entry, true);
  return {
    selectsFile: (entry) => passes(entry, false),
    selectsDirectory: directoryPasses,
    entersDirectory: directoryPasses,
  };
}

export const NOT_GIT = keepingOnly(({ name }) => name !== '.git');

export const NOT_IGNORED = keepingOnly(
  ({ path, parent }, isDirectory) => parent.ignore?.decide(path, isDirectory)?.isIgnored !== true,
);

const NOT_DOTTED = keepingOnly(({ name }) => !name.startsWith('.'));

export function matching(globs: GlobSet): Condition {
  return {
    selectsFile: ({ parent, name }) => globs.matchesFile(parent.path, name),
    selectsDirectory: ({ path }) => globs.matchesDirectory(path),
    entersDirectory: ({ path }) => globs.mayMatchBelow(path),
    isGlob: true,
  };
}

/** The exceptions among globs, which are given without their `!`. */
export function excepting(patterns: readonly string[], caseSensitive: boolean): Condition[] {
  if (patterns.length === 0) return [];
  const syntax = { dot: true, caseSensitive, globstarClimbs: true };
  // What leaves out each entry of a directory leaves out all below it, and then that need not be read.
  const widened = patterns.map((pattern) => (pattern.endsWith('/*') ? `${pattern}*` : pattern));
  const rows = widened.flatMap((pattern) => parseGlob(pattern, syntax));
  const globs = new GlobSet(rows, syntax);
  return [
    {
      selectsFile: ({ parent, name }) => !globs.matchesFile(parent.path, name),
      selectsDirectory: ({ path }) => !globs.matchesDirectory(path),
      entersDirectory: ({ path }) => !globs.matchesDirectory(path) && !globs.matchesAllBelow(path),
    },
  ];
}

/** Git would let `./build` match nothing, which is never what its writer wants. */
export function excluding(patterns: readonly string[], caseSensitive: boolean): Condition[] {
  if (patterns.length === 0) return [];
  const lines = patterns.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/'));
  const rules = new IgnoreRules(lines, caseSensitive);
  return [keepingOnly(({ path }, isDirectory) => rules.verdict(path, isDirectory) !== true)];
}

export function globLeavesTree(pattern: string, root: string | undefined): PathError {
  return new PathError(
    'ERR_INVALID_OPTION',
    root,
    `the glob ${quote(pattern)} leads outside the tree; write it relative to the tree's root`,
  );
}

/** The expanded globs of a selection. Those of a stored manifest may still have a `.` among their segments. */
export function globSetOf(patterns: readonly string[], caseSensitive: boolean): GlobSet {
  const syntax = { dot: true, caseSensitive };
  const rows = patterns.flatMap((pattern) => parseGlob(pattern, syntax));
  return new GlobSet(
    rows.map((row) => row.filter((part) => part !== '.')),
    syntax,
  );
}

function globConditions(
  patterns: string | readonly string[],
  caseSensitive: boolean,
  root: string | undefined,
): Condition[] {
  const { wanted, unwanted } = splitGlobs(patterns, root);
  const outside = [...wanted, ...unwanted].find((pattern) => /^\/|(?:^|\/)\.\.(?:\/|$)/.test(pattern));
  if (outside !== undefined) throw globLeavesTree(outside, root);
  const exceptions = excepting(unwanted, caseSensitive);
  if (wanted.length === 0 && unwanted.length > 0) return exceptions;
  return [matching(globSetOf(wanted, caseSensitive)), ...exceptions];
}

function withinDepth(maxDepth: number): Condition {
  const depthOf = ({ path }: Candidate): number => path.split('/').length;
  return {
    selectsFile: (entry) => depthOf(entry) <= maxDepth,
    selectsDirectory: (entry) => depthOf(entry) <= maxDepth,
    entersDirectory: (entry) => depthOf(entry) < maxDepth,
  };
}

/**
 * The conditions of all options, without the rules of `.gitignore` files. The patterns are in the normal form, or come
 * from a manifest. A bad one is refused here.
 */
export function conditionsOf(chosen: FileSelection, root: string | undefined): Condition[] {
  const { glob, filter, dot = true, maxDepth = Infinity, caseSensitive = true } = chosen;
  const conditions = excluding(excludedPatterns(chosen), caseSensitive);
  if (!dot) conditions.push(NOT_DOTTED);
  if (readsIgnoreFiles(chosen)) conditions.push(NOT_GIT);
  if (maxDepth < Infinity) conditions.push(withinDepth(maxDepth));
  if (glob !== undefined) conditions.push(...globConditions(glob, caseSensitive, root));
  if (filter) {
    const passes = filterTest(filter, caseSensitive, root);
    conditions.push({ selectsFile: ({ path }) => passes(path) });
  }
  return conditions;
}
