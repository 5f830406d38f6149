// The snapshot of one directory within another's.
import { PathError, quote } from '../errors.js';
import { placeIn } from '../io/relative.js';
import type { Task } from '../io/task.js';
import { NATIVE, POSIX } from '../pure/flavour.js';
import { childOf, cleaned } from '../pure/navigation.js';
import { conditionsOf, NOT_GIT } from '../select/conditions.js';
import { excludedPatterns, readsIgnoreFiles } from '../select/options.js';
import { Selection } from '../select/selection.js';
import type { SelectionOptions } from './options.js';
import { digestOfEntries } from './schemes.js';
import { type Digested, isScan, type Layout } from './snapshot.js';

/** Whether an exclude matches at any depth. In git's syntax, a slash before the end ties it to the root. */
function isAnywhere(pattern: string): boolean {
  const withoutGlobstar = pattern.replace(/^(!?)\*\*\//, '$1');
  return !withoutGlobstar.slice(0, -1).includes('/');
}

/** Whether the options choose the same below any directory, wherever the tree starts. */
function holdsAnywhere(options: SelectionOptions): boolean {
  return (
    options.glob === undefined &&
    !options.filter &&
    !readsIgnoreFiles(options) &&
    excludedPatterns(options).every(isAnywhere)
  );
}

/** Patterns that speak of the whole tree give way to the paths that they left out. */
function optionsBelow(options: SelectionOptions, depth: number, excluded: readonly string[]): SelectionOptions {
  const own = { ...options };
  if (own.maxDepth !== undefined) own.maxDepth = Math.max(0, own.maxDepth - depth);
  if (holdsAnywhere(options)) return own;
  delete own.glob;
  delete own.filter;
  if (!readsIgnoreFiles(own)) delete own.gitignore;
  const general = excludedPatterns(options).filter(isAnywhere);
  const exact = excluded.map((path) => `/${path.replace(/[\\*?[\] ]/g, '\\$&')}`);
  return { ...own, exclude: [...general, ...exact] };
}

function layoutBelow(
  layout: Layout,
  path: string,
  options: SelectionOptions,
  within: (paths: Iterable<string>) => string[],
): Layout {
  const spelling = layout.directories.get(path) ?? path;
  const root = placeIn(layout.root, spelling);
  const conditions = conditionsOf(options, root.path);
  if (layout.selection.conditions.includes(NOT_GIT)) conditions.unshift(NOT_GIT);
  const { mountPoints } = layout.selection.facts;
  const selection = new Selection(conditions, { mountPoints: mountPoints && new Set(within(mountPoints)) });
  const directories = new Map<string, string>();
  for (const inner of within(layout.directories.keys())) {
    const wholeSpelling = layout.directories.get(`${path}/${inner}`);
    directories.set(inner, wholeSpelling?.slice(spelling.length + 1) ?? inner);
  }
  return {
    ...layout,
    root,
    rootMark: undefined,
    selection,
    directories,
    countedDirectories: new Map(),
    unknown: new Set(within(layout.unknown)),
    excludedDirectories: new Set(within(layout.excludedDirectories)),
    temporaries: new Set(within(layout.temporaries)),
  };
}

function refuseAbsent(tree: Digested, path: string): void {
  const own = tree.entries.find((entry) => entry.path === path);
  if (own?.kind === 'directory' || (isScan(tree) && tree.origin.directories.has(path))) return;
  const kind = own?.kind === 'symlink' ? 'link' : 'file';
  const state = own ? `is a ${kind}` : 'is not in this digest';
  throw new PathError('ERR_NOT_A_DIRECTORY', childOf(NATIVE, tree.directory, path), `${state}, and so has no subtree`);
}

export function* subtreeOf(tree: Digested, given: string): Task<Digested> {
  const { normalize } = tree.recipe.options;
  const path = cleaned(POSIX, normalize ? given.normalize(normalize) : given);
  if (tree.recipe.scheme === 'content') {
    throw new PathError(
      'ERR_DIGEST_MISMATCH',
      tree.directory,
      'the content scheme runs through all bytes, so the digest of a part needs the disk; use digest()',
    );
  }
  if (/^\/|^\.\.(?:\/|$)/.test(path)) {
    throw new PathError('ERR_PATH_ESCAPES', tree.directory, `${quote(given)} must be relative and stay inside`);
  }
  if (path === '.') return tree;
  const depth = path.split('/').length;
  const isBelow = (other: string): boolean => other.startsWith(`${path}/`);
  const shortened = (other: string): string => other.split('/').slice(depth).join('/');
  const within = (paths: Iterable<string>): string[] => [...paths].filter(isBelow).map(shortened);
  const entries = tree.entries
    .filter((entry) => isBelow(entry.path))
    .map((entry) => ({
      ...entry,
      path: shortened(entry.path),
      spelling: shortened(entry.spelling) || shortened(entry.path),
    }));
  if (entries.length === 0) refuseAbsent(tree, path);
  const excluded = within(tree.excluded);
  const recipe = { ...tree.recipe, options: optionsBelow(tree.recipe.options, depth, excluded) };
  // A mirror must know what the patterns would leave out in another tree too, and so takes no digest that has lost them.
  let { origin } = tree;
  if (isScan(tree)) {
    origin = holdsAnywhere(tree.recipe.options) ? layoutBelow(tree.origin, path, recipe.options, within) : 'manifest';
  }
  const errors = [...tree.errors].filter(([other]) => isBelow(other));
  return {
    directory: childOf(NATIVE, tree.directory, NATIVE.unify(path)),
    recipe,
    entries,
    hex: yield* digestOfEntries(recipe, entries),
    excluded,
    skipped: within(tree.skipped),
    errors: new Map(errors.map(([other, error]) => [shortened(other), error])),
    origin,
  };
}
