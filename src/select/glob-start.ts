// Where the walks of `glob()` start. A pattern may be absolute or climb, and a walk only ever goes down.
import { above, type Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { ancestry, listedChildOf, segmentsBelow } from '../pure/navigation.js';
import { type Pattern, sharedDepth, splitAbsolutePath } from '../pure/pattern.js';
import { patternBelow, type PatternRoot } from './pattern-root.js';

export interface GlobStart {
  /** The root of the walk: the base, or a directory above it, so that each ignore file on the way is read. */
  readonly top: Place;
  /** The names from `top` down to the directory that the patterns start in. Mostly there are none. */
  readonly way: readonly string[];
  /** That directory as the results spell it. */
  readonly spelling: string;
}

/** A pattern without an anchor or a `..`, and the directory that it is relative to. */
export interface StartedPattern {
  readonly start: GlobStart;
  readonly pattern: Pattern;
}

function after(count: number, pattern: Pattern): Pattern {
  return { ...pattern, anchor: '', segments: pattern.segments.slice(count) };
}

export function startAt(top: Place): GlobStart {
  return { top, way: [], spelling: top.path };
}

/** The walk goes by real names, in which exceptions and ignore files speak too, and only the results are respelt. */
function startAtRealPath(base: PatternRoot, real: string, spelling: string): GlobStart {
  const { fs } = base.place;
  for (const path of ancestry(NATIVE, base.real)) {
    const way = segmentsBelow(NATIVE, path, real);
    if (way) return { top: { fs, path }, way, spelling };
  }
  // It is on another drive.
  return { top: { fs, path: real }, way: [], spelling };
}

/** The number of `..` at the start of a pattern. */
export function climbOf({ segments }: Pattern): number {
  const firstName = segments.findIndex((segment) => segment !== '..');
  return firstName < 0 ? segments.length : firstName;
}

function* startOfAbsolute(base: PatternRoot, pattern: Pattern): Task<StartedPattern> {
  const at = (anchor: string, names: readonly string[]): Place =>
    placeIn({ fs: base.place.fs, path: NATIVE.unify(anchor) }, names.join('/'));
  const entrance = yield* base.entranceOf(pattern);
  if (entrance && entrance.names.length < pattern.segments.length) {
    const start = { top: base.place, way: entrance.namesInTree, spelling: at(pattern.anchor, entrance.names).path };
    return { start, pattern: after(entrance.names.length, pattern) };
  }
  const detour = entrance ? undefined : yield* base.detourOf(pattern);
  if (detour) {
    const start = startAtRealPath(base, detour.real, at(pattern.anchor, detour.names).path);
    return { start, pattern: after(detour.names.length, pattern) };
  }
  // The last segment is left to the walk, which tells a link from a directory.
  const depth = Math.max(0, Math.min(sharedDepth(NATIVE, pattern, base.spelt) ?? 0, pattern.segments.length - 1));
  const { names } = splitAbsolutePath(NATIVE, base.spelt);
  return { start: startAt(at(pattern.anchor, names.slice(0, depth))), pattern: after(depth, pattern) };
}

function* startOfClimbing(base: PatternRoot, pattern: Pattern): Task<StartedPattern> {
  const climb = climbOf(pattern);
  const absolute = yield* base.asSystemReads(pattern);
  const entrance = yield* base.entranceOf(absolute);
  /** The depth of the directory that the pattern climbs to. */
  const climbedTo = absolute.segments.length - (pattern.segments.length - climb);
  const spellingOf = (names: readonly string[]): string =>
    listedChildOf(NATIVE, base.place.path, [...pattern.segments.slice(0, climb), ...names].join(NATIVE.separator));
  const comesBack =
    entrance?.namesInTree.length === 0 &&
    entrance.names.length < absolute.segments.length &&
    entrance.names.length >= climbedTo;
  if (!comesBack) {
    return { start: startAt({ fs: base.place.fs, path: spellingOf([]) }), pattern: after(climb, pattern) };
  }
  // The walk is that of the base, with its ignore files. Only the results are spelt as the pattern is.
  const inside = patternBelow(absolute, entrance);
  const wayBack = entrance.names.slice(climbedTo);
  return { start: { top: base.place, way: [], spelling: spellingOf(wayBack) }, pattern: inside };
}

/** The start of a pattern that is absolute or begins with `..`, and has no other `..`. */
export function startOf(base: PatternRoot, pattern: Pattern): Task<StartedPattern> {
  return pattern.anchor === '' ? startOfClimbing(base, pattern) : startOfAbsolute(base, pattern);
}

/** The start at the `..` of a directory that was found. If that is a link, the start may be anywhere. */
export function* startAbove(base: PatternRoot, directory: string): Task<GlobStart> {
  const real = yield* realPlace({ fs: base.place.fs, path: directory });
  return startAtRealPath(base, above(real).path, listedChildOf(NATIVE, directory, '..'));
}
