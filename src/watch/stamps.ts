// What a file's stamp tells a watcher.
import { timeUntilReliable } from '../digest/read-file.js';
import type { Reading, Stamp } from '../digest/reading.js';
import { inodeOf } from '../io/inode.js';

export function isSameStamp(left: Stamp, right: Stamp): boolean {
  const hasSameTimes = left.mtimeMs === right.mtimeMs && left.ctimeMs === right.ctimeMs;
  return hasSameTimes && left.size === right.size && left.mode === right.mode && inodeOf(left) === inodeOf(right);
}

/** Whether a file must be read again. One that was read within a tick of its last change is, once that tick has passed. */
export function mayHaveChanged(reading: Reading, now: Stamp | undefined): boolean {
  if (!now || !isSameStamp(reading, now)) return true;
  return !reading.isReliable && timeUntilReliable(now) <= 0;
}
