import { perform, runAsync, runSync, type Task } from './task.js';

/** Twice libuv's threads, so that those stay busy. */
const MOST_PAIRS = 8;
let pairsOpen = 0;
const waitingForPair: (() => void)[] = [];

/**
 * Runs a task that keeps one file open while it opens another. Only a few run at once: very many would take all
 * descriptors for their first files, and then wait for each other for ever.
 */
export function withTwoDescriptors<Result>(task: Task<Result>): Task<Result> {
  return perform({
    sync: () => runSync(task),
    async: async () => {
      if (pairsOpen < MOST_PAIRS) pairsOpen++;
      else await new Promise<void>((resume) => waitingForPair.push(resume));
      try {
        return await runAsync(task);
      } finally {
        const next = waitingForPair.shift();
        if (next) next();
        else pairsOpen--;
      }
    },
  });
}
