// The inputs of a cache key as patterns, and the directory from which each is looked for.
import { PathError, quote } from '../errors.js';
import { type Place, placeOf, sameFileSystem } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { anchored } from '../io/resolve.js';
import { attempt, type Task } from '../io/task.js';
import { PATTERNS, rule } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { isException } from '../pure/glob.js';
import { segmentsBelow } from '../pure/navigation.js';
import { fixedNamesOf, parsePattern, type Pattern, sharedDepth, splitAbsolutePath } from '../pure/pattern.js';
import { IS_PATH, type PathLike } from '../pure/text.js';
import { dependsOnRoot, withoutRoundTrips } from '../select/normal-form.js';
import { patternBelow, type PatternRoot, segmentFor } from '../select/pattern-root.js';

/**
 * The inputs of a cache key, or the outputs of a step. A string is a glob from the directory that the call is on, and a
 * path object is taken literally.
 *
 * @category Options
 */
export type Inputs = PathLike | readonly PathLike[];

export const INPUTS = rule('a glob, a path or an array of these, not empty and without NUL', (value) =>
  [value].flat().every((input) => IS_PATH in Object(input) || input instanceof URL || PATTERNS.accepts(input)),
);

/** One input that selects. Its braces may make several patterns of it. */
export interface Input {
  readonly text: string;
  readonly patterns: readonly Pattern[];
}

/** These mean the same after the working directory has changed. */
export interface ParsedInputs {
  readonly wanted: readonly Input[];
  readonly exceptions: readonly Pattern[];
}

/** The pattern that matches one absolute path. */
function patternFor(path: string): Pattern {
  const { anchor, names } = splitAbsolutePath(NATIVE, path);
  const segments = names.map(segmentFor);
  return { syntax: 'glob', isNegated: false, anchor, segments, onlyDirectories: false, atAnyDepth: false };
}

export function* parseInputs(directory: Place, inputs: Inputs): Task<ParsedInputs> {
  const globInput = (text: string): Input => ({ text, patterns: parsePattern(text, 'glob', NATIVE, directory.path) });
  const wanted: Input[] = [];
  const exceptions: Pattern[] = [];
  for (const input of [inputs].flat()) {
    if (typeof input !== 'string' || input.startsWith('file://')) {
      const place = placeOf(input, directory.fs);
      sameFileSystem(directory, place);
      const { path } = yield* anchored(place);
      wanted.push({ text: place.path, patterns: [patternFor(path)] });
    } else if (isException(input)) {
      exceptions.push(...globInput(input).patterns);
    } else {
      wanted.push(globInput(input));
    }
  }
  // As in `glob()`, exceptions alone stand for all but what they name.
  if (wanted.length === 0 && exceptions.length > 0) wanted.push(globInput('.'));
  return { wanted, exceptions };
}

/** A pattern without an anchor or a `..`, and the directory that it starts in. */
export interface Start {
  /** The base, or a directory above it. */
  readonly top: Place;
  /** The names from `top` down to the base. There is no such way from another drive. */
  readonly wayToBase: readonly string[] | undefined;
  readonly pattern: Pattern;
}

/** The start at the last directory that an absolute pattern has in common with one spelling of the base. */
function startAbove({ place }: PatternRoot, spelling: string, pattern: Pattern): Start {
  const { anchor, names } = splitAbsolutePath(NATIVE, spelling);
  const depth = sharedDepth(NATIVE, pattern, spelling);
  const root = { fs: place.fs, path: NATIVE.unify(depth === undefined ? pattern.anchor : anchor) };
  return {
    top: depth === names.length ? place : placeIn(root, names.slice(0, depth ?? 0).join('/')),
    wayToBase: depth === undefined ? undefined : names.slice(depth),
    pattern: { ...pattern, anchor: '', segments: pattern.segments.slice(depth) },
  };
}

/** The pattern from the real name of the last directory on its way that holds the base. */
function* fromRealAncestor(base: PatternRoot, pattern: Pattern): Task<Pattern> {
  const { fs } = base.place;
  const names = fixedNamesOf(pattern);
  for (let count = names.length; count > 0; count--) {
    const place = placeIn({ fs, path: NATIVE.unify(pattern.anchor) }, names.slice(0, count).join('/'));
    const real = yield* attempt(fs.realpath(place.path));
    if (real === undefined || !segmentsBelow(NATIVE, real, base.real)) continue;
    const ancestor = patternFor(real);
    return { ...pattern, anchor: ancestor.anchor, segments: [...ancestor.segments, ...pattern.segments.slice(count)] };
  }
  return pattern;
}

function distanceOf({ wayToBase }: Start): number {
  return wayToBase?.length ?? Infinity;
}

/** Links give an absolute pattern and the base several spellings. The pair that is closest is the same in any checkout. */
function* startOfAbsolute(base: PatternRoot, pattern: Pattern): Task<Start> {
  const entrance = yield* base.entranceOf(pattern);
  if (entrance) return { top: base.place, wayToBase: [], pattern: patternBelow(pattern, entrance) };
  const byRealNames = startAbove(base, base.real, yield* fromRealAncestor(base, pattern));
  const asSpelt = startAbove(base, base.spelt, pattern);
  return distanceOf(asSpelt) < distanceOf(byRealNames) ? asSpelt : byRealNames;
}

export function* startOf(base: PatternRoot, given: Pattern, { text }: Input): Task<Start> {
  const pattern = dependsOnRoot(given) ? yield* withoutRoundTrips(given, [base]) : given;
  if (!dependsOnRoot(pattern)) return { top: base.place, wayToBase: [], pattern };
  if (pattern.segments.includes('..', fixedNamesOf(pattern).length)) {
    const reason = `the glob ${quote(text)} has '..' after a wildcard; write it without`;
    throw new PathError('ERR_INVALID_ARGUMENT', base.place.path, reason);
  }
  const absolute = yield* base.asSystemReads(pattern);
  return pattern.anchor === '' ? startAbove(base, base.real, absolute) : yield* startOfAbsolute(base, absolute);
}
