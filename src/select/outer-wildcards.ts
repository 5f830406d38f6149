// An exclude with a wildcard on the way to the tree, as `/srv/*/uploads` has for the tree `/srv/shop`.
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { fixedNamesOf, type Pattern, sharedDepth, splitAbsolutePath } from '../pure/pattern.js';
import { IgnoreRules } from './ignore-rules.js';
import type { PatternRoot } from './pattern-root.js';

function matchesName(segment: string, name: string, caseSensitive: boolean): boolean {
  return new IgnoreRules([`/${segment}`], caseSensitive).verdict(name, true) === true;
}

/** What may be left of the segments once they have matched these names. */
function restsAfter(segments: readonly string[], names: readonly string[], caseSensitive: boolean): string[][] {
  let positions = new Set([0]);
  for (const name of names) {
    const next = new Set<number>();
    for (const position of positions) {
      const segment = segments[position];
      if (segment === '**') {
        next.add(position);
        // It may also stand for no name at all, and the loop comes to what is added here.
        positions.add(position + 1);
      } else if (segment !== undefined && matchesName(segment, name, caseSensitive)) {
        next.add(position + 1);
      }
    }
    positions = next;
  }
  return [...positions].map((position) => segments.slice(position));
}

/**
 * Whether an exclude with a leading slash spells enough of the way to be meant as a path. Ignore files often have rules
 * that start with `/tmp/**` or `/var/**`, which must not come to mean more in a tree that lies below `/tmp` or `/var`.
 */
function looksLikePath(pattern: Pattern, depth: number): boolean {
  if (pattern.anchor !== '/' || depth > 1) return true;
  return depth === 1 && !pattern.segments.includes('**');
}

/** What matches a tree as a whole speaks of the place around it, as `/srv/out/**` does for a mirror into `/srv/out/a`. */
function namesPartOfTree(segments: readonly string[]): boolean {
  return segments.some((segment) => !/^\*+$/.test(segment));
}

/** The patterns from the tree's root that such an exclude means. Any other pattern gives none. */
export function* readingsThroughWildcards(pattern: Pattern, root: PatternRoot): Task<Pattern[]> {
  const leavesTree = pattern.anchor !== '' || pattern.segments[0] === '..';
  const hasWildcard = fixedNamesOf(pattern).length < pattern.segments.length;
  if (pattern.isNegated || !leavesTree || !hasWildcard) return [];
  const readings: Pattern[] = [];
  for (const absolute of yield* root.absoluteReadings(pattern)) {
    for (const path of new Set([root.spelt, root.real])) {
      const { names } = splitAbsolutePath(NATIVE, path);
      const depth = sharedDepth(NATIVE, absolute, path, root.caseSensitive);
      if (depth === undefined || depth === names.length || !looksLikePath(pattern, depth)) continue;
      const rests = restsAfter(absolute.segments.slice(depth), names.slice(depth), root.caseSensitive);
      readings.push(...rests.filter(namesPartOfTree).map((segments) => ({ ...absolute, anchor: '', segments })));
    }
  }
  return readings;
}
