import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../builtins.js';
import { hasCode } from '../errors.js';
import { encodeIfNeeded } from '../pure/names.js';
import { Call, type Operation, OPERATIONS, StatusCall } from './backend.js';
import { isForbidden } from './error-codes.js';
import { perform, sleep, type Task } from './task.js';

const LARGEST_CALL = 2 ** 30;

// Windows has neither flag.
const { O_NONBLOCK = 0, O_NOFOLLOW = 0 } = nodeFs.constants as Partial<typeof nodeFs.constants>;

/** Without O_NONBLOCK, a FIFO that took the file's place would hold the call for ever. */
export function readingFlags(follow: boolean): number {
  return O_NONBLOCK | (follow ? 0 : O_NOFOLLOW);
}

/** Whether times are cut to whole microseconds on their way to the disk, as libuv does before 1.52. */
function cutsTimes(): boolean {
  const versions: Partial<NodeJS.ProcessVersions> = process.versions;
  const [major = 0, minor = 0] = (versions.uv ?? '0').split('.').map(Number);
  return major <= 1 && minor < 52;
}

const CUTS_TIMES = cutsTimes();

/** A time as `utimes` takes it. */
export function fileTime(milliseconds: number): number | Date {
  // Node reads a negative number as "now".
  if (milliseconds < 0) return new Date(milliseconds);
  if (!CUTS_TIMES) return milliseconds / 1000;
  // The seconds may be rounded down by a little. Half a microsecond keeps the cut from then losing a whole one.
  return (Math.floor(milliseconds * 1000) + 0.5) / 1e6;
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
    return this.call(OPERATIONS.read, [
      this.descriptor,
      buffer,
      offset,
      Math.min(buffer.length - offset, LARGEST_CALL),
      position,
    ]);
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

  *write(bytes: Uint8Array, position: number | null = null): Task<void> {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, LARGEST_CALL);
      try {
        done += yield* this.call<number>(OPERATIONS.write, [
          this.descriptor,
          bytes,
          done,
          length,
          position === null ? null : position + done,
        ]);
      } catch (error) {
        // The process's own output may be a full pipe that does not block.
        if (!hasCode(error, 'EAGAIN')) throw error;
        yield* sleep(1);
      }
    }
  }

  truncate(length: number): Task<void> {
    return this.call(OPERATIONS.ftruncate, [this.descriptor, length]);
  }

  stat(): Task<Stats> {
    return perform(new StatusCall<Stats>(this.backend, OPERATIONS.fstat, this.path, this.descriptor));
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
    return this.setAttribute(OPERATIONS.fchmod, OPERATIONS.chmod, [mode & 0o7777]);
  }

  chown(uid: number, gid: number): Task<void> {
    return this.setAttribute(OPERATIONS.fchown, OPERATIONS.chown, [uid, gid]);
  }

  utimes(atimeMs: number, mtimeMs: number): Task<void> {
    return this.setAttribute(OPERATIONS.futimes, OPERATIONS.utimes, [fileTime(atimeMs), fileTime(mtimeMs)]);
  }

  flush(): Task<void> {
    return this.call(OPERATIONS.fsync, [this.descriptor]);
  }

  close(): Task<void> {
    return this.call(OPERATIONS.close, [this.descriptor]);
  }
}
