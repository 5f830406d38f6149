// How far a mirror's changes have come.
import type { Progress } from '../../threads/progress.js';
import type { Journal } from '../journal.js';
import type { Action, Plan } from '../plan/action.js';

export class MirrorProgress {
  private readonly totalToCopy: number;
  /** It is known once the last phase has begun. */
  private totalToDelete: number | undefined;
  // Neither of these goes back when a copy is begun again or a rename is undone.
  private files = 0;
  private bytes = 0;

  constructor(
    private readonly plan: Plan,
    private readonly journal: Journal,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.totalToCopy = onProgress ? plan.writes.filter(({ entry }) => entry).length : 0;
  }

  beginDeleting(actions: readonly Action[]): void {
    const staleCopies = actions.filter(({ type }) => type === 'unlinkIfVanished');
    this.totalToDelete = this.plan.deleted.length + staleCopies.length;
  }

  report(bytes: number): void {
    if (this.totalToDelete !== undefined) {
      this.onProgress?.({
        phase: 'delete',
        files: this.journal.deleted.size,
        totalFiles: this.totalToDelete,
        bytes: 0,
      });
      return;
    }
    this.files = Math.max(this.files, this.journal.written.size);
    this.bytes = Math.max(this.bytes, bytes);
    this.onProgress?.({ phase: 'copy', files: this.files, totalFiles: this.totalToCopy, bytes: this.bytes });
  }
}
