// Many globs merged into a tree, so that a name is tried once against all.
import type { GlobPart, GlobSyntax } from './glob.js';
import { isDots } from './parts.js';

/** The place that some patterns have reached. */
class GlobNode {
  readonly names = new Map<string, GlobNode>();
  readonly expressions: { readonly part: Exclude<GlobPart, string | symbol>; readonly node: GlobNode }[] = [];
  /** Where a `**` leads. */
  below: GlobNode | undefined;
  /** Whether a pattern ends here. */
  matches = false;
  /** Whether a pattern ends here with a slash. */
  matchesDirectory = false;

  constructor(readonly isGlobstar = false) {}

  /** The node that a part leads to, which is added if it is new. */
  child(part: GlobPart): GlobNode {
    if (typeof part === 'symbol') {
      if (this.isGlobstar) return this;
      this.below ??= new GlobNode(true);
      return this.below;
    }
    if (typeof part === 'string') {
      const node = this.names.get(part) ?? new GlobNode();
      this.names.set(part, node);
      return node;
    }
    const node = new GlobNode();
    this.expressions.push({ part, node });
    return node;
  }
}

/** Adds the nodes that come of letting a `**` match nothing. */
function widened(nodes: GlobNode[]): GlobNode[] {
  if (nodes.length <= 1 && !nodes[0]?.below) return nodes;
  const all = new Set<GlobNode>();
  for (const node of nodes) {
    all.add(node);
    if (node.below) all.add(node.below);
  }
  return [...all];
}

function acceptsDirectory(node: GlobNode): boolean {
  return node.matches || node.matchesDirectory || node.below?.matchesDirectory === true;
}

function split(path: string): { directory: string; name: string } {
  const start = path.lastIndexOf('/') + 1;
  return { directory: path.slice(0, Math.max(0, start - 1)), name: path.slice(start) };
}

/** Answers for relative paths with `/`. It remembers the nodes that each directory has reached, which are its state. */
export class GlobSet {
  private readonly root = new GlobNode();
  private readonly states = new Map<string, GlobNode[]>();
  /** The state that was used last, since the files of a directory are asked about in a row. */
  private latest: { readonly directory: string; readonly state: GlobNode[] };

  constructor(
    rows: readonly (readonly GlobPart[])[],
    private readonly syntax: GlobSyntax,
  ) {
    for (const row of rows) this.add(row);
    this.latest = { directory: '', state: widened([this.root]) };
    this.states.set('', this.latest.state);
  }

  private add(row: readonly GlobPart[]): void {
    const onlyDirectories = row.length > 1 && row.at(-1) === '';
    let node = this.root;
    for (const part of onlyDirectories ? row.slice(0, -1) : row) {
      node = node.child(typeof part === 'string' ? this.fold(part) : part);
    }
    if (onlyDirectories) node.matchesDirectory = true;
    else node.matches = true;
  }

  private fold(name: string): string {
    return this.syntax.caseSensitive ? name : name.toLowerCase();
  }

  private passesGlobstar(name: string): boolean {
    if (!name.startsWith('.')) return true;
    return isDots(name) ? this.syntax.globstarClimbs === true : this.syntax.dot;
  }

  private nodesAt(path: string, throughGlobstar = true): GlobNode[] {
    const { directory, name } = split(path);
    const next: GlobNode[] = [];
    for (const node of this.stateOf(directory)) {
      const named = node.names.get(this.fold(name));
      if (named) next.push(named);
      if (node.isGlobstar && throughGlobstar && this.passesGlobstar(name)) next.push(node);
      if (isDots(name)) continue;
      for (const { part, node: target } of node.expressions) {
        if (part.test(name)) next.push(target);
      }
    }
    return next;
  }

  private stateOf(directory: string): GlobNode[] {
    const known = this.states.get(directory);
    if (known) return known;
    const state = widened(this.nodesAt(directory));
    this.states.set(directory, state);
    return state;
  }

  /** This is asked of each file, so it makes no new state. */
  matchesFile(directory: string, name: string): boolean {
    if (directory !== this.latest.directory) this.latest = { directory, state: this.stateOf(directory) };
    for (const node of this.latest.state) {
      if (node.names.size > 0 && node.names.get(this.fold(name))?.matches) return true;
      if (node.isGlobstar && node.matches && this.passesGlobstar(name)) return true;
      for (const { part, node: target } of node.expressions) {
        if (target.matches && part.test(name) && !isDots(name)) return true;
      }
    }
    return false;
  }

  matchesDirectory(path: string): boolean {
    return path === '' ? acceptsDirectory(this.root) : this.nodesAt(path).some(acceptsDirectory);
  }

  mayMatchBelow(directory: string): boolean {
    return this.stateOf(directory).some((node) => node.isGlobstar || node.names.size + node.expressions.length > 0);
  }

  matchesAllBelow(directory: string): boolean {
    return this.stateOf(directory).some((node) => node.isGlobstar && node.matches);
  }

  /** Takes note that a path is a link, which no `**` goes through. */
  markLink(path: string): void {
    this.states.set(path, widened(this.nodesAt(path, false)));
  }

  /** Whether it makes a difference to any pattern that the entry at this path is a directory. */
  dependsOnType(path: string): boolean {
    const { directory, name } = split(path);
    return this.mayMatchBelow(path) || this.matchesDirectory(path) !== this.matchesFile(directory, name);
  }

  /** The only names that can match in a directory, or `undefined` if a wildcard lets others match too. */
  fixedNamesIn(directory: string): string[] | undefined {
    const state = this.stateOf(directory);
    if (!this.syntax.caseSensitive) return undefined;
    if (state.some((node) => node.isGlobstar || node.expressions.length > 0)) return undefined;
    return [...new Set(state.flatMap((node) => [...node.names.keys()]))];
  }
}
