// What the disk says about a pattern that is absolute or has a `..`: where it leads, and whether that is in the tree.
import { readDirectory } from '../io/directory.js';
import { above, below, type Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { anchored, nesting, realpathAllowingMissing, resolved } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import {
  fixedNameOf,
  fixedNamesOf,
  type Pattern,
  sharedDepth,
  splitAbsolutePath,
  withoutDotDots,
} from '../pure/pattern.js';
import { escapeGlob } from '../pure/text.js';

/** Where an absolute pattern enters a tree. */
export interface Entrance {
  /** The names of the pattern that lead there. */
  readonly names: readonly string[];
  /** The names from the tree's root down to there. There are some only if a link leads into the middle of the tree. */
  readonly namesInTree: readonly string[];
}

/** After this many single lookups in one directory, it is cheaper to list it. */
const MOST_LOOKUPS = 64;

/** A segment that matches this name alone, in either syntax. */
export function segmentFor(name: string): string {
  return escapeGlob(name).replace(/ $/, '\\ ');
}

/** The part of an absolute pattern that lies in the tree, as a pattern from the tree's root. */
export function patternBelow(pattern: Pattern, { names, namesInTree }: Entrance): Pattern {
  const segments = [...namesInTree.map(segmentFor), ...pattern.segments.slice(names.length)];
  return { ...pattern, anchor: '', segments };
}

/** The pattern with its first `count` segments replaced by an absolute path. */
function startingAt(path: string, pattern: Pattern, count: number): Pattern {
  const { anchor, names } = splitAbsolutePath(NATIVE, path);
  return withoutDotDots({ ...pattern, anchor, segments: [...names.map(segmentFor), ...pattern.segments.slice(count)] });
}

/** The names that a pattern may spell as a path. Someone who joins a path does not escape the brackets in it. */
function possibleNamesOf({ segments, syntax }: Pattern): string[] {
  const names = segments.map((segment) => fixedNameOf(segment, syntax) ?? segment);
  const firstWildcard = segments.findIndex((segment) => /(?<!\\)[*?]/.test(segment));
  return firstWildcard < 0 ? names : names.slice(0, firstWildcard);
}

/** The root of a tree that patterns speak of. What cannot be looked at counts as no link, and is no error. */
export class PatternRoot {
  private readonly realPaths = new Map<string, string>();
  private readonly namesByRealPath = new Map<string, string[] | undefined>();
  private readonly existence = new Map<string, boolean>();
  private readonly topNames = new Map<string, Set<string> | undefined>();

  private constructor(
    readonly place: Place,
    /** The absolute path as its user spelt it. */
    readonly spelt: string,
    readonly real: string,
    readonly caseSensitive: boolean,
  ) {}

  static *of(place: Place, caseSensitive = true): Task<PatternRoot> {
    const spelt = (yield* attempt(anchored(place)))?.path ?? resolved(place.path);
    const real = (yield* attempt(realpathAllowingMissing(place))) ?? spelt;
    return new PatternRoot(place, spelt, real, caseSensitive);
  }

  private at(path: string): Place {
    return { fs: this.place.fs, path };
  }

  /** The real path at which a pattern starts. */
  private startOf({ anchor }: Pattern): string {
    return anchor === '' ? this.real : resolved(NATIVE.unify(anchor), this.spelt);
  }

  /** The real path that these names lead to from a real path. */
  private *follow(start: string, names: readonly string[]): Task<string> {
    let current = start;
    for (const name of names) {
      const next = name === '..' ? above(this.at(current)) : below(this.at(current), name);
      current = this.realPaths.get(next.path) ?? (yield* attempt(realpathAllowingMissing(next))) ?? next.path;
      this.realPaths.set(next.path, current);
    }
    return current;
  }

  /** Whether the first name of an absolute pattern may exist. Most excludes with a leading slash are no paths at all. */
  private *mayStartOnDisk(pattern: Pattern): Task<boolean> {
    const [name] = possibleNamesOf(pattern);
    if (name === undefined) return false;
    const top = this.at(this.startOf(pattern));
    if (this.existence.size >= MOST_LOOKUPS && !this.topNames.has(top.path)) {
      const entries = yield* attempt(readDirectory(top));
      this.topNames.set(top.path, entries && new Set(entries.map((entry) => entry.name.toLowerCase())));
    }
    return this.topNames.get(top.path)?.has(name.toLowerCase()) ?? (yield* this.exists(below(top, name)));
  }

  private *exists(place: Place): Task<boolean> {
    const exists = this.existence.get(place.path) ?? (yield* attempt(lstatIfAny(place))) !== undefined;
    this.existence.set(place.path, exists);
    return exists;
  }

  /** Whether the tree has an entry below these names, in any letter case if patterns ignore it. */
  *has(names: readonly string[]): Task<boolean> {
    if (this.caseSensitive) return yield* this.exists(placeIn(this.place, names.join('/')));
    let places = [this.place];
    for (const name of names) {
      const found: Place[] = [];
      for (const place of places) {
        const entries = (yield* attempt(readDirectory(place))) ?? [];
        const alike = entries.filter((entry) => entry.name.toLowerCase() === name.toLowerCase());
        found.push(...alike.map((entry) => below(place, entry.name)));
      }
      places = found;
    }
    return places.length > 0;
  }

  /** Whether the fixed names of a pattern end at a link. */
  *endsAtLink(pattern: Pattern): Task<boolean> {
    const place = placeIn(this.at(this.startOf(pattern)), fixedNamesOf(pattern).join('/'));
    const stats = yield* attempt(lstatIfAny(place));
    return stats?.isSymbolicLink() ?? false;
  }

  /** The absolute pattern that the system makes of one, with links followed up to the last `..` among its fixed names. */
  *asSystemReads(pattern: Pattern): Task<Pattern> {
    const names = fixedNamesOf(pattern);
    const count = names.lastIndexOf('..') + 1;
    if (pattern.anchor !== '' && count === 0) return withoutDotDots(pattern);
    return startingAt(yield* this.follow(this.startOf(pattern), names.slice(0, count)), pattern, count);
  }

  /** Each absolute pattern that one may mean: by its text, as the system reads it, and with its directories real. */
  *absoluteReadings(pattern: Pattern): Task<Pattern[]> {
    const readings = [pattern.anchor === '' ? startingAt(this.spelt, pattern, 0) : withoutDotDots(pattern)];
    const bySystem = yield* this.asSystemReads(pattern);
    if (bySystem !== pattern) readings.push(bySystem);
    const detour = pattern.anchor === '' ? undefined : yield* this.detourOf(bySystem);
    if (detour) readings.push(startingAt(detour.real, bySystem, detour.names.length));
    return readings;
  }

  /**
   * The fixed directories of an absolute pattern and their real path, if a link is among them. The last name is not
   * followed, since a pattern that ends at a link names the link.
   */
  *detourOf(pattern: Pattern): Task<{ names: string[]; real: string } | undefined> {
    const mayHaveLinks = yield* this.mayStartOnDisk(pattern);
    if (!mayHaveLinks) return undefined;
    const names = fixedNamesOf(pattern).slice(0, pattern.segments.length - 1);
    const start = this.startOf(pattern);
    const real = yield* this.follow(start, names);
    return real === placeIn(this.at(start), names.join('/')).path ? undefined : { names, real };
  }

  /** Where an absolute pattern without `..` first enters the tree, if it does. */
  *entranceOf(pattern: Pattern): Task<Entrance | undefined> {
    for (const path of [this.spelt, this.real]) {
      const { names } = splitAbsolutePath(NATIVE, path);
      if (sharedDepth(NATIVE, pattern, path, this.caseSensitive) === names.length) return { names, namesInTree: [] };
    }
    const mayHaveLinks = yield* this.mayStartOnDisk(pattern);
    const names = mayHaveLinks ? possibleNamesOf(pattern) : [];
    let current = this.startOf(pattern);
    for (const [index, name] of names.entries()) {
      current = yield* this.follow(current, [name]);
      const namesInTree = yield* this.namesDownTo(current);
      if (namesInTree) return { names: names.slice(0, index + 1), namesInTree };
    }
    return undefined;
  }

  /** The names from the root down to a real path, if that is in the tree. */
  private *namesDownTo(real: string): Task<string[] | undefined> {
    if (!this.namesByRealPath.has(real)) {
      this.namesByRealPath.set(real, yield* attempt(nesting(this.at(this.real), this.at(real))));
    }
    return this.namesByRealPath.get(real);
  }
}
