// The text of one array or object, in pieces that can be taken out and added to without disturbing their neighbours.
import type { Node } from 'jsonc-parser';
import { type JsonStyle, sourceOf } from './json-style.js';

export interface ListItem {
  /** From the end of the line before, or from the comma before if that is on the same line. */
  lead: string;
  text: string;
  /** Between the value and its comma. */
  tail: string;
  /** From the comma to the end of the line. */
  trail: string;
}

const hasBreak = (text: string): boolean => /[\r\n]/.test(text);
const isSpace = (text: string): boolean => text.trim() === '';
const tokensOf = (gap: string): string[] => gap.match(/\/\/[^\r\n]*|\/\*[^]*?\*\/|\r\n|[^]/g) ?? [];
const isBreak = (token: string): boolean => /^[\r\n]/.test(token);

/** The tokens before and from `index` on. Without an index, all are in the second part. */
function splitAt(tokens: string[], index: number): [string, string] {
  return [tokens.slice(0, Math.max(0, index)).join(''), tokens.slice(Math.max(0, index)).join('')];
}

/** What stands between two values. */
function readGap(gap: string): { tail: string; hasComma: boolean; trail: string; lead: string } {
  const tokens = tokensOf(gap);
  const comma = tokens.indexOf(',');
  const rest = tokens.slice(comma + 1);
  const [trail, lead] = splitAt(rest, rest.findIndex(isBreak));
  return { tail: splitAt(tokens, comma)[0], hasComma: comma >= 0, trail, lead };
}

/** The lines of a lead that are above its item, and the start of the item's own. */
function splitLead(lead: string): [above: string, own: string] {
  const tokens = tokensOf(lead);
  return splitAt(tokens, tokens.findLastIndex(isBreak));
}

export class JsonList {
  readonly items: ListItem[];
  private readonly open: string;
  private readonly close: string;
  /** Between the last item's line and the closing bracket. */
  private readonly end: string;
  private readonly hasLastComma: boolean;
  private readonly firstLead: string;
  /** What a new item starts with, and ends with if commas start the lines. */
  private readonly usual: Pick<ListItem, 'lead' | 'tail'>;

  /** `indent` is that of the list's own line, if new items may go on lines of their own. */
  constructor(
    text: string,
    node: Node,
    private readonly style: JsonStyle,
    private readonly indent: string | undefined,
  ) {
    const children = node.children ?? [];
    const last = node.offset + node.length - 1;
    const gapBefore = (index: number): ReturnType<typeof readGap> => {
      const previous = children[index - 1];
      return readGap(
        text.slice(previous ? previous.offset + previous.length : node.offset + 1, children[index]?.offset ?? last),
      );
    };
    let gap = gapBefore(0);
    this.open = text.charAt(node.offset) + gap.trail;
    this.close = text.charAt(last);
    this.firstLead = isSpace(gap.lead) ? gap.lead : '';
    this.items = children.map((child, index) => {
      const { lead } = gap;
      gap = gapBefore(index + 1);
      return { lead, text: sourceOf(text, child), tail: gap.tail, trail: gap.trail };
    });
    this.end = gap.lead;
    this.hasLastComma = gap.hasComma;
    this.usual = this.usualSpacing();
  }

  private usualSpacing(): Pick<ListItem, 'lead' | 'tail'> {
    const { items, style, indent } = this;
    const [first, second] = items;
    const tail = first && isSpace(first.tail) ? first.tail : '';
    if (!first) {
      return {
        lead: indent === undefined || !style.newline ? style.space : style.newline + indent + style.indent,
        tail,
      };
    }
    const own = splitLead((second ?? first).lead)[1];
    return { lead: second || hasBreak(own) ? (/^\s*/.exec(own)?.[0] ?? '') : style.space, tail };
  }

  /** The indent of an item's line, or `undefined` if it shares that with the bracket or another item. */
  indentOf(item: Pick<ListItem, 'lead'> = this.usual): string | undefined {
    return /^[\r\n]+([ \t]*)/.exec(splitLead(item.lead)[1])?.[1];
  }

  newItem(text: string): ListItem {
    return { ...this.usual, text, trail: '' };
  }

  /** An item takes the comment on its own line along. Those on the lines above it stay. */
  private leadsFor(wanted: readonly ListItem[]): { leads: Map<ListItem, string>; left: string } {
    const kept = new Set(wanted);
    const leads = new Map<ListItem, string>();
    let [left, lineStart] = ['', ''];
    for (const item of this.items) {
      const [above, own] = splitLead(item.lead);
      if (kept.has(item)) {
        leads.set(item, left + (hasBreak(item.lead) || !lineStart ? item.lead : lineStart + item.lead.trimStart()));
        [left, lineStart] = ['', ''];
      } else {
        if (!isSpace(above)) left += above;
        if (hasBreak(own)) lineStart = /^\s*/.exec(own)?.[0] ?? '';
      }
    }
    return { leads, left };
  }

  /** The text with these items, of which the old ones are in their old order. */
  write(wanted: readonly ListItem[]): string {
    const { items, usual, style } = this;
    const { leads, left } = this.leadsFor(wanted);
    const pieces = [this.open];
    // A line that may end in a comment takes nothing more.
    let isClosed = this.open.includes('//');
    const start = (lead: string): string =>
      isClosed && !isBreak(lead) ? (style.newline || '\n') + (this.indent ?? '') + lead : lead;
    wanted.forEach((item, index) => {
      let lead = leads.get(item) ?? item.lead;
      if (isSpace(lead) && !hasBreak(lead) && (index === 0) !== (item === items[0])) {
        lead = index > 0 ? usual.lead : items.length > 0 ? this.firstLead : '';
      }
      const hasComma = index < wanted.length - 1 || this.hasLastComma;
      const hadComma = item !== items.at(-1) || this.hasLastComma;
      const tail = hasComma ? (hadComma ? item.tail : usual.tail) : isSpace(item.tail) ? '' : item.tail;
      pieces.push(start(lead), item.text, tail, hasComma ? ',' : '', item.trail);
      isClosed = item.trail.includes('//');
    });
    if (wanted.length === 0 && left === '' && isSpace(this.open.slice(1) + this.end) && items.length > 0) {
      return this.open.charAt(0) + this.close;
    }
    const opensLines = items.length === 0 && wanted.length > 0 && hasBreak(usual.lead) && !hasBreak(this.end);
    const end = opensLines ? style.newline + (this.indent ?? '') + this.end.trimStart() : this.end;
    isClosed ||= left !== '';
    return pieces.join('') + left + start(end) + this.close;
  }
}
