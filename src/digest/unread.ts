// A file that is about to be copied need not be read twice. The scan only opens it, which shows that it may be read, and
// keeps its stamp. The copy gives the digest, and counts only if the stamp is still the same when all has been read.
import type { Stats } from 'node:fs';
import { deviceWithExactStamps } from '../io/disk-type.js';
import { inodeOf } from '../io/inode.js';
import type { Place } from '../io/place.js';
import type { Task } from '../io/task.js';
import { NO_DIGEST, type Reading, stampedReading, stillHolds } from './reading.js';

/** Says which files a scan leaves unread. */
export interface UnreadRule {
  readonly device: number;
  readonly changedBefore: number;
}

/**
 * A file that changed within so many milliseconds may be in use, and is hashed. Only a digest shows whether a program has
 * saved the same bytes again, or has written through a memory map.
 */
const IN_USE = 10_000;

export function* unreadRuleFor(root: Place): Task<UnreadRule | undefined> {
  const device = yield* deviceWithExactStamps(root);
  if (device === undefined) return undefined;
  return { device, changedBefore: Date.now() - IN_USE };
}

/** The reading of a file that the rule leaves unread, and `undefined` for any other. */
export function unreadReading(rule: UnreadRule, stats: Stats): Reading | undefined {
  const isOld = Math.max(stats.mtimeMs, stats.ctimeMs) < rule.changedBefore;
  const hasExactStamp = stats.dev === rule.device && inodeOf(stats) !== undefined;
  if (!isOld || !hasExactStamp || !stats.isFile() || stats.nlink !== 1) return undefined;
  return stampedReading(NO_DIGEST, stats.size, stats, true);
}

/**
 * Whether an unread file still has the content that it had when it was opened. New permissions or a further name move the
 * change time and leave the content, so after those the rest of the stamp decides.
 */
export function isAsOpened(opened: Reading, now: Stats): boolean {
  const hasNewAttributes = now.mode !== opened.mode || now.nlink > 1;
  return stillHolds(hasNewAttributes ? { ...opened, mode: now.mode, ctimeMs: now.ctimeMs } : opened, now);
}

export function isUnread({ hex }: { readonly hex: string }): boolean {
  return hex === NO_DIGEST;
}
