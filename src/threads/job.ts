// What the pool needs to know of a job. A spec is plain data, from which each thread makes the same job.
import type { OnBytes } from '../io/buffers.js';
import type { FileSystem } from '../io/file-system.js';
import type { Task } from '../io/task.js';

export interface FileSystems {
  readonly from: FileSystem;
  readonly to: FileSystem;
}

/** The least that the result for a file has. */
export interface Sized {
  readonly size: number;
}

/** Results in shared memory. */
export interface Table<Result> {
  /** The result, if one has been written there. */
  find(index: number): Result | undefined;
  write(index: number, result: Result): void;
}

/** The work for one file. `known` is what its owner expects. A failure must leave nothing, since it is done again. */
export interface Job<Result extends Sized> {
  /** Whether other threads can do it. */
  readonly isPortable: boolean;
  /** Whether a file that a silent worker holds must be waited for, because both would write to one name. */
  readonly isExclusive?: boolean;
  /** The bytes that one result takes in a table. */
  readonly recordLength: number;
  tableOver(bytes: Buffer): Table<Result>;
  task(path: string, known: Result | undefined, onBytes: OnBytes): Task<Result | undefined>;
  /** A faster form that blocks. It gives `undefined` if the task is needed after all. */
  shortcut?(path: string, known: Result | undefined, onBytes: OnBytes): Result | undefined;
  /** As much of `known` as a worker needs. If the worker gives that back, the owner takes `known` itself. */
  briefOf?(known: Result): Result;
  /** Whether the result is what was expected. */
  confirms?(result: Result, known: Result | undefined): boolean;
}

export interface JobKind<Spec, Result extends Sized> {
  readonly name: string;
  create(spec: Spec, systems: FileSystems): Job<Result>;
}

/** A record has a byte that says whether it is filled, and then the size as a double. */
const SIZE_RECORD_LENGTH = 9;

/** The table for the jobs whose result is a size alone. */
export const SIZES: Pick<Job<Sized>, 'recordLength' | 'tableOver'> = {
  recordLength: SIZE_RECORD_LENGTH,
  tableOver: (bytes) => ({
    find(index) {
      const offset = index * SIZE_RECORD_LENGTH;
      return bytes[offset] === 1 ? { size: bytes.readDoubleLE(offset + 1) } : undefined;
    },
    write(index, { size }) {
      const offset = index * SIZE_RECORD_LENGTH;
      bytes[offset] = 1;
      bytes.writeDoubleLE(size, offset + 1);
    },
  }),
};
