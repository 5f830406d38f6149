// Up to a thousand files in shared memory, which any thread claims one by one.
import type { Order } from './jobs.js';
import { ReadingTable } from './reading.js';

export interface BatchMessage {
  readonly order: Order;
  /** Joined by NUL. */
  readonly paths: string;
  readonly hexLength: number;
  readonly size: number;
  /** The counters and states, then the readings. */
  readonly memory: SharedArrayBuffer;
}

/** What has become of a file. */
export const State = {
  pending: 0,
  /** Its new reading is in the table. */
  read: 1,
  /** The reading that was known still holds, or the new one holds for the file's twin too. */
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
    const { memory, size, hexLength } = message;
    this.size = size;
    this.control = new Int32Array(memory, 0, STATES + size);
    this.table = ReadingTable.over(Buffer.from(memory, this.control.byteLength), hexLength);
  }

  static of(order: Order, paths: readonly string[], hexLength: number): Batch {
    const size = paths.length;
    const memory = new SharedArrayBuffer((STATES + size) * 4 + ReadingTable.lengthFor(size, hexLength));
    return new Batch({ order, paths: paths.join('\0'), hexLength, size, memory });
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
