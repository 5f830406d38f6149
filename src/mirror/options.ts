import { DIGEST_RULES, type DigestOptions } from '../digest/options.js';
import type { FileSystem } from '../io/file-system.js';
import { type Place, placeOf } from '../io/place.js';
import { COUNT, FLAG, PATH, rule, type Rules } from '../options.js';
import type { PathLike } from '../pure/text.js';
import { MirrorActions } from './actions.js';

/**
 * Options of {@link Path.mirrorFrom} and {@link Path.mirrorTo}. Those of the digest hold for both trees, but links
 * in the destination are never followed.
 *
 * @category Options
 */
export interface MirrorOptions extends Omit<DigestOptions, 'newline'> {
  /** Give the same result or refusal, and touch nothing. Default: `false`. */
  dryRun?: boolean | undefined;
  /** Delete the selected files that the source lacks. Default: `true`. */
  delete?: boolean | undefined;
  /** Refuse, before any change, a plan that deletes more entries than this. */
  maxDelete?: number | undefined;
  /** Let a source without files empty the destination. Default: `false`. */
  allowEmptySource?: boolean | undefined;
  /** Replaced and deleted files move here, under their relative paths. An older backup is never overwritten. */
  backupDir?: PathLike | undefined;
  /** Flush each file and its directory, so that the result outlasts a power cut. Default: `false`. */
  fsync?: boolean | undefined;
  /** Remove the directories that the source lacks, once they are empty. Default: `false`. */
  pruneDirs?: boolean | undefined;
  /**
   * For a source in use: a file that vanishes counts as absent, and one that changes is read again a few times and then
   * copied as read. The result names them as `unsteady`. Default: `false`.
   */
  live?: boolean | undefined;
  /** With `false`, permissions are neither compared nor set. That is assumed where the destination cannot hold them. */
  permissions?: boolean | undefined;
  /** Carry owners and groups over, as far as this user may. Default: `false`; a replaced file then keeps its own. */
  owners?: boolean | undefined;
  /** Names of one file in the source become names of one file in the destination. Default: `false`. */
  hardLinks?: boolean | undefined;
  /** A subclass of {@link MirrorActions}, or an instance of one. Changes are then made one at a time. */
  actions?: MirrorActions | (new () => MirrorActions) | undefined;
}

export const MIRROR_RULES: Rules<MirrorOptions> = {
  ...DIGEST_RULES,
  dryRun: FLAG,
  delete: FLAG,
  maxDelete: COUNT,
  allowEmptySource: FLAG,
  backupDir: PATH,
  fsync: FLAG,
  pruneDirs: FLAG,
  live: FLAG,
  permissions: FLAG,
  owners: FLAG,
  hardLinks: FLAG,
  actions: rule(
    'a subclass of MirrorActions or an instance of one',
    (value) =>
      value === MirrorActions || (typeof value === 'function' ? value.prototype : value) instanceof MirrorActions,
  ),
};

/** The mirror's own options, as they travel below the public methods. */
export interface MirrorSettings {
  readonly dryRun: boolean;
  readonly deletes: boolean;
  readonly maxDelete: number;
  readonly allowEmptySource: boolean;
  readonly backups: Place | undefined;
  readonly fsync: boolean;
  readonly pruneDirs: boolean;
  readonly live: boolean;
  /** `undefined` leaves it to what the destination can hold. */
  readonly permissions: boolean | undefined;
  readonly owners: boolean;
  readonly hardLinks: boolean;
  readonly actions: MirrorOptions['actions'];
}

export function mirrorSettingsOf(options: MirrorOptions, fs: FileSystem): MirrorSettings {
  const { dryRun = false, maxDelete = Infinity, allowEmptySource = false, backupDir, fsync = false, actions } = options;
  const { pruneDirs = false, live = false, permissions, owners = false, hardLinks = false } = options;
  const backups = backupDir === undefined ? undefined : placeOf(backupDir, fs);
  return {
    dryRun,
    deletes: options.delete ?? true,
    maxDelete,
    allowEmptySource,
    backups,
    fsync,
    actions,
    pruneDirs,
    live,
    permissions,
    owners,
    hardLinks,
  };
}
