// Every operation is written once, as a generator that yields its I/O, and is run by the sync or the async driver.
import { timers } from '../builtins.js';

/** One piece of I/O in both its forms. */
export interface Step<Result = unknown> {
  sync(): Result;
  async(): Promise<Result>;
}

export type Task<Result> = Generator<Step, Result, unknown>;

export function* perform<Result>(step: Step<Result>): Task<Result> {
  return (yield step) as Result;
}

export function runSync<Result>(task: Task<Result>): Result {
  let state = task.next();
  while (!state.done) {
    let result: unknown;
    try {
      result = state.value.sync();
    } catch (error) {
      state = task.throw(error);
      continue;
    }
    state = task.next(result);
  }
  return state.value;
}

export function runAsync<Result>(task: Task<Result>): Promise<Result> {
  return resumeAsync(task, undefined);
}

/** Runs a task to its end. `reached` is what it yielded last, if it has been started. */
async function resumeAsync<Result>(
  task: Task<Result>,
  reached: IteratorResult<Step, Result> | undefined,
): Promise<Result> {
  let state = reached ?? task.next();
  while (!state.done) {
    let result: unknown;
    try {
      result = await state.value.async();
    } catch (error) {
      state = task.throw(error);
      continue;
    }
    state = task.next(result);
  }
  return state.value;
}

/**
 * Runs a task of many steps as one step of the caller's. The generators above it are then not resumed for each, and the
 * engine does not spend time on optimizing them.
 */
export function asOneStep<Result>(task: Task<Result>): Task<Result> {
  return perform({ sync: () => runSync(task), async: () => runAsync(task) });
}

// eslint-disable-next-line require-yield
export function* nothing(): Task<void> {
  return;
}

export function* mapTask<From, To>(task: Task<From>, change: (value: From) => To): Task<To> {
  return change(yield* task);
}

/** The task's result, or `undefined` if it fails in a way that `expected` accepts. */
export function* attempt<Result>(
  task: Task<Result>,
  expected: (error: unknown) => boolean = () => true,
): Task<Result | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (expected(error)) return undefined;
    throw error;
  }
}

/** Whether the task gets through, or fails in a way that `expected` accepts. */
export function* succeeds(task: Task<unknown>, expected?: (error: unknown) => boolean): Task<boolean> {
  try {
    yield* task;
    return true;
  } catch (error) {
    if (expected && !expected(error)) throw error;
    return false;
  }
}

export function isAsync(): Task<boolean> {
  return perform({ sync: () => false, async: () => Promise.resolve(true) });
}

/** As many as libuv has threads by default; more would only hold more descriptors. */
export const CONCURRENCY = 4;

/** Runs a task for each item: in turn, or side by side when async. After a failure, those under way end first. */
export function all<Item, Result>(items: readonly Item[], start: (item: Item) => Task<Result>): Task<Result[]> {
  return perform({
    sync: () => items.map((item) => runSync(start(item))),
    async: async () => {
      const results = new Array<Result>(items.length);
      const failures: unknown[] = [];
      const queue = items.entries();
      const drain = async (): Promise<void> => {
        for (const [index, item] of queue) {
          if (failures.length > 0) return;
          results[index] = await runAsync(start(item));
        }
      };
      const lanes = Array.from({ length: CONCURRENCY }, () => drain().catch((error: unknown) => failures.push(error)));
      await Promise.all(lanes);
      if (failures.length > 0) throw failures[0];
      return results;
    },
  });
}

/** Lets the event loop turn in the middle of a long computation. */
export function yieldToEventLoop(): Task<unknown> {
  return perform<unknown>({ sync: () => undefined, async: () => new Promise((resume) => timers.setImmediate(resume)) });
}

/** How many entries a loop handles between two calls of {@link yieldToEventLoop}: a few milliseconds' worth. */
export const SLICE_LENGTH = 4096;

// A plain function, because the engine optimizes a hot loop far more cheaply there than in a generator.
function repeatForOneSlice(advance: () => boolean): boolean {
  for (let count = 0; count < SLICE_LENGTH; count++) {
    const hasMore = advance();
    if (!hasMore) return false;
  }
  return true;
}

/** Calls `advance` until it gives `false`, without holding the event loop. */
export function* repeat(advance: () => boolean): Task<void> {
  while (repeatForOneSlice(advance)) yield* yieldToEventLoop();
}

/** Visits a long list without holding the event loop. */
export function visitAll<Item>(items: Iterable<Item>, visit: (item: Item) => void): Task<void> {
  const iterator = items[Symbol.iterator]();
  return repeat(() => {
    const state = iterator.next();
    if (!state.done) visit(state.value);
    return !state.done;
  });
}

export function sleep(milliseconds: number): Task<unknown> {
  return perform<unknown>({
    sync: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds),
    async: () => new Promise((resume) => timers.setTimeout(resume, milliseconds)),
  });
}

/** A task that gives `value`, such as a callback's result. The async driver awaits it first. */
export function awaitIfAsync<Value>(value: Value): Task<Awaited<Value>> {
  return perform({ sync: () => value as Awaited<Value>, async: () => Promise.resolve(value) });
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function';
}

/** Runs `task` and then `cleanUp`. If both fail, the task's error is the one that counts. */
export function* ensuring<Result>(task: Task<Result>, cleanUp: () => Task<unknown>): Task<Result> {
  const result = yield* undoing(task, cleanUp);
  yield* cleanUp();
  return result;
}

/** Runs `undo` if `task` fails. */
export function* undoing<Result>(task: Task<Result>, undo: () => Task<unknown>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    yield* attempt(undo());
    throw error;
  }
}

/** Calls `use`, then cleans up. If `use` returns a promise, the clean-up waits for it, in the sync API too. */
export function* using<Result>(use: () => Result, cleanUp: () => Task<unknown>): Task<Result> {
  const result = yield* undoing(
    perform({ sync: use, async: () => new Promise<Result>((resolve) => resolve(use())) }),
    cleanUp,
  );
  if (isPromise(result)) return runAsync(ensuring(awaitIfAsync(result), cleanUp)) as Result;
  yield* cleanUp();
  return result;
}

const queues = new Map<string, Promise<unknown>>();

/** Calls `start` once all that came before it with the same key has ended. */
export async function enqueue<Result>(key: string, start: () => Promise<Result>): Promise<Result> {
  const turn = queues.get(key)?.then(start, start) ?? start();
  queues.set(key, turn);
  try {
    return await turn;
  } finally {
    if (queues.get(key) === turn) queues.delete(key);
  }
}

/**
 * Runs a task after those that came before it with the same key. What the task does before its first step happens at
 * once, so that it takes its arguments as they are at the call. The key is computed only for an async task.
 */
export function inTurn<Result>(key: string | (() => string), task: Task<Result>): Task<Result> {
  return perform({
    sync: () => runSync(task),
    async: async () => {
      const name = typeof key === 'string' ? key : key();
      const first = task.next();
      return enqueue(name, () => resumeAsync(task, first));
    },
  });
}
