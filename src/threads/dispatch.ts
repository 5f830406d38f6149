// The owner's side of the work that has gone to other threads.
import type { Worker } from 'node:worker_threads';
import { sleep, type Task } from '../io/task.js';
import { Batch, type JobRequest, State } from './batch.js';
import type { Job, Sized } from './job.js';
import { heartbeatCount, isAlive, retain, startWorkers } from './pool.js';

export interface Named {
  readonly spelling: string;
}

export interface Work<File, Result> {
  readonly file: File;
  readonly known: Result | undefined;
}

interface Posted<File, Result extends Sized> {
  readonly batch: Batch<Result>;
  readonly files: readonly File[];
  /** What was expected of each file. To keep it is cheaper than to read it back from the batch. */
  readonly known: readonly (Result | undefined)[];
}

/** Workers that show no sign of life for this many milliseconds are not waited for. */
const STALL = 2000;
/** An exclusive job waits this long, since a worker that woke up would write to the same name as the owner. */
const LONG_STALL = 600_000;

function sendBatch(batch: Batch<Sized>, worker: Worker): void {
  batch.addReader();
  worker.postMessage(batch.message);
}

export class Dispatch<File extends Named, Result extends Sized> {
  private readonly posted: Posted<File, Result>[] = [];
  /** How many files of the first batch have been collected. */
  private collected = 0;
  /** The first batch that may have unclaimed files. */
  private claimable = 0;
  /** Memory that no thread looks at any more. The garbage collector would keep it until both had run. */
  private readonly spare: SharedArrayBuffer[] = [];
  private workers: Worker[] = [];
  private lastHeartbeat = { count: heartbeatCount(), time: performance.now() };
  readonly release = retain();

  constructor(
    private readonly request: JobRequest,
    private readonly job: Job<Result>,
  ) {}

  /** How many batches have not been collected. */
  get backlog(): number {
    return this.posted.length;
  }

  get bytesUnderWay(): number {
    return this.posted[0]?.batch.bytesUnderWay ?? 0;
  }

  /** Tries to have `count` workers, and says whether there is any. */
  useWorkers(count: number): boolean {
    const before = this.workers;
    if (count > before.length) this.workers = startWorkers(count);
    for (const worker of this.workers.filter((started) => !before.includes(started))) {
      for (const { batch } of this.posted.slice(this.claimable)) sendBatch(batch, worker);
    }
    return this.workers.length > 0;
  }

  post(files: readonly File[], knownOf: (file: File) => Result | undefined): void {
    const paths = files.map(({ spelling }) => spelling);
    const batch = Batch.of(this.request, this.job, paths, this.spare.pop());
    const known = files.map(knownOf);
    known.forEach((result, index) => {
      if (result) batch.table.write(index, this.job.briefOf?.(result) ?? result);
    });
    this.posted.push({ batch, files, known });
    for (const worker of this.workers) sendBatch(batch, worker);
  }

  /** A file for the owner to do itself. At the end of each batch there is none, so that the owner can collect. */
  claim(): Work<File, Result> | undefined {
    const next = this.posted[this.claimable];
    if (!next) return undefined;
    const index = next.batch.claim();
    if (index === undefined) {
      this.claimable++;
      return undefined;
    }
    next.batch.end(index, State.taken);
    const file = next.files[index];
    return file && { file, known: next.known[index] };
  }

  get isAllClaimed(): boolean {
    return this.claimable >= this.posted.length;
  }

  /**
   * Hands over the files of the first batch that have ended, in order, and says whether that was all of it. A file without a
   * result is still to be done.
   */
  collect(take: (file: File, result: Result | undefined, confirmed: boolean) => void): boolean {
    const [first] = this.posted;
    if (!first) return false;
    const { batch, files, known } = first;
    for (let file = files[this.collected]; file; file = files[this.collected]) {
      const index = this.collected;
      const state = batch.state(index);
      if (state === State.pending) return false;
      this.collected++;
      if (state === State.taken) continue;
      if (state === State.returned) take(file, undefined, false);
      else if (state === State.unchanged) take(file, known[index], true);
      else take(file, batch.table.find(index), state === State.confirmed);
    }
    if (!batch.hasReaders) this.spare.push(batch.message.memory);
    this.posted.shift();
    this.collected = 0;
    this.claimable = Math.max(0, this.claimable - 1);
    return true;
  }

  /** Waits a moment for the workers. If they have died or stalled, the first batch goes back to the owner. */
  *wait(): Task<void> {
    const count = heartbeatCount();
    const time = performance.now();
    if (count !== this.lastHeartbeat.count) this.lastHeartbeat = { count, time };
    const silence = this.workers.some(isAlive) ? time - this.lastHeartbeat.time : Infinity;
    const batch = this.posted[0]?.batch;
    if (silence >= STALL) batch?.cancel();
    const patience = this.job.isExclusive ? LONG_STALL : STALL;
    if (silence < patience) {
      yield* sleep(1);
    } else if (batch) {
      for (let index = 0; index < batch.size; index++) batch.end(index, State.returned);
    }
  }

  cancel(): void {
    for (const { batch } of this.posted) batch.cancel();
  }
}
