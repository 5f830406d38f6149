import { limitArguments, refuseForeignCall } from '../arguments.js';
import type { Comparison, Rename } from '../compare/compare.js';
import { byPath } from '../digest/snapshot.js';
import { printable } from '../errors.js';
import { digestList, failureList, type PathDigest, type PathFailure } from '../manifest/json-lists.js';
import { compareBytes } from '../pure/names.js';
import type { DirectoryDigest } from './directory-digest.js';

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
  /** As in the report. */
  renamed: readonly Rename[];
  /** As in the report. */
  excluded: readonly string[];
  /** As in the report. */
  errors: PathFailure[];
}

/**
 * How one tree differs from an older one. Each map leads from a relative path to a hex digest, and is sorted.
 *
 * @example
 * const before = Path.of('site').digest();
 * Path.of('site/index.md').append('More.\n');
 * [...Path.of('site').changesRelativeTo(before).changed.keys()]; // => ['index.md']
 * @category Trees
 */
export class ChangeReport {
  /** Only in the newer tree. */
  readonly added: ReadonlyMap<string, string>;
  /** Only in the older tree, with the older digest. */
  readonly removed: ReadonlyMap<string, string>;
  /** In both, with other content or of another kind; with the newer digest. */
  readonly changed: ReadonlyMap<string, string>;
  /** The same in both. */
  readonly unchanged: ReadonlyMap<string, string>;
  /** Pairs of a removed and an added path of equal content that is not empty. Both stay in their maps. */
  readonly renamed: readonly Rename[];
  /** What the selection left out on either side. */
  readonly excluded: readonly string[];
  /**
   * What could not be read on either side, under `onError: 'collect'`. Such a path is in none of the maps.
   * A listed link that leads out of the tree is here too, and also counts as changed or removed.
   */
  readonly errors: ReadonlyMap<string, Error>;
  /** What a person should be told of a checksum list, such as that its signature was not checked. The words may change. */
  readonly notes: readonly string[];
  /** The older tree's digest. */
  readonly before: DirectoryDigest;
  /** The newer tree's digest. */
  readonly after: DirectoryDigest;

  /** @internal */
  constructor(comparison: Comparison, before: DirectoryDigest, after: DirectoryDigest) {
    refuseForeignCall('ChangeReport', comparison, 'added');
    this.added = comparison.added;
    this.removed = comparison.removed;
    this.changed = comparison.changed;
    this.unchanged = comparison.unchanged;
    this.renamed = comparison.renamed;
    this.excluded = comparison.excluded;
    this.errors = comparison.errors;
    this.notes = comparison.notes;
    this.before = before;
    this.after = after;
    Object.freeze(this);
  }

  /** Whether anything was added, removed or changed. What could not be read may have been, and counts too. */
  hasChanges(): boolean {
    return this.added.size + this.removed.size + this.changed.size + this.errors.size > 0;
  }

  /** The report of the way back, from the newer tree to the older. */
  reverse(): ChangeReport {
    const changed = new Map(Array.from(this.changed, ([path, hex]) => [path, this.before.files.get(path) ?? hex]));
    const renamed = this.renamed
      .map(({ from, to }) => ({ from: to, to: from }))
      .sort((left, right) => compareBytes(left.from, right.from));
    const { added: removed, removed: added, unchanged, excluded, errors, notes } = this;
    return new ChangeReport(
      { added, removed, changed, unchanged, renamed, excluded, errors, notes },
      this.after,
      this.before,
    );
  }

  /** The report with arrays in place of its maps. */
  toJSON(): ChangeReportJson {
    return {
      before: this.before.hex,
      after: this.after.hex,
      added: digestList(this.added),
      removed: digestList(this.removed),
      changed: digestList(this.changed),
      renamed: this.renamed,
      unchanged: digestList(this.unchanged),
      excluded: this.excluded,
      errors: failureList(this.errors),
    };
  }

  /** One line for each change, sorted by path, with control characters made visible. A rename is one change. */
  toString(): string {
    const paired = new Set(this.renamed.flatMap(({ from, to }) => [from, to]));
    const lines: { path: string; text: string }[] = [];
    for (const word of ['added', 'removed', 'changed'] as const) {
      for (const path of this[word].keys()) {
        if (!paired.has(path) && !this.errors.has(path)) lines.push({ path, text: `${word.padEnd(7)}  ${path}` });
      }
    }
    for (const path of this.errors.keys()) lines.push({ path, text: `unread   ${path}` });
    for (const { from, to } of this.renamed) lines.push({ path: from, text: `renamed  ${from} -> ${to}` });
    lines.sort(byPath);
    return lines.map(({ text }) => printable(text)).join('\n');
  }
}

limitArguments(ChangeReport.prototype);
