// Runs a job on many files: on the calling thread while the work is small, and on workers once it proves large.
import { os } from '../../builtins.js';
import { algorithmNamed } from '../../hash/algorithm.js';
import { all, breathe, isAsync, LANES, type Task } from '../../io/task.js';
import type { DigestOptions } from '../options.js';
import { Dispatch, type Named, type Work } from './dispatch.js';
import { type FileSystems, type Job, jobFor, type Order } from './jobs.js';
import { confirms, type Reading } from './reading.js';

export interface Owner<File> {
  /** What the cache remembers, or what a copy must come to. */
  known(file: File): Reading | undefined;
  /** No reading means that it is no regular file. It is `confirmed` if it is as was known, or like its twin. */
  done(file: File, reading: Reading | undefined, confirmed: boolean): void;
  /** Throws in order to end the workload. */
  failed(file: File, error: unknown): void;
}

type Controls = Pick<DigestOptions, 'threads' | 'signal' | 'onProgress'>;

const BATCH_SIZE = 1024;
/** A worker takes some 30 ms to start, so each needs at least this much to do. */
const FILES_PER_WORKER = 512;
const BYTES_PER_WORKER = 2 ** 23;
const LARGE_FILE = 2 ** 21;
const USUAL_THREADS = 16;
const MOST_THREADS = 64;
const EACH_LANE = Array.from({ length: LANES }, (_, lane) => lane);

/** Thrown by a onBytes, so that it passes for no fault of the file. Without a cause, the file goes to the workers. */
class Interruption extends Error {}

export class Workload<File extends Named> {
  /** Files that the calling thread holds, the next one last once work has begun. */
  private waiting: File[] = [];
  private dispatch: Dispatch<File> | undefined;
  private mayShare: boolean;
  private readonly job: Job;
  private limit: number | undefined;
  private grownTo = 1;
  private stopped = false;
  private total = 0;
  private files = 0;
  private bytes = 0;
  private bytesShown = 0;

  private constructor(
    private readonly order: Order,
    systems: FileSystems,
    private readonly controls: Controls,
    private readonly owner: Owner<File>,
    private readonly async: boolean,
  ) {
    this.job = jobFor(order, systems);
    this.mayShare =
      controls.threads !== 1 && systems.from.isDisk && systems.to.isDisk && algorithmNamed(order.algorithm).builtIn;
  }

  static *begin<File extends Named>(
    order: Order,
    systems: FileSystems,
    controls: Controls,
    owner: Owner<File>,
  ): Task<Workload<File>> {
    return new Workload(order, systems, controls, owner, yield* isAsync());
  }

  add(file: File): void {
    this.waiting.push(file);
    if (++this.total === FILES_PER_WORKER || this.waiting.length === BATCH_SIZE) {
      this.share(this.total / FILES_PER_WORKER);
    }
  }

  /** Tries to have `wanted` workers, within the limit on threads. */
  private staff(wanted: number): Dispatch<File> | undefined {
    if (!this.mayShare) return undefined;
    this.limit ??= Math.min(
      this.controls.threads ?? Math.min(os().availableParallelism(), USUAL_THREADS),
      MOST_THREADS,
    );
    this.dispatch ??= new Dispatch(this.order, algorithmNamed(this.order.algorithm).digestLength * 2);
    // An async caller leaves all to the workers; a sync one is one of the threads itself.
    this.mayShare = this.dispatch.staff(Math.floor(Math.min(wanted, this.async ? this.limit : this.limit - 1)));
    return this.mayShare ? this.dispatch : undefined;
  }

  /** Gives the waiting files to the workers, if there are any. */
  private share(wanted: number): void {
    const dispatch = this.staff(wanted);
    while (dispatch && this.waiting.length > 0) {
      dispatch.post(this.waiting.splice(0, BATCH_SIZE), (file) => this.owner.known(file));
    }
  }

  *finish(): Task<void> {
    if (this.dispatch) this.share(1);
    this.waiting.reverse();
    for (;;) {
      const { dispatch } = this;
      this.controls.signal?.throwIfAborted();
      if (this.waiting.length > 0) yield* this.async ? all(EACH_LANE, () => this.lane()) : this.lane();
      else if (!dispatch || dispatch.isDone) return;
      else if (dispatch.collect(this.receive)) yield* breathe();
      else if (!this.async && !dispatch.isAllClaimed) {
        const work = this.hurry(() => dispatch.claim());
        if (work) yield* this.perform(work);
      } else {
        this.report(dispatch.bytesUnderWay);
        yield* dispatch.wait();
      }
      if (dispatch) this.grow(dispatch.bytesUnderWay);
    }
  }

  /** A few hundred files can be worth many workers too, if they prove large. */
  private grow(underWay: number): void {
    const wanted = Math.min((this.bytes + underWay) / BYTES_PER_WORKER, this.total - this.files);
    if (wanted >= this.grownTo + 1) this.staff((this.grownTo = wanted));
  }

  private readonly receive = (file: File, reading: Reading | undefined, confirmed: boolean): void => {
    if (reading) this.complete(file, reading, confirmed);
    else this.waiting.push(file);
  };

  private *lane(): Task<void> {
    const next = (): Work<File> | undefined => {
      if (!this.dispatch && this.bytes > BYTES_PER_WORKER && this.waiting.length > 1) this.share(this.waiting.length);
      const file = this.stopped ? undefined : this.waiting.pop();
      return file && { file, known: this.owner.known(file) };
    };
    try {
      for (let work; (work = this.async ? next() : this.hurry(next));) yield* this.perform(work);
    } catch (error) {
      this.stopped = true;
      throw error;
    }
  }

  /** Does one file after another by the shortcut, and returns the first that needs more. */
  private hurry(next: () => Work<File> | undefined): Work<File> | undefined {
    for (let work; (work = next());) {
      this.controls.signal?.throwIfAborted();
      let reading: Reading | undefined;
      try {
        reading = this.job.shortcut(work.file.spelling, work.known, this.onBytes);
      } catch (error) {
        this.interrupted(work, error);
        continue;
      }
      if (!reading) return work;
      this.complete(work.file, reading, confirms(reading, work.known));
    }
    return undefined;
  }

  private *perform(work: Work<File>): Task<void> {
    this.controls.signal?.throwIfAborted();
    let reading: Reading | undefined;
    try {
      reading = yield* this.job.task(work.file.spelling, work.known, this.onBytes);
    } catch (error) {
      return this.interrupted(work, error);
    }
    this.complete(work.file, reading, confirms(reading, work.known));
  }

  private interrupted(work: Work<File>, error: unknown): void {
    if (!(error instanceof Interruption)) return this.owner.failed(work.file, error);
    if ('cause' in error) throw error.cause;
    this.waiting.push(work.file);
    this.share(this.total - this.files);
  }

  /** Sizes are not known beforehand. A file that proves large is begun again with workers, if they can help. */
  private readonly onBytes = (bytes: number): void => {
    try {
      this.report(bytes);
      this.controls.signal?.throwIfAborted();
    } catch (cause) {
      throw new Interruption('stopped', { cause });
    }
    if (this.dispatch) this.grow(bytes);
    else if (bytes >= LARGE_FILE && this.mayShare && (this.async || this.waiting.length > 0)) {
      throw new Interruption('large');
    }
  };

  private complete(file: File, reading: Reading | undefined, confirmed: boolean): void {
    this.files++;
    this.bytes += reading?.size ?? 0;
    this.owner.done(file, reading, confirmed);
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
