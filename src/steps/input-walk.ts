// The inputs that start in one directory, as the selection for one walk.
import { nodePath } from '../builtins.js';
import type { FileType } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { GlobSet } from '../pure/glob-set.js';
import { type GlobPart, type GlobSyntax, parseGlob } from '../pure/glob.js';
import { bodyOf, fixedNamesOf, type Pattern } from '../pure/pattern.js';
import { withSlashes } from '../pure/text.js';
import { type Condition, matching } from '../select/conditions.js';
import type { WalkEntry } from '../select/walk-entry.js';
import type { Input, Start } from './inputs.js';

/** A `GlobSet` takes any symbol for `**`. With one of our own, inputs without wildcards need not load minimatch. */
const GLOBSTAR = Symbol('**') as GlobPart;

/** The row for all that is below what a row matches. */
function rowBelow(row: readonly GlobPart[]): GlobPart[] {
  return [...row.filter((part) => part !== ''), GLOBSTAR];
}

export class InputWalk {
  readonly top: Place;
  private readonly wayToBase: string | undefined;
  private readonly syntax: GlobSyntax;
  private readonly rows: GlobPart[][] = [];
  /** The patterns without wildcards, by the path that they name. There may be thousands. */
  private readonly named = new Map<string, { input: Input; onlyDirectories: boolean }[]>();
  /** The patterns with wildcards that have matched nothing so far. */
  private readonly waiting = new Set<{ input: Input; globs: GlobSet }>();
  /** The globs as they were given, and those that also match all below a directory. */
  private sets: { given: GlobSet; widened: GlobSet } | undefined;

  constructor(
    { top, wayToBase }: Start,
    caseSensitive: boolean,
    /** An input leaves this set when it matches. All walks of a call share it. */
    private readonly unmatched: Set<Input>,
  ) {
    this.top = top;
    this.wayToBase = wayToBase?.join('/');
    this.syntax = { dot: true, caseSensitive };
  }

  private fold(path: string): string {
    return this.syntax.caseSensitive ? path : path.toLowerCase();
  }

  /** All patterns are added before the walk begins. */
  add(pattern: Pattern, input: Input): void {
    const { segments, onlyDirectories } = pattern;
    const names = fixedNamesOf(pattern);
    if (names.length < segments.length) {
      const rows = parseGlob(bodyOf(pattern), this.syntax);
      this.rows.push(...rows);
      this.waiting.add({ input, globs: new GlobSet(rows, this.syntax) });
      return;
    }
    this.rows.push(onlyDirectories && names.length > 0 ? [...names, ''] : names);
    const path = this.fold(names.join('/'));
    this.named.set(path, [...(this.named.get(path) ?? []), { input, onlyDirectories }]);
  }

  private get globs(): { given: GlobSet; widened: GlobSet } {
    const { rows, syntax } = this;
    this.sets ??= { given: new GlobSet(rows, syntax), widened: new GlobSet([...rows, ...rows.map(rowBelow)], syntax) };
    return this.sets;
  }

  /** Whether the top itself is an input, and no other is. Then the globs have nothing to decide. */
  get takesAll(): boolean {
    return this.rows.every((row) => row.length === 0);
  }

  get conditions(): Condition[] {
    return this.takesAll ? [] : [matching(this.globs.widened)];
  }

  /** Takes note of the inputs that an entry of the walk matches. The top has the empty path. */
  notice(path: string, type: FileType): void {
    if (this.unmatched.size === 0) return;
    const isDirectory = type === 'directory';
    if (!isDirectory && type !== 'file' && type !== 'symlink') return;
    for (const { input, onlyDirectories } of this.named.get(this.fold(path)) ?? []) {
      if (isDirectory || !onlyDirectories) this.unmatched.delete(input);
    }
    const { dir, base } = nodePath.posix.parse(path);
    for (const candidate of this.waiting) {
      const matches = isDirectory ? candidate.globs.matchesDirectory(path) : candidate.globs.matchesFile(dir, base);
      if (!matches) continue;
      this.waiting.delete(candidate);
      this.unmatched.delete(candidate.input);
    }
  }

  /** A link is read through if an input names it in full, or if a name or `*` leads through it, as in a shell. */
  *follows({ path }: WalkEntry, link: Place): Task<boolean> {
    if (this.named.has(this.fold(path))) return true;
    const { given } = this.globs;
    given.markLink(path);
    if (!given.dependsOnType(path)) return false;
    const target = yield* attempt(link.fs.stat(link.path), leadsNowhere);
    return target?.isDirectory() ?? false;
  }

  get startsAtBase(): boolean {
    return this.wayToBase === '';
  }

  /** A path of the walk as seen from the base. On another drive it is absolute. */
  nameOf(path: string): string {
    if (this.wayToBase === undefined) return withSlashes(NATIVE, placeIn(this.top, path).path);
    return nodePath.posix.relative(`/${this.wayToBase}`, `/${path}`) || '.';
  }
}
