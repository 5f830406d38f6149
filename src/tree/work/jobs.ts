// The work that is spread over threads. An order is plain data, from which each thread makes the same job.
import { algorithmNamed } from '../../hash/algorithm.js';
import type { OnBytes } from '../../io/buffers.js';
import type { FileSystem } from '../../io/file-system.js';
import { placeIn } from '../../io/relative.js';
import type { Task } from '../../io/task.js';
import { type Copying, replaceThrough, stageCopy } from './copy-file.js';
import { examineFile, type Examining } from './read-file.js';
import type { Reading } from './reading.js';
import { copySmallFile, examineDirectly, examinePair } from './shortcuts.js';

export interface HashOrder extends Omit<Examining, 'algorithm'> {
  readonly job: 'hash';
  readonly algorithm: string;
  readonly root: string;
  /** A tree that has each of the files too. A job may compare them, but need not. */
  readonly twins?: { readonly root: string; readonly follow: boolean };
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
export interface Job {
  task(path: string, known: Reading | undefined, onBytes: OnBytes): Task<Reading | undefined>;
  /** Blocks, and gives `undefined` if the task is needed after all. */
  shortcut(path: string, known: Reading | undefined, onBytes: OnBytes): Reading | undefined;
}

export function jobFor(order: Order, { from, to }: FileSystems): Job {
  const root = { fs: from, path: order.root };
  const algorithm = algorithmNamed(order.algorithm);
  const direct = from.isDisk && to.isDisk && algorithm.builtIn && order.root.isWellFormed();
  const prefix = `${order.root}/`;
  if (order.job === 'hash') {
    const how = { ...order, algorithm };
    const { twins } = order;
    return {
      task: (path, known, onBytes) => examineFile(placeIn(root, path), how, known, onBytes),
      shortcut(path, known, onBytes) {
        if (!direct || !path.isWellFormed()) return undefined;
        return twins?.root.isWellFormed()
          ? examinePair(prefix + path, how, `${twins.root}/${path}`, twins.follow, onBytes)
          : examineDirectly(prefix + path, how, known, onBytes);
      },
    };
  }
  const how = { ...order, algorithm };
  const destination = { fs: to, path: order.destination };
  return {
    task: (path, known, onBytes) =>
      replaceThrough(placeIn(destination, path), function* (temporary) {
        const reading = yield* stageCopy(placeIn(root, path), temporary, how, known?.hex, onBytes);
        // The last chance to stop before the file is in place.
        onBytes(reading.size);
        return reading;
      }),
    shortcut(path, known) {
      const target = `${order.destination}/${path}`;
      return direct && target.isWellFormed() ? copySmallFile(prefix + path, target, how, known) : undefined;
    },
  };
}
