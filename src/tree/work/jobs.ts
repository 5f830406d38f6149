// The work that is spread over threads. An order is plain data, from which each thread makes the same job.
import { algorithmNamed } from '../../hash/algorithm.js';
import type { FileSystem } from '../../io/file-system.js';
import type { Task } from '../../io/task.js';
import { placeIn } from '../relative.js';
import { type Copying, replaceThrough, stageCopy } from './copy-file.js';
import { examineFile, type Examining, type Pulse } from './read-file.js';
import type { Reading } from './reading.js';

export interface HashOrder extends Omit<Examining, 'algorithm'> {
  readonly job: 'hash';
  readonly algorithm: string;
  readonly root: string;
}

export interface CopyOrder extends Omit<Copying, 'algorithm'> {
  readonly job: 'copy';
  readonly algorithm: string;
  readonly root: string;
  readonly destination: string;
}

export type Order = HashOrder | CopyOrder;

export interface FileSystems {
  readonly from: FileSystem;
  readonly to: FileSystem;
}

/** Works on one file. `known` is what the cache remembers, or what a copy must come to. */
export type Job = (path: string, known: Reading | undefined, pulse: Pulse) => Task<Reading | undefined>;

export function jobFor(order: Order, { from, to }: FileSystems): Job {
  const root = { fs: from, path: order.root };
  const algorithm = algorithmNamed(order.algorithm);
  if (order.job === 'hash') {
    const how = { ...order, algorithm };
    return (path, known, pulse) => examineFile(placeIn(root, path), how, known, pulse);
  }
  const how = { ...order, algorithm };
  const destination = { fs: to, path: order.destination };
  return (path, known, pulse) =>
    replaceThrough(placeIn(destination, path), function* (temporary) {
      const reading = yield* stageCopy(placeIn(root, path), temporary, how, known?.hex, pulse);
      pulse(reading.size);
      return reading;
    });
}
