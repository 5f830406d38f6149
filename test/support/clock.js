// Files cannot be made old, since their change time cannot be set. So the clock moves instead.
import fs from 'node:fs';
import { onTestFinished } from 'vitest';

const trueNow = Date.now;
/** ext4, XFS, Btrfs and tmpfs. */
const TYPES = [0xef53, 0x58465342, 0x9123683e, 0x01021994];

/** Sets `Date.now` of this thread so far ahead of the true time, until the test ends. */
export function skipAhead(milliseconds) {
  Date.now = () => trueNow() + milliseconds;
  onTestFinished(() => {
    Date.now = trueNow;
  });
}

/** Skips the test unless pathsum goes by the stamps of this directory's disk where it could read instead. */
export function needsExactStamps({ skip }, directory) {
  const isLocal = process.platform === 'linux' && TYPES.includes(fs.statfsSync(directory).type >>> 0);
  if (!isLocal || fs.statSync(directory).ino === 0) skip('needs a local disk of Linux');
}
