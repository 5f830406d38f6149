import { DIGEST_RULES, type DigestOptions } from '../digest/options.js';
import { MIRROR_RULES, type MirrorOptions } from '../mirror/options.js';
import { either, FLAG, rule, type Rules } from '../options.js';
import { DirectoryDigest } from '../tree/directory-digest.js';

/**
 * When a watcher looks at its tree.
 *
 * @category Options
 */
export interface WatchTimingOptions {
  /** The milliseconds of quiet before a report. A tree that never rests still gets reports. Default: 25. */
  settle?: number | undefined;
  /**
   * With `true` or a number of milliseconds, the whole tree is looked at again and again, and no events are used.
   * Default: only on network disks, on FUSE, on other back ends, and once the system's limit on watches is reached.
   */
  poll?: boolean | number | undefined;
}

/**
 * Options of {@link Path.watch}. The `content` scheme is refused.
 *
 * @category Options
 */
export interface WatchOptions extends DigestOptions, WatchTimingOptions {
  /** An earlier digest. The first report has the changes since then, and the tree is digested as that one was. */
  since?: DirectoryDigest | undefined;
}

/**
 * Options of {@link Path.watchAndMirrorTo}. `live` is always on.
 *
 * @category Options
 */
export interface WatchMirrorOptions extends MirrorOptions, WatchTimingOptions {}

const MILLISECONDS = rule('a number of milliseconds', (value) => Number.isFinite(value) && Number(value) >= 0);

const TIMING_RULES: Rules<WatchTimingOptions> = { settle: MILLISECONDS, poll: either(FLAG, MILLISECONDS) };

export const WATCH_RULES: Rules<WatchOptions> = {
  ...DIGEST_RULES,
  ...TIMING_RULES,
  since: rule('a DirectoryDigest', (value) => value instanceof DirectoryDigest),
};

export const WATCH_MIRROR_RULES: Rules<WatchMirrorOptions> = {
  ...MIRROR_RULES,
  ...TIMING_RULES,
  live: rule('true, since a watched source is in use', (value) => value === true),
};

export interface WatchSettings {
  readonly settle: number;
  /** `undefined` leaves it to the kind of disk. */
  readonly poll: boolean | number | undefined;
}

export function watchSettingsOf({ settle = 25, poll }: WatchTimingOptions): WatchSettings {
  return { settle, poll };
}
