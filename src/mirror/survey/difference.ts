// The entries of both trees, side by side. It tells the survey where to look more closely.
import { hasSameContent, merge } from '../../compare/compare.js';
import type { Entry, Scan } from '../../digest/snapshot.js';
import { PERMISSIONS } from '../../files/copy-entry.js';
import type { Task } from '../../io/task.js';
import type { Difference, Pair } from './facts.js';

export function modesDiffer(old: Entry, entry: Entry): boolean {
  if (old.mode === undefined || entry.mode === undefined) return false;
  return (old.mode & PERMISSIONS) !== (entry.mode & PERMISSIONS);
}

export function* differenceOf(source: Scan, destination: Scan): Task<Difference> {
  const pairs: Pair[] = [];
  const differing: Pair[] = [];
  const surplus: Entry[] = [];

  function add(entry: Entry, old: Entry | undefined): void {
    const pair = { entry, old };
    pairs.push(pair);
    if (!old || !hasSameContent(old, entry) || modesDiffer(old, entry)) differing.push(pair);
  }

  yield* merge(destination.entries, source.entries, {
    onlyBefore: (old) => surplus.push(old),
    onlyAfter: (entry) => add(entry, undefined),
    both: (old, entry) => add(entry, old),
  });
  return { pairs, differing, surplus };
}
