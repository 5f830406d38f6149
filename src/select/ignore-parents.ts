// The ignore files above a tree: those between it and its repository's root, and `.git/info/exclude`.
import { isMissing } from '../io/error-codes.js';
import { below, type Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { placeIn } from '../io/relative.js';
import { realPlace, resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { decodeName } from '../pure/names.js';
import { ancestry, segmentsBelow } from '../pure/navigation.js';
import { IgnoreMatcher } from './ignore-matcher.js';
import { IgnoreRules, linesOfIgnoreFile } from './ignore-rules.js';

interface OuterFile {
  readonly lines: readonly string[];
  /** The names that lead from the file's directory down to the tree. */
  readonly namesToTree: readonly string[];
}

/** No file has this name, so a rule that matches it matches every name. */
const ANY_NAME = '\0';

function* textIfAny(place: Place): Task<string> {
  const stats = yield* lstatIfAny(place);
  const bytes = stats?.isFile() ? yield* attempt(readAll(place), isMissing) : undefined;
  return bytes ? decodeName(bytes) : '';
}

/** In a worktree or submodule, `.git` is a file that names the real directory. That may name a shared one in turn. */
function* readInfoExclude(top: Place): Task<string> {
  const follow = (from: Place, text: string): Place => ({ fs: from.fs, path: resolved(text.trim(), from.path) });
  const named = /^gitdir: (.*)/.exec(yield* textIfAny(below(top, '.git')))?.[1];
  const own = follow(top, named ?? '.git');
  const shared = follow(own, yield* textIfAny(below(own, 'commondir')));
  return yield* textIfAny(yield* realPlace(placeIn(shared, 'info/exclude')));
}

function* repositoryOf({ fs, path }: Place): Task<Place | undefined> {
  for (const directory of ancestry(NATIVE, path)) {
    const place = { fs, path: directory };
    const marker = yield* lstatIfAny(below(place, '.git'));
    if (marker) return place;
  }
  return undefined;
}

/** The files with the weakest first. Outside a repository there are none. */
function* readOuterFiles(root: Place): Task<OuterFile[]> {
  const real = yield* realPlace(root);
  const top = yield* repositoryOf(real);
  if (!top) return [];
  const names = segmentsBelow(NATIVE, top.path, real.path) ?? [];
  const files = [{ lines: linesOfIgnoreFile(yield* readInfoExclude(top)), namesToTree: names }];
  for (let depth = 0; depth < names.length; depth++) {
    const directory = placeIn(top, names.slice(0, depth).join('/'));
    const text = yield* textIfAny(below(directory, '.gitignore'));
    files.push({ lines: linesOfIgnoreFile(text), namesToTree: names.slice(depth) });
  }
  return files;
}

/** A text that changes whenever the rules above a tree do. */
export function* describeParentRules(root: Place): Task<string> {
  return JSON.stringify(yield* readOuterFiles(root));
}

/** Whether the tree or a directory above it is ignored. */
function ignoresTree(files: readonly OuterFile[], caseSensitive: boolean): boolean {
  const nearestFirst = files.toReversed().map(({ lines, namesToTree }) => ({
    rules: new IgnoreRules(lines, caseSensitive),
    namesToTree,
  }));
  const depth = files[0]?.namesToTree.length ?? 0;
  for (let levelsUp = 0; levelsUp < depth; levelsUp++) {
    const verdicts = nearestFirst
      .filter(({ namesToTree }) => namesToTree.length > levelsUp)
      .map(({ rules, namesToTree }) =>
        rules.verdict(namesToTree.slice(0, namesToTree.length - levelsUp).join('/'), true),
      );
    if (verdicts.find((verdict) => verdict !== undefined) === true) return true;
  }
  return false;
}

function matcherOf(files: readonly OuterFile[], caseSensitive: boolean): IgnoreMatcher {
  let matcher = IgnoreMatcher.empty(caseSensitive);
  for (const { lines, namesToTree } of files) matcher = matcher.withOuterFile(lines, namesToTree.join('/'));
  return matcher;
}

/** The rules that hold above a tree, as git applies them. */
export function* readParentRules(root: Place, caseSensitive: boolean): Task<IgnoreMatcher> {
  const files = yield* readOuterFiles(root);
  return ignoresTree(files, caseSensitive) ? IgnoreMatcher.forIgnoredTree() : matcherOf(files, caseSensitive);
}

/**
 * The rules that hold above a mirror's destination. A repository usually ignores the directory that is built into, with
 * `dist` or `dist/*`. Such a rule would leave the mirror nothing to do, so it does not count. Rules like `*.log` do.
 */
export function* readParentRulesOfDestination(root: Place, caseSensitive: boolean): Task<IgnoreMatcher> {
  const files = yield* readOuterFiles(root);
  const isIgnored = ignoresTree(files, caseSensitive);
  const remaining = files.map(({ lines, namesToTree }) => {
    const ignoresAllInTree = (line: string): boolean => {
      const rule = new IgnoreRules([line], caseSensitive);
      // A bare `*` that spares the tree itself begins a list of what is wanted, and protects all else.
      if (!isIgnored && rule.verdict(ANY_NAME, false) === true) return false;
      return rule.verdict([...namesToTree, ANY_NAME].join('/'), false) === true;
    };
    return { lines: lines.filter((line) => !ignoresAllInTree(line)), namesToTree };
  });
  return matcherOf(remaining, caseSensitive);
}
