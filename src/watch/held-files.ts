// The files that are still being written. They keep their old entries until they come to rest.
import type { Stamp } from '../digest/reading.js';
import { isSameStamp } from './stamps.js';
import { now, type Timing } from './timing.js';

interface Hold {
  readonly since: number;
  readonly stamp: Stamp;
}

export class HeldFiles {
  private readonly holds = new Map<string, Hold>();

  constructor(private readonly timing: Timing) {}

  get paths(): ReadonlySet<string> {
    return new Set(this.holds.keys());
  }

  has(path: string): boolean {
    return this.holds.has(path);
  }

  /**
   * Holds a file back if it is still being written, and says whether it is. `lookedAt` is the system's time just before
   * the stamp was taken.
   */
  holdIfWritten(path: string, stamp: Stamp, lookedAt: number): boolean {
    const { settle, longestWait, longestHold } = this.timing;
    const hold = this.holds.get(path);
    // The clock of a network disk may run ahead, so a file also rests if its stamp is the same as at the last look.
    const rests = lookedAt + 1 - stamp.ctimeMs >= settle || (hold !== undefined && isSameStamp(hold.stamp, stamp));
    if (rests) return false;
    const since = hold?.since ?? now();
    const grows = !hold || stamp.size > hold.stamp.size;
    if (now() - since >= (grows ? longestHold : longestWait)) return false;
    this.holds.set(path, { since, stamp });
    return true;
  }

  /** Forgets the holds for which the test is true. */
  release(isReleased: (path: string) => boolean): void {
    for (const path of [...this.holds.keys()].filter(isReleased)) this.holds.delete(path);
  }
}
