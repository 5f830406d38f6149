// The syntax of globs: braces are expanded within limits, and minimatch parses what comes of them.
import type { ParseReturnFiltered } from 'minimatch';
import { PathError } from '../errors.js';
import * as libraries from '../libraries.js';
import { show } from '../options.js';

/** A fixed name, an expression for one name, or the symbol for `**`. A last `''` asks for a directory. */
export type GlobPart = ParseReturnFiltered;

export interface GlobSyntax {
  /** Whether wildcards match a leading dot. */
  readonly dot: boolean;
  readonly caseSensitive: boolean;
  /** Whether a `**` also matches `..`, so that an exception holds outside the tree as well. */
  readonly globstarClimbs?: boolean;
}

const LONGEST_PATTERN = 2 ** 16;
const MOST_EXPANSIONS = 100_000;
const LONGEST_EXPANSION = 2_000_000;

function withoutLeadingDot(text: string): string {
  return text.replace(/^(?:\.\/+)+(?=.)/s, '');
}

/** A path or glob without the `./` that change nothing about it. */
export function withoutDotSegments(text: string): string {
  return withoutLeadingDot(text).replace(/(?<=\/)(?:\.\/+)+/g, '');
}

/** Whether a glob is an exception. `!(a|b)` is none, but a wildcard. */
export function isException(pattern: string): boolean {
  return /^![^(]/.test(pattern);
}

/** Groups side by side multiply, which shows without expanding them. */
function plainlyExpandsTooFar(pattern: string): boolean {
  const isNested = /\{[^}]*\{/.test(pattern);
  if (isNested) return false;
  const groups = pattern.replace(/\\./g, '').match(/\{[^{}]*\}/g) ?? [];
  return groups.reduce((count, group) => count * group.split(',').length, 1) > MOST_EXPANSIONS;
}

function expandsTooFar(pattern: string, path: string | undefined): PathError {
  const limits = `${MOST_EXPANSIONS} patterns and ${LONGEST_EXPANSION} characters`;
  return new PathError('ERR_LIMIT', path, `the glob ${show(pattern)} may expand to at most ${limits}`);
}

/** The patterns that the braces stand for. */
export function expandGlob(pattern: string, path: string | undefined): string[] {
  if (pattern.length > LONGEST_PATTERN) {
    throw new PathError('ERR_LIMIT', path, `a glob may have at most ${LONGEST_PATTERN} characters`);
  }
  if (!pattern.includes('{')) return [withoutLeadingDot(pattern)];
  if (plainlyExpandsTooFar(pattern)) throw expandsTooFar(pattern, path);
  const patterns = libraries.minimatch().braceExpand(pattern, { braceExpandMax: MOST_EXPANSIONS + 1 });
  const length = patterns.reduce((sum, text) => sum + text.length, 0);
  if (patterns.length > MOST_EXPANSIONS || length > LONGEST_EXPANSION) throw expandsTooFar(pattern, path);
  return patterns.map(withoutLeadingDot);
}

/** The expanded patterns that select, and the expanded exceptions without their `!`. */
export function splitGlobs(
  patterns: string | readonly string[],
  path: string | undefined,
): Record<'wanted' | 'unwanted', string[]> {
  const list = [patterns].flat();
  return {
    wanted: list.filter((pattern) => !isException(pattern)).flatMap((pattern) => expandGlob(pattern, path)),
    unwanted: list.filter(isException).flatMap((pattern) => expandGlob(pattern.slice(1), path)),
  };
}

/** The parts of an expanded pattern, which is written with `/` on every system. */
export function parseGlob(pattern: string, { dot, caseSensitive }: GlobSyntax): GlobPart[][] {
  if (!/[\\*?[(]/.test(pattern)) return [pattern.split(/\/+/)];
  const { Minimatch } = libraries.minimatch();
  const parsed = new Minimatch(pattern, {
    dot,
    nocase: !caseSensitive,
    nocaseMagicOnly: true,
    nobrace: true,
    nocomment: true,
    nonegate: true,
    platform: 'linux',
    optimizationLevel: 0,
  });
  return parsed.set;
}
