// The script of a worker: claims files from each batch that it is sent, until none are left.
import { fs, threads } from '../../builtins.js';
import { FileSystem } from '../../io/file-system.js';
import { runSync } from '../../io/task.js';
import { Batch, type BatchMessage, State } from './batch.js';
import { jobFor } from './jobs.js';

const disk = new FileSystem(() => fs, true);
const heartbeat = threads().workerData as Int32Array;

function work(message: BatchMessage): void {
  const batch = new Batch(message);
  const job = jobFor(message.order, { from: disk, to: disk });
  const paths = message.paths.split('\0');
  const pulse = (bytes: number): void => {
    Atomics.add(heartbeat, 0, 1);
    batch.bytesUnderWay = bytes;
    if (batch.isCancelled) throw new Error('cancelled');
  };
  for (let index; (index = batch.claim()) !== undefined; Atomics.add(heartbeat, 0, 1)) {
    const known = batch.table.has(index) ? batch.table.read(index) : undefined;
    try {
      const reading = runSync(job(paths[index] ?? '', known, pulse));
      if (reading && reading !== known) batch.table.write(index, reading);
      batch.settle(index, reading ? (reading === known ? State.confirmed : State.read) : State.returned);
    } catch {
      batch.settle(index, State.returned);
    }
  }
}

threads().parentPort?.on('message', work);
