// Finds for each value of the new document the old one whose spelling and comments it keeps.
import { isContainer } from '../format.js';
import { fingerprint, isSameJson, isSameKind } from '../json-values.js';
import { alignElements, type Element } from './align.js';
import type { OldDocument, OldValue } from './old-document.js';

export interface NewValue extends Element {
  /** Its key, if it is a member of an object. */
  readonly key: string | undefined;
  readonly children: NewValue[];
  /** The old value whose comments it takes over. */
  item: OldValue | undefined;
  /** The old value whose text it starts from. It differs from `item` if a key was given another part of the file. */
  base: OldValue | undefined;
}

export interface Matches {
  readonly root: NewValue;
  /** The old items that have gone to another key or list, and have taken their comments along. */
  readonly moved: ReadonlySet<OldValue>;
}

/** A value that was not in its list before. */
interface Arrival {
  readonly value: NewValue;
  /** The old form of that list, if there is one. */
  readonly list: OldValue | undefined;
  /** The element that was removed from this very position. */
  readonly replaced?: OldValue | undefined;
}

/**
 * The names under which a removed value can be found again. A plain value may be equal by chance, so it must also keep its
 * key, or else stay in its object as it does when a key is renamed. `true`, `false` and `null` are too common for either.
 */
function searchKeys({ key, value }: OldValue | NewValue, list: OldValue | undefined): string[] {
  if (value === null || typeof value === 'boolean') return [];
  const print = fingerprint(value);
  if (isContainer(value)) return [print];
  const sameKey = `key ${fingerprint(key)} ${print}`;
  return list ? [sameKey, `list ${list.node.offset} ${print}`] : [sameKey];
}

class Matcher {
  readonly moved = new Set<OldValue>();
  private arrivals: Arrival[] = [];
  /** The items that have left their list, and that no new value has taken over. */
  private readonly removed = new Set<OldValue>();
  private newlyRemoved: OldValue[] = [];
  private readonly removedByKey = new Map<string, OldValue[]>();

  constructor(private readonly document: OldDocument) {}

  /** Matches within each list first, since only then is it known what has left one list and may be in another. */
  run(root: NewValue): void {
    this.takeOver(root, this.document.root);
    while (this.arrivals.length > 0) {
      const { arrivals, newlyRemoved } = this;
      this.arrivals = [];
      this.newlyRemoved = [];
      this.indexRemoved(newlyRemoved);
      this.matchArrivals(arrivals);
      // The items of a list that is gone as a whole may still turn up in a new one.
      const gone = newlyRemoved.filter((old) => this.removed.has(old));
      for (const child of gone.flatMap(({ children }) => children)) this.remove(child);
    }
  }

  private matchArrivals(arrivals: readonly Arrival[]): void {
    for (const { value } of arrivals) {
      if (value.identity && this.removed.has(value.identity)) this.move(value, value.identity);
    }
    for (const { value, list } of arrivals) {
      const equal = value.item ? undefined : this.findRemoved(value, list);
      if (equal) this.move(value, equal);
    }
    for (const { value, replaced } of arrivals) {
      if (value.item) continue;
      if (replaced && this.removed.has(replaced)) this.takeOver(value, replaced);
      else this.startFrom(value, value.identity);
    }
  }

  private remove(old: OldValue): void {
    this.removed.add(old);
    this.newlyRemoved.push(old);
  }

  private indexRemoved(items: readonly OldValue[]): void {
    for (const old of items.toReversed()) {
      for (const key of searchKeys(old, old.parent)) {
        const stack = this.removedByKey.get(key) ?? [];
        stack.push(old);
        this.removedByKey.set(key, stack);
      }
    }
  }

  private findRemoved(value: NewValue, list: OldValue | undefined): OldValue | undefined {
    if (this.removed.size === 0) return undefined;
    for (const key of searchKeys(value, list)) {
      const stack = this.removedByKey.get(key) ?? [];
      for (let old = stack.pop(); old; old = stack.pop()) {
        if (this.removed.has(old)) return old;
      }
    }
    return undefined;
  }

  private move(value: NewValue, old: OldValue): void {
    this.moved.add(old);
    this.takeOver(value, old);
  }

  private takeOver(value: NewValue, old: OldValue): void {
    this.removed.delete(old);
    value.item = old;
    const { identity = old } = value;
    const keepsText = identity === old || isSameJson(old.value, value.value);
    this.startFrom(value, keepsText ? old : identity);
  }

  private startFrom(value: NewValue, old: OldValue | undefined): void {
    if (old && (old.value === value.value || isSameKind(old.value, value.value))) {
      value.base = old;
      if (Array.isArray(value.value)) this.matchElements(value, old);
      else if (isContainer(value.value)) this.matchMembers(value, old);
      return;
    }
    for (const child of value.children) this.arrivals.push({ value: child, list: undefined });
  }

  private matchMembers({ children }: NewValue, list: OldValue): void {
    const unmatched = new Map(list.children.map((old) => [old.key, old]));
    for (const child of children) {
      const old = unmatched.get(child.key);
      unmatched.delete(child.key);
      if (old) this.takeOver(child, old);
      else this.arrivals.push({ value: child, list });
    }
    for (const old of unmatched.values()) this.remove(old);
  }

  private matchElements({ children }: NewValue, list: OldValue): void {
    const origins = alignElements(list, children);
    const kept = new Set(origins);
    const keptValues = new Set(origins.map((old) => old?.value));
    for (const old of list.children) {
      if (kept.has(old)) continue;
      if (keptValues.has(old.value)) this.document.refuseAmbiguous(old.value);
      this.remove(old);
    }
    let position = 0;
    for (const [index, child] of children.entries()) {
      const origin = origins[index];
      if (origin) {
        this.takeOver(child, origin);
        position = origin.index + 1;
        continue;
      }
      const next = list.children[position];
      const replaced = kept.has(next) ? undefined : next;
      if (replaced) position++;
      this.arrivals.push({ value: child, list, replaced });
    }
  }
}

/** `originals` leads from the arrays and objects within `value` to those that the caller's function handled. */
export function matchValues(document: OldDocument, value: unknown, originals: ReadonlyMap<unknown, object>): Matches {
  function describe(own: unknown, key?: string): NewValue {
    let children: NewValue[] = [];
    if (Array.isArray(own)) children = own.map((item) => describe(item));
    else if (isContainer(own)) children = Object.entries(own).map(([name, item]) => describe(item, name));
    const identity = document.byIdentity.get(originals.get(own));
    return { value: own, key, children, identity, item: undefined, base: undefined };
  }
  const root = describe(value);
  const matcher = new Matcher(document);
  matcher.run(root);
  return { root, moved: matcher.moved };
}
