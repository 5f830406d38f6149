// The paths at which something may have changed, and when to look at them. A hint is no more than that: only a scan
// decides what has changed.
import type { Timing } from './timing.js';

interface Hint {
  readonly first: number;
  last: number;
  /** Whether the path has not come to rest within one `settle`. The others then no longer wait for it. */
  isBusy: boolean;
}

export interface DueHints {
  /** The paths that have been quiet for `settle`. */
  readonly quiet: string[];
  /** The paths that are not quiet, and have waited for as long as they may. */
  readonly overdue: string[];
}

export class Hints {
  private readonly hints = new Map<string, Hint>();
  /** The time of the last hint at a path that is not busy. */
  private quietSince = 0;

  constructor(private readonly timing: Timing) {}

  /** Whether there are hints besides those at busy paths. */
  get hasNews(): boolean {
    return [...this.hints.values()].some(({ isBusy }) => !isBusy);
  }

  get isEmpty(): boolean {
    return this.hints.size === 0;
  }

  add(path: string, now: number): void {
    const hint = this.hints.get(path) ?? { first: now, last: now, isBusy: false };
    hint.last = now;
    if (now - hint.first > this.timing.settle) hint.isBusy = true;
    if (!hint.isBusy) this.quietSince = now;
    this.hints.set(path, hint);
  }

  /** Asks for another look at a path that was held back. No other path waits for it. */
  addBusy(path: string, now: number): void {
    this.hints.set(path, { first: now, last: now, isBusy: true });
  }

  /** Asks for a look at a path without a wait for quiet. */
  addDue(path: string, now: number): void {
    this.addBusy(path, now - this.timing.settle);
  }

  /** The time of the next look, unless further hints put it off. Without hints, there is none. */
  dueAt(): number | undefined {
    if (this.isEmpty) return undefined;
    const { settle, longestWait } = this.timing;
    let firstOverdue = Infinity;
    let firstQuiet = Infinity;
    for (const { first, last } of this.hints.values()) {
      firstOverdue = Math.min(firstOverdue, first + longestWait);
      firstQuiet = Math.min(firstQuiet, last + settle);
    }
    return Math.min(firstOverdue, Math.max(firstQuiet, this.quietSince + settle));
  }

  takeDue(now: number): DueHints {
    const { settle, longestWait } = this.timing;
    const due: DueHints = { quiet: [], overdue: [] };
    for (const [path, { first, last }] of this.hints) {
      if (now >= last + settle) due.quiet.push(path);
      else if (now >= first + longestWait) due.overdue.push(path);
      else continue;
      this.hints.delete(path);
    }
    return due;
  }

  takeAll(): string[] {
    const paths = [...this.hints.keys()];
    this.hints.clear();
    return paths;
  }
}
