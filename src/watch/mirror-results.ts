// The results of a mirror that follows its source. A round looks at a few paths, and yet its result speaks of the
// whole tree. The rounds that a slow loop has missed are joined into one.
import { digestMap, sortedMap, sortedUnion } from '../digest/snapshot.js';
import { runSync } from '../io/task.js';
import { once } from '../lazy.js';
import { type MirrorResult, newResult } from '../mirror/result.js';
import type { TreeState } from './tree-state.js';

export type RoundChanges = Pick<MirrorResult, 'copied' | 'deleted' | 'renamed' | 'unsteady' | 'kept' | 'excluded'>;

export function changesSomething({ copied, deleted }: RoundChanges): boolean {
  return copied.size + deleted.size > 0;
}

/** `whole` is the last result for the whole tree, which alone knows all that the destination leaves out. */
export function resultOfRound(
  changes: RoundChanges,
  source: TreeState,
  whole: MirrorResult,
  isDryRun: boolean,
): MirrorResult {
  const { copied, deleted, renamed, unsteady, kept } = changes;
  const excluded = once(() => sortedUnion(whole.excluded, changes.excluded, source.toSnapshot().excluded));
  const unchanged = once(() => {
    const others = new Set([...copied.keys(), ...whole.kept, ...kept, ...excluded()]);
    return runSync(digestMap(source.entries.toArray().filter(({ path }) => !others.has(path))));
  });
  const fields = {
    copied,
    deleted,
    get unchanged() {
      return unchanged();
    },
    get excluded() {
      return excluded();
    },
    renamed,
    unsteady,
    kept,
  };
  return newResult(fields, isDryRun);
}

/** What two rounds did together. A file that came and went is left out, unless `wasThere` before the first. */
export function joinRounds(
  older: RoundChanges,
  newer: RoundChanges,
  wasThere: (path: string) => boolean,
): RoundChanges {
  const stillCopied = [...older.copied].filter(([path]) => !newer.deleted.has(path));
  const stillDeleted = [...older.deleted].filter(([path]) => !newer.copied.has(path));
  const newlyDeleted = [...newer.deleted].filter(([path]) => !older.copied.has(path) || wasThere(path));
  const copied = sortedMap([...stillCopied, ...newer.copied]);
  const deleted = sortedMap([...stillDeleted, ...newlyDeleted]);
  const olderRenames = older.renamed.filter(({ to }) => !newer.copied.has(to) && !newer.deleted.has(to));
  const newerRenames = newer.renamed.filter(({ from }) => !older.copied.has(from));
  return {
    copied,
    deleted,
    renamed: [
      ...sortedMap([...olderRenames, ...newerRenames].map((rename) => [rename.from, rename] as const)).values(),
    ],
    unsteady: sortedUnion(
      older.unsteady.filter((path) => copied.has(path) || deleted.has(path)),
      newer.unsteady,
    ),
    kept: sortedUnion(older.kept, newer.kept),
    excluded: newer.excluded,
  };
}
