// Writing a copy so that the holes of its source stay holes.
import type { Stats } from 'node:fs';
import { NATIVE } from '../pure/flavour.js';
import { BUFFER_SIZE } from './buffers.js';
import type { OpenFile } from './open-file.js';
import { nothing, type Task } from './task.js';

const BLOCK = 4096;
let zeros: Buffer | undefined;

export interface Output {
  /** Takes at most one buffer's worth. */
  write(bytes: Uint8Array): Task<void>;
  end(): Task<void>;
}

export function hasHoles({ size, blocks }: Stats): boolean {
  return !NATIVE.windows && size > BLOCK && blocks * 512 < size;
}

function isZero(bytes: Uint8Array): boolean {
  zeros ??= Buffer.alloc(BUFFER_SIZE);
  return zeros.compare(bytes, 0, bytes.length, 0, bytes.length) === 0;
}

class SparseOutput implements Output {
  private size = 0;

  constructor(private readonly file: OpenFile) {}

  *write(bytes: Uint8Array): Task<void> {
    const isHoleAt = (offset: number): boolean => isZero(bytes.subarray(offset, offset + BLOCK));
    for (let start = isZero(bytes) ? bytes.length : 0; start < bytes.length; start += BLOCK) {
      let end = start;
      while (end < bytes.length && !isHoleAt(end)) end += BLOCK;
      yield* this.file.write(bytes.subarray(start, end), this.size + start);
      start = end;
    }
    this.size += bytes.length;
  }

  end(): Task<void> {
    return this.file.truncate(this.size);
  }
}

/** For a new, empty file that is to be a copy of the one with this status. */
export function outputFor(file: OpenFile, source: Stats): Output {
  return hasHoles(source) ? new SparseOutput(file) : { write: (bytes) => file.write(bytes), end: nothing };
}

/** For a file that has contents. It is cut only at the end, so nothing is lost if it is the source under another name. */
export function outputOver(file: OpenFile): Output {
  let size = 0;
  return {
    write(bytes) {
      size += bytes.length;
      return file.write(bytes);
    },
    end: () => file.truncate(size),
  };
}
