// On Linux, all watches of a thread share one queue of events, and libuv drops the kernel's notice that it has run over.
// The only sign is a great number of events in one turn of the event loop.
import { fs, timers } from '../builtins.js';
import { once } from '../lazy.js';

const USUAL_QUEUE_LENGTH = 16_384;

const queueLength = once((): number => {
  try {
    return Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
  } catch {
    return USUAL_QUEUE_LENGTH;
  }
});

const listeners = new Set<() => void>();
let count = 0;

/** Tells `listener` whenever events may have been lost, until the function that it returns is called. */
export function onOverflow(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function endTurn(): void {
  // Half the queue leaves room for the events of other watchers in this thread, which are not counted here.
  const mayHaveRunOver = count >= queueLength() / 2;
  count = 0;
  if (mayHaveRunOver) listeners.forEach((listener) => listener());
}

/** Counts an event, or the closing of a watch, which takes a place in the queue too. */
export function countEvent(): void {
  // A watch that is closed late in a turn has its event read in the next, so the count spans two.
  if (count === 0) timers.setImmediate(() => timers.setImmediate(endTurn));
  count++;
}
