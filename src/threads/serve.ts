// A worker's side: it claims files from each batch that it is sent, until none are left.
import { threads } from '../builtins.js';
import { DISK } from '../io/place.js';
import { runSync } from '../io/task.js';
import { Batch, type BatchMessage, type JobRequest, State } from './batch.js';
import type { Job, JobKind, Sized } from './job.js';

export function serve(kinds: readonly JobKind<never, Sized>[]): void {
  const heartbeat = threads().workerData as Int32Array;
  let current: Batch<Sized> | undefined;
  let last: { key: string; job: Job<Sized> | undefined } | undefined;

  /** Batches with equal requests get the same job, which keeps the engine's optimized code valid. */
  function jobFor(request: JobRequest): Job<Sized> | undefined {
    const key = JSON.stringify(request);
    const kind = kinds.find(({ name }) => name === request.kind);
    if (last?.key !== key) last = { key, job: kind?.create(request.spec as never, { from: DISK, to: DISK }) };
    return last.job;
  }

  function onBytes(bytes: number): void {
    Atomics.add(heartbeat, 0, 1);
    if (!current || current.isCancelled) throw new Error('cancelled');
    current.bytesUnderWay = bytes;
  }

  /** Does one file, and gives its state. */
  function tryFile(job: Job<Sized>, { table }: Batch<Sized>, index: number, path: string): number {
    const known = table.find(index);
    try {
      const result = job.shortcut?.(path, known, onBytes) ?? runSync(job.task(path, known, onBytes));
      if (!result) return State.returned;
      if (result === known) return State.unchanged;
      table.write(index, result);
      return job.confirms?.(result, known) ? State.confirmed : State.done;
    } catch {
      return State.returned;
    }
  }

  threads().parentPort?.on('message', (message: BatchMessage) => {
    const job = jobFor(message.request);
    if (!job) return;
    const batch = new Batch(message, job);
    current = batch;
    const paths = message.paths.split('\0');
    for (let index = batch.claim(); index !== undefined; index = batch.claim()) {
      const state = tryFile(job, batch, index, paths[index] ?? '');
      batch.bytesUnderWay = 0;
      batch.end(index, state);
      Atomics.add(heartbeat, 0, 1);
    }
    batch.removeReader();
  });
}
