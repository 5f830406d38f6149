// A change report as JSON and as text.
import type { Comparison, Rename } from '../compare/compare.js';
import { byPath } from '../digest/snapshot.js';
import { printable } from '../errors.js';
import { digestList, failureList, type PathDigest, type PathFailure } from '../manifest/json-lists.js';

/**
 * What {@link ChangeReport.toJSON} gives.
 *
 * @category Results
 */
export interface ChangeReportJson {
  /** The older tree's digest. */
  before: string;
  /** The newer tree's digest. */
  after: string;
  /** Only in the newer tree. */
  added: PathDigest[];
  /** Only in the older tree. */
  removed: PathDigest[];
  /** In both, and different. */
  changed: PathDigest[];
  /** The same in both. */
  unchanged: PathDigest[];
  /** Pairs of a removed and an added path of equal content. */
  renamed: readonly Rename[];
  /** What the selection left out on either side. */
  excluded: readonly string[];
  /** What could not be read on either side. */
  errors: PathFailure[];
}

export function changesJson(comparison: Comparison, before: string, after: string): ChangeReportJson {
  return {
    before,
    after,
    added: digestList(comparison.added),
    removed: digestList(comparison.removed),
    changed: digestList(comparison.changed),
    renamed: comparison.renamed,
    unchanged: digestList(comparison.unchanged),
    excluded: comparison.excluded,
    errors: failureList(comparison.errors),
  };
}

export function changeLines(comparison: Comparison): string {
  const paired = new Set(comparison.renamed.flatMap(({ from, to }) => [from, to]));
  const lines: { path: string; text: string }[] = [];
  for (const word of ['added', 'removed', 'changed'] as const) {
    for (const path of comparison[word].keys()) {
      // A rename and an error get their own lines below.
      if (paired.has(path) || comparison.errors.has(path)) continue;
      lines.push({ path, text: `${word.padEnd(7)}  ${path}` });
    }
  }
  for (const path of comparison.errors.keys()) lines.push({ path, text: `unread   ${path}` });
  for (const { from, to } of comparison.renamed) lines.push({ path: from, text: `renamed  ${from} -> ${to}` });
  lines.sort(byPath);
  return lines.map(({ text }) => printable(text)).join('\n');
}
