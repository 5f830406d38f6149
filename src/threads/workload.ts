// Runs a job on many files: on the calling thread while the work is small, and on workers once it proves large.
import { os } from '../builtins.js';
import { all, asOneStep, CONCURRENCY, isAsync, type Task, yieldToEventLoop } from '../io/task.js';
import type { JobRequest } from './batch.js';
import { Dispatch, type Named, type Work } from './dispatch.js';
import type { FileSystems, Job, JobKind, Sized } from './job.js';

export interface Owner<File, Result> {
  /** What the result is expected to be. */
  known?(file: File): Result | undefined;
  /** It is `confirmed` if the result is what was expected. */
  done(file: File, result: Result | undefined, confirmed: boolean): void;
  /** Throws in order to end the workload. */
  failed(file: File, error: unknown): void;
}

export interface WorkControls {
  readonly threads?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((tally: Record<'files' | 'totalFiles' | 'bytes', number>) => void) | undefined;
}

const BATCH_SIZE = 1024;
const MOST_BATCHES = 12;
/** A worker takes some 30 ms to start, so each needs at least this much to do. */
const FILES_PER_WORKER = 512;
const BYTES_PER_WORKER = 2 ** 23;
const LARGE_FILE = 2 ** 21;
const USUAL_THREADS = 16;
const MOST_THREADS = 64;
const SLOTS = Array.from({ length: CONCURRENCY }, (_, slot) => slot);

function threadLimit(asked: number | undefined): number {
  if (asked === undefined) return Math.min(os().availableParallelism(), USUAL_THREADS);
  return Math.min(asked, MOST_THREADS);
}

/** Thrown by `onBytes`, so that it passes for no fault of the file. Without a cause, the file goes to the workers. */
class Interruption extends Error {}

export class Workload<File extends Named, Result extends Sized> {
  /** Files that the calling thread holds, the next one last once work has begun. */
  private waiting: File[] = [];
  private dispatch: Dispatch<File, Result> | undefined;
  private mayShare: boolean;
  private limit: number | undefined;
  private grownTo = 1;
  private stopped = false;
  private total = 0;
  private files = 0;
  private bytes = 0;
  private bytesShown = 0;

  private constructor(
    private readonly request: JobRequest,
    private readonly job: Job<Result>,
    private readonly controls: WorkControls,
    private readonly owner: Owner<File, Result>,
    private readonly async: boolean,
  ) {
    this.mayShare = controls.threads !== 1 && job.isPortable;
  }

  static *begin<File extends Named, Spec, Result extends Sized>(
    kind: JobKind<Spec, Result>,
    spec: Spec,
    systems: FileSystems,
    controls: WorkControls,
    owner: Owner<File, Result>,
  ): Task<Workload<File, Result>> {
    const job = kind.create(spec, systems);
    const limited = systems.from.isDisk && systems.to.isDisk ? controls : { ...controls, threads: 1 };
    return new Workload({ kind: kind.name, spec }, job, limited, owner, yield* isAsync());
  }

  /** Runs `find`, which adds the files, and returns when all are done. */
  *run(find: Task<unknown>): Task<void> {
    try {
      yield* asOneStep(find);
      yield* asOneStep(this.finish());
    } finally {
      yield* this.stop();
    }
  }

  add(file: File): void {
    this.waiting.push(file);
    this.total++;
    if (this.total === FILES_PER_WORKER || this.waiting.length === BATCH_SIZE) {
      this.share(this.total / FILES_PER_WORKER);
    }
  }

  /** Tries to have `wanted` workers, within the limit on threads. */
  private useWorkers(wanted: number): Dispatch<File, Result> | undefined {
    if (!this.mayShare) return undefined;
    this.limit ??= threadLimit(this.controls.threads);
    if (!this.dispatch) this.controls.signal?.addEventListener('abort', this.cancel);
    this.dispatch ??= new Dispatch(this.request, this.job);
    // An async caller leaves all to the workers; a sync one is one of the threads itself.
    const mostWorkers = this.async ? this.limit : this.limit - 1;
    this.mayShare = this.dispatch.useWorkers(Math.floor(Math.min(wanted, mostWorkers)));
    return this.mayShare ? this.dispatch : undefined;
  }

  /** Gives the waiting files to the workers, if there are any. */
  private share(wanted: number): void {
    const dispatch = this.useWorkers(wanted);
    while (dispatch && this.waiting.length > 0) {
      dispatch.post(this.waiting.splice(0, BATCH_SIZE), (file) => this.owner.known?.(file));
    }
  }

  *finish(): Task<void> {
    if (this.dispatch) this.share(1);
    this.waiting.reverse();
    yield* this.workUntil(0);
  }

  /** Whether so much waits for the workers that finding more would only take memory. */
  get isBehind(): boolean {
    return (this.dispatch?.backlog ?? 0) > 2 * MOST_BATCHES;
  }

  *catchUp(): Task<void> {
    this.share(1);
    yield* this.workUntil(MOST_BATCHES);
  }

  private *workUntil(backlog: number): Task<void> {
    for (;;) {
      const { dispatch } = this;
      this.controls.signal?.throwIfAborted();
      if (this.waiting.length > 0) yield* this.drainInAllSlots();
      else if (dispatch && dispatch.backlog > backlog) yield* this.attend(dispatch);
      else return;
      if (dispatch) this.grow(dispatch.bytesUnderWay);
    }
  }

  /** Under the async driver, several files are worked on side by side. */
  private drainInAllSlots(): Task<unknown> {
    if (!this.async) return this.drain();
    return all(SLOTS, () => this.drain());
  }

  /** Collects a batch that is done. If none is, a sync caller does files itself, and an async one waits a moment. */
  private *attend(dispatch: Dispatch<File, Result>): Task<void> {
    const isCollected = dispatch.collect(this.receive);
    if (isCollected) {
      yield* yieldToEventLoop();
    } else if (!this.async && !dispatch.isAllClaimed) {
      const work = this.runDirectly(() => dispatch.claim());
      if (work) yield* this.perform(work);
    } else {
      this.report(dispatch.bytesUnderWay);
      yield* dispatch.wait();
    }
  }

  /** A few hundred files can be worth many workers too, if they prove large. */
  private grow(underWay: number): void {
    const wanted = Math.min((this.bytes + underWay) / BYTES_PER_WORKER, this.total - this.files);
    if (wanted < this.grownTo + 1) return;
    this.grownTo = wanted;
    this.useWorkers(wanted);
  }

  /** Workers must hear of an abort at once, whatever this thread is waiting for. */
  private readonly cancel = (): void => this.dispatch?.cancel();

  private readonly receive = (file: File, result: Result | undefined, confirmed: boolean): void => {
    if (result) this.complete(file, result, confirmed);
    else this.waiting.push(file);
  };

  private *drain(): Task<void> {
    const next = (): Work<File, Result> | undefined => {
      if (!this.dispatch && this.bytes > BYTES_PER_WORKER && this.waiting.length > 1) this.share(this.waiting.length);
      const file = this.stopped ? undefined : this.waiting.pop();
      return file && { file, known: this.owner.known?.(file) };
    };
    const nextTask = this.async ? next : () => this.runDirectly(next);
    try {
      for (let work = nextTask(); work; work = nextTask()) yield* this.perform(work);
    } catch (error) {
      this.stopped = true;
      throw error;
    }
  }

  /** Does one file after another by the shortcut, and returns the first that needs more. */
  private runDirectly(next: () => Work<File, Result> | undefined): Work<File, Result> | undefined {
    for (let work = next(); work; work = next()) {
      this.controls.signal?.throwIfAborted();
      let result: Result | undefined;
      try {
        result = this.job.shortcut?.(work.file.spelling, work.known, this.onBytes);
      } catch (error) {
        this.interrupted(work, error);
        continue;
      }
      if (!result) return work;
      this.complete(work.file, result, this.confirms(result, work.known));
    }
    return undefined;
  }

  private *perform(work: Work<File, Result>): Task<void> {
    this.controls.signal?.throwIfAborted();
    let result: Result | undefined;
    try {
      result = yield* this.job.task(work.file.spelling, work.known, this.onBytes);
    } catch (error) {
      return this.interrupted(work, error);
    }
    this.complete(work.file, result, this.confirms(result, work.known));
  }

  private interrupted(work: Work<File, Result>, error: unknown): void {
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

  private confirms(result: Result | undefined, known: Result | undefined): boolean {
    return result !== undefined && this.job.confirms?.(result, known) === true;
  }

  private complete(file: File, result: Result | undefined, confirmed: boolean): void {
    this.files++;
    this.bytes += result?.size ?? 0;
    this.owner.done(file, result, confirmed);
    if (!this.stopped) this.report(0);
  }

  private report(underWay: number): void {
    const { onProgress } = this.controls;
    if (!onProgress) return;
    this.bytesShown = this.files === this.total ? this.bytes : Math.max(this.bytesShown, this.bytes + underWay);
    onProgress({ files: this.files, totalFiles: this.total, bytes: this.bytesShown });
  }

  /** Ends the workload, and must be called in every case. Afterwards no worker has a file open, and all that they finished has been told. */
  *stop(): Task<void> {
    const { dispatch } = this;
    this.stopped = true;
    if (!dispatch) return;
    try {
      dispatch.cancel();
      while (dispatch.backlog > 0) {
        const isCollected = dispatch.collect(this.receive);
        if (!isCollected) yield* dispatch.wait();
      }
    } finally {
      dispatch.release();
      this.controls.signal?.removeEventListener('abort', this.cancel);
    }
  }
}
