// Hashing the files of a tree, as a job for the pool.
import { type Algorithm, algorithmNamed } from '../hash/algorithm.js';
import { placeIn } from '../io/relative.js';
import type { Job, JobKind } from '../threads/job.js';
import { examineFile, type ExamineOptions } from './read-file.js';
import { NO_DIGEST, type Reading, ReadingTable, stampedReading } from './reading.js';
import { examineDirectly, examinePair } from './shortcuts.js';

export interface HashSpec extends Omit<ExamineOptions, 'algorithm'> {
  readonly algorithm: string;
  readonly root: string;
  /** A tree that has each of the files too. The job may compare them, but need not. */
  readonly twins?: { readonly root: string; readonly follow: boolean };
}

/** The part of a job whose results are readings by this algorithm. */
export function readingsBy({ digestLength, builtIn }: Algorithm): Omit<Job<Reading>, 'task'> {
  return {
    isPortable: builtIn,
    recordLength: ReadingTable.lengthFor(1, digestLength * 2),
    tableOver: (bytes) => ReadingTable.over(bytes, digestLength * 2),
  };
}

export const HASH_JOB: JobKind<HashSpec, Reading> = {
  name: 'hash',
  create(spec, { from, to }) {
    const how = { ...spec, algorithm: algorithmNamed(spec.algorithm) };
    const { twins } = spec;
    const isOnDisk = from.isDisk && to.isDisk;
    const hasShortcut = isOnDisk && how.algorithm.builtIn && spec.root.isWellFormed() && !spec.lineFeeds;
    const root = { fs: from, path: spec.root };
    const prefix = `${spec.root}/`;
    return {
      ...readingsBy(how.algorithm),
      briefOf: (known) => stampedReading(NO_DIGEST, known.size, known, known.isReliable),
      confirms: (reading, known) => reading === known || reading.twinned,
      task: (path, known, onBytes) => examineFile(placeIn(root, path), how, known, onBytes),
      shortcut(path, known, onBytes) {
        if (!hasShortcut || !path.isWellFormed()) return undefined;
        return twins?.root.isWellFormed()
          ? examinePair(prefix + path, how, `${twins.root}/${path}`, twins.follow, onBytes)
          : examineDirectly(prefix + path, how, known, onBytes);
      },
    };
  },
};
