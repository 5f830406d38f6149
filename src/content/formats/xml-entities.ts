// The references of one XML document: `&#9;`, `&amp;` and its own entities. External ones are never read.
import { PathError } from '../../errors.js';
import * as libraries from '../../libraries.js';
import { type Fail, NAME_PATTERN } from './xml-tokens.js';

/** How many characters entities may add, besides ten times the document's own. */
const MOST_EXPANDED = 1_000_000;
const MOST_NESTED = 40;
/** What an expansion counts for at least, so that empty entities meet the limit too. */
const LEAST_COST = 20;

const DECLARATION = /<!--[^]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|\w)|"[^"]*"|'[^']*'/g;
const CHARACTER_PATTERN = String.raw`#x[\da-fA-F]+|#\d+`;
const CHARACTER_REFERENCE = new RegExp(`&(${CHARACTER_PATTERN});`, 'g');

/** Matches each `&`. The group holds what it refers to, if it starts a reference. */
export const AMPERSAND = new RegExp(`&(?:(${CHARACTER_PATTERN}|${NAME_PATTERN});)?`, 'gu');

/** The character for `#9` or `#x9`. Half a surrogate pair is allowed, since some Java programs write an emoji as two. */
function characterOf(reference: string, fail: Fail, offset: number): string {
  const code = Number(`0${reference.slice(1)}`);
  return code <= 0x10ffff ? String.fromCodePoint(code) : fail(`&${reference.slice(0, 40)}; is no character`, offset);
}

/** XHTML and feeds use HTML's names by way of a DTD, which is not read. */
function htmlEntity(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const [node] = libraries.parse5().parseFragment(`&${name};`).childNodes;
  // HTML leaves an unknown name as it is, or reads only its start: `&notit;` gives `¬it;`.
  return node && 'value' in node && !/.;$/.test(node.value) ? node.value : undefined;
}

export class Entities {
  /** The text of each of the document's own, or `undefined` for an external one. */
  private readonly declared = new Map<string, string | undefined>();
  /** XML's own five, and those of HTML that have been looked up. */
  private readonly standard = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
  private readonly open: string[] = [];
  private readonly limit: number;
  private expanded = 0;

  constructor(
    private readonly path: string,
    documentLength: number,
  ) {
    this.limit = MOST_EXPANDED + 10 * documentLength;
  }

  declare(doctype: string, fail: Fail, offset: number): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (name === undefined || this.declared.has(name) || this.standard.has(name)) continue;
      const text = double ?? single;
      const decoded = text?.replace(CHARACTER_REFERENCE, (_, code: string) => characterOf(code, fail, offset));
      this.declared.set(name, decoded);
    }
  }

  isDeclared(name: string): boolean {
    return this.declared.has(name);
  }

  /** The characters for a reference that is not to one of the document's own entities. */
  characters(reference: string, fail: Fail, offset: number): string {
    if (reference.startsWith('#')) return characterOf(reference, fail, offset);
    const text = this.standard.get(reference) ?? htmlEntity(reference);
    if (text === undefined) {
      fail(`the entity &${reference.slice(0, 40)}; is not defined; a plain & is written &amp;`, offset);
    }
    this.standard.set(reference, text);
    return text;
  }

  /** Calls `use` with an entity's text, which may refer to others, and with a `fail` that points to the reference. */
  expand<Result>(name: string, fail: Fail, offset: number, use: (text: string, failWithin: Fail) => Result): Result {
    const text = this.declared.get(name) ?? fail(`the entity &${name}; is external, and those are never read`, offset);
    if (this.open.includes(name)) fail(`the entity &${name}; refers to itself`, offset);
    this.expanded += Math.max(text.length, LEAST_COST);
    this.open.push(name);
    if (this.expanded > this.limit || this.open.length > MOST_NESTED) {
      const reason = `its entities expand to more than ${this.limit} characters or ${MOST_NESTED} levels`;
      throw new PathError('ERR_LIMIT', this.path, reason);
    }
    const result = use(text, (reason) => fail(`in the entity &${name};, ${reason}`, offset));
    this.open.pop();
    return result;
  }
}
