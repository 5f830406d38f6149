import { limitArguments, refuseForeignCall } from '../arguments.js';
import type { Rename } from '../compare/compare.js';
import { byPath, digestMap, sortedMap, sortedUnion } from '../digest/snapshot.js';
import { PathError, printable } from '../errors.js';
import { type Task, visitAll } from '../io/task.js';
import { digestList, type PathDigest } from '../manifest/json-lists.js';
import { compareBytes } from '../pure/names.js';
import type { Journal } from './journal.js';
import type { Plan } from './plan/action.js';

/**
 * What a mirror did. Each map leads from a relative path to a hex digest, and is sorted.
 *
 * @category Results
 */
export interface MirrorResult {
  /** Written, or given their source's permissions. */
  readonly copied: ReadonlyMap<string, string>;
  /** Deleted, or moved to the `backupDir`. */
  readonly deleted: ReadonlyMap<string, string>;
  /** Already the same. */
  readonly unchanged: ReadonlyMap<string, string>;
  /** What either side's selection left out. */
  readonly excluded: readonly string[];
  /** The files that were made from one already at the destination. They are in `copied` and `deleted` all the same. */
  readonly renamed: readonly Rename[];
  /** Under `live`, the paths that vanished or changed during the run. */
  readonly unsteady: readonly string[];
  /** The destination's `.gitignore` files that stayed as they were, because they protect something. */
  readonly kept: readonly string[];
  /** The result with arrays in place of its maps. `renamed`, `unsteady` and `kept` are there if they hold anything. */
  toJSON(): Record<'copied' | 'deleted' | 'unchanged', PathDigest[]> &
    Record<'excluded', readonly string[]> &
    Partial<Pick<MirrorResult, 'renamed' | 'unsteady' | 'kept'>>;
  /** The lines that `pathsum mirror` prints: one for each path that was copied or deleted, and the counts. */
  toString(): string;
}

const dryRuns = new WeakSet<MirrorResult>();

const RESULT = limitArguments({
  toJSON(this: MirrorResult): ReturnType<MirrorResult['toJSON']> {
    const { copied, deleted, unchanged, excluded, renamed, unsteady, kept } = this;
    const rare = Object.entries({ renamed, unsteady, kept }).filter(([, list]) => list.length > 0);
    return {
      copied: digestList(copied),
      deleted: digestList(deleted),
      unchanged: digestList(unchanged),
      excluded,
      ...Object.fromEntries(rare),
    };
  },

  toString(this: MirrorResult): string {
    const { copied, deleted, unchanged } = this;
    const counts = `${copied.size} copied, ${deleted.size} deleted, ${unchanged.size} unchanged`;
    return [
      ...Array.from(copied.keys(), (path) => `copied   ${printable(path)}`),
      ...Array.from(deleted.keys(), (path) => `deleted  ${printable(path)}`),
      dryRuns.has(this) ? `${counts} (dry run: nothing was changed)` : counts,
    ].join('\n');
  },
});

function* copiedOf(plan: Plan, journal: Journal): Task<Map<string, string>> {
  const copied = new Map<string, string>();
  yield* visitAll(plan.writes, ({ path }) => {
    const written = journal.written.get(path);
    if (written) copied.set(path, written.hex);
  });
  return copied;
}

function* renamedOf(journal: Journal): Task<Rename[]> {
  const renamed: Rename[] = [];
  yield* visitAll(journal.written, ([path, { donor }]) => {
    if (donor !== undefined) renamed.push({ from: donor, to: path });
  });
  return renamed.sort((left, right) => compareBytes(left.from, right.from));
}

type ResultFields = Omit<MirrorResult, 'toJSON' | 'toString'>;

export function newResult(fields: ResultFields, isDryRun: boolean): MirrorResult {
  const result = Object.create(RESULT, Object.getOwnPropertyDescriptors(fields)) as MirrorResult;
  if (isDryRun) dryRuns.add(result);
  return Object.freeze(result);
}

export function* resultOf(plan: Plan, journal: Journal, isDryRun: boolean): Task<MirrorResult> {
  const fields = {
    copied: yield* copiedOf(plan, journal),
    deleted: yield* digestMap([...journal.deleted.values()].sort(byPath)),
    unchanged: yield* digestMap(plan.unchanged),
    excluded: plan.excluded,
    renamed: yield* renamedOf(journal),
    unsteady: sortedUnion(journal.unsteady),
    kept: plan.kept,
  };
  return newResult(fields, isDryRun);
}

/** The paths that are still to be copied or deleted. */
export function pendingOf(plan: Plan, { written, deleted, vanished }: Journal): string[] {
  const toWrite = plan.writes.filter(({ path, entry }) => entry && !written.has(path) && !vanished.has(path));
  const toDelete = plan.deleted.filter(({ path }) => !deleted.has(path));
  return sortedUnion([...toWrite, ...toDelete].map(({ path }) => path));
}

/**
 * A mirror that failed on the way. Each file is wholly old or wholly new, and running again ends the job.
 * A refusal, which comes before any change, is a plain {@link PathError}.
 *
 * @category Errors
 */
export class MirrorError extends PathError {
  /** What was done. */
  readonly result: MirrorResult;
  /** What failed, by relative path. */
  readonly errors: ReadonlyMap<string, Error>;
  /** The relative paths that are still to be copied or deleted. */
  readonly pending: readonly string[];

  /** @internal */
  constructor(destination: string, result: MirrorResult, errors: ReadonlyMap<string, Error>, pending: string[]) {
    refuseForeignCall('MirrorError', result, 'copied');
    const [cause] = errors.values();
    const more = errors.size > 1 ? ` (and ${errors.size - 1} more)` : '';
    const tally = `${result.copied.size} copied, ${result.deleted.size} deleted, ${pending.length} still to do`;
    const reason = `the mirror is not complete: ${printable(cause?.message ?? '')}${more}; ${tally}; mend the cause and run it again`;
    super('ERR_MIRROR_FAILED', destination, reason, { cause });
    this.name = 'MirrorError';
    this.result = result;
    this.errors = sortedMap(errors);
    this.pending = pending;
  }
}
