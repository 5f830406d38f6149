// A flow is a task that also hands out values as it goes: the one source of a lazy method and its async twin.
import { perform, runAsync, runSync, type Step, type Task } from './task.js';

export class Item<Value> {
  constructor(readonly value: Value) {}
}

export type Flow<Value> = Generator<Step | Item<Value>, void, unknown>;

// Thrown into a flow to end it early. `return()` will not do: a `yield*` forgets it once a `finally` block yields.
const STOP = Symbol('stop');

/** Reads a flow one value at a time. */
export class Cursor<Value> {
  constructor(private readonly flow: Flow<Value>) {}

  next(): Task<Item<Value> | undefined> {
    return this.advance(() => this.flow.next());
  }

  /** Runs the flow's clean-up, if it has not ended yet. */
  *close(): Task<void> {
    try {
      yield* this.advance(() => this.flow.throw(STOP));
    } catch (error) {
      if (error !== STOP) throw error;
    }
  }

  private *advance(begin: () => IteratorResult<Step | Item<Value>, void>): Task<Item<Value> | undefined> {
    let state = begin();
    while (!state.done) {
      if (state.value instanceof Item) return state.value;
      let result: unknown;
      try {
        result = yield state.value;
      } catch (error) {
        state = this.flow.throw(error);
        continue;
      }
      state = this.flow.next(result);
    }
    return undefined;
  }
}

/** Runs `body` for each value. The result is a task or a flow, as the body is. */
export function* each<Value, Yield>(
  flow: Flow<Value>,
  body: (value: Value) => Generator<Yield, unknown, unknown> | Yield[],
): Generator<Step | Yield, void, unknown> {
  const cursor = new Cursor(flow);
  try {
    for (let item = yield* cursor.next(); item; item = yield* cursor.next()) {
      const output = body(item.value);
      // An array's iterator cannot be thrown into, as stopping early does.
      if (Array.isArray(output)) for (const value of output) yield value;
      else yield* output;
    }
  } finally {
    yield* cursor.close();
  }
}

export function forEach<Value>(flow: Flow<Value>, visit: (value: Value) => void): Task<void> {
  return each<Value, never>(flow, (value) => {
    visit(value);
    return [];
  });
}

export function* flowOf<Value>(values: Iterable<Value>): Flow<Value> {
  for (const value of values) yield new Item(value);
}

export function mapFlow<From, To>(flow: Flow<From>, change: (value: From) => To): Flow<To> {
  return each(flow, (value) => [new Item(change(value))]);
}

export function* collect<Value>(flow: Flow<Value>): Task<Value[]> {
  const values: Value[] = [];
  yield* forEach(flow, (value) => values.push(value));
  return values;
}

export function* iterateSync<Value>(flow: Flow<Value[]>): Generator<Value, void, undefined> {
  const cursor = new Cursor(flow);
  try {
    for (let item = runSync(cursor.next()); item; item = runSync(cursor.next())) {
      for (const value of item.value) yield value;
    }
  } finally {
    runSync(cursor.close());
  }
}

async function* batchesOf<Value>(flow: Flow<Value[]>): AsyncGenerator<Value[], void, undefined> {
  const cursor = new Cursor(flow);
  try {
    for (let item = await runAsync(cursor.next()); item; item = await runAsync(cursor.next())) {
      if (item.value.length > 0) yield item.value;
    }
  } finally {
    await runAsync(cursor.close());
  }
}

/** An async generator takes several turns for each value, so here one gives batches and `next` hands them out. */
export function iterateAsync<Value>(flow: Flow<Value[]>): AsyncGenerator<Value, void, undefined> {
  type Result = IteratorResult<Value, void>;
  const batches = batchesOf(flow);
  const fetch = batches.next.bind(batches);
  const end = batches.return.bind(batches);
  const fail = batches.throw.bind(batches);
  let batch: Value[] = [];
  let index = 0;
  /** Calls that wait are answered in the order in which they came. */
  let latest: Promise<Result> | undefined;
  function take(): Result {
    const value = batch[index] as Value;
    index++;
    return { value, done: false };
  }
  function queued(advance: () => Promise<IteratorResult<Value[], void>>, usesRest = false): Promise<Result> {
    const run = async (): Promise<Result> => {
      try {
        if (usesRest && index < batch.length) return take();
        batch = [];
        index = 0;
        const state = await advance();
        if (state.done) return state;
        batch = state.value;
        return take();
      } finally {
        if (latest === turn) latest = undefined;
      }
    };
    const turn: Promise<Result> = (latest ?? Promise.resolve()).then(run, run);
    latest = turn;
    return turn;
  }
  const methods: Pick<AsyncGenerator<Value, void, undefined>, 'next' | 'return' | 'throw'> = {
    next: () => {
      const isAtHand = !latest && index < batch.length;
      return isAtHand ? Promise.resolve(take()) : queued(fetch, true);
    },
    return: (value) => queued(() => end(value)),
    throw: (error) => queued(() => fail(error)),
  };
  // It stays a true generator, with whatever else the runtime gives those.
  return Object.assign<AsyncGenerator<unknown, void, undefined>, typeof methods>(batches, methods) as AsyncGenerator<
    Value,
    void,
    undefined
  >;
}

/** Awaits a promise in code that only the async driver reaches. */
export function awaited<Result>(start: () => Promise<Result>): Task<Result> {
  return perform({
    sync: () => {
      throw new TypeError('an asynchronous step was reached by the synchronous driver');
    },
    async: start,
  });
}

/** An async iterable as a flow, for the async driver only. */
export function* flowFromAsync<Value>(values: AsyncIterable<Value>): Flow<Value> {
  const iterator = values[Symbol.asyncIterator]();
  try {
    for (;;) {
      const state = yield* awaited(() => iterator.next());
      if (state.done) return;
      yield new Item(state.value);
    }
  } finally {
    yield* awaited(async () => iterator.return?.());
  }
}

/** A flow of single values as an async iterable. */
export function iterateEach<Value>(flow: Flow<Value>): AsyncGenerator<Value, void, undefined> {
  return iterateAsync(mapFlow(flow, (value) => [value]));
}
