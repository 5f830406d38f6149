import { limitArguments } from '../arguments.js';
import { PathError } from '../errors.js';
import { endIdleWorkers } from '../threads/pool.js';
import { Notifier } from './timing.js';

/**
 * What {@link Path.watch} and {@link Path.watchAndMirrorTo} give: the values for a `for await` loop. No value is queued,
 * so after a slow loop body comes one for all that has happened meanwhile. It keeps the process alive until it is closed.
 *
 * @typeParam Value - What the loop gets.
 * @typeParam State - What `ready` and `flush()` give.
 * @category Trees
 */
export interface Watcher<Value, State> extends AsyncIterable<Value>, AsyncDisposable {
  /** The first digest, or the result of the first mirror. Any change after that is sure to be seen. */
  readonly ready: Promise<State>;
  /** What a person should be told, such as that the system's limit on watches is reached. The words may change. */
  readonly notes: readonly string[];
  /**
   * Looks at the whole tree now, and resolves when the watcher knows all that happened before the call. It gives the
   * present digest, or the result of that round of the mirror.
   */
  flush(): Promise<State>;
  /** Ends the loop and frees all, as `break` and `await using` do. Once it resolves, nothing more is read or written. */
  close(): Promise<void>;
}

/** The work behind a watcher. It runs until the signal that it was given is aborted. */
export interface Feed<Value, State> {
  readonly notes: readonly string[];
  start(): Promise<State>;
  flush(): Promise<State>;
  /** One value for all that has happened since the last one, if anything has. */
  take(): Value | undefined;
  /** Resolves when the work that is under way has stopped. */
  ended(): Promise<void>;
}

export interface FeedOwner {
  readonly signal: AbortSignal;
  /** There may be a value to take. */
  readonly notify: () => void;
  readonly fail: (error: unknown) => void;
}

export class RunningWatcher<Value, State> implements Watcher<Value, State> {
  readonly ready: Promise<State>;
  readonly #path: string;
  readonly #controller = new AbortController();
  readonly #changes = new Notifier();
  #feed: Feed<Value, State> | undefined;
  /** What the loop is still to throw. */
  #failure: { readonly error: unknown } | undefined;

  constructor(path: string, signal: AbortSignal | undefined, open: (owner: FeedOwner) => Promise<Feed<Value, State>>) {
    this.#path = path;
    const abort = (): void => this.#fail(signal?.reason);
    signal?.addEventListener('abort', abort, { signal: this.#controller.signal });
    if (signal?.aborted) abort();
    this.ready = this.#start(open);
    // A caller who only loops gets the error there.
    this.ready.catch((error: unknown) => this.#fail(error));
  }

  get notes(): readonly string[] {
    return this.#feed?.notes ?? [];
  }

  async #start(open: (owner: FeedOwner) => Promise<Feed<Value, State>>): Promise<State> {
    const { signal } = this.#controller;
    signal.throwIfAborted();
    this.#feed = await open({ signal, notify: () => this.#changes.notify(), fail: (error) => this.#fail(error) });
    signal.throwIfAborted();
    return this.#feed.start();
  }

  #fail(error: unknown): void {
    if (this.#controller.signal.aborted) return;
    this.#failure = { error };
    this.#stop(error);
  }

  #stop(reason: unknown): void {
    this.#controller.abort(reason);
    this.#changes.notify();
  }

  async flush(): Promise<State> {
    const { signal } = this.#controller;
    await this.ready;
    signal.throwIfAborted();
    try {
      return await (this.#feed as Feed<Value, State>).flush();
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    }
  }

  async close(): Promise<void> {
    this.#stop(new PathError('ERR_WATCHER_CLOSED', this.#path, 'is no longer watched, since its watcher was closed'));
    await this.ready.catch(() => undefined);
    await this.#feed?.ended();
    await endIdleWorkers();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Value, void, undefined> {
    try {
      while (!this.#controller.signal.aborted) {
        const value = this.#feed?.take();
        if (value) yield value;
        else await this.#changes.wait();
      }
      if (this.#failure) throw this.#failure.error;
    } finally {
      await this.close();
    }
  }
}

limitArguments(RunningWatcher.prototype);
