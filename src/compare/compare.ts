// Comparing two snapshots. Nothing here touches the disk.
import { tracksModes } from '../digest/recipe.js';
import { digestOfText } from '../digest/schemes.js';
import {
  type Digested,
  digestMap,
  type Entry,
  isFile,
  type Snapshot,
  sortedMap,
  sortedUnion,
} from '../digest/snapshot.js';
import { printable } from '../errors.js';
import { coverOf, nameIn } from '../io/relative.js';
import { repeat, type Task, visitAll } from '../io/task.js';
import { compareBytes } from '../pure/names.js';

/** A manifest or list, and what the disk has in its place. */
export interface Pair {
  readonly expected: Digested;
  readonly found: Digested;
}

export interface Merger {
  onlyBefore(entry: Entry): void;
  onlyAfter(entry: Entry): void;
  both(before: Entry, after: Entry): void;
}

/** One pass over two sorted lists. */
export function* merge(before: readonly Entry[], after: readonly Entry[], merger: Merger): Task<void> {
  let left = 0;
  let right = 0;
  const advance = (): boolean => {
    const older = before[left];
    const newer = after[right];
    if (older && newer && older.path === newer.path) {
      merger.both(older, newer);
      left++;
      right++;
    } else if (older && (!newer || compareBytes(older.path, newer.path) < 0)) {
      merger.onlyBefore(older);
      left++;
    } else if (newer) {
      merger.onlyAfter(newer);
      right++;
    }
    return older !== undefined || newer !== undefined;
  };
  yield* repeat(advance);
}

/** Whether two entries are equal but for the executable bit. */
export function hasSameContent(before: Entry, after: Entry): boolean {
  return before.hex === after.hex && (before.kind === after.kind || (isFile(before) && isFile(after)));
}

/**
 * A removed and an added path with the same content.
 *
 * @category Results
 */
export interface Rename {
  /** The removed path. */
  readonly from: string;
  /** The added path. */
  readonly to: string;
}

function contentOf(entry: Entry): string {
  return entry.kind === 'symlink' ? `@${entry.hex}` : entry.hex;
}

function contentAndNameOf(entry: Entry): string {
  return `${contentOf(entry)}/${nameIn(entry.path)}`;
}

/** Among equal files, those that kept their name are paired first: that is how a moved directory looks. */
export function* pairByContent(
  removed: readonly Entry[],
  added: readonly Entry[],
  emptyHex: string,
): Task<Map<Entry, Entry>> {
  const partners = new Map<Entry, Entry>();
  if (removed.length === 0) return partners;
  for (const keyOf of [contentAndNameOf, contentOf]) {
    const taken = new Set(partners.values());
    // Each list is in reverse, so that `pop` gives the first path.
    const candidates = new Map<string, Entry[]>();
    yield* visitAll(added.toReversed(), (entry) => {
      if (entry.hex === emptyHex || taken.has(entry)) return;
      const key = keyOf(entry);
      const equals = candidates.get(key) ?? [];
      equals.push(entry);
      candidates.set(key, equals);
    });
    yield* visitAll(removed, (entry) => {
      if (partners.has(entry)) return;
      const partner = candidates.get(keyOf(entry))?.pop();
      if (partner) partners.set(entry, partner);
    });
  }
  return partners;
}

function* findRenames(removed: readonly Entry[], added: readonly Entry[], emptyHex: string): Task<Rename[]> {
  const partners = yield* pairByContent(removed, added, emptyHex);
  return removed.flatMap((entry) => {
    const to = partners.get(entry)?.path;
    return to === undefined ? [] : [{ from: entry.path, to }];
  });
}

export interface Comparison extends Record<'added' | 'removed' | 'changed' | 'unchanged', ReadonlyMap<string, string>> {
  renamed: readonly Rename[];
  excluded: readonly string[];
  errors: ReadonlyMap<string, Error>;
  notes: readonly string[];
}

function notesFor({ notes }: Snapshot, doAllDiffer: boolean): string[] {
  if (!notes) return [];
  const { isSigned, unchecked, guess } = notes;
  const lines: string[] = [];
  if (isSigned) {
    lines.push(
      'only the signed text of the list was read, and its signature was not checked; gpg --verify or signify -V does that',
    );
  }
  for (const name of unchecked) {
    lines.push(
      `the list's ${printable(name)} digests were not checked, since that algorithm is unknown or its package is missing; its others were`,
    );
  }
  if (doAllDiffer && guess && guess.others.length > 0) {
    lines.push(
      `every file differs by ${guess.name}, but the list does not name its algorithm; if that is ${guess.others.join(' or ')}, give it as the algorithm`,
    );
  }
  return lines;
}

export function* compare(before: Snapshot, after: Snapshot): Task<Comparison> {
  const errors = sortedMap([...before.errors, ...after.errors]);
  const modesCount = tracksModes(before.recipe) && tracksModes(after.recipe);
  const added: Entry[] = [];
  const removed: Entry[] = [];
  const changed = new Map<string, string>();
  const unchanged = new Map<string, string>();
  yield* merge(before.entries, after.entries, {
    onlyBefore(entry) {
      if (coverOf(errors, entry.path) === undefined) removed.push(entry);
    },
    onlyAfter(entry) {
      if (coverOf(errors, entry.path) === undefined) added.push(entry);
    },
    both(older, newer) {
      const same = hasSameContent(older, newer) && (!modesCount || older.kind === newer.kind);
      (same ? unchanged : changed).set(newer.path, newer.hex);
    },
  });
  return {
    added: yield* digestMap(added),
    removed: yield* digestMap(removed),
    changed,
    unchanged,
    renamed: yield* findRenames(removed, added, digestOfText(after.recipe, '')),
    excluded: sortedUnion(before.excluded, after.excluded),
    errors,
    notes: [before, after].flatMap((side) => notesFor(side, changed.size > 0 && unchanged.size === 0)),
  };
}
