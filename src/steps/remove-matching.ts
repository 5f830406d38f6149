// Removing what a glob lists. All is listed and checked before the first removal.
import { nodePath } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { type Removable, removeFound, refuseRoot, withoutSlash } from '../files/remove.js';
import { typeOf } from '../io/directory.js';
import { above, nameOf, type Place } from '../io/place.js';
import { ancestorsIn, childIn } from '../io/relative.js';
import { nesting, realPlace, resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { type Task, visitAll } from '../io/task.js';
import { FLAG, type Rules } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { isException } from '../pure/glob.js';
import { parsePattern } from '../pure/pattern.js';
import { withSlashes } from '../pure/text.js';
import { GlobConditions } from '../select/glob-conditions.js';
import { glob } from '../select/glob.js';
import { walkerOptionsOf } from '../select/list.js';
import { scopeOf } from '../select/normal-form.js';
import { type GlobOptions, LIST_RULES, readsIgnoreFiles, readsParents, type Scope } from '../select/options.js';
import { PatternRoot } from '../select/pattern-root.js';
import { Selection } from '../select/selection.js';
import { Subtrees } from '../select/subtrees.js';
import type { WalkEntry } from '../select/walk-entry.js';
import { Walker } from '../select/walker.js';

/**
 * Options of {@link Path.removeMatching}.
 *
 * @category Options
 */
export interface RemoveMatchingOptions extends GlobOptions {
  /** Check and give the paths, and remove nothing. Default: `false`. */
  dryRun?: boolean | undefined;
}

export const REMOVE_MATCHING_RULES: Rules<RemoveMatchingOptions> = { ...LIST_RULES, dryRun: FLAG };

/** A listed entry. Its `path` leads to it from the real directory, through no link. */
interface Match extends Removable {
  /** The path as the glob has it. */
  readonly listed: string;
}

/** The matches that are still there. It refuses the directory itself, and all that is outside it. */
function* locate(directory: Place, root: Place, listed: readonly string[]): Task<Match[]> {
  const realPaths = new Map<string, string | undefined>();
  function* pathOfDirectory(place: Place): Task<string | undefined> {
    if (!realPaths.has(place.path)) {
      realPaths.set(place.path, (yield* nesting(root, yield* realPlace(place)))?.join('/'));
    }
    return realPaths.get(place.path);
  }
  function* pathOfOther(place: Place): Task<string | undefined> {
    const parent = yield* pathOfDirectory(above(place));
    return parent === undefined ? undefined : childIn(parent, nameOf(place));
  }

  const matches: Match[] = [];
  for (const text of listed) {
    const place = withoutSlash({ fs: root.fs, path: text });
    const stats = yield* lstatIfAny(place);
    if (!stats) continue;
    const path = stats.isDirectory() ? yield* pathOfDirectory(place) : yield* pathOfOther(place);
    if (path === undefined) {
      throw new PathError('ERR_PATH_ESCAPES', text, `is not inside ${quote(directory.path)}, so nothing is removed`);
    }
    if (path === '') {
      const reason = 'is the directory that the patterns start in, so nothing is removed; for that, use remove()';
      throw new PathError('ERR_PROTECTED_PATH', text, reason);
    }
    matches.push({ path, spelling: path, type: typeOf(stats), listed: text });
  }
  return matches;
}

/** What may go of the contents of a matched directory: all but what an exception or an option leaves out. */
function* selectionOfContents(
  directory: Place,
  texts: readonly string[],
  given: GlobOptions,
  scope: Scope,
): Task<Selection> {
  const { chosen } = scope;
  const { caseSensitive, oneFileSystem } = chosen;
  const exceptions = [...texts, ...[chosen.glob ?? []].flat()]
    .filter(isException)
    .flatMap((text) => parsePattern(text, 'glob', NATIVE, directory.path));
  const base = yield* PatternRoot.of(directory, caseSensitive);
  const withoutMatching = { ...chosen, glob: undefined, maxDepth: undefined };
  const globConditions = yield* GlobConditions.of(base, exceptions, given, withoutMatching);
  const conditions = (yield* globConditions.forWalkFrom(base)) ?? [{ entersDirectory: () => false }];
  const gitignore = readsIgnoreFiles(chosen) && { parents: readsParents(chosen) };
  return yield* Selection.of(directory, [{ gitignore, caseSensitive, oneFileSystem }], { conditions });
}

/** The path from the directory by which a link led the glob to a match, if one did. */
function aliasOf(directory: Place, { path, listed }: Match): string | undefined {
  const alias = withSlashes(NATIVE, nodePath.relative(resolved(directory.path), resolved(listed)));
  return alias === path ? undefined : alias;
}

/** An exception may speak of a directory's contents by the name under which a link led the glob there. */
function aliasTest(directory: Place, matches: readonly Match[], selection: Selection): (entry: WalkEntry) => boolean {
  const aliases = new Map<string, string[]>();
  for (const match of matches) {
    const alias = aliasOf(directory, match);
    if (alias === undefined || alias.startsWith('../')) continue;
    aliases.set(match.path, [...(aliases.get(match.path) ?? []), alias]);
  }
  return ({ path, type }) => {
    if (aliases.size === 0) return false;
    const names = ancestorsIn(path).flatMap((outer) =>
      (aliases.get(outer) ?? []).map((alias) => alias + path.slice(outer.length)),
    );
    return names.some((name) => (type === 'directory' ? !selection.enters(name) : !selection.selects(name)));
  };
}

/** What the selection takes of the matches and their contents. No link is followed, and a mount point that is not entered stays. */
function* listSelectedIn(
  directory: Place,
  matches: readonly Match[],
  selection: Selection,
  scope: Scope,
): Task<Removable[]> {
  const within = new Subtrees(matches.map(({ path }) => path));
  const options = {
    ...walkerOptionsOf(scope, selection),
    symlinks: scope.chosen.symlinks === 'skip' ? ('skip' as const) : undefined,
    hides: aliasTest(directory, matches, selection),
  };
  const entries: WalkEntry[] = [];
  const walker = new Walker(directory, { ...options, within });
  yield* walker.each((entry) => entries.push(entry));
  const { mountPoints } = walker.selectionSoFar().facts;
  // The walk also gives the directories on the way, and names that differ only in case.
  return entries.filter(({ path }) => within.has(path) && !mountPoints?.has(path));
}

/** A pattern such as `*` would empty the directory, which is never done to a file system's root. */
function takesEveryName(text: string): boolean {
  return parsePattern(text, 'glob', NATIVE).some(({ segments }) => segments.every((segment) => /^\*+$/.test(segment)));
}

export function* removeMatching(
  directory: Place,
  patterns: string | readonly string[],
  options: RemoveMatchingOptions,
): Task<string[]> {
  const texts = [patterns].flat();
  const wanted = texts.filter((text) => !isException(text));
  // In `[...outputs, '!**/.gitkeep']`, an empty list of outputs would otherwise remove all else.
  if (wanted.length === 0 && texts.length > 0) {
    const reason = "the patterns are all exceptions, so nothing is removed; to remove all else, add '*'";
    throw new PathError('ERR_INVALID_ARGUMENT', directory.path, reason);
  }
  if (wanted.some(takesEveryName)) yield* refuseRoot(directory);
  const listed = yield* glob(directory, texts, options);
  const root = yield* realPlace(directory);
  const matches = yield* locate(directory, root, listed);
  if (options.dryRun) return listed;

  const scope = yield* scopeOf(options, directory);
  const selection = yield* selectionOfContents(directory, texts, options, scope);
  // The glob has judged neither a directory's contents, nor the real name of what it found through a link.
  const needsWalk = (match: Match): boolean => match.type === 'directory' || aliasOf(directory, match) !== undefined;
  const contents = yield* listSelectedIn(directory, matches.filter(needsWalk), selection, scope);
  const others = matches.filter((match) => !needsWalk(match));
  const doomed = new Map([...contents, ...others].map((entry) => [entry.path, entry]));
  // A directory in which something stays is not empty, and so stays too.
  yield* removeFound(root, (found) => visitAll(doomed.values(), found), scope.signal);
  return listed;
}
