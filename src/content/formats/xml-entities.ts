// The entities of one XML document. External ones are never read.
import * as libraries from '../../libraries.js';
import { PathError } from '../../errors.js';

/**
 * Stands around an entity's name until that is expanded. No document can hold U+FFFF. As a literal it would make the engine
 * hold the whole bundle in two bytes for each character.
 */
export const MARK = String.fromCodePoint(0xffff);

/** How many characters entities may add, besides ten times the document's own. */
const MOST_EXPANDED = 1_000_000;
const MOST_NESTED = 40;
const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const DECLARATION = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|\w)|"[^"]*"|'[^']*'/g;

export class Entities {
  /** The text of each, or `undefined` for an external one. */
  private readonly declared = new Map<string, string | undefined>();
  private readonly open: string[] = [];
  private readonly limit: number;
  private expanded = 0;

  /** What the parser looks names up in. */
  readonly table = new Proxy<Record<string, string>>(
    {},
    { get: (_, name) => PREDEFINED.get(String(name)) ?? this.find(String(name)) },
  );

  constructor(
    private readonly path: string,
    documentLength: number,
    private readonly fail: (reason: string) => never,
  ) {
    this.limit = MOST_EXPANDED + 10 * documentLength;
  }

  declare(doctype: string): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (name === undefined || this.declared.has(name)) continue;
      const text = (double ?? single)?.replace(/&#(x[\da-f]+|\d+);/gi, (_, code: string) =>
        String.fromCodePoint(Number(`0${code}`)),
      );
      this.declared.set(name, text);
    }
  }

  /** HTML's names are known too, since XHTML and feeds use them by way of a DTD that is not read. */
  private find(name: string): string {
    if (this.declared.has(name)) return MARK + name + MARK;
    const [node] = /^\w+$/.test(name) ? libraries.parse5().parseFragment(`&${name};`).childNodes : [];
    if (node && 'value' in node && !/^&|.;$/.test(node.value)) return node.value;
    return this.fail(`the entity &${name.slice(0, 40)}; is not defined; a plain & is written &amp;`);
  }

  /** Calls `use` with an entity's text, which may refer to others. */
  expand<Result>(name: string, use: (text: string) => Result): Result {
    const text = this.declared.get(name) ?? this.fail(`the entity &${name}; is external, and those are never read`);
    if (this.open.includes(name)) this.fail(`the entity &${name}; refers to itself`);
    // Even an empty one costs a parser.
    this.expanded += Math.max(text.length, 20);
    if (this.expanded > this.limit || this.open.push(name) > MOST_NESTED) {
      throw new PathError(
        'ERR_LIMIT',
        this.path,
        `its entities expand to more than ${this.limit} characters or ${MOST_NESTED} levels`,
      );
    }
    const result = use(text);
    this.open.pop();
    return result;
  }
}
