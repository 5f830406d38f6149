// How far a mirror's changes have come.
import type { Progress } from '../threads/progress.js';
import type { Change, Plan } from './change.js';

const counted = (...lists: Change[][]): number => lists.flat().filter(({ entry }) => entry).length;

export class MirrorProgress {
  private readonly copy: { files: number; totalFiles: number; bytes: number };
  private deleted = 0;
  private totalDeleted: number | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.copy = { files: 0, totalFiles: onProgress ? counted(plan.writes, plan.lateWrites) : 0, bytes: 0 };
  }

  count({ entry, action }: Change): void {
    if (entry && (action === 'deleteFile' || action === 'deleteDirectory')) this.deleted++;
    else if (entry) this.copy.files++;
  }

  beginDeleting(): void {
    this.totalDeleted = counted(this.plan.obstacles, this.plan.deletions);
  }

  report(bytes: number): void {
    const { copy, deleted, totalDeleted } = this;
    copy.bytes = Math.max(copy.bytes, bytes);
    this.onProgress?.(
      totalDeleted === undefined
        ? { phase: 'copy', ...copy }
        : { phase: 'delete', files: deleted, totalFiles: totalDeleted, bytes: 0 },
    );
  }
}
