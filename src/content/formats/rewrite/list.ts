// Puts the text of one array or object together again, after items were taken out, added or moved.
import { type Frame, isSpace, leadingSpace, type Spacing, splitLead, startsWithBreak } from './spacing.js';
import { hasBreak, type JsonStyle } from './style.js';

export interface Entry {
  /** The index of the old slot that it stands in, or `undefined` for an added one. */
  readonly slot: number | undefined;
  readonly spacing: Spacing;
  readonly text: string;
}

/** What removed items leave behind for the next item that stays. */
interface Leftover {
  /** The comments on the lines above them. The comment on an item's own line goes with the item. */
  readonly comments: string;
  /** The line break and indent, if one of them started a line. */
  readonly lineStart: string;
}

const NO_LEFTOVER: Leftover = { comments: '', lineStart: '' };

export class JsonList {
  /** The spacing of an added item. */
  readonly usual: Spacing;

  /** `indent` is that of the list's own line, if added items may go on lines of their own. */
  constructor(
    private readonly frame: Frame,
    private readonly style: JsonStyle,
    private readonly indent: string | undefined,
  ) {
    const [first] = frame.slots;
    // The tail is a line break in a file whose lines start with the comma.
    this.usual = { lead: this.usualLead(), tail: first && isSpace(first.tail) ? first.tail : '', trail: '' };
  }

  /** The list's text with these entries, whose slots must be in their old order. */
  write(entries: readonly Entry[]): string {
    const { open, slots, end, close } = this.frame;
    const { leftovers, lastComments } = this.leftoversAround(entries);
    const isEmptied = entries.length === 0 && slots.length > 0;
    if (isEmptied && isSpace(open.slice(1) + lastComments + end)) return open.charAt(0) + close;

    const pieces = [open];
    let endsInComment = open.includes('//');
    for (const [position, entry] of entries.entries()) {
      const lead = this.leadOf(entry, position === 0, leftovers.get(entry.slot) ?? NO_LEFTOVER);
      const hasComma = position < entries.length - 1 || this.frame.hasLastComma;
      pieces.push(endsInComment ? this.onNewLine(lead) : lead, entry.text);
      pieces.push(this.tailOf(entry, hasComma), hasComma ? ',' : '', entry.spacing.trail);
      endsInComment = entry.spacing.trail.includes('//');
    }
    const isFirstOnLines = slots.length === 0 && entries.length > 0 && hasBreak(this.usual.lead) && !hasBreak(end);
    const ending = isFirstOnLines ? this.onNewLine(end.trimStart()) : end;
    pieces.push(lastComments, endsInComment || lastComments !== '' ? this.onNewLine(ending) : ending, close);
    return pieces.join('');
  }

  private usualLead(): string {
    const { style, indent } = this;
    const [first, second] = this.frame.slots;
    if (!first) return indent === undefined || !style.newline ? style.space : style.newline + indent + style.indent;
    const { own } = splitLead((second ?? first).lead);
    return second || hasBreak(own) ? leadingSpace(own) : style.space;
  }

  private leftoversAround(entries: readonly Entry[]): {
    leftovers: Map<number | undefined, Leftover>;
    lastComments: string;
  } {
    const kept = new Set(entries.map(({ slot }) => slot));
    const leftovers = new Map<number | undefined, Leftover>();
    let leftover = NO_LEFTOVER;
    for (const [index, { lead }] of this.frame.slots.entries()) {
      if (kept.has(index)) {
        leftovers.set(index, leftover);
        leftover = NO_LEFTOVER;
        continue;
      }
      const { above, own } = splitLead(lead);
      leftover = {
        comments: isSpace(above) ? leftover.comments : leftover.comments + above,
        lineStart: hasBreak(own) ? leadingSpace(own) : leftover.lineStart,
      };
    }
    return { leftovers, lastComments: leftover.comments };
  }

  private leadOf({ slot, spacing }: Entry, isFirst: boolean, { comments, lineStart }: Leftover): string {
    const needsLine = lineStart !== '' && !startsWithBreak(spacing.lead);
    const lead = comments + (needsLine ? lineStart + spacing.lead.trimStart() : spacing.lead);
    const wasFirst = slot === 0;
    if (startsWithBreak(lead) || isFirst === wasFirst) return lead;
    // The space after the bracket may differ from that after a comma, as in `[1, 2]`.
    const firstLead = this.frame.slots[0]?.lead ?? '';
    const space = isFirst ? leadingSpace(splitLead(firstLead).own) : this.usual.lead;
    return hasBreak(leadingSpace(lead)) ? lead : space + lead.trimStart();
  }

  private tailOf({ slot, spacing: { tail } }: Entry, hasComma: boolean): string {
    if (!isSpace(tail)) return tail;
    if (!hasComma) return '';
    const hadComma = slot !== this.frame.slots.length - 1 || this.frame.hasLastComma;
    return hadComma ? tail : this.usual.tail;
  }

  /** Makes sure that the text starts on a new line, as it must after a `//` comment. */
  private onNewLine(text: string): string {
    return startsWithBreak(text) ? text : (this.style.newline || '\n') + (this.indent ?? '') + text;
  }
}
