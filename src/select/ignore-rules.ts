// One list of patterns in `.gitignore` syntax. Fixed names, paths and extensions are looked up, as git and ripgrep do.
import { withoutTrailingSpaces } from '../pure/pattern.js';
import { asBytes, wildmatchSource } from './wildmatch.js';

interface IgnoreRule {
  /** Its place in the list. Of two rules that match, the later one decides. */
  readonly index: number;
  readonly ignores: boolean;
  readonly onlyDirectories: boolean;
}

interface WildcardRule extends IgnoreRule {
  readonly expression: RegExp;
}

/** One expression for more rules than this is slower than trying each. */
const MOST_RULES_IN_ONE_EXPRESSION = 500;

function addTo(table: Map<string, IgnoreRule[]>, key: string, rule: IgnoreRule): void {
  const rules = table.get(key);
  if (rules) rules.push(rule);
  else table.set(key, [rule]);
}

/** The last of `rules` that applies to this kind of entry, unless `best` comes later still. */
function later(
  best: IgnoreRule | undefined,
  rules: readonly IgnoreRule[] | undefined,
  isDirectory: boolean,
): IgnoreRule | undefined {
  const rule = rules?.findLast(({ onlyDirectories }) => isDirectory || !onlyDirectories);
  if (!rule || !best) return rule ?? best;
  return rule.index > best.index ? rule : best;
}

/** The rules for one kind of text: names, or whole paths. */
class RuleTable {
  private readonly fixed = new Map<string, IgnoreRule[]>();
  private readonly extensions = new Map<string, IgnoreRule[]>();
  private readonly wildcards: WildcardRule[] = [];
  /** Rules out most texts with one test. It is made on first use. */
  private anyWildcard: RegExp | undefined;

  add(pattern: string, rule: IgnoreRule): void {
    if (!/[\\*?[]/.test(pattern)) addTo(this.fixed, pattern, rule);
    else if (/^\*\.[^\\*?[/]*$/.test(pattern)) addTo(this.extensions, pattern.slice(1), rule);
    else this.wildcards.push({ ...rule, expression: new RegExp(`^${wildmatchSource(pattern)}$`) });
  }

  /** The last rule that matches, of these and `earlier`. */
  lastMatch(text: string, isDirectory: boolean, earlier: IgnoreRule | undefined): IgnoreRule | undefined {
    let best = earlier;
    if (this.fixed.size > 0) best = later(best, this.fixed.get(text), isDirectory);
    if (this.extensions.size > 0 && !text.includes('/')) {
      for (let dot = text.indexOf('.'); dot >= 0; dot = text.indexOf('.', dot + 1)) {
        best = later(best, this.extensions.get(text.slice(dot)), isDirectory);
      }
    }
    if (!this.mayMatchWildcard(text)) return best;
    const matching = this.wildcards.filter(({ expression }) => expression.test(text));
    return later(best, matching, isDirectory);
  }

  private mayMatchWildcard(text: string): boolean {
    if (this.wildcards.length === 0) return false;
    if (this.wildcards.length > MOST_RULES_IN_ONE_EXPRESSION) return true;
    this.anyWildcard ??= new RegExp(
      `^(?:${this.wildcards.map(({ expression }) => expression.source.slice(1)).join('|')})`,
    );
    return this.anyWildcard.test(text);
  }
}

export function linesOfIgnoreFile(text: string): string[] {
  return text.replace(/^\ufeff/, '').split(/\r?\n/);
}

export class IgnoreRules {
  private readonly names = new RuleTable();
  /** Most files have no rule with a slash, and then there is no table. */
  private paths: RuleTable | undefined;

  constructor(
    lines: readonly string[],
    private readonly caseSensitive: boolean,
  ) {
    lines.forEach((line, index) => this.add(line, index));
  }

  private add(line: string, index: number): void {
    if (line.startsWith('#')) return;
    const text = this.comparable(withoutTrailingSpaces(line));
    const rule = { index, ignores: !text.startsWith('!'), onlyDirectories: text.endsWith('/') };
    const pattern = text.slice(rule.ignores ? 0 : 1, rule.onlyDirectories ? -1 : undefined);
    if (pattern.includes('/')) {
      this.paths ??= new RuleTable();
      this.paths.add(pattern.replace(/^\//, ''), rule);
    } else if (pattern !== '') {
      this.names.add(pattern, rule);
    }
  }

  private comparable(text: string): string {
    return asBytes(this.caseSensitive ? text : text.toLowerCase());
  }

  /** `true` if the entry itself is ignored, `false` if it is let back in, and `undefined` if no rule speaks of it. */
  verdict(path: string, isDirectory: boolean): boolean | undefined {
    const text = this.comparable(path);
    const name = text.slice(text.lastIndexOf('/') + 1);
    const byName = this.names.lastMatch(name, isDirectory, undefined);
    const rule = this.paths ? this.paths.lastMatch(text, isDirectory, byName) : byName;
    return rule?.ignores;
  }
}
