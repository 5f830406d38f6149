// How long a watcher waits. All times are in milliseconds.
import { timerPromises } from '../builtins.js';

export interface Timing {
  /** The quiet that comes before a look at the changed paths. */
  readonly settle: number;
  /** The longest that a change waits for quiet. */
  readonly longestWait: number;
  /** The longest that a file which keeps growing, or a removal which goes on, is held back. */
  readonly longestHold: number;
}

export function timingOf(settle: number): Timing {
  const longestWait = Math.max(250, 10 * settle);
  return { settle, longestWait, longestHold: Math.max(10_000, longestWait) };
}

/** A clock that neither a change of the system's time nor a test runner's fake timers move. */
export function now(): number {
  return process.uptime() * 1000;
}

/** A longer delay would overflow Node's timers, which then fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return timerPromises().setTimeout(Math.min(Math.ceil(milliseconds), LONGEST_DELAY), undefined, { signal });
}

/** Lets one part wait until another has something for it. */
export class Notifier {
  private waiting: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resume) => this.waiting.push(resume));
  }

  notify(): void {
    const { waiting } = this;
    this.waiting = [];
    for (const resume of waiting) resume();
  }
}

/** Runs async functions one at a time, in the order of the calls. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Result>(run: () => Promise<Result>): Promise<Result> {
    const turn = this.last.then(run);
    this.last = turn.catch(() => undefined);
    return turn;
  }

  /** Resolves when all turns so far have ended. */
  async ended(): Promise<void> {
    await this.last;
  }
}
