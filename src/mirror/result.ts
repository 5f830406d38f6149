import { limitArguments, refuseForeignCall } from '../arguments.js';
import type { Rename } from '../compare/compare.js';
import { byPath, digestMap, type Entry, sortedMap, sortedUnion } from '../digest/snapshot.js';
import { PathError, printable } from '../errors.js';
import type { Task } from '../io/task.js';
import { digestList, type PathDigest } from '../manifest/json-lists.js';
import type { Change, Plan } from './change.js';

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
}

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
});

function doneOf(usual: readonly Change[], swapped: readonly Change[]): Entry[] {
  const entries: Entry[] = [];
  for (const { done, entry } of usual.concat(swapped)) if (done && entry) entries.push(entry);
  return entries.sort(byPath);
}

export function* resultOf(plan: Plan, unsteady: Iterable<string>): Task<MirrorResult> {
  const fields = {
    copied: yield* digestMap(doneOf(plan.writes, plan.lateWrites)),
    deleted: yield* digestMap(doneOf(plan.deletions, plan.obstacles)),
    unchanged: yield* digestMap(plan.unchanged),
    excluded: plan.excluded,
    renamed: plan.writes
      .concat(plan.lateWrites)
      .flatMap(({ done, reuse, path }) => (done && reuse ? { path: reuse.donor.path, to: path } : []))
      .sort(byPath)
      .map(({ path, to }) => ({ from: path, to })),
    unsteady: sortedUnion(unsteady),
    kept: sortedUnion(plan.kept),
  };
  return Object.freeze(Object.assign(Object.create(RESULT) as typeof RESULT, fields));
}

export function pendingOf({ writes, obstacles, lateWrites, deletions }: Plan): string[] {
  return sortedUnion(
    [writes, obstacles, lateWrites, deletions]
      .flat()
      .flatMap(({ done, entry }) => (entry && !done ? [entry.path] : [])),
  );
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
