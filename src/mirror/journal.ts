// What has become of a plan's actions. The result is made from this, so it reports what happened and not what was meant.
import type { Entry } from '../digest/snapshot.js';
import { type Task, visitAll } from '../io/task.js';
import { type Action, isWrite, type Plan, type Write } from './plan/action.js';

/** The outcome of a write. */
export interface Written {
  /** The digest of the bytes that were written, or that the file relied on was seen to hold. */
  readonly hex: string;
  /** The path in the destination from which the content came, if it did not come from the source. */
  readonly donor?: string;
  /** Under `live`, whether the source was no longer as the scan found it. */
  readonly hasChanged?: boolean;
}

/** The key in `errors` of a failure that concerns the root, or no single path. */
export const WHOLE_TREE = '.';

export class Journal {
  /** Only for what a result lists, which the directories that hold other entries are not. */
  readonly written = new Map<string, Written>();
  readonly deleted = new Map<string, Entry>();
  readonly errors: Map<string, Error>;
  /** Under `live`, the paths that vanished or changed during the run. */
  readonly unsteady: Set<string>;
  /** Those of them that could not be copied, because they were gone or had become another kind of entry. */
  readonly vanished = new Set<string>();

  constructor(plan: Pick<Plan, 'errors' | 'unsteady'>) {
    this.errors = new Map(plan.errors);
    this.unsteady = new Set(plan.unsteady);
  }

  recordWrite(write: Write, written: Written): void {
    this.written.set(write.path, written);
    if (written.hasChanged) this.unsteady.add(write.path);
    if (write.type === 'rename') this.deleted.set(write.donor.path, write.donor);
  }

  /** Records that an action went as the plan says, unless its outcome is known already. */
  recordAsPlanned(action: Action): void {
    if (!('entry' in action) || !action.entry) return;
    if (!isWrite(action)) {
      this.deleted.set(action.path, action.entry);
    } else if (!this.written.has(action.path)) {
      const hasDonor = action.type === 'reuse' || action.type === 'rename';
      this.recordWrite(action, { hex: action.entry.hex, donor: hasDonor ? action.donor.path : undefined });
    }
  }

  forgetRename(path: string, donor: string): void {
    this.written.delete(path);
    this.deleted.delete(donor);
  }

  recordVanished(path: string): void {
    this.vanished.add(path);
    this.unsteady.add(path);
  }
}

/** The journal of a run in which all goes well. */
export function* dryRunJournal(plan: Plan): Task<Journal> {
  const journal = new Journal(plan);
  for (const { condition, actions } of plan.phases) {
    if (condition !== 'always' && journal.errors.size > 0) continue;
    yield* visitAll(actions, (action) => {
      if (action.type !== 'unlinkIfVanished') journal.recordAsPlanned(action);
    });
  }
  return journal;
}
