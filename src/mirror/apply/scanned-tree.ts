// A file is relied on only if it is seen, just before, to hold the digest that the plan expects of it.
import type { Stats } from 'node:fs';
import { type ExamineOptions, examineFile, timeUntilReliable } from '../../digest/read-file.js';
import type { Entry, Scan } from '../../digest/snapshot.js';
import type { DirectoryMark } from '../../io/directory-mark.js';
import type { Place } from '../../io/place.js';
import { ancestorsIn, placeIn } from '../../io/relative.js';
import { isUnchanged } from '../../io/status.js';
import { attempt, type Task } from '../../io/task.js';

/** A file with the digest that it should hold, and its stamp if the scan found that digest there. */
export type Expected = Pick<Entry, 'spelling' | 'hex' | 'stamp'>;

/** One of a mirror's trees, as it was scanned. */
export class ScannedTree {
  readonly root: Place;
  readonly rootMark: DirectoryMark | undefined;
  private readonly began: number;
  private readonly examining: ExamineOptions;

  constructor(
    { origin, recipe }: Scan,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.root = origin.root;
    this.rootMark = origin.rootMark;
    this.began = origin.began;
    const hashing = { algorithm: recipe.algorithm, blob: recipe.scheme === 'git' };
    const follow = recipe.options.symlinks === 'follow';
    this.examining = { ...hashing, follow, stat: false, remember: false, lineFeeds: false };
  }

  at(spelling: string): Place {
    return placeIn(this.root, spelling);
  }

  /** Whether each directory above an entry still is one, so that the entry does not lie behind a link. */
  *hasDirectoriesAbove(spelling: string): Task<boolean> {
    for (const directory of ancestorsIn(spelling)) {
      const { fs, path } = this.at(directory);
      const stats = yield* attempt(fs.stat(path, this.examining.follow));
      if (!stats?.isDirectory()) return false;
    }
    return true;
  }

  /**
   * The file's status if it holds the digest. Any failure is an answer of no: the caller then makes a plain copy, which
   * reports what is wrong with the source.
   */
  *statusIfHolding({ spelling, hex, stamp }: Expected): Task<Stats | undefined> {
    const place = this.at(spelling);
    const stats = yield* attempt(place.fs.stat(place.path, this.examining.follow));
    if (!stats?.isFile()) return undefined;
    if (stamp && isUnchanged(stamp, stats) && this.isOlderThanScan(stats)) return stats;
    const reading = yield* attempt(examineFile(place, this.examining, undefined, () => this.signal?.throwIfAborted()));
    this.signal?.throwIfAborted();
    return reading?.hex === hex ? stats : undefined;
  }

  /** A write can leave the size and the modification time as they were, but it always moves the change time. */
  private isOlderThanScan(stats: Stats): boolean {
    return Date.now() + timeUntilReliable(stats) <= this.began;
  }
}
