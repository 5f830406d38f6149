// The script of a worker: claims files from each batch that it is sent, until none are left.
import { threads } from '../../builtins.js';
import { DISK } from '../../io/place.js';
import { runSync } from '../../io/task.js';
import { Batch, type BatchMessage, State } from './batch.js';
import { type Job, jobFor, type Order } from './jobs.js';
import { confirms } from './reading.js';

const heartbeat = threads().workerData as Int32Array;

let current: Batch | undefined;
let last: { key: string; job: Job } | undefined;

/** Batches with equal orders get the same job, which keeps the engine's optimized code valid. */
function jobOf(order: Order): Job {
  const key = JSON.stringify(order);
  if (last?.key !== key) last = { key, job: jobFor(order, { from: DISK, to: DISK }) };
  return last.job;
}

function onBytes(bytes: number): void {
  Atomics.add(heartbeat, 0, 1);
  if (!current || current.isCancelled) throw new Error('cancelled');
  current.bytesUnderWay = bytes;
}

/** Does one file, and gives its state. */
function attempt(job: Job, { table }: Batch, index: number, path: string): number {
  const known = table.find(index);
  try {
    const reading = job.shortcut(path, known, onBytes) ?? runSync(job.task(path, known, onBytes));
    if (!reading) return State.returned;
    if (reading !== known) table.write(index, reading);
    return confirms(reading, known) ? State.confirmed : State.read;
  } catch {
    return State.returned;
  }
}

function work(message: BatchMessage): void {
  const batch = new Batch(message);
  const job = jobOf(message.order);
  current = batch;
  const paths = message.paths.split('\0');
  for (let index; (index = batch.claim()) !== undefined; Atomics.add(heartbeat, 0, 1)) {
    const state = attempt(job, batch, index, paths[index] ?? '');
    batch.bytesUnderWay = 0;
    batch.settle(index, state);
  }
}

threads().parentPort?.on('message', work);
