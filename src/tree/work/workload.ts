// Runs a job on many files: on the calling thread while the work is small, and on workers once it proves large.
import { os } from '../../builtins.js';
import { algorithmNamed } from '../../hash/algorithm.js';
import { all, breathe, isAsync, LANES, type Task } from '../../io/task.js';
import type { DigestOptions } from '../options.js';
import { Dispatch, type Work } from './dispatch.js';
import { type FileSystems, type Job, jobFor, type Order } from './jobs.js';
import type { Reading } from './reading.js';

export interface Outcomes<File> {
  /** No reading means that it is no regular file. */
  done(file: File, reading: Reading | undefined): void;
  /** Throws in order to end the workload. */
  failed(file: File, error: unknown): void;
}

type Controls = Pick<DigestOptions, 'threads' | 'signal' | 'onProgress'>;

const BATCH_SIZE = 256;
/** A worker takes some 30 ms to start, so each needs at least this much to do. */
const FILES_PER_WORKER = 512;
const BYTES_PER_WORKER = 2 ** 23;
const MOST_THREADS = 16;
const EACH_LANE = Array.from({ length: LANES }, (_, lane) => lane);

/** Thrown by a pulse, so that it passes for no fault of the file. Without a cause, the file goes to the workers. */
class Interruption extends Error {}

export class Workload<File extends { readonly spelling: string }> {
  /** Files that the calling thread holds, the next one last once work has begun. */
  private waiting: Work<File>[] = [];
  private dispatch: Dispatch<File> | undefined;
  private mayShare: boolean;
  private readonly job: Job;
  private stopped = false;
  private total = 0;
  private files = 0;
  private bytes = 0;
  private bytesShown = 0;

  private constructor(
    private readonly order: Order,
    systems: FileSystems,
    private readonly controls: Controls,
    private readonly outcomes: Outcomes<File>,
    private readonly async: boolean,
  ) {
    this.job = jobFor(order, systems);
    this.mayShare =
      controls.threads !== 1 && systems.from.isDisk && systems.to.isDisk && algorithmNamed(order.algorithm).builtIn;
  }

  static *begin<File extends { readonly spelling: string }>(
    order: Order,
    systems: FileSystems,
    controls: Controls,
    outcomes: Outcomes<File>,
  ): Task<Workload<File>> {
    return new Workload(order, systems, controls, outcomes, yield* isAsync());
  }

  add(file: File, known: Reading | undefined): void {
    this.waiting.push({ file, path: file.spelling, known });
    if (++this.total % BATCH_SIZE === 0 && this.total >= FILES_PER_WORKER) this.share(this.total / FILES_PER_WORKER);
  }

  /** Gives the waiting files to as many as `wanted` workers, and says whether there are any. */
  private share(wanted: number): boolean {
    if (!this.mayShare) return false;
    const { threads = Math.min(os().availableParallelism(), MOST_THREADS) } = this.controls;
    // An async caller leaves all to the workers; a sync one is one of the threads itself.
    const count = Math.floor(Math.min(wanted, this.async ? threads : threads - 1, 4 * MOST_THREADS));
    this.dispatch ??= new Dispatch(this.order, algorithmNamed(this.order.algorithm).digestLength * 2);
    this.mayShare = this.dispatch.staff(count);
    while (this.mayShare && this.waiting.length > 0) this.dispatch.post(this.waiting.splice(0, BATCH_SIZE));
    return this.mayShare;
  }

  *finish(): Task<void> {
    if (this.dispatch) this.share(Math.max(2, this.total / FILES_PER_WORKER));
    this.waiting.reverse();
    for (;;) {
      const { dispatch } = this;
      this.controls.signal?.throwIfAborted();
      if (this.waiting.length > 0) yield* this.async ? all(EACH_LANE, () => this.lane()) : this.lane();
      else if (!dispatch || dispatch.isDone) return;
      else if (dispatch.collect(this.receive)) yield* breathe();
      else {
        const work = this.async ? undefined : dispatch.claim();
        if (!work) this.report(dispatch.bytesUnderWay);
        yield* work ? this.perform(work) : dispatch.wait();
      }
    }
  }

  private readonly receive = (work: Work<File>, reading: Reading | undefined): void => {
    if (reading) this.complete(work, reading);
    else this.waiting.push(work);
  };

  private *lane(): Task<void> {
    try {
      for (let work; !this.stopped && (work = this.waiting.pop());) {
        this.controls.signal?.throwIfAborted();
        yield* this.perform(work);
        if (!this.dispatch && this.bytes > BYTES_PER_WORKER && this.waiting.length > 1) this.share(this.waiting.length);
      }
    } catch (error) {
      this.stopped = true;
      throw error;
    }
  }

  private *perform(work: Work<File>): Task<void> {
    let reading: Reading | undefined;
    try {
      reading = yield* this.job(work.path, work.known, this.dispatch ? this.pulse : this.watchfulPulse);
    } catch (error) {
      if (!(error instanceof Interruption)) return this.outcomes.failed(work.file, error);
      if ('cause' in error) throw error.cause;
      this.waiting.push(work);
      return void this.share(this.total - this.files);
    }
    this.complete(work, reading);
  }

  private readonly pulse = (bytes: number): void => {
    try {
      this.report(bytes);
      this.controls.signal?.throwIfAborted();
    } catch (cause) {
      throw new Interruption('stopped', { cause });
    }
  };

  /** Sizes are not known beforehand. A file that proves large is begun again with workers, if they can help. */
  private readonly watchfulPulse = (bytes: number): void => {
    this.pulse(bytes);
    if (bytes >= BYTES_PER_WORKER / 4 && this.mayShare && (this.async || this.waiting.length > 0))
      throw new Interruption('large');
  };

  private complete({ file }: Work<File>, reading: Reading | undefined): void {
    this.files++;
    this.bytes += reading?.size ?? 0;
    this.outcomes.done(file, reading);
    if (!this.stopped) this.report(0);
  }

  private report(underWay: number): void {
    const { onProgress } = this.controls;
    if (!onProgress) return;
    this.bytesShown = this.files === this.total ? this.bytes : Math.max(this.bytesShown, this.bytes + underWay);
    onProgress({ phase: this.order.job, files: this.files, totalFiles: this.total, bytes: this.bytesShown });
  }

  /** Must follow in every case. Afterwards no worker has a file open, and all that they finished has been told. */
  *stop(): Task<void> {
    const { dispatch } = this;
    this.stopped = true;
    if (!dispatch) return;
    try {
      dispatch.cancel();
      while (!dispatch.isDone) if (!dispatch.collect(this.receive)) yield* dispatch.wait();
    } finally {
      dispatch.release();
    }
  }
}
