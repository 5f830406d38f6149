// The white space and comments around the items of an array or object.
import type { Node } from 'jsonc-parser';
import { hasBreak, reindent } from './style.js';

export interface Spacing {
  /** From the end of the line before, or from the comma before if that is on the same line. */
  readonly lead: string;
  /** Between the value and its comma. */
  readonly tail: string;
  /** From the comma to the end of the line. */
  readonly trail: string;
}

/** An array or object without the text of its items. */
export interface Frame {
  /** The opening bracket, and the rest of its line if no item stands there. */
  readonly open: string;
  readonly slots: readonly Spacing[];
  readonly hasLastComma: boolean;
  /** Between the last item's line and the closing bracket. */
  readonly end: string;
  readonly close: string;
}

/** What stands between two values. Its tail and trail belong to the first, and its lead to the second. */
interface Gap extends Spacing {
  readonly hasComma: boolean;
}

export const isSpace = (text: string): boolean => text.trim() === '';
export const startsWithBreak = (text: string): boolean => /^[\r\n]/.test(text);
export const leadingSpace = (text: string): string => text.slice(0, text.length - text.trimStart().length);

/** Each comment is one token, so that a comma or line break within it is not taken for one outside. */
const tokensOf = (gap: string): string[] => gap.match(/\/\/[^\r\n]*|\/\*[^]*?\*\/|\r\n|[^]/g) ?? [];

function readGap(text: string): Gap {
  const tokens = tokensOf(text);
  const hasComma = tokens.includes(',');
  const tail = hasComma ? tokens.slice(0, tokens.indexOf(',')) : [];
  const rest = hasComma ? tokens.slice(tail.length + 1) : tokens;
  const trail = rest.some(startsWithBreak) ? rest.slice(0, rest.findIndex(startsWithBreak)) : [];
  return { tail: tail.join(''), hasComma, trail: trail.join(''), lead: rest.slice(trail.length).join('') };
}

/** A comment between the last item and a bracket on the same line belongs to that item. */
function readLastGap(text: string): Gap {
  const gap = readGap(text);
  if (gap.hasComma || startsWithBreak(gap.lead)) return gap;
  const tail = text.trimEnd();
  return { ...gap, tail, lead: text.slice(tail.length) };
}

export function readFrame(text: string, { offset, length, children = [] }: Node): Frame {
  const closeOffset = offset + length - 1;
  let gap = readGap(text.slice(offset + 1, children[0]?.offset ?? closeOffset));
  const open = text.charAt(offset) + gap.trail;
  const slots: Spacing[] = [];
  for (const [index, child] of children.entries()) {
    const { lead } = gap;
    const next = children[index + 1];
    const between = text.slice(child.offset + child.length, next?.offset ?? closeOffset);
    gap = next ? readGap(between) : readLastGap(between);
    slots.push({ lead, tail: gap.tail, trail: gap.trail });
  }
  return { open, slots, hasLastComma: gap.hasComma, end: gap.lead, close: text.charAt(closeOffset) };
}

/** Splits a lead into the lines above its item, and the item's own line with the break that starts it. */
export function splitLead(lead: string): { above: string; own: string } {
  const tokens = tokensOf(lead);
  const above = tokens.slice(0, Math.max(0, tokens.findLastIndex(startsWithBreak))).join('');
  return { above, own: lead.slice(above.length) };
}

/** The indent of an item's line, or `undefined` if it shares that line with the bracket or another item. */
export function indentOf({ lead }: Spacing): string | undefined {
  return /^[\r\n]+([ \t]*)/.exec(splitLead(lead).own)?.[1];
}

export function hasComments({ lead, tail, trail }: Spacing): boolean {
  return !isSpace(lead + tail + trail);
}

export function withoutComments({ lead, tail, trail }: Spacing): Spacing {
  const blankTail = hasBreak(tail) ? leadingSpace(splitLead(tail).own) : '';
  return {
    lead: isSpace(lead) ? lead : leadingSpace(splitLead(lead).own),
    tail: isSpace(tail) ? tail : blankTail,
    trail: isSpace(trail) ? trail : '',
  };
}

/** The white space of `slot` with the comments of `item`, for an item that moves there. */
export function withCommentsOf(item: Spacing, slot: Spacing): Spacing {
  const blank = withoutComments(slot);
  const { above, own } = splitLead(item.lead);
  let lead = blank.lead + own.trimStart();
  if (!isSpace(above)) {
    const oldIndent = indentOf(item) ?? '';
    lead = reindent(item.lead, oldIndent, indentOf(slot) ?? oldIndent);
  }
  return {
    lead,
    tail: isSpace(item.tail) ? blank.tail : item.tail,
    trail: isSpace(item.trail) ? blank.trail : item.trail,
  };
}
