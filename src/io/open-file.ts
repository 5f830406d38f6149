import type { Stats } from 'node:fs';
import { hasCode } from '../errors.js';
import { encodeIfNeeded } from '../pure/names.js';
import { Call, Operation } from './backend.js';
import { perform, type Task } from './task.js';

const READ = new Operation('read');
const WRITE = new Operation('write');
const CLOSE = new Operation('close');
const FSTAT = new Operation('fstat');
const FCHMOD = new Operation('fchmod');
const FUTIMES = new Operation('futimes');
const CHMOD = new Operation('chmod');
const UTIMES = new Operation('utimes');
const FSYNC = new Operation('fsync');

/** A time as `utimes` takes it. */
export function fileTime(milliseconds: number): number | Date {
  // Node reads a negative number as "now". Half a microsecond keeps the system's truncation from losing a whole one.
  return milliseconds < 0 ? new Date(milliseconds) : (Math.floor(milliseconds * 1000) + 0.5) / 1e6;
}

/** A refusal of Node's permission model. Besides paths, it forbids flushing and setting attributes by descriptor. */
export function isForbidden(error: unknown): boolean {
  return hasCode(error, 'ERR_ACCESS_DENIED');
}

/** A descriptor that knows its path, so that its errors can name it. */
export class OpenFile {
  constructor(
    private readonly backend: object,
    readonly descriptor: number,
    readonly path: string,
  ) {}

  private call<Result>(operation: Operation, parameters: unknown[]): Task<Result> {
    return perform(new Call<Result>(this.backend, operation, this.path, parameters));
  }

  /** One read into `buffer` from `offset` on. A `null` position goes on from the last read, as pipes need. */
  read(buffer: Buffer, offset: number, position: number | null): Task<number> {
    return this.call(READ, [this.descriptor, buffer, offset, buffer.length - offset, position]);
  }

  /** Reads until `buffer` is full or the file ends. Neither a short read nor the file's size proves the end. */
  *fill(buffer: Buffer, position: number | null): Task<number> {
    let filled = 0;
    while (filled < buffer.length) {
      const count = yield* this.read(buffer, filled, position === null ? null : position + filled);
      if (count === 0) break;
      filled += count;
    }
    return filled;
  }

  *write(bytes: Uint8Array): Task<void> {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, 2 ** 30);
      done += yield* this.call<number>(WRITE, [this.descriptor, bytes, done, length, null]);
    }
  }

  stat(): Task<Stats> {
    return this.call(FSTAT, [this.descriptor]);
  }

  private *setAttribute(byDescriptor: Operation, byPath: Operation, values: unknown[]): Task<void> {
    try {
      yield* this.call(byDescriptor, [this.descriptor, ...values]);
    } catch (error) {
      if (!isForbidden(error)) throw error;
      yield* this.call(byPath, [encodeIfNeeded(this.path), ...values]);
    }
  }

  chmod(mode: number): Task<void> {
    return this.setAttribute(FCHMOD, CHMOD, [mode]);
  }

  utimes(atimeMs: number, mtimeMs: number): Task<void> {
    return this.setAttribute(FUTIMES, UTIMES, [fileTime(atimeMs), fileTime(mtimeMs)]);
  }

  flush(): Task<void> {
    return this.call(FSYNC, [this.descriptor]);
  }

  close(): Task<void> {
    return this.call(CLOSE, [this.descriptor]);
  }
}
