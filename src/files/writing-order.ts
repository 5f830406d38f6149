// Async calls that write one path take effect in the order in which they were made, so that the last one wins.
import type { Place } from '../io/place.js';
import { resolved } from '../io/resolve.js';
import { foldedName } from '../io/same-name.js';
import { enqueue, inTurn, isPromise, nothing, perform, runAsync, runSync, type Task } from '../io/task.js';

const backendNumbers = new WeakMap<object, number>();
let backendCount = 0;

/** Paths that differ only in case share a key: they may be one file, and taking turns does two files no harm. */
function keyOf({ fs, path }: Place): string {
  let number = backendNumbers.get(fs.backend);
  if (number === undefined) {
    number = backendCount;
    backendCount++;
    backendNumbers.set(fs.backend, number);
  }
  return `write ${number} ${foldedName(resolved(path))}`;
}

/** Runs a task after the earlier writes to `place`, and holds the later ones back until it has ended. */
export function inWritingOrder<Result>(place: Place, task: Task<Result>): Task<Result> {
  return inTurn(() => keyOf(place), task);
}

/** For a task that may never end, as appending a stream may not. It holds no later write back. */
export function* afterEarlierWrites<Result>(place: Place, task: Task<Result>): Task<Result> {
  yield* inWritingOrder(place, nothing());
  return yield* task;
}

/** Waits for the turn, and gives the function that ends it. */
function takeTurn(key: string): Promise<() => void> {
  return new Promise((grant) => {
    void enqueue(key, () => new Promise<void>((end) => grant(end)));
  });
}

type Callback = (value: never) => unknown;

/** How many rewrites of each file have had their turn and have not ended. */
const rewritesUnderWay = new Map<string, number>();

function countRewrites(key: string, change: number): number {
  const count = (rewritesUnderWay.get(key) ?? 0) + change;
  if (count === 0) rewritesUnderWay.delete(key);
  else rewritesUnderWay.set(key, count);
  return count;
}

async function rewriteAsync<Change extends Callback>(
  key: string,
  change: Change,
  start: (change: Change) => Task<void>,
): Promise<void> {
  let endTurn = await takeTurn(key);
  // A rewrite waits for the one before it, and so for that one's callback.
  const isBehindAnother = countRewrites(key, 1) > 1;
  if (isBehindAnother) endTurn();

  async function awaitOutOfTurn(result: unknown): Promise<unknown> {
    endTurn();
    const value: unknown = await result;
    endTurn = await takeTurn(key);
    return value;
  }
  // A proxy keeps all that can be asked of the callback, such as its length.
  const watched = new Proxy(change, {
    apply(target, self, parameters): unknown {
      const result: unknown = Reflect.apply(target, self, parameters);
      return isBehindAnother || isPromise(result) ? awaitOutOfTurn(result) : result;
    },
  });
  try {
    await runAsync(start(watched));
  } finally {
    countRewrites(key, -1);
    endTurn();
  }
}

/**
 * {@link inWritingOrder} for a rewrite. While its callback's promise is pending, later writes go ahead: the callback may
 * be waiting for one of them. The rewrite then finds the file changed.
 */
export function rewriteInOrder<Change extends Callback>(
  place: Place,
  change: Change,
  start: (change: Change) => Task<void>,
): Task<void> {
  return perform({
    sync: () => runSync(start(change)),
    async: () => rewriteAsync(keyOf(place), change, start),
  });
}
