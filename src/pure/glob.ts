// Globs. minimatch parses them; they are then merged into a tree, so that a name is tried once against all.
import type { ParseReturnFiltered } from 'minimatch';
import { PathError } from '../errors.js';
import * as libraries from '../libraries.js';
import { show } from '../options.js';
import { isDots } from './parts.js';

/** A fixed name, an expression for one name, or the symbol for `**`. A last `''` asks for a directory. */
export type GlobPart = ParseReturnFiltered;

export interface GlobSyntax {
  /** Whether wildcards match a leading dot. */
  readonly dot: boolean;
  readonly caseSensitive: boolean;
}

const MOST_EXPANSIONS = 100_000;
const LONGEST_EXPANSION = 2_000_000;

export function withoutLeadingDot(text: string): string {
  return text.replace(/^(?:\.\/+)+(?=.)/s, '');
}

/** The patterns that the braces stand for. */
export function expandGlob(pattern: string, path: string | undefined): string[] {
  const limits = { braceExpandMax: MOST_EXPANSIONS + 1 };
  const tooMany = (): PathError =>
    new PathError(
      'ERR_LIMIT',
      path,
      `the glob ${show(pattern)} may expand to at most ${MOST_EXPANSIONS} patterns and ${LONGEST_EXPANSION} characters`,
    );
  if (pattern.length > 2 ** 16) throw new PathError('ERR_LIMIT', path, `a glob may have at most ${2 ** 16} characters`);
  if (!pattern.includes('{')) return [withoutLeadingDot(pattern)];
  // Groups side by side multiply, which shows without expanding them.
  const groups = pattern.replace(/\\./g, '').match(/\{[^{}]*\}/g) ?? [];
  const isNested = /\{[^}]*\{/.test(pattern);
  if (!isNested && groups.reduce((count, group) => count * group.split(',').length, 1) > MOST_EXPANSIONS) {
    throw tooMany();
  }
  const patterns = libraries.minimatch().braceExpand(pattern, limits);
  const length = patterns.reduce((sum, text) => sum + text.length, 0);
  if (patterns.length > MOST_EXPANSIONS || length > LONGEST_EXPANSION) throw tooMany();
  return patterns.map(withoutLeadingDot);
}

/** Expanded patterns that select, and those that a leading `!` turns into exceptions. */
export function splitGlobs(
  patterns: string | readonly string[],
  path: string | undefined,
): Record<'wanted' | 'unwanted', string[]> {
  const list = [patterns].flat();
  const negated = (pattern: string): boolean => /^![^(]/.test(pattern);
  return {
    wanted: list.filter((pattern) => !negated(pattern)).flatMap((pattern) => expandGlob(pattern, path)),
    unwanted: list.filter(negated).flatMap((pattern) => expandGlob(pattern.slice(1), path)),
  };
}

/** The parts of an expanded pattern, which is written with `/` on every system. */
export function parseGlob(pattern: string, { dot, caseSensitive }: GlobSyntax): GlobPart[][] {
  if (!/[\\*?[(]/.test(pattern)) return [pattern.split(/\/+/)];
  const plain = { nobrace: true, nocomment: true, nonegate: true, platform: 'linux', optimizationLevel: 0 } as const;
  return new (libraries.minimatch().Minimatch)(pattern, {
    ...plain,
    dot,
    nocase: !caseSensitive,
    nocaseMagicOnly: true,
  }).set;
}

/** The place that some patterns have reached. */
class GlobNode {
  readonly names = new Map<string, GlobNode>();
  readonly expressions: { readonly part: Exclude<GlobPart, string | symbol>; readonly node: GlobNode }[] = [];
  /** Where a `**` leads. */
  below: GlobNode | undefined;
  matches = false;
  matchesDirectory = false;

  constructor(readonly isGlobstar = false) {}

  child(part: GlobPart): GlobNode {
    if (typeof part === 'symbol') return this.isGlobstar ? this : (this.below ??= new GlobNode(true));
    const node = typeof part === 'string' ? this.names.get(part) : undefined;
    if (node) return node;
    const added = new GlobNode();
    if (typeof part === 'string') this.names.set(part, added);
    else this.expressions.push({ part, node: added });
    return added;
  }
}

/** Answers for relative paths with `/`. It remembers the state of each directory that it is asked about. */
export class GlobSet {
  private readonly states = new Map<string, GlobNode[]>();
  private last = { directory: '', state: [] as GlobNode[] };

  /** With `climbs`, a `**` also matches `..`, which suits exceptions. */
  constructor(
    rows: readonly (readonly GlobPart[])[],
    private readonly syntax: GlobSyntax,
    private readonly climbs = false,
  ) {
    const root = new GlobNode();
    for (const row of rows) {
      const forDirectory = row.length > 1 && row.at(-1) === '';
      const parts = forDirectory ? row.slice(0, -1) : row;
      const end = parts.reduce<GlobNode>(
        (node, part) => node.child(typeof part === 'string' ? this.fold(part) : part),
        root,
      );
      end[forDirectory ? 'matchesDirectory' : 'matches'] = true;
    }
    this.states.set('', (this.last.state = widened([root])));
  }

  private fold(name: string): string {
    return this.syntax.caseSensitive ? name : name.toLowerCase();
  }

  private passesGlobstar(name: string): boolean {
    return !name.startsWith('.') || (isDots(name) ? this.climbs : this.syntax.dot);
  }

  private step(state: readonly GlobNode[], name: string, throughGlobstar = true): GlobNode[] {
    const next: GlobNode[] = [];
    for (const node of state) {
      const named = node.names.get(this.fold(name));
      if (named) next.push(named);
      if (node.isGlobstar && throughGlobstar && this.passesGlobstar(name)) next.push(node);
      for (const { part, node: target } of isDots(name) ? [] : node.expressions) if (part.test(name)) next.push(target);
    }
    return next;
  }

  private stateOf(directory: string): GlobNode[] {
    let state = this.states.get(directory);
    if (!state) this.states.set(directory, (state = widened(this.reached(directory))));
    return state;
  }

  private reached(path: string, throughGlobstar = true): GlobNode[] {
    const start = path.lastIndexOf('/') + 1;
    return this.step(this.stateOf(path.slice(0, Math.max(0, start - 1))), path.slice(start), throughGlobstar);
  }

  /** This is asked of each file, so it makes no new state. */
  matchesFile(
    path: string,
    parent = path.slice(0, Math.max(0, path.lastIndexOf('/'))),
    name = path.slice(path.lastIndexOf('/') + 1),
  ): boolean {
    if (parent !== this.last.directory) this.last = { directory: parent, state: this.stateOf(parent) };
    for (const node of this.last.state) {
      if (node.names.size > 0 && node.names.get(this.fold(name))?.matches) return true;
      if (node.isGlobstar && node.matches && this.passesGlobstar(name)) return true;
      for (const { part, node: target } of node.expressions) {
        if (target.matches && part.test(name) && !isDots(name)) return true;
      }
    }
    return false;
  }

  matchesDirectory(path: string): boolean {
    return this.reached(path).some((node) => node.matches || node.matchesDirectory || node.below?.matchesDirectory);
  }

  mayMatchBelow(directory: string): boolean {
    return this.stateOf(directory).some((node) => node.isGlobstar || node.names.size + node.expressions.length > 0);
  }

  matchesAllBelow(directory: string): boolean {
    return this.stateOf(directory).some((node) => node.isGlobstar && node.matches);
  }

  /** Takes note that a path is a link, which no `**` goes through, and says whether its being a directory matters. */
  passLink(path: string): boolean {
    this.states.set(path, widened(this.reached(path, false)));
    return this.mayMatchBelow(path) || this.matchesDirectory(path) !== this.matchesFile(path);
  }

  /** The fixed names that can match in a directory, and whether others can too. */
  namesIn(directory: string): { names: string[]; others: boolean } {
    const state = this.stateOf(directory);
    const others = !this.syntax.caseSensitive || state.some((node) => node.isGlobstar || node.expressions.length > 0);
    const names = new Set<string>();
    for (const node of state) for (const name of node.names.keys()) if (name) names.add(name);
    return { names: [...names], others };
  }
}

/** Adds what comes of letting a `**` match nothing. */
function widened(nodes: readonly GlobNode[]): GlobNode[] {
  const all = new Set<GlobNode>();
  for (const node of nodes) all.add(node).add(node.below ?? node);
  return [...all];
}
