// `glob()`: one walk for each directory that patterns start in.
import { type DirectoryEntry, type FileType, readDirectory } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { isAtOrBelow } from '../io/relative.js';
import { requireDirectory } from '../io/status.js';
import { awaitIfAsync, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { GlobSet } from '../pure/glob-set.js';
import { type GlobPart, type GlobSyntax, isException, parseGlob } from '../pure/glob.js';
import { sortByBytes } from '../pure/names.js';
import { listedChildOf } from '../pure/navigation.js';
import { bodyOf, parsePattern, type Pattern } from '../pure/pattern.js';
import { type Condition, matching } from './conditions.js';
import { GlobConditions } from './glob-conditions.js';
import { climbOf, type GlobStart, startAbove, startAt, type StartedPattern, startOf } from './glob-start.js';
import { isSelected, pathsBelow, walkerOptionsOf } from './list.js';
import { dependsOnRoot, scopeOf, withoutRoundTrips } from './normal-form.js';
import { type ListOptions, readsIgnoreFiles, readsParents, type Scope } from './options.js';
import { PatternRoot } from './pattern-root.js';
import { Selection } from './selection.js';
import type { WalkEntry } from './walk-entry.js';
import { lookUpNames } from './subtrees.js';
import { Walker } from './walker.js';

/** With more fixed names than this in one directory, it is cheaper to list it. */
const MOST_LOOKUPS = 100;

/** The entries of a directory that can match. Fixed names are looked up, so the directory need not be readable. */
function listCandidates(globs: GlobSet, directory: string, place: Place, alsoWanted: string[]): Task<DirectoryEntry[]> {
  const names = globs.fixedNamesIn(directory);
  if (!names || names.length > MOST_LOOKUPS) return readDirectory(place);
  return lookUpNames(place, new Set([...names, ...alsoWanted]));
}

/** Paths that match. Those that are not known to be sorted may also repeat. */
interface Found {
  readonly paths: string[];
  readonly isSorted: boolean;
}

function together(all: readonly Found[]): Found {
  const [only] = all;
  return only && all.length === 1 ? only : { paths: all.flatMap(({ paths }) => paths), isSorted: false };
}

/** The searches of one call. */
class GlobSearch {
  private readonly syntax: GlobSyntax;

  constructor(
    private readonly base: PatternRoot,
    private readonly scope: Scope,
    private readonly conditions: GlobConditions,
  ) {
    const { dot = false, caseSensitive = true } = scope.chosen;
    this.syntax = { dot, caseSensitive };
  }

  *find(patterns: readonly Pattern[], type: FileType | undefined): Task<Found> {
    const groups = new Map<string, { start: GlobStart; patterns: Pattern[] }>();
    for (const given of patterns) {
      for (const { start, pattern } of yield* this.startsOf(given)) {
        const group = groups.get(start.spelling) ?? { start, patterns: [] };
        group.patterns.push(pattern);
        groups.set(start.spelling, group);
      }
    }
    const found: Found[] = [];
    for (const group of groups.values()) found.push(yield* this.findFrom(group.start, group.patterns, type));
    return together(found);
  }

  private *startsOf(given: Pattern): Task<StartedPattern[]> {
    const pattern = dependsOnRoot(given) ? yield* withoutRoundTrips(given, [this.base]) : given;
    if (!dependsOnRoot(pattern)) return [{ start: startAt(this.base.place), pattern }];
    const { segments } = pattern;
    const lastClimb = segments.lastIndexOf('..');
    if (lastClimb < climbOf(pattern)) return [yield* startOf(this.base, pattern)];
    // A `..` after a wildcard or a link climbs from each directory that the segments before it find.
    const before = { ...pattern, segments: segments.slice(0, lastClimb), onlyDirectories: true };
    const rest = { ...pattern, anchor: '', segments: segments.slice(lastClimb + 1) };
    const started: StartedPattern[] = [];
    const directories = yield* this.find([before], undefined);
    for (const directory of directories.paths) {
      started.push({ start: yield* startAbove(this.base, directory), pattern: rest });
    }
    return started;
  }

  private rowsOf(way: readonly string[], pattern: Pattern): GlobPart[][] {
    const rows = pattern.segments.length === 0 ? [[]] : parseGlob(bodyOf(pattern), this.syntax);
    return rows.map((row) => [...way, ...row]);
  }

  private *findFrom(start: GlobStart, patterns: readonly Pattern[], type: FileType | undefined): Task<Found> {
    const { base } = this;
    const top = start.top === base.place ? base : yield* PatternRoot.of(start.top);
    const conditions = yield* this.conditions.forWalkFrom(top);
    if (!conditions) return together([]);
    const rows = patterns.flatMap((pattern) => this.rowsOf(start.way, pattern));
    const globs = new GlobSet(rows, this.syntax);
    const found = yield* this.walk(start, globs, conditions, type);
    // A walk does not give its own root. As in a shell, `../**/` matches `..`, but `**/` does not match `.`.
    const isPlainBase = top === base && start.spelling === base.place.path;
    const matchesTop = isPlainBase ? rows.some((row) => row.length === 0) : globs.matchesDirectory('');
    if (!matchesTop || (type ?? 'directory') !== 'directory') return found;
    const topPath = isPlainBase ? listedChildOf(NATIVE, start.spelling, '.') : start.spelling;
    return { paths: [...found.paths, topPath], isSorted: false };
  }

  private *walk(start: GlobStart, globs: GlobSet, others: Condition[], type: FileType | undefined): Task<Found> {
    const { chosen } = this.scope;
    const { caseSensitive, oneFileSystem } = chosen;
    const gitignore = readsIgnoreFiles(chosen) && { parents: readsParents(chosen) };
    const conditions = [matching(globs), ...others];
    const selection = yield* Selection.of(start.top, [{ gitignore, caseSensitive, oneFileSystem }], { conditions });
    // As in a shell, a name or `*` leads through a link, unless the caller has said what to do with links.
    const linksAsInShell = chosen.symlinks === undefined;
    const followsAsInShell = ({ path }: WalkEntry): Task<boolean> => {
      globs.markLink(path);
      return awaitIfAsync(globs.dependsOnType(path));
    };
    const walker = new Walker(start.top, {
      ...walkerOptionsOf(this.scope, selection),
      list: (directory, place) => listCandidates(globs, directory, place, gitignore ? ['.gitignore'] : []),
      follows: linksAsInShell ? followsAsInShell : undefined,
      allowsCycles: true,
      order: 'path',
    });
    const way = start.way.join('/');
    const pathOf = pathsBelow(start.spelling);
    const paths: string[] = [];
    // The walk's order is that of paths with `/`, in which each directory ends in one.
    let isSorted = !NATIVE.windows;
    yield* walker.each((entry) => {
      const seenAs = linksAsInShell && entry.isLink ? 'symlink' : entry.type;
      if ((type ?? seenAs) !== seenAs || !isSelected(entry, selection)) return;
      if (entry.type === 'directory') isSorted = false;
      if (way === '') paths.push(pathOf(entry));
      else if (isAtOrBelow(entry.path, way)) paths.push(start.spelling + NATIVE.unify(entry.path.slice(way.length)));
    });
    return { paths, isSorted };
  }
}

function withoutRepeats(sorted: readonly string[]): string[] {
  return sorted.filter((path, index) => index === 0 || path !== sorted[index - 1]);
}

export function* glob(place: Place, texts: string | readonly string[], options: ListOptions): Task<string[]> {
  const patterns = [texts].flat().flatMap((text) => parsePattern(text, 'glob', NATIVE, place.path));
  const exceptions = patterns.filter(({ isNegated }) => isNegated);
  // Exceptions alone stand for all but what they name.
  const hasOnlyExceptions = exceptions.length > 0 && [texts].flat().every(isException);
  const wanted = hasOnlyExceptions
    ? parsePattern('**', 'glob', NATIVE)
    : patterns.filter(({ isNegated }) => !isNegated);
  const scope = yield* scopeOf(options, place);
  const base = yield* PatternRoot.of(place, options.caseSensitive);
  const conditions = yield* GlobConditions.of(base, exceptions, options, scope.chosen);
  yield* requireDirectory(place);
  const { paths, isSorted } = yield* new GlobSearch(base, scope, conditions).find(wanted, options.type);
  return isSorted ? paths : withoutRepeats(sortByBytes(paths));
}
