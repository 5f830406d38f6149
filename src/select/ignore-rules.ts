// One list of patterns in `.gitignore` syntax. Fixed names, paths and extensions are looked up, as git and ripgrep do.
import { asBytes, wildmatchSource } from './wildmatch.js';

interface IgnoreRule {
  readonly index: number;
  readonly ignores: boolean;
  readonly onlyDirectories: boolean;
}

/** The rules for one kind of text: names, or whole paths. */
class RuleTable {
  private readonly fixed = new Map<string, IgnoreRule[]>();
  private readonly extensions = new Map<string, IgnoreRule[]>();
  private readonly others: (IgnoreRule & { readonly expression: RegExp })[] = [];
  private anyOther: RegExp | undefined;

  add(pattern: string, rule: IgnoreRule): void {
    const table = !/[\\*?[]/.test(pattern)
      ? this.fixed
      : /^\*\.[^\\*?[/]*$/.test(pattern)
        ? this.extensions
        : undefined;
    const key = table === this.fixed ? pattern : pattern.slice(1);
    if (!table) this.others.push({ ...rule, expression: new RegExp(`^${wildmatchSource(pattern)}$`) });
    else if (!table.get(key)?.push(rule)) table.set(key, [rule]);
  }

  /** The last rule that matches, of these and `best`. */
  last(text: string, isDirectory: boolean, best: IgnoreRule | undefined): IgnoreRule | undefined {
    if (this.fixed.size > 0) best = later(best, this.fixed.get(text), isDirectory);
    for (let dot = -1; this.extensions.size > 0 && (dot = text.indexOf('.', dot + 1)) >= 0;) {
      if (!text.includes('/')) best = later(best, this.extensions.get(text.slice(dot)), isDirectory);
    }
    if (this.others.length === 0) return best;
    this.anyOther ??= new RegExp(
      this.others.length > 500
        ? ''
        : `^(?:${this.others.map(({ expression }) => expression.source.slice(1)).join('|')})`,
    );
    if (!this.anyOther.test(text)) return best;
    return later(
      best,
      this.others.filter(({ expression }) => expression.test(text)),
      isDirectory,
    );
  }
}

function later(
  best: IgnoreRule | undefined,
  rules: IgnoreRule[] | undefined,
  isDirectory: boolean,
): IgnoreRule | undefined {
  const rule = rules?.findLast(({ onlyDirectories }) => isDirectory || !onlyDirectories);
  return rule && rule.index > (best?.index ?? -1) ? rule : best;
}

export class IgnoreRules {
  private readonly names = new RuleTable();
  private paths: RuleTable | undefined;

  constructor(
    lines: readonly string[],
    private readonly caseSensitive: boolean,
  ) {
    lines.forEach((line, index) => {
      if (line.startsWith('#')) return;
      const text = this.prepared(line.endsWith(' ') ? line.replace(/(\\[^])| +$/g, '$1') : line);
      const rule = { index, ignores: !text.startsWith('!'), onlyDirectories: text.endsWith('/') };
      const pattern = text.slice(rule.ignores ? 0 : 1, rule.onlyDirectories ? -1 : undefined);
      if (pattern.includes('/')) (this.paths ??= new RuleTable()).add(pattern.replace(/^\//, ''), rule);
      else if (pattern !== '') this.names.add(pattern, rule);
    });
  }

  static ofFile(text: string, caseSensitive: boolean): IgnoreRules {
    return new IgnoreRules(text.replace(/^\ufeff/, '').split(/\r?\n/), caseSensitive);
  }

  private prepared(text: string): string {
    return asBytes(this.caseSensitive ? text : text.toLowerCase());
  }

  /** Whether the entry itself is ignored, or let back in; `undefined` if no rule speaks of it. */
  verdict(path: string, isDirectory: boolean): boolean | undefined {
    const text = this.prepared(path);
    const byName = this.names.last(text.slice(text.lastIndexOf('/') + 1), isDirectory, undefined);
    return (this.paths ? this.paths.last(text, isDirectory, byName) : byName)?.ignores;
  }
}
