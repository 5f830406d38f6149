// A watched tree at one moment. A state never changes: a scan of some paths makes a new one, which shares the rest.
import type { Recipe } from '../digest/recipe.js';
import { digestOfEntries, digestOfText } from '../digest/schemes.js';
import { type Digested, type Entry, isFile, newEntry, type Scan } from '../digest/snapshot.js';
import { type DirectoryMark, isSameDirectory } from '../io/directory-mark.js';
import { runSync } from '../io/task.js';
import { once } from '../lazy.js';
import { areSameFacts, factsOf, type LayoutBasis, layoutOf, listsOf, type PathFacts } from './path-facts.js';
import { PathList } from './path-list.js';
import { isSameStamp } from './stamps.js';

/** What differs between two states. Both lists are sorted, and an entry that changed is in both. */
export interface EntryChanges {
  readonly before: readonly Entry[];
  readonly after: readonly Entry[];
}

/** What the states of a tree take from its last whole scan. */
type Basis = Pick<Scan, 'directory' | 'recipe'> & LayoutBasis;

function basisOf({ directory, recipe, origin: { root, rootMark, selection, began } }: Scan): Basis {
  return { directory, recipe, root, rootMark, selection, began };
}

export function isSameEntry(old: Entry, entry: Entry): boolean {
  if (old.hex !== entry.hex || old.kind !== entry.kind || old.spelling !== entry.spelling) return false;
  if (!old.stamp || !entry.stamp) return old.stamp === entry.stamp;
  return isSameStamp(old.stamp, entry.stamp) && old.stamp.isReliable === entry.stamp.isReliable;
}

/** Under `emptyDirs`, a change below a directory can make it an entry, or end that. */
function withEmptyAncestors(
  entries: PathList<Entry>,
  facts: PathList<PathFacts>,
  ancestors: readonly string[],
  recipe: Recipe,
): PathList<Entry> {
  let updated = entries;
  const innerFirst = ancestors.toSorted((left, right) => right.length - left.length);
  for (const path of innerFirst) {
    const spelling = facts.get(path)?.countedDirectory;
    if (spelling === undefined) continue;
    const isEmpty = updated.below(path).next().done === true;
    const isListed = updated.get(path) !== undefined;
    if (isEmpty && !isListed) updated = updated.with([newEntry(path, 'directory', digestOfText(recipe, ''), spelling)]);
    if (!isEmpty && isListed) updated = updated.with([], [path]);
  }
  return updated;
}

export class TreeState {
  private constructor(
    private readonly basis: Basis,
    readonly entries: PathList<Entry>,
    readonly facts: PathList<PathFacts>,
  ) {}

  static of(scan: Scan): TreeState {
    return new TreeState(basisOf(scan), new PathList(), new PathList()).with(scan);
  }

  get recipe(): Recipe {
    return this.basis.recipe;
  }

  /** The state in which the paths that a scan was confined to are as it found them. */
  with(scan: Scan): TreeState {
    const { within } = scan.origin;
    const facts = this.facts.replaced(within, factsOf(scan), areSameFacts);
    const scanned = this.entries.replaced(within, scan.entries, isSameEntry);
    const entries = withEmptyAncestors(scanned, facts, within.ancestors, scan.recipe);
    if (this.hasRoot(scan.origin.rootMark) && entries === this.entries && facts === this.facts) return this;
    return new TreeState(within.isWhole ? basisOf(scan) : this.basis, entries, facts);
  }

  private hasRoot(mark: DirectoryMark | undefined): boolean {
    const { rootMark } = this.basis;
    return rootMark ? isSameDirectory(rootMark, mark) : mark === undefined;
  }

  /** Whether the last scan of the path's directory came upon it, be it selected or not. */
  knows(path: string): boolean {
    return this.entries.get(path) !== undefined || this.facts.get(path) !== undefined;
  }

  isEntered(directory: string): boolean {
    return directory === '' || this.facts.get(directory)?.directory !== undefined;
  }

  /** The entries whose content, kind or stamp differs from that in an older state. */
  changesSince(older: TreeState): EntryChanges {
    return { before: older.entries.without(this.entries), after: this.entries.without(older.entries) };
  }

  /** The errors that an older state does not have. */
  errorsSince(older: TreeState | undefined): Error[] {
    const records = older ? this.facts.without(older.facts) : this.facts.toArray();
    const isNew = ({ path, error }: PathFacts): boolean => error?.message !== older?.facts.get(path)?.error?.message;
    return records.filter(isNew).flatMap(({ error }) => error ?? []);
  }

  /** Some file or link of the tree that is cheap to read, if the tree has any. */
  smallFile(isSuitable: (entry: Entry) => boolean = () => true): Entry | undefined {
    const sample: Entry[] = [];
    for (const entry of this.entries.from('')) {
      if (entry.kind !== 'directory' && isSuitable(entry)) sample.push(entry);
      if (sample.length === 64) break;
    }
    const sizeOf = (entry: Entry): number => (isFile(entry) ? (entry.stamp?.size ?? 0) : 0);
    return sample.sort((left, right) => sizeOf(left) - sizeOf(right))[0];
  }

  /** The snapshot that `digest()` would give. Each part is put together when it is first used. */
  toSnapshot(): Digested {
    const { directory, recipe } = this.basis;
    const entries = once(() => this.entries.toArray());
    const records = once(() => this.facts.toArray());
    const lists = once(() => listsOf(records()));
    const origin = once(() => layoutOf(records(), this.basis));
    const hex = once(() => runSync(digestOfEntries(recipe, entries())));
    return {
      directory,
      recipe,
      get entries() {
        return entries();
      },
      get excluded() {
        return lists().excluded;
      },
      get skipped() {
        return lists().skipped;
      },
      get errors() {
        return lists().errors;
      },
      get origin() {
        return origin();
      },
      get hex() {
        return hex();
      },
    };
  }
}
