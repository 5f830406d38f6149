// A comparison turned round, so that it leads from the newer tree to the older.
import type { Comparison } from '../compare/compare.js';
import { compareBytes } from '../pure/names.js';

/** `older` has the digests of the older tree's files, which a comparison lacks for those that changed. */
export function reversed(comparison: Comparison, older: { readonly files: ReadonlyMap<string, string> }): Comparison {
  const changed = new Map<string, string>();
  for (const [path, hex] of comparison.changed) changed.set(path, older.files.get(path) ?? hex);

  const renamed = comparison.renamed.map(({ from, to }) => ({ from: to, to: from }));
  renamed.sort((left, right) => compareBytes(left.from, right.from));

  const { added, removed, unchanged, excluded, errors, notes } = comparison;
  return { added: removed, removed: added, changed, unchanged, renamed, excluded, errors, notes };
}
