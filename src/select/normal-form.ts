// The normal form of a selection's patterns: relative to the tree, with `/`, and without `.`, `..` or empty segments.
// Each public method brings its options into this form once. Conditions and manifests take the result as it stands, so
// a stored pattern keeps the meaning that it had when it was written.
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { pickOptions } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { splitGlobs } from '../pure/glob.js';
import {
  fixedNamesOf,
  leavesOut,
  parsePattern,
  type Pattern,
  type PatternSyntax,
  splitAbsolutePath,
  textOfPattern,
  withoutDotDots,
} from '../pure/pattern.js';
import { globLeavesTree } from './conditions.js';
import { linesOfIgnoreFile } from './ignore-rules.js';
import { readingsThroughWildcards } from './outer-wildcards.js';
import {
  FILE_SELECTION_RULES,
  type FileSelection,
  patternsOfGitignore,
  type Scope,
  type TreeOptions,
} from './options.js';
import { type Entrance, patternBelow, PatternRoot, segmentFor } from './pattern-root.js';

/** A pattern from a tree's root that a given one may mean. */
interface Reading {
  readonly pattern: Pattern;
  /** Where the given pattern enters the tree, if it comes from outside. */
  readonly entrance?: Entrance;
}

/** A text that may not be in the normal form. A single `./` at the start is allowed there. */
const MAY_BE_ABNORMAL = /^!?(?:\/|\.\.|\.\/? *$)|\/\/|\/\.\.?(?:\/| *$)/;

function mayBeAbnormal(text: string, syntax: PatternSyntax, path: string | undefined): boolean {
  if (NATIVE.windows && /[\\:]/.test(text)) return true;
  if (syntax === 'exclude' && text.includes('\n')) return true;
  if (syntax === 'exclude' || !text.includes('{')) return MAY_BE_ABNORMAL.test(text);
  const { wanted, unwanted } = splitGlobs(text, path);
  return [...wanted, ...unwanted].some((expanded) => MAY_BE_ABNORMAL.test(expanded));
}

/** Whether only the disk can say what a pattern means in a tree. */
export function dependsOnRoot({ anchor, segments }: Pattern): boolean {
  return anchor !== '' || segments.includes('..');
}

/** Whether a `..` after these segments only takes back the last of them. After a link it leads elsewhere. */
function* canTakeBack(before: Pattern, roots: readonly PatternRoot[]): Task<boolean> {
  const { anchor, segments } = before;
  // Above the root of a file system is that root again, but above a tree is something else.
  if (segments.length === 0) return anchor !== '';
  if (segments.at(-1) === '..' || fixedNamesOf(before).length < segments.length) return false;
  for (const root of roots) {
    const isLink = yield* root.endsAtLink(before);
    if (isLink) return false;
  }
  return true;
}

/** The pattern without each `name/..` that leads back to where it began. */
export function* withoutRoundTrips(pattern: Pattern, roots: readonly PatternRoot[]): Task<Pattern> {
  const segments: string[] = [];
  for (const segment of pattern.segments) {
    const returns = segment === '..' && (yield* canTakeBack({ ...pattern, segments }, roots));
    if (returns) segments.pop();
    else segments.push(segment);
  }
  return { ...pattern, segments };
}

function* readingsBelow(absolute: readonly Pattern[], roots: readonly PatternRoot[]): Task<Reading[]> {
  const readings: Reading[] = [];
  for (const root of roots) {
    for (const pattern of absolute) {
      const entrance = yield* root.entranceOf(pattern);
      if (entrance) readings.push({ pattern: patternBelow(pattern, entrance), entrance });
    }
  }
  return readings;
}

/** All that an exception or an exclude may mean inside the trees. A reading without segments is a tree's root. */
export function* readingsInside(pattern: Pattern, roots: readonly PatternRoot[]): Task<Reading[]> {
  if (!dependsOnRoot(pattern)) return [{ pattern }];
  const absolute: Pattern[] = [];
  for (const root of roots) absolute.push(...(yield* root.absoluteReadings(pattern)));
  const byText = withoutDotDots(pattern);
  if (dependsOnRoot(byText)) return yield* readingsBelow(absolute, roots);
  // It never leaves the tree that it starts in, so another tree that lies in that one is not meant.
  const readings: Reading[] = [{ pattern: byText }];
  for (const root of roots) readings.push(...(yield* readingsBelow([yield* root.asSystemReads(pattern)], [root])));
  return readings;
}

/** The one meaning inside the trees of a glob that selects, or none if it leads outside. */
function* wantedInside(given: Pattern, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const pattern = yield* withoutRoundTrips(given, roots);
  if (!dependsOnRoot(pattern)) return [pattern];
  const climbsAfterWildcard = pattern.segments.includes('..', fixedNamesOf(pattern).length);
  if (climbsAfterWildcard) return [];
  const absolute: Pattern[] = [];
  for (const root of roots) absolute.push(yield* root.asSystemReads(pattern));
  const [first] = yield* readingsBelow(absolute, roots);
  return first ? [first.pattern] : [];
}

function* exceptionInside(pattern: Pattern, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const readings = yield* readingsInside(pattern, roots);
  const belowRoot = readings.map((reading) => reading.pattern).filter(({ segments }) => segments.length > 0);
  if (belowRoot.length > 0 || readings.length === 0) return belowRoot;
  // It names the tree itself, and so leaves out all.
  return [{ ...pattern, anchor: '', segments: ['**'], onlyDirectories: false }];
}

function* normalGlob(text: string, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const path = roots[0]?.place.path;
  const normal: Pattern[] = [];
  for (const pattern of parsePattern(text, 'glob', NATIVE, path)) {
    const inside = pattern.isNegated ? yield* exceptionInside(pattern, roots) : yield* wantedInside(pattern, roots);
    if (inside.length === 0) throw globLeavesTree(text, path);
    normal.push(...inside);
  }
  return normal;
}

/** An absolute exclude as the plain path of an entry, if there is one whose name looks like a pattern, as `[id]` does. */
function* asExistingPath(text: string, pattern: Pattern, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const looksLikePattern = NATIVE.windows ? /\[/.test(text) : /[[\\]| $/.test(text);
  if (pattern.anchor === '' || pattern.isNegated || !looksLikePattern) return [];
  const names = splitAbsolutePath(NATIVE, text).names.filter((name) => name !== '.');
  const existing: Pattern[] = [];
  for (const reading of yield* readingsInside({ ...pattern, segments: names.map(segmentFor) }, roots)) {
    const exists = yield* anyHas(roots, fixedNamesOf(reading.pattern));
    if (exists && reading.pattern.segments.length > 0) existing.push(reading.pattern);
  }
  return existing;
}

function* anyHas(roots: readonly PatternRoot[], names: readonly string[]): Task<boolean> {
  for (const root of roots) {
    const has = yield* root.has(names);
    if (has) return true;
  }
  return false;
}

/**
 * To git, a leading slash is the tree's root; to everyone else it starts an absolute path. An exclude holds in both
 * readings. One that lets entries back in holds in one: git's if the tree has something for it, and else the other.
 */
function* excludeInside(pattern: Pattern, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const all = yield* readingsInside(pattern, roots);
  const readings = all.filter((reading) => reading.pattern.segments.length > 0);
  const asGitReads = withoutDotDots(pattern);
  const [first] = readings;
  // One that climbs out stays, for the sake of a glob that climbs too.
  if (!first) return pattern.anchor.length > 1 ? [] : [asGitReads];
  const isAmbiguous = pattern.anchor === '/' && (yield* anyHas(roots, first.entrance?.names ?? []));
  if (!leavesOut(pattern)) return [isAmbiguous ? asGitReads : first.pattern];
  const patterns = readings.map((reading) => reading.pattern);
  return isAmbiguous ? [asGitReads, ...patterns] : patterns;
}

function* normalLine(text: string, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const normal: Pattern[] = [];
  for (const pattern of parsePattern(text, 'exclude', NATIVE)) {
    normal.push(...(yield* excludeInside(pattern, roots)), ...(yield* asExistingPath(text, pattern, roots)));
    for (const root of roots) normal.push(...(yield* readingsThroughWildcards(pattern, root)));
  }
  return normal;
}

/** Whether a pattern is the plain path of an entry in one of the trees. */
function* namesEntry(pattern: Pattern, roots: readonly PatternRoot[]): Task<boolean> {
  const names = fixedNamesOf(pattern);
  return names.length === pattern.segments.length && (yield* anyHas(roots, names));
}

/** A text of several lines is the content of an ignore file, unless it is the path of an entry. It may yet be a name. */
function* normalExclude(text: string, roots: readonly PatternRoot[]): Task<Pattern[]> {
  const normal = yield* normalLine(text, roots);
  if (!text.includes('\n')) return normal;
  for (const pattern of normal) {
    if (yield* namesEntry(pattern, roots)) return normal;
  }
  for (const line of linesOfIgnoreFile(text)) normal.push(...(yield* normalLine(line, roots)));
  return normal;
}

/** Among patterns of both signs the last one decides, so there a repeat counts. */
function withoutRepeats(texts: readonly string[]): string[] {
  const hasBothSigns = new Set(texts.map((text) => text.startsWith('!'))).size > 1;
  return hasBothSigns ? [...texts] : [...new Set(texts)];
}

/** The texts in the normal form. If they all have it already, the result is the very value that was given. */
function* normalTexts(
  given: string | readonly string[],
  syntax: PatternSyntax,
  places: readonly Place[],
  caseSensitive: boolean | undefined,
): Task<string | readonly string[]> {
  const texts = [given].flat();
  const suspects = new Set(texts.filter((text) => mayBeAbnormal(text, syntax, places[0]?.path)));
  if (suspects.size === 0) return given;
  const roots: PatternRoot[] = [];
  for (const place of places) roots.push(yield* PatternRoot.of(place, caseSensitive));
  const normalize = syntax === 'glob' ? normalGlob : normalExclude;
  const lists: string[][] = [];
  for (const text of texts) {
    const patterns = suspects.has(text) ? yield* normalize(text, roots) : undefined;
    lists.push(patterns ? withoutRepeats(patterns.map(textOfPattern)) : [text]);
  }
  const normal = lists.flat();
  const isSame = normal.length === texts.length && normal.every((text, index) => text === texts[index]);
  return isSame ? given : normal;
}

/** The options with their patterns in the normal form. A pattern may spell out any of `roots`, the trees of the call. */
export function* withNormalPatterns<Chosen extends FileSelection>(
  chosen: Chosen,
  roots: readonly Place[],
): Task<Chosen> {
  const { glob, exclude, caseSensitive } = chosen;
  const gitignore = patternsOfGitignore(chosen);
  const normal: FileSelection = {};
  if (glob !== undefined) normal.glob = yield* normalTexts(glob, 'glob', roots, caseSensitive);
  if (exclude !== undefined) normal.exclude = yield* normalTexts(exclude, 'exclude', roots, caseSensitive);
  if (gitignore !== undefined) normal.gitignore = yield* normalTexts(gitignore, 'exclude', roots, caseSensitive);
  return { ...chosen, ...normal };
}

/** The checked options of a public method, as they travel below it. */
export function* scopeOf(options: TreeOptions, ...roots: Place[]): Task<Scope> {
  const { onError, signal } = options;
  return {
    chosen: yield* withNormalPatterns(pickOptions(options, FILE_SELECTION_RULES), roots),
    onError: onError === 'throw' ? undefined : onError,
    signal,
  };
}

/** Under `normalize`, names are matched in one Unicode form. A pattern in the other would match nothing, so it gets that form too. */
export function withPatternsInForm<Chosen extends FileSelection>(
  chosen: Chosen,
  form: 'NFC' | 'NFD' | undefined,
): Chosen {
  if (form === undefined) return chosen;
  const inForm = (patterns: string | readonly string[]): string | string[] =>
    typeof patterns === 'string' ? patterns.normalize(form) : patterns.map((pattern) => pattern.normalize(form));
  const { glob, exclude, filter } = chosen;
  const gitignore = patternsOfGitignore(chosen);
  const normal: FileSelection = {};
  if (glob !== undefined) normal.glob = inForm(glob);
  if (exclude !== undefined) normal.exclude = inForm(exclude);
  if (gitignore !== undefined) normal.gitignore = inForm(gitignore);
  if (typeof filter === 'object') normal.filter = filter.map((rule) => rule.normalize(form));
  return { ...chosen, ...normal };
}
