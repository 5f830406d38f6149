// A few hundred files in shared memory, which any thread claims one by one.
import type { Order } from './jobs.js';
import { ReadingTable } from './reading.js';

export interface BatchMessage {
  readonly order: Order;
  /** Joined by NUL. */
  readonly paths: string;
  readonly hexLength: number;
  readonly readings: ArrayBufferLike;
  readonly control: SharedArrayBuffer;
}

/** What has become of a file. */
export const State = {
  pending: 0,
  /** Its new reading is in the table. */
  read: 1,
  /** The reading that was known still holds. */
  confirmed: 2,
  /** The owner must do it. This is also how a failure gets its error, which cannot cross between threads. */
  returned: 3,
  /** The owner has claimed it. */
  taken: 4,
} as const;

const NEXT = 0;
const CANCELLED = 1;
const KIBIBYTES = 2;
const STATES = 3;

export class Batch {
  readonly table: ReadingTable;
  readonly size: number;
  private readonly control: Int32Array;

  constructor(readonly message: BatchMessage) {
    this.table = ReadingTable.over(message.readings, message.hexLength);
    this.control = new Int32Array(message.control);
    this.size = this.control.length - STATES;
  }

  static of(order: Order, paths: readonly string[], hexLength: number): Batch {
    const readings = ReadingTable.allocate(paths.length, hexLength, SharedArrayBuffer).stamps.buffer;
    const control = new SharedArrayBuffer((STATES + paths.length) * 4);
    return new Batch({ order, paths: paths.join('\0'), hexLength, readings, control });
  }

  /** The index of a file that no other thread has, if one is left. */
  claim(): number | undefined {
    const index = Atomics.add(this.control, NEXT, 1);
    return index < this.size ? index : undefined;
  }

  state(index: number): number {
    return Atomics.load(this.control, STATES + index);
  }

  /** The first word on a file stands. */
  settle(index: number, state: number): void {
    Atomics.compareExchange(this.control, STATES + index, State.pending, state);
  }

  /** Returns all unclaimed files to the owner, and tells workers to drop those they have. */
  cancel(): void {
    Atomics.store(this.control, CANCELLED, 1);
    for (let index; (index = this.claim()) !== undefined;) this.settle(index, State.returned);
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
