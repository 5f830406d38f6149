// A glob such as `src` matches a directory and nothing in it. Its writer meant `src/**`, so a method that works on files
// refuses it. Otherwise a digest that serves as a cache key would silently leave all of `src` out.
import { optionNamed, PathError, phrase, quote } from '../errors.js';
import type { Place } from '../io/place.js';
import { addAncestors } from '../io/relative.js';
import { statIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import type { GlobSet } from '../pure/glob-set.js';
import { splitGlobs } from '../pure/glob.js';
import { fixedNameOf } from '../pure/pattern.js';
import { escapeGlob } from '../pure/text.js';
import { excepting, globSetOf, matching } from './conditions.js';
import type { FileSelection } from './options.js';
import { Selection } from './selection.js';
import type { WalkEntry } from './walk-entry.js';
import { Walker } from './walker.js';

export interface NamedDirectoryOptions extends FileSelection {
  readonly normalize?: 'NFC' | 'NFD' | undefined;
  /** With this, a directory counts for something by itself. */
  readonly emptyDirs?: boolean | undefined;
}

/** The globs of a selection that have no wildcard. */
class FixedGlobs {
  readonly fixed: GlobSet;
  readonly exceptions: readonly string[];
  readonly isEmpty: boolean;
  private readonly all: GlobSet;

  constructor({ glob = [], caseSensitive = true }: FileSelection, root: string | undefined) {
    const { wanted, unwanted } = splitGlobs(glob, root);
    const fixed = wanted.filter((pattern) => pattern !== '' && fixedNameOf(pattern, 'glob') !== undefined);
    this.isEmpty = fixed.length === 0;
    this.fixed = globSetOf(fixed, caseSensitive);
    this.all = globSetOf(this.isEmpty ? [] : wanted, caseSensitive);
    this.exceptions = unwanted;
  }

  /** Whether one of them names this directory, and no other glob selects all that is in it. */
  nameInVain(directory: string): boolean {
    return this.fixed.matchesDirectory(directory) && !this.all.matchesAllBelow(directory);
  }
}

function namesDirectory(root: string, directory: string): PathError {
  const [given, meant] = directory === '' ? ['.', '**'] : [escapeGlob(directory), `${escapeGlob(directory)}/**`];
  const reason = phrase`${optionNamed('glob', 'option ')} names the directory ${quote(given)}, which selects no file; for what is in it, write ${quote(meant)}`;
  return new PathError('ERR_INVALID_OPTION', root, reason);
}

/** The entries that the fixed globs select in a tree, less the directories that count by themselves. */
function* findNamed(root: Place, globs: FixedGlobs, options: NamedDirectoryOptions): Task<WalkEntry[]> {
  const { symlinks, normalize, emptyDirs, caseSensitive = true } = options;
  const conditions = [matching(globs.fixed), ...excepting(globs.exceptions, caseSensitive)];
  const selection = yield* Selection.of(root, [{ ...options, glob: undefined, filter: undefined }], { conditions });
  const entries: WalkEntry[] = [];
  const walker = new Walker(root, {
    selection,
    symlinks,
    normalize,
    order: 'path',
    // The walk that follows this one reports what cannot be read.
    fail: () => undefined,
  });
  yield* walker.each((entry) => entries.push(entry));
  return entries.filter((entry) => {
    if (entry.type !== 'directory') return true;
    if (emptyDirs && selection.selectsFile(entry)) return false;
    return selection.selectsDirectory(entry);
  });
}

/** Refuses a glob without wildcards that names a directory in one of the trees, and a file in none. */
export function* refuseNamedDirectories(roots: readonly Place[], options: NamedDirectoryOptions): Task<void> {
  if (options.glob === undefined) return;
  const globs = new FixedGlobs(options, roots[0]?.path);
  if (globs.isEmpty) return;
  const fold = (path: string): string => (options.caseSensitive === false ? path.toLowerCase() : path);
  const directories: { root: string; path: string }[] = [];
  const files = new Set<string>();
  for (const root of roots) {
    const stats = yield* attempt(statIfAny(root));
    if (!stats?.isDirectory()) continue;
    directories.push({ root: root.path, path: '' });
    for (const { path, type } of (yield* attempt(findNamed(root, globs, options))) ?? []) {
      if (type === 'directory') directories.push({ root: root.path, path });
      else files.add(fold(path));
    }
  }
  const named = directories.find(({ path }) => globs.nameInVain(path) && !files.has(fold(path)));
  if (named) throw namesDirectory(named.root, named.path);
}

/** The same for trees of which only the entries are known, as from manifests. */
export function refuseNamedDirectoriesAmong(
  entries: readonly { readonly path: string }[],
  chosen: FileSelection,
  root: string,
): void {
  const globs = new FixedGlobs(chosen, root);
  if (globs.isEmpty) return;
  const paths = new Set(entries.map(({ path }) => path));
  const directories = new Set<string>();
  for (const path of paths) addAncestors(directories, path);
  const named = ['', ...directories].find((path) => globs.nameInVain(path) && !paths.has(path));
  if (named !== undefined) throw namesDirectory(root, named);
}
