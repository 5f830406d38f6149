// Up to a thousand files in shared memory, which any thread claims one by one.
import type { Job, Sized, Table } from './job.js';

export interface JobRequest {
  readonly kind: string;
  readonly spec: unknown;
}

export interface BatchMessage {
  readonly request: JobRequest;
  /** The files' paths, joined by NUL. */
  readonly paths: string;
  readonly size: number;
  /** The counters and states, then the results. */
  readonly memory: SharedArrayBuffer;
}

/** What has become of a file. */
export const State = {
  pending: 0,
  /** Its result is in the table. */
  done: 1,
  /** Its result is in the table, and is what the owner expected. */
  confirmed: 2,
  /** The owner must do it. This is also how a failure gets its error, which cannot cross between threads. */
  returned: 3,
  /** The owner has claimed it. */
  taken: 4,
  /** Its result is the very one that the owner expected. */
  unchanged: 5,
} as const;

// The places of the counters in a batch's memory. The state of each file follows them.
const NEXT = 0;
const CANCELLED = 1;
const KIBIBYTES = 2;
/** How many workers have been sent the batch and may still look at it. */
const READERS = 3;
const STATES = 4;

export class Batch<Result extends Sized> {
  readonly table: Table<Result>;
  readonly size: number;
  private readonly control: Int32Array;

  constructor(
    readonly message: BatchMessage,
    job: Job<Result>,
  ) {
    const { memory, size } = message;
    this.size = size;
    this.control = new Int32Array(memory, 0, STATES + size);
    this.table = job.tableOver(Buffer.from(memory, this.control.byteLength));
  }

  static of<Result extends Sized>(
    request: JobRequest,
    job: Job<Result>,
    paths: readonly string[],
    spare?: SharedArrayBuffer,
  ): Batch<Result> {
    const size = paths.length;
    const length = (STATES + size) * 4 + size * job.recordLength;
    const memory = spare?.byteLength === length ? spare : new SharedArrayBuffer(length);
    if (memory === spare) new Uint8Array(memory).fill(0);
    return new Batch({ request, paths: paths.join('\0'), size, memory }, job);
  }

  addReader(): void {
    Atomics.add(this.control, READERS, 1);
  }

  removeReader(): void {
    Atomics.sub(this.control, READERS, 1);
  }

  /** Whether a worker may still look at the batch's memory. */
  get hasReaders(): boolean {
    return Atomics.load(this.control, READERS) > 0;
  }

  /** The index of a file that no other thread has, if one is left. */
  claim(): number | undefined {
    const index = Atomics.add(this.control, NEXT, 1);
    return index < this.size ? index : undefined;
  }

  state(index: number): number {
    return Atomics.load(this.control, STATES + index);
  }

  /** Sets the state of a pending file. A file that has ended already keeps its state. */
  end(index: number, state: number): void {
    Atomics.compareExchange(this.control, STATES + index, State.pending, state);
  }

  /** Returns all unclaimed files to the owner, and tells workers to drop those they have. */
  cancel(): void {
    Atomics.store(this.control, CANCELLED, 1);
    for (let index = this.claim(); index !== undefined; index = this.claim()) this.end(index, State.returned);
  }

  get isCancelled(): boolean {
    return Atomics.load(this.control, CANCELLED) === 1;
  }

  /** How far some worker is within a large file. */
  get bytesUnderWay(): number {
    return Atomics.load(this.control, KIBIBYTES) * 1024;
  }

  set bytesUnderWay(bytes: number) {
    Atomics.store(this.control, KIBIBYTES, Math.min(bytes / 1024, 2 ** 31 - 1));
  }
}
