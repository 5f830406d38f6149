// Which paths of a tree count. It works on relative paths alone, so it can also be asked about another tree's.
import { PathError, quote } from '../errors.js';
import { below, type Place } from '../io/place.js';
import { ancestorsIn, nameIn, parentIn } from '../io/relative.js';
import { resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { GlobSet, parseGlob, splitGlobs } from '../pure/glob.js';
import { withSlashes } from '../pure/text.js';
import { filterTest } from './filter.js';
import { IgnoreFiles } from './ignore-files.js';
import { IgnoreRules } from './ignore-rules.js';
import { excludedPatterns, type FileSelection, readsIgnoreFiles, readsParents } from './options.js';

/** The walk also gives the path's two parts, which spares a test the splitting. */
type Test = (path: string, parent?: string, name?: string) => boolean;

/** One thing that an entry must meet. A test that is left out passes. */
export interface Condition {
  /** Whether an entry that is no directory counts. */
  readonly takes?: Test;
  /** Whether a directory is not left out as a whole. The next two are asked only of those. */
  readonly admits?: Test;
  readonly enters?: Test;
  /** Whether a directory counts itself. */
  readonly lists?: Test;
}

function byKind(test: (path: string, isDirectory: boolean) => boolean): Condition {
  return { takes: (path) => test(path, false), admits: (path) => test(path, true) };
}

export function matching(globs: GlobSet): Required<Omit<Condition, 'admits'>> {
  return {
    takes: (path, parent, name) => globs.matchesFile(path, parent, name),
    enters: (path) => globs.mayMatchBelow(path),
    lists: (path) => globs.matchesDirectory(path),
  };
}

export function excepting(patterns: readonly string[], caseSensitive: boolean): Condition[] {
  const syntax = { dot: true, caseSensitive };
  if (patterns.length === 0) return [];
  // What leaves out each entry of a directory leaves out all below it, and then that need not be read.
  const widened = patterns.map((pattern) => (pattern.endsWith('/*') ? `${pattern}*` : pattern));
  const globs = new GlobSet(
    widened.flatMap((pattern) => parseGlob(pattern, syntax)),
    syntax,
    true,
  );
  return [
    {
      takes: (path, parent, name) => !globs.matchesFile(path, parent, name),
      admits: (path) => !globs.matchesDirectory(path),
      enters: (path) => !globs.matchesAllBelow(path),
    },
  ];
}

/** Git would let `./build` match nothing, which is never what its writer wants. */
export function excluding(patterns: readonly string[], caseSensitive: boolean): Condition[] {
  if (patterns.length === 0) return [];
  const rules = new IgnoreRules(
    patterns.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/')),
    caseSensitive,
  );
  return [byKind((path, isDirectory) => rules.verdict(path, isDirectory) !== true)];
}

function globConditions(
  patterns: string | readonly string[],
  caseSensitive: boolean,
  root: string | undefined,
): Condition[] {
  const { wanted, unwanted } = splitGlobs(patterns, root);
  const outside = [...wanted, ...unwanted].find((pattern) => /^\/|(?:^|\/)\.\.(?:\/|$)/.test(pattern));
  if (outside !== undefined) {
    throw new PathError('ERR_INVALID_OPTION', root, `the glob ${quote(outside)} must be relative and stay inside`);
  }
  const exceptions = excepting(unwanted, caseSensitive);
  if (wanted.length === 0 && unwanted.length > 0) return exceptions;
  const syntax = { dot: true, caseSensitive };
  const rows = wanted.flatMap((pattern) => parseGlob(pattern, syntax)).map((row) => row.filter((part) => part !== '.'));
  return [matching(new GlobSet(rows, syntax)), ...exceptions];
}

export const NOT_GIT = byKind((path) => nameIn(path) !== '.git');

/** All but the `.gitignore` files. A bad pattern is refused here. */
export function conditionsOf(chosen: FileSelection, root: string | undefined): Condition[] {
  const { glob, filter, dot = true, maxDepth = Infinity, caseSensitive = true } = chosen;
  const conditions = excluding(excludedPatterns(chosen), caseSensitive);
  if (!dot) conditions.push(byKind((path) => !nameIn(path).startsWith('.')));
  if (readsIgnoreFiles(chosen)) conditions.push(NOT_GIT);
  if (maxDepth < Infinity) {
    const depthOf = (path: string): number => path.split('/').length;
    conditions.push({ ...byKind((path) => depthOf(path) <= maxDepth), enters: (path) => depthOf(path) < maxDepth });
  }
  if (glob !== undefined) conditions.push(...globConditions(glob, caseSensitive, root));
  if (filter) conditions.push({ takes: filterTest(filter, caseSensitive, root) });
  return conditions;
}

/** Each question but {@link reaches} takes it for granted that the entry's directory was entered. */
export class Selection {
  private readonly tests: Record<keyof Condition, Test[]>;
  /** The mount points that a walk has stopped at. */
  readonly mountPoints = new Set<string>();
  private lastParent = { path: '', isReached: true };

  constructor(
    readonly conditions: readonly Condition[],
    /** Filled as the walk goes. */
    readonly ignoreFiles?: IgnoreFiles,
    readonly oneFileSystem = false,
    /** `false` if the conditions ask the ignore files themselves. */
    obeysIgnoreFiles = true,
  ) {
    // First, so that a filter function is not asked about what they ignore.
    const all =
      ignoreFiles && obeysIgnoreFiles
        ? [byKind((path, isDirectory) => !ignoreFiles.ignorer(path, isDirectory)), ...conditions]
        : conditions;
    const testsFor = (name: keyof Condition): Test[] => all.flatMap((condition) => condition[name] ?? []);
    this.tests = {
      takes: testsFor('takes'),
      admits: testsFor('admits'),
      enters: testsFor('enters'),
      lists: testsFor('lists'),
    };
  }

  /** What all of `layers` let in. */
  static *of(root: Place, layers: readonly FileSelection[], more: readonly Condition[] = []): Task<Selection> {
    const conditions = [...more, ...layers.flatMap((chosen) => conditionsOf(chosen, root.path))];
    const ignoring = layers.filter(readsIgnoreFiles);
    const files =
      ignoring.length > 0 ? new IgnoreFiles(ignoring.every((chosen) => chosen.caseSensitive !== false)) : undefined;
    if (files && layers.some(readsParents)) yield* files.addParents(root);
    return new Selection(
      conditions,
      files,
      layers.some((chosen) => chosen.oneFileSystem),
    );
  }

  get takesAll(): boolean {
    return this.conditions.length === 0 && this.mountPoints.size === 0 && !this.ignoreFiles;
  }

  private passes(name: keyof Condition, path: string): boolean {
    for (const test of this.tests[name]) if (!test(path)) return false;
    return true;
  }

  takes(path: string, parent?: string, name?: string): boolean {
    for (const test of this.tests.takes) if (!test(path, parent, name)) return false;
    return true;
  }

  admits(directory: string): boolean {
    return this.passes('admits', directory);
  }

  /** Of a directory that is admitted. */
  enters(directory: string): boolean {
    return this.passes('enters', directory) && !this.mountPoints.has(directory);
  }

  /** Of a directory that is admitted. */
  lists(directory: string): boolean {
    return this.passes('lists', directory);
  }

  /** Whether a directory is not entered for the sole reason that no glob can match in it. */
  onlyLacksMatches(directory: string): boolean {
    return (
      !this.mountPoints.has(directory) &&
      this.conditions.every(({ enters, lists }) => lists ?? enters?.(directory) ?? true)
    );
  }

  /** Whether a walk would come to what is in this directory, wherever it is. */
  reachesInto(directory: string): boolean {
    if (this.takesAll || directory === '') return true;
    if (this.lastParent.path !== directory) {
      const isReached = [...ancestorsIn(directory), directory].every((path) => this.admits(path) && this.enters(path));
      this.lastParent = { path: directory, isReached };
    }
    return this.lastParent.isReached;
  }

  /** Whether an entry at this path would count, wherever it is. An empty directory is held to the tests of a file too. */
  reaches(path: string, isDirectory = false): boolean {
    return (
      this.takesAll || (this.reachesInto(parentIn(path)) && (!isDirectory || this.admits(path)) && this.takes(path))
    );
  }
}

/**
 * An `exclude` that spells out one of the roots means what lies below it. In git's syntax a leading slash is the tree
 * itself, so that reading stays where the tree has an entry of that first name.
 */
export function* withRelativeExcludes<Chosen extends FileSelection>(chosen: Chosen, ...roots: Place[]): Task<Chosen> {
  let patterns = [chosen.exclude ?? []].flat();
  for (const root of patterns.some((pattern) => /^!?(?:\/|[a-z]:)/i.test(pattern)) ? roots : []) {
    const prefix = `${withSlashes(NATIVE, resolved(root.path))}/`;
    const isBelow = (pattern: string): boolean => pattern.startsWith(prefix, pattern.startsWith('!') ? 1 : 0);
    if (!patterns.some(isBelow) || (yield* lstatIfAny(below(root, prefix.split('/')[1] ?? '')))) continue;
    patterns = patterns.map((pattern) => (isBelow(pattern) ? pattern.replace(prefix, '/') : pattern));
    chosen = { ...chosen, exclude: patterns };
  }
  return chosen;
}
