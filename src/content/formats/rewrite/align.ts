// Which element of an old array each element of the new one is.
import { isContainer } from '../format.js';
import { fingerprint } from '../json-values.js';
import type { OldValue } from './old-document.js';

export interface Element {
  readonly value: unknown;
  /** The old array or object that this is the very same object as. */
  readonly identity: OldValue | undefined;
}

/** An element that has no partner yet, with its position and the fingerprint of its value. */
interface Unmatched {
  readonly index: number;
  readonly value: unknown;
  readonly print: string;
}

/** The fingerprints of an object's plain fields, by which a changed copy of the object can be recognized. */
function fieldsOf(value: unknown): string[] {
  if (!isContainer(value) || Array.isArray(value)) return [];
  const plain = Object.entries(value).filter(([, item]) => !isContainer(item));
  return plain.map(fingerprint);
}

/** Each field that only one of the elements has, with that element. */
function uniqueFields(elements: readonly Unmatched[]): Map<string, Unmatched> {
  const owners = new Map<string, Unmatched>();
  const repeated = new Set<string>();
  for (const element of elements) {
    for (const field of fieldsOf(element.value)) {
      if (owners.has(field)) repeated.add(field);
      owners.set(field, element);
    }
  }
  for (const field of repeated) owners.delete(field);
  return owners;
}

/** Goes from the surest evidence to the weakest. Each step sees only what the steps before it left unmatched. */
class Alignment {
  /** From the index of a new element to that of its old one. */
  readonly origins = new Map<number, number>();
  private readonly used = new Set<number>();
  private before: Unmatched[] = [];
  private after: Unmatched[] = [];

  constructor(array: OldValue, elements: readonly Element[]) {
    for (const [index, { identity }] of elements.entries()) {
      if (identity?.parent === array) this.link(index, identity.index);
    }
    for (const { index, value } of array.children) {
      if (!this.used.has(index)) this.before.push({ index, value, print: fingerprint(value) });
    }
    for (const [index, { value }] of elements.entries()) {
      if (!this.origins.has(index)) this.after.push({ index, value, print: fingerprint(value) });
    }
    this.matchReversal();
    this.matchEnds();
    if (array.children.length === elements.length && !this.isPermutation()) this.matchInPlace();
    this.matchEqualValues();
    this.matchChangedCopies();
  }

  private link(index: number, origin: number): void {
    if (this.origins.has(index) || this.used.has(origin)) return;
    this.origins.set(index, origin);
    this.used.add(origin);
  }

  private dropMatched(): void {
    this.before = this.before.filter(({ index }) => !this.used.has(index));
    this.after = this.after.filter(({ index }) => !this.origins.has(index));
  }

  /** Matches the elements of two lists for as long as they are equal. */
  private matchWhileEqual(before: readonly Unmatched[], after: readonly Unmatched[]): void {
    for (const [position, element] of after.entries()) {
      const old = before[position];
      if (old?.print !== element.print) break;
      this.link(element.index, old.index);
    }
    this.dropMatched();
  }

  /** `reverse` also swaps equal values, whose comments may differ. */
  private matchReversal(): void {
    const equalsAfter = (list: readonly Unmatched[]): boolean =>
      list.length === this.after.length && list.every(({ print }, position) => print === this.after[position]?.print);
    const reversed = this.before.toReversed();
    if (equalsAfter(reversed) && !equalsAfter(this.before)) this.matchWhileEqual(reversed, this.after);
  }

  private matchEnds(): void {
    this.matchWhileEqual(this.before.toReversed(), this.after.toReversed());
    this.matchWhileEqual(this.before, this.after);
  }

  private isPermutation(): boolean {
    const [before, after] = [this.before, this.after].map((list) => list.map(({ print }) => print).sort());
    return String(before) === String(after);
  }

  private matchInPlace(): void {
    const prints = new Map(this.before.map(({ index, print }) => [index, print]));
    for (const { index, print } of this.after) {
      if (prints.get(index) === print) this.link(index, index);
    }
    this.dropMatched();
  }

  /** Equal values keep their order, as they do in `sort`. */
  private matchEqualValues(): void {
    const stacks = new Map<string, number[]>();
    for (const { index, print } of this.before.toReversed()) {
      const stack = stacks.get(print) ?? [];
      stack.push(index);
      stacks.set(print, stack);
    }
    for (const { index, print } of this.after) {
      const origin = stacks.get(print)?.pop();
      if (origin !== undefined) this.link(index, origin);
    }
    this.dropMatched();
  }

  /** A copy such as `{ ...item, done: true }` is the old object with which it shares the most fields that no other has. */
  private matchChangedCopies(): void {
    const oldOwners = uniqueFields(this.before);
    const newOwners = uniqueFields(this.after);
    const candidates: { index: number; origin: number; shared: number }[] = [];
    for (const { index, value } of this.after) {
      const counts = new Map<number, number>();
      for (const field of fieldsOf(value)) {
        const old = oldOwners.get(field);
        if (old && newOwners.has(field)) counts.set(old.index, (counts.get(old.index) ?? 0) + 1);
      }
      for (const [origin, shared] of counts) candidates.push({ index, origin, shared });
    }
    const distance = ({ index, origin }: (typeof candidates)[number]): number => Math.abs(index - origin);
    candidates.sort((left, right) => right.shared - left.shared || distance(left) - distance(right));
    for (const { index, origin } of candidates) this.link(index, origin);
  }
}

/** For each element, the old one that it is, or `undefined` for one that is new to this array. */
export function alignElements(array: OldValue, elements: readonly Element[]): (OldValue | undefined)[] {
  const { origins } = new Alignment(array, elements);
  return elements.map((_, index) => {
    const origin = origins.get(index);
    return origin === undefined ? undefined : array.children[origin];
  });
}
