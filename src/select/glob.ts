// `glob()`: a walk under the patterns, which may also be absolute or climb, and so need a walk for each start.
import { nodePath } from '../builtins.js';
import { type DirectoryEntry, type FileType, readDirectory } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { nameIn, parentIn } from '../io/relative.js';
import { resolved } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import { settle, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { type GlobPart, type GlobSyntax, parseGlob, splitGlobs } from '../pure/glob.js';
import { GlobSet } from '../pure/glob-set.js';
import { sortByBytes } from '../pure/names.js';
import { anchorLength, anchorOf, isDots, segmentsOf } from '../pure/parts.js';
import { withSlashes } from '../pure/text.js';
import { isSelected, prefixOf, walkerOptionsOf } from './list.js';
import { excludedPatterns, type Scope } from './options.js';
import { type Condition, conditionsOf, excepting, excluding, matching, NOT_IGNORED, type Test } from './conditions.js';
import { Selection, withRelativeExcludes } from './selection.js';
import { lookUpNames, Walker } from './walker.js';

interface Start {
  readonly place: Place;
  readonly rows: GlobPart[][];
  /** Whether it is a root of the file system, and not the base. */
  readonly isOutside: boolean;
}

function anchorIn(pattern: string): string {
  return pattern.startsWith('\\') ? '' : pattern.slice(0, anchorLength(NATIVE, pattern));
}

function startsOf(base: Place, patterns: readonly string[], syntax: GlobSyntax): Start[] {
  const absolute = resolved(base.path);
  const way = segmentsOf(NATIVE, absolute);
  const starts = new Map<string, Start>();
  for (const pattern of patterns) {
    const anchor = anchorIn(pattern);
    for (const row of parseGlob(pattern.slice(anchor.length), syntax)) {
      const isBelowBase =
        anchorOf(NATIVE, anchor) === anchorOf(NATIVE, absolute) &&
        way.every((name, index) => row[index] === name) &&
        !!row[way.length];
      const path = anchor === '' ? base.path : isBelowBase ? absolute : anchorOf(NATIVE, anchor);
      const isOutside = anchor !== '' && !isBelowBase;
      const start = starts.get(`${isOutside}${path}`) ?? { place: { fs: base.fs, path }, rows: [], isOutside };
      start.rows.push(isBelowBase ? row.slice(way.length) : row);
      starts.set(`${isOutside}${path}`, start);
    }
  }
  return [...starts.values()];
}

/** A condition that is asked about another form of each path. The way to the base, and the base, always pass. */
function translated(condition: Condition, translate: (path: string) => string): Condition {
  const through = (test: Test | undefined): Test | undefined =>
    test &&
    ((entry) => {
      const path = translate(entry.path);
      const name = nameIn(path);
      return path === '' || isDots(name) || test({ path, name, parent: { ...entry.parent, path: parentIn(path) } });
    });
  return {
    selectsFile: through(condition.selectsFile),
    selectsDirectory: through(condition.selectsDirectory),
    entersDirectory: through(condition.entersDirectory),
  };
}

/** A fixed name is looked up, so `..` works and the directory need not be readable. */
function* candidates(globs: GlobSet, directory: string, place: Place, more: readonly string[]): Task<DirectoryEntry[]> {
  const names = globs.fixedNamesIn(directory);
  if (names && names.length <= 100) return yield* lookUpNames(place, new Set([...names.filter(Boolean), ...more]));
  return [...(yield* readDirectory(place)), ...(yield* lookUpNames(place, globs.dotsIn(directory)))];
}

function* search(
  base: Place,
  start: Start,
  unwanted: readonly string[],
  scope: Scope,
  syntax: GlobSyntax,
  type: FileType | undefined,
): Task<string[]> {
  const { caseSensitive } = syntax;
  const chosen = yield* withRelativeExcludes({ ...scope.chosen, dot: true }, base);
  const { facts } = yield* Selection.of(start.place, [chosen]);
  const { ignoreFiles } = facts;
  const [from, to] = [resolved(start.place.path), resolved(base.path)];
  const asAbsolute = (path: string): string => segmentsOf(NATIVE, nodePath.resolve(from, path)).join('/');
  const asRelative = (path: string): string => withSlashes(NATIVE, nodePath.relative(to, nodePath.resolve(from, path)));
  const relative = [
    ...excepting(
      unwanted.filter((pattern) => !anchorIn(pattern)),
      caseSensitive,
    ),
    ...conditionsOf(chosen, base.path),
  ];
  const absolute = [
    ...excepting(
      unwanted.filter(anchorIn).map((pattern) => pattern.slice(anchorIn(pattern).length)),
      caseSensitive,
    ),
    ...excluding(start.isOutside ? excludedPatterns(chosen).filter(anchorIn) : [], caseSensitive),
  ];
  const leavesBase = start.isOutside || start.rows.some((row) => row.includes('..') || row.includes('.'));
  const globs = new GlobSet(start.rows, syntax);
  const selection = new Selection(
    [
      NOT_IGNORED,
      matching(globs),
      ...(leavesBase ? relative.map((each) => translated(each, asRelative)) : relative),
      ...absolute.map((each) => translated(each, asAbsolute)),
    ],
    facts,
  );
  // As in a shell, a name or `*` leads through a link, unless the caller has said what to do with links.
  const asShell = chosen.symlinks === undefined;
  const walker = new Walker(start.place, {
    ...walkerOptionsOf(scope, selection),
    list: (directory, place) => candidates(globs, directory, place, ignoreFiles ? ['.gitignore'] : []),
    follows: asShell
      ? ({ path }) => {
          globs.markLink(path);
          return settle(globs.dependsOnType(path));
        }
      : undefined,
    allowsCycles: true,
  });
  const prefix = prefixOf(start.place);
  const found: string[] = [];
  yield* walker.each((entry) => {
    const seenAs = asShell && entry.isLink ? 'symlink' : entry.type;
    if ((type ?? seenAs) === seenAs && isSelected(entry, selection)) {
      found.push(prefix + NATIVE.unify(entry.spelling));
    }
  });
  return found;
}

export function* glob(
  base: Place,
  patterns: string | readonly string[],
  scope: Scope,
  type?: FileType,
): Task<string[]> {
  const { dot = false, caseSensitive = true } = scope.chosen;
  const { wanted, unwanted } = splitGlobs(patterns, base.path);
  conditionsOf(scope.chosen, base.path);
  yield* requireDirectory(base);
  const syntax = { dot, caseSensitive };
  let found: string[] = [];
  for (const start of startsOf(base, wanted, syntax)) {
    found = found.concat(yield* search(base, start, unwanted, scope, syntax, type));
  }
  return sortByBytes(found).filter((path, index, sorted) => path !== sorted[index - 1]);
}
