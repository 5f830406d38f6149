// A JSON file as it was before the change: each value with its place in the text. jsonc-parser finds the places.
import type { Node } from 'jsonc-parser';
import { option, PathError, phrase } from '../../../errors.js';
import * as libraries from '../../../libraries.js';
import { isContainer } from '../format.js';
import { fieldOf } from '../json-values.js';

export interface OldValue {
  readonly node: Node;
  readonly parent: OldValue | undefined;
  /** Its position among the items in the parent's text. */
  readonly index: number;
  /** Its key, if the parent is an object. */
  readonly key: string | undefined;
  /** The value as it was parsed. The caller's function cannot reach this copy. */
  value: unknown;
  /** Of the members of an object that share a key, only the last is here, since that one counts. */
  children: OldValue[];
}

export function textOf(text: string, { offset, length }: Node): string {
  return text.slice(offset, offset + length);
}

/** The keys of an object's members in the order of the text, repeated ones included. */
export function keysOf({ children = [] }: Node): string[] {
  return children.map((member) => String(member.children?.[0]?.value));
}

export class OldDocument {
  readonly root: OldValue;
  /** Leads from each array and object that the caller's function was given to its old value, wherever it has moved. */
  readonly byIdentity = new Map<unknown, OldValue>();
  /** For each number that parsing may have rounded, how the file spells it. */
  private readonly longNumbers = new Map<unknown, Set<string>>();

  /** `text` is known to be valid, and `argument` is its value, not yet changed. */
  constructor(
    readonly text: string,
    argument: unknown,
    readonly path: string,
  ) {
    const node = libraries.jsonc().parseTree(text, [], { allowTrailingComma: true });
    if (!node) throw new SyntaxError('it holds no value');
    this.root = this.read(argument, { node, parent: undefined, index: 0, key: undefined });
  }

  /** The file's own spelling of a number that would lose digits if it were written from its value. */
  longSpellingOf(value: unknown): string | undefined {
    this.refuseAmbiguous(value);
    const [spelling] = this.longNumbers.get(value) ?? [];
    return spelling;
  }

  /** Throws if several integers of the file were rounded to this number, so that nobody can tell which is meant. */
  refuseAmbiguous(value: unknown): void {
    const [first, second] = this.longNumbers.get(value) ?? [];
    if (first === undefined || second === undefined || !/^-?\d+$/.test(first) || !/^-?\d+$/.test(second)) return;
    const reason = phrase`${first} and ${second} are rounded to one number, so the change could be to either; pass ${option('bigint', true)}`;
    throw new PathError('ERR_SERIALIZE', this.path, reason);
  }

  private read(given: unknown, position: Omit<OldValue, 'value' | 'children'>): OldValue {
    const { node, parent, index, key } = position;
    const old: OldValue = { node, parent, index, key, value: given, children: [] };
    if (typeof given === 'number') this.noteNumber(given, node);
    if (!isContainer(given)) return old;
    this.byIdentity.set(given, old);
    if (Array.isArray(given)) {
      old.children = this.readElements(given, old);
      old.value = old.children.map(({ value }) => value);
    } else {
      old.children = this.readMembers(given, old);
      old.value = Object.fromEntries(old.children.map((child) => [child.key, child.value]));
    }
    return old;
  }

  private readElements(given: unknown[], parent: OldValue): OldValue[] {
    const { children = [] } = parent.node;
    return children.map((node, index) => this.read(given[index], { node, parent, index, key: undefined }));
  }

  private readMembers(given: object, parent: OldValue): OldValue[] {
    const lastIndexes = new Map(keysOf(parent.node).map((key, index) => [key, index]));
    const members: OldValue[] = [];
    for (const [key, index] of lastIndexes) {
      const node = parent.node.children?.[index]?.children?.[1];
      if (node) members.push(this.read(fieldOf(given, key), { node, parent, index, key }));
    }
    return members;
  }

  private noteNumber(value: number, node: Node): void {
    // A double holds any 15 digits exactly.
    if (node.length <= 15 && Number.isFinite(value)) return;
    const spellings = this.longNumbers.get(value) ?? new Set();
    spellings.add(textOf(this.text, node));
    this.longNumbers.set(value, spellings);
  }
}
