// The worker threads, which all jobs of a process share.
import type { Worker } from 'node:worker_threads';
import { timers } from '../builtins.js';
import { startThread } from './start.js';

/** For how many milliseconds idle workers are kept. */
const IDLE_LIFE = 10_000;
const workers: Worker[] = [];
let heartbeat: Int32Array | undefined;
let users = 0;
let idleTimer: NodeJS.Timeout | undefined;

/** Up to `count` workers: fewer, or none, where threads cannot be started. */
export function startWorkers(count: number): Worker[] {
  while (workers.length < count) {
    heartbeat ??= new Int32Array(new SharedArrayBuffer(4));
    const worker = startThread('pathsum-worker.cjs', { workerData: heartbeat });
    if (!worker) break;
    worker.once('exit', () => forget(worker));
    workers.push(worker);
  }
  return workers.slice(0, count);
}

function forget(worker: Worker): void {
  if (workers.includes(worker)) workers.splice(workers.indexOf(worker), 1);
}

export function isAlive(worker: Worker): boolean {
  return workers.includes(worker);
}

/** A number that changes while any worker makes progress. A thread that is blocked sees no `exit` event, but it sees this. */
export function heartbeatCount(): number {
  return heartbeat ? Atomics.load(heartbeat, 0) : 0;
}

/** Ends the workers, unless a job is using them. The next job starts new ones. */
export async function endIdleWorkers(): Promise<void> {
  if (users > 0) return;
  timers.clearTimeout(idleTimer);
  await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
}

/** Keeps the workers until the function that it returns is called. Those that then stay idle give back their memory. */
export function retain(): () => void {
  users++;
  timers.clearTimeout(idleTimer);
  return () => {
    users--;
    if (users > 0) return;
    idleTimer = timers.setTimeout(() => {
      void endIdleWorkers();
    }, IDLE_LIFE);
    idleTimer.unref();
  };
}
