// A list sorted by path that never changes. A new version shares all but the changed chunks with the old one, so an
// update and a comparison of two versions cost what changed, and not the size of the tree.
import { byPath } from '../digest/snapshot.js';
import { compareBytes } from '../pure/names.js';
import type { Subtrees } from '../select/subtrees.js';

interface Item {
  readonly path: string;
}

const CHUNK_LENGTH = 256;

/** The index of the first item for which `isBefore` is false. It must be true of all before that, and of none after. */
function firstNot<Value>(items: readonly Value[], isBefore: (item: Value) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isBefore(items[middle] as Value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function split<Value>(items: readonly Value[]): (readonly Value[])[] {
  const count = Math.ceil(items.length / CHUNK_LENGTH);
  const length = Math.ceil(items.length / count);
  return Array.from({ length: count }, (_, index) => items.slice(index * length, (index + 1) * length));
}

export class PathList<Value extends Item> {
  /** No chunk is empty. */
  constructor(private readonly chunks: readonly (readonly Value[])[] = []) {}

  /** The index of the chunk in which a path is, or belongs. */
  private chunkIndexOf(path: string): number {
    const next = firstNot(this.chunks, (chunk) => compareBytes(chunk[0]?.path ?? '', path) <= 0);
    return Math.max(0, next - 1);
  }

  /** The items in order, from the first whose path is not before `path`. */
  *from(path: string): Generator<Value, void> {
    const index = this.chunkIndexOf(path);
    const first = this.chunks[index] ?? [];
    const start = firstNot(first, (item) => compareBytes(item.path, path) < 0);
    for (let position = start; position < first.length; position++) yield first[position] as Value;
    for (let next = index + 1; next < this.chunks.length; next++) yield* this.chunks[next] ?? [];
  }

  get(path: string): Value | undefined {
    const chunk = this.chunks[this.chunkIndexOf(path)] ?? [];
    const item = chunk[firstNot(chunk, (other) => compareBytes(other.path, path) < 0)];
    return item?.path === path ? item : undefined;
  }

  *below(directory: string): Generator<Value, void> {
    const prefix = `${directory}/`;
    for (const item of this.from(prefix)) {
      if (!item.path.startsWith(prefix)) return;
      yield item;
    }
  }

  within(subtrees: Subtrees): Value[] {
    if (subtrees.isWhole) return this.toArray();
    return [...subtrees.paths].flatMap((path) => [this.get(path) ?? [], ...this.below(path)].flat() as Value[]);
  }

  toArray(): Value[] {
    return this.chunks.flat();
  }

  /** This list without the paths in `removed`, and with `added` in place of any items at their paths. */
  with(added: readonly Value[], removed: readonly string[] = []): PathList<Value> {
    if (added.length + removed.length === 0) return this;
    const leaving = new Set(removed);
    const arriving = new Map<number, Value[]>(removed.map((path) => [this.chunkIndexOf(path), []]));
    for (const item of added) {
      const index = this.chunkIndexOf(item.path);
      const items = arriving.get(index) ?? [];
      items.push(item);
      arriving.set(index, items);
      if (this.get(item.path)) leaving.add(item.path);
    }
    const chunks = (this.chunks.length > 0 ? this.chunks : [[]]).flatMap((chunk, index) => {
      const items = arriving.get(index);
      if (!items) return [chunk];
      const staying = chunk.filter(({ path }) => !leaving.has(path));
      return split(staying.concat(items).sort(byPath));
    });
    return new PathList(chunks);
  }

  /** This list with `items` in place of all that it has within `subtrees`. An item that is the same stays the old object. */
  replaced(subtrees: Subtrees, items: readonly Value[], isSame: (old: Value, item: Value) => boolean): PathList<Value> {
    const unmatched = new Map(this.within(subtrees).map((old) => [old.path, old]));
    const added = items.filter((item) => {
      const old = unmatched.get(item.path);
      unmatched.delete(item.path);
      return !old || !isSame(old, item);
    });
    return this.with(added, [...unmatched.keys()]);
  }

  /** The items of this version that are not in the other, as the same objects. They are sorted. */
  without(other: PathList<Value>): Value[] {
    const shared = new Set(other.chunks);
    const own = this.chunks.filter((chunk) => !shared.has(chunk));
    return own.flatMap((chunk) => chunk.filter((item) => other.get(item.path) !== item));
  }
}
