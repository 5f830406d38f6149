// Prints the new document with as much of the old text as it can. jsonc-parser's own `modify` is not used, since that lays
// out the neighbouring lines anew and drops their comments.
import type { Node } from 'jsonc-parser';
import { isContainer } from '../format.js';
import { refuseUnwritable } from '../json-values.js';
import { type Entry, JsonList } from './list.js';
import type { Matches, NewValue } from './match.js';
import { keysOf, type OldDocument, type OldValue, textOf } from './old-document.js';
import {
  type Frame,
  hasComments,
  indentOf,
  readFrame,
  type Spacing,
  withCommentsOf,
  withoutComments,
} from './spacing.js';
import { hasBreak, indentAt, type JsonStyle, reindent, styleOf } from './style.js';

/** The indent of the line that a value starts on, or `undefined` for a value that must stay on that line. */
type Indent = string | undefined;

/** The old item of `list` that this value continues, if it has not come from elsewhere. */
function ownItem({ item, key }: NewValue, list: OldValue): OldValue | undefined {
  return item?.parent === list && item.key === key ? item : undefined;
}

function isUntouched({ base, children }: NewValue): boolean {
  if (base?.children.length !== children.length) return false;
  return children.every((child, index) => {
    const item = ownItem(child, base);
    const isInPlace = item !== undefined && (item.key !== undefined || item.index === index);
    return isInPlace && child.base === item && isUntouched(child);
  });
}

/** The node of an item with its key, if it has one. */
function itemNode({ node }: OldValue): Node {
  return node.parent?.type === 'property' ? node.parent : node;
}

class Printer {
  private readonly text: string;
  private readonly style: JsonStyle;
  private readonly frames = new Map<OldValue, Frame>();

  constructor(
    private readonly document: OldDocument,
    private readonly moved: ReadonlySet<OldValue>,
  ) {
    this.text = document.text;
    this.style = styleOf(document.text, document.root.node);
  }

  /** `oldParent` is the old form of the list that the value now stands in. */
  print(value: NewValue, indent: Indent, oldParent?: OldValue): string {
    const { base } = value;
    if (!base) return this.printNew(value, indent);
    const hasMoved = base.parent !== oldParent;
    if (!hasMoved || !hasBreak(textOf(this.text, base.node))) return this.printOld(value, base, indent);
    const oldIndent = indentAt(this.text, base.node.offset);
    return reindent(this.printOld(value, base, oldIndent), oldIndent, indent ?? oldIndent);
  }

  private printNew(value: NewValue, indent: Indent): string {
    if (isContainer(value.value)) return this.printNewList(value, indent);
    if (typeof value.value === 'bigint') return String(value.value);
    return this.document.longSpellingOf(value.value) ?? JSON.stringify(refuseUnwritable(value.key ?? '', value.value));
  }

  private printNewList({ value, children }: NewValue, indent: Indent): string {
    const isArray = Array.isArray(value);
    const isFlat = isArray && !value.some(isContainer);
    const isCommented = children.some(({ item }) => item && hasComments(this.spacingOf(item)));
    const isInline = isFlat && this.style.hasInlineArrays && !isCommented;
    const frame = { open: isArray ? '[' : '{', slots: [], hasLastComma: false, end: '', close: isArray ? ']' : '}' };
    const list = new JsonList(frame, this.style, isInline ? undefined : indent);
    return list.write(children.map((child) => this.addedEntry(child, list)));
  }

  private printOld(value: NewValue, base: OldValue, indent: Indent): string {
    const oldText = textOf(this.text, base.node);
    if (isUntouched(value)) return oldText;
    if (base.children.length === 0 && !oldText.includes('/')) return this.printNewList(value, indent);
    const list = new JsonList(this.frameWithoutMoved(base), this.style, indent);
    return list.write(Array.isArray(value.value) ? this.elements(value, base, list) : this.members(value, base, list));
  }

  private frameOf(list: OldValue): Frame {
    const frame = this.frames.get(list) ?? readFrame(this.text, list.node);
    this.frames.set(list, frame);
    return frame;
  }

  /** The frame of a list without the comments of the items that have moved out of it. */
  private frameWithoutMoved(list: OldValue): Frame {
    const frame = this.frameOf(list);
    const moved = new Set(list.children.filter((child) => this.moved.has(child)).map(({ index }) => index));
    return { ...frame, slots: frame.slots.map((slot, index) => (moved.has(index) ? withoutComments(slot) : slot)) };
  }

  private spacingOf({ parent, index }: Pick<OldValue, 'parent' | 'index'>): Spacing {
    const spacing = parent && this.frameOf(parent).slots[index];
    return spacing ?? { lead: '', tail: '', trail: '' };
  }

  private addedEntry(value: NewValue, list: JsonList): Entry {
    const spacing = value.item ? withCommentsOf(this.spacingOf(value.item), list.usual) : list.usual;
    const key = value.key === undefined ? '' : JSON.stringify(value.key) + this.style.colon;
    return { slot: undefined, spacing, text: key + this.print(value, indentOf(spacing)) };
  }

  /** The entry for an item that was in this list before, and now stands in `slot`. */
  private keptEntry(value: NewValue, item: OldValue, slot: number): Entry {
    const own = this.spacingOf(item);
    const spacing =
      slot === item.index ? own : withCommentsOf(own, this.spacingOf({ parent: item.parent, index: slot }));
    const spansLines = hasBreak(textOf(this.text, itemNode(item)));
    const indent = indentOf(spacing) ?? (spansLines ? indentAt(this.text, item.node.offset) : undefined);
    const key = this.text.slice(itemNode(item).offset, item.node.offset);
    return { slot, spacing, text: key + this.print(value, indent, item.parent) };
  }

  /** The elements that stay share out their old slots in their new order, so that sorting keeps the array's layout. */
  private elements({ children }: NewValue, base: OldValue, list: JsonList): Entry[] {
    const freeSlots = children.flatMap((child) => ownItem(child, base)?.index ?? []);
    freeSlots.sort((left, right) => right - left);
    return children.map((child) => {
      const item = ownItem(child, base);
      return item ? this.keptEntry(child, item, freeSlots.pop() ?? item.index) : this.addedEntry(child, list);
    });
  }

  /** Old keys keep the file's order. A new one follows the key that it follows in the value. */
  private members({ children }: NewValue, base: OldValue, list: JsonList): Entry[] {
    const oldKeys = keysOf(base.node);
    const lastKept = children.findLastIndex((child) => ownItem(child, base));
    const atStart: Entry[] = [];
    const atEnd: Entry[] = [];
    // Each kept entry, followed by the added ones that come after it.
    const groups = new Map<number, Entry[]>();
    let group = atStart;
    for (const [position, child] of children.entries()) {
      const item = ownItem(child, base);
      if (item) {
        group = [this.keptEntry(child, item, item.index)];
        groups.set(item.index, group);
        continue;
      }
      // JavaScript puts keys that are numbers first, wherever they were added.
      const goesLast = position > lastKept || /^\d+$/.test(child.key ?? '');
      const destination = goesLast ? atEnd : group;
      destination.push(this.addedEntry(child, list));
    }
    const newKeys = new Set(children.map(({ key }) => key));
    const middle = oldKeys.flatMap(
      (key, slot) => groups.get(slot) ?? (newKeys.has(key) ? this.repeated(base, slot) : []),
    );
    return [...atStart, ...middle, ...atEnd];
  }

  /** A member whose key comes again later has no effect on the value, and stays as it is. */
  private repeated(parent: OldValue, slot: number): Entry[] {
    const node = parent.node.children?.[slot];
    return node ? [{ slot, spacing: this.spacingOf({ parent, index: slot }), text: textOf(this.text, node) }] : [];
  }
}

export function printDocument(document: OldDocument, { root, moved }: Matches): string {
  const { text } = document;
  const { offset, length } = document.root.node;
  return text.slice(0, offset) + new Printer(document, moved).print(root, '') + text.slice(offset + length);
}
