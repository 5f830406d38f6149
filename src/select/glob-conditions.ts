// The exceptions and options of `glob()` as conditions for one of its walks. They speak of paths as seen from the base,
// or of absolute ones, while a walk that starts above the base asks about paths as seen from its own root.
import { nodePath } from '../builtins.js';
import { childIn, nameIn, parentIn } from '../io/relative.js';
import type { Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { isDots, segmentsOf } from '../pure/parts.js';
import { bodyOf, parsePattern, type Pattern, textOfPattern } from '../pure/pattern.js';
import { withSlashes } from '../pure/text.js';
import { type Condition, conditionsOf, excepting, excluding, type Test } from './conditions.js';
import { dependsOnRoot, readingsInside } from './normal-form.js';
import { excludedPatterns, type FileSelection } from './options.js';
import type { PatternRoot } from './pattern-root.js';
import { Selection } from './selection.js';

/** A condition that is asked about another form of each path. The way to the base, and the base, always pass. */
function translated(condition: Condition, translate: (path: string) => string): Condition {
  function through(test: Test | undefined): Test | undefined {
    if (!test) return undefined;
    return (entry) => {
      const path = translate(entry.path);
      const name = nameIn(path);
      if (path === '' || isDots(name)) return true;
      return test({ path, name, parent: { ...entry.parent, path: parentIn(path) } });
    };
  }
  return {
    selectsFile: through(condition.selectsFile),
    selectsDirectory: through(condition.selectsDirectory),
    entersDirectory: through(condition.entersDirectory),
  };
}

/** A path below `top` as seen from the base. Links may give it two such forms, and then one inside the base counts. */
function seenFromBase(base: PatternRoot, top: PatternRoot, path: string): string {
  const between = (from: string, to: string): string =>
    withSlashes(NATIVE, nodePath.relative(from, nodePath.join(to, path)));
  const isOutside = (relative: string): boolean => relative === '..' || relative.startsWith('../');
  const real = between(base.real, top.real);
  if (!isOutside(real) || base.spelt === base.real || segmentsOf(NATIVE, top.place.path).includes('..')) return real;
  return between(base.spelt, top.spelt);
}

function* absoluteReadingsOf(patterns: readonly Pattern[], base: PatternRoot): Task<Pattern[]> {
  const readings: Pattern[] = [];
  for (const pattern of patterns) {
    const isInsideBase = !dependsOnRoot(pattern) && pattern.segments.length > 0;
    if (!isInsideBase) readings.push(...(yield* base.absoluteReadings(pattern)));
  }
  return readings;
}

export class GlobConditions {
  private constructor(
    private readonly base: PatternRoot,
    /** The conditions for paths as seen from the base. */
    private readonly relative: readonly Condition[],
    /** The conditions for absolute paths, which are given without their anchor. */
    private readonly absoluteExceptions: readonly Condition[],
    /** The excludes as the caller wrote them. Their normal form has lost what they say about the outside. */
    private readonly givenExcludes: readonly string[],
    private readonly caseSensitive: boolean,
  ) {}

  /** `chosen` is the normal form of `given`. */
  static *of(
    base: PatternRoot,
    exceptions: readonly Pattern[],
    given: FileSelection,
    chosen: FileSelection,
  ): Task<GlobConditions> {
    const { caseSensitive = true } = chosen;
    const inside: string[] = [];
    for (const exception of exceptions) {
      const readings = yield* readingsInside(exception, [base]);
      inside.push(...readings.map(({ pattern }) => bodyOf(pattern)).filter((body) => body !== ''));
    }
    // Here `dot` speaks of the wildcards alone.
    const relative = [...excepting(inside, caseSensitive), ...conditionsOf({ ...chosen, dot: true }, base.place.path)];
    const absolute = yield* absoluteReadingsOf(exceptions, base);
    const absoluteExceptions = excepting(absolute.map(bodyOf), caseSensitive);
    return new GlobConditions(base, relative, absoluteExceptions, excludedPatterns(given), caseSensitive);
  }

  private *absoluteExcludes(): Task<Condition[]> {
    const patterns = this.givenExcludes.flatMap((text) => parsePattern(text, 'exclude', NATIVE));
    const absolute = yield* absoluteReadingsOf(patterns.filter(dependsOnRoot), this.base);
    return excluding(absolute.map(textOfPattern), this.caseSensitive);
  }

  /** The conditions for a walk from `top`, or `undefined` if an exception leaves out all of it. */
  *forWalkFrom(top: PatternRoot): Task<Condition[] | undefined> {
    const { base } = this;
    const topPaths = [...new Set([top.spelt, top.real])].map((path) => segmentsOf(NATIVE, path).join('/'));
    const exceptions = new Selection(this.absoluteExceptions);
    if (!topPaths.every((path) => exceptions.enters(path))) return undefined;
    const isBase = top.real === base.real;
    const absolute = isBase
      ? this.absoluteExceptions
      : [...this.absoluteExceptions, ...(yield* this.absoluteExcludes())];
    const fromBase = (condition: Condition): Condition =>
      translated(condition, (path) => seenFromBase(base, top, path));
    const absoluteBelow = (topPath: string): Condition[] =>
      absolute.map((condition) => translated(condition, (path) => childIn(topPath, path)));
    const relative = isBase ? this.relative : this.relative.map(fromBase);
    return [...topPaths.flatMap(absoluteBelow), ...relative];
  }
}
