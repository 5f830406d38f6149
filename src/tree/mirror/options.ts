import { COUNT, FLAG, PATH, rule, type Rules } from '../../options.js';
import type { PathLike } from '../../pure/text.js';
import { DIGEST_RULES, type DigestOptions } from '../options.js';
import { MirrorActions } from './actions.js';

/**
 * Options of {@link Path.mirrorFrom} and {@link Path.mirrorTo}. Those of the digest hold for both trees, but links
 * in the destination are never followed.
 *
 * @category Options
 */
export interface MirrorOptions extends DigestOptions {
  /** Give the same result or refusal, and touch nothing. Default: `false`. */
  dryRun?: boolean;
  /** Delete the selected files that the source lacks. Default: `true`. */
  delete?: boolean;
  /** Refuse, before any change, a plan that deletes more entries than this. */
  maxDelete?: number;
  /** Let a source without files empty the destination. Default: `false`. */
  allowEmptySource?: boolean;
  /** Replaced and deleted files move here, under their relative paths. An older backup is never overwritten. */
  backupDir?: PathLike;
  /** Flush each file and its directory, so that the result outlasts a power cut. Default: `false`. */
  fsync?: boolean;
  /** A subclass of {@link MirrorActions}, or an instance of one. Changes are then made one at a time. */
  actions?: MirrorActions | (new () => MirrorActions);
}

export const MIRROR_RULES: Rules<MirrorOptions> = {
  ...DIGEST_RULES,
  dryRun: FLAG,
  delete: FLAG,
  maxDelete: COUNT,
  allowEmptySource: FLAG,
  backupDir: PATH,
  fsync: FLAG,
  actions: rule(
    'a subclass of MirrorActions or an instance of one',
    (value) =>
      value === MirrorActions || (typeof value === 'function' ? value.prototype : value) instanceof MirrorActions,
  ),
};
