// From a JSON text and a new value to the text that differs least. jsonc-parser finds the places; its own `modify` is
// not used, since that lays out the neighbouring lines anew and drops their comments.
import type { Node } from 'jsonc-parser';
import * as libraries from '../../libraries.js';
import { isContainer } from './format.js';
import { JsonList, type ListItem } from './json-list.js';
import { indentAt, type JsonStyle, sourceOf, styleOf, writeStyled } from './json-style.js';

type Fields = Record<string, unknown>;

export function isSameJson(left: unknown, right: unknown): boolean {
  if (!isContainer(left) || !isContainer(right)) return left === right;
  const keys = Object.keys(left);
  if (Array.isArray(left) !== Array.isArray(right) || keys.length !== Object.keys(right).length) return false;
  return keys.every((key) => Object.hasOwn(right, key) && isSameJson((left as Fields)[key], (right as Fields)[key]));
}

const keyOf = (value: unknown): string =>
  JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? `${item}n` : item));

/** Gives how far a key is from a place in the list. The places that are asked about must not decrease. */
function distancesIn(keys: readonly string[]): (key: string | undefined, from: number) => number {
  const places = new Map<string | undefined, number[]>();
  for (const [index, key] of [...keys.entries()].reverse()) if (!places.get(key)?.push(index)) places.set(key, [index]);
  return (key, from) => {
    const ahead = places.get(key) ?? [];
    while ((ahead.at(-1) ?? from) < from) ahead.pop();
    return (ahead.at(-1) ?? Infinity) - from;
  };
}

/** For each new element, the index of the old one that it is or replaces. */
function alignElements(oldValues: readonly unknown[], newValues: readonly unknown[]): (number | undefined)[] {
  const [before, after] = [oldValues.map(keyOf), newValues.map(keyOf)];
  const origins = Array<number | undefined>(after.length);
  while (before.length > 0 && before.at(-1) === after.at(-1)) {
    origins[after.length - 1] = before.length - 1;
    before.pop();
    after.pop();
  }
  const [inBefore, inAfter] = [distancesIn(before), distancesIn(after)];
  for (let index = 0, old = 0; index < after.length && old < before.length; index++) {
    const [removed, inserted] = [inBefore(after[index], old), inAfter(before[old], index)];
    const surplus = before.length - old - (after.length - index);
    // One element for another is a change of that element, unless the rest then lines up better by a shift.
    const follows = (by: number, other: number): boolean =>
      old + by + 1 < before.length && before[old + by + 1] === after[index + other + 1];
    if (follows(0, 0) && surplus === 0) origins[index] = old++;
    else if (inserted < removed && (surplus < 0 || follows(0, inserted))) index += inserted - 1;
    else {
      if (removed < Infinity && (surplus > 0 || follows(removed, 0))) old += removed;
      origins[index] = old++;
    }
  }
  return origins;
}

class Editor {
  private readonly style: JsonStyle;

  constructor(
    private readonly text: string,
    root: Node,
  ) {
    this.style = styleOf(text, root);
  }

  /** `indent` is that of the value's line, or `undefined` within a list of one line. */
  edit(node: Node, before: unknown, after: unknown, indent: string | undefined): string {
    const source = sourceOf(this.text, node);
    if (isSameJson(before, after)) return source;
    if (!isContainer(before) || !isContainer(after) || Array.isArray(before) !== Array.isArray(after)) {
      return writeStyled(after, this.style, indent);
    }
    if (node.children?.length === 0 && !source.includes('/')) return writeStyled(after, this.style, indent);
    const list = new JsonList(this.text, node, this.style, indent);
    return list.write(
      Array.isArray(after)
        ? this.elements(list, node, before as unknown[], after)
        : this.members(list, node, before as Fields, after as Fields),
    );
  }

  private editItem(list: JsonList, item: ListItem, node: Node, before: unknown, after: unknown): ListItem {
    const spansLines = /[\r\n]/.test(item.text);
    const indent = list.indentOf(item) ?? (spansLines ? indentAt(this.text, node.offset) : undefined);
    item.text = item.text.slice(0, -node.length) + this.edit(node, before, after, indent);
    return item;
  }

  private elements(list: JsonList, { children = [] }: Node, before: unknown[], after: unknown[]): ListItem[] {
    const origins = alignElements(before, after);
    return after.map((value, index) => {
      const origin = origins[index] ?? -1;
      const [item, node] = [list.items[origin], children[origin]];
      return item && node
        ? this.editItem(list, item, node, before[origin], value)
        : list.newItem(writeStyled(value, this.style, list.indentOf()));
    });
  }

  /** Old keys keep the file's order. A new one follows the key that it follows in the value. */
  private members(list: JsonList, { children = [] }: Node, before: Fields, after: Fields): ListItem[] {
    const keys = children.map((member) => String(member.children?.[0]?.value));
    // Of repeated keys, the last counts.
    const places = new Map(keys.map((key, index) => [key, index]));
    const added = new Map<number, ListItem[]>();
    const order = Object.keys(after);
    const lastOld = order.findLastIndex((key) => places.has(key));
    let place = -1;
    order.forEach((key, index) => {
      place = places.get(key) ?? place;
      if (places.has(key)) return;
      const item = list.newItem(
        JSON.stringify(key) + this.style.colon + writeStyled(after[key], this.style, list.indentOf()),
      );
      // JavaScript puts keys that are numbers first, wherever they were added.
      const at = index > lastOld || /^\d+$/.test(key) ? keys.length - 1 : place;
      if (!added.get(at)?.push(item)) added.set(at, [item]);
    });
    const kept = list.items.flatMap((item, index) => {
      const [key = '', node] = [keys[index], children[index]?.children?.[1]];
      if (node && places.get(key) === index && Object.hasOwn(after, key)) {
        this.editItem(list, item, node, before[key], after[key]);
      }
      return [...(Object.hasOwn(after, key) ? [item] : []), ...(added.get(index) ?? [])];
    });
    return [...(added.get(-1) ?? []), ...kept];
  }
}

/** `text` is known to be valid, and to have the value `before`. */
export function editJson(text: string, before: unknown, after: unknown): string {
  const root = libraries.jsonc().parseTree(text, [], { allowTrailingComma: true });
  if (!root) throw new SyntaxError('it holds no value');
  return (
    text.slice(0, root.offset) +
    new Editor(text, root).edit(root, before, after, '') +
    text.slice(root.offset + root.length)
  );
}
