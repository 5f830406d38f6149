// Which owners in the destination are wrong and can be corrected. One that cannot be would be copied again in each run.
import type { BigIntStats } from 'node:fs';
import { hasSameContent } from '../../compare/compare.js';
import { attributesAt, copyOwner } from '../../files/copy-entry.js';
import { parentIn, placeIn } from '../../io/relative.js';
import { isOwnGroup } from '../../io/status.js';
import { type Task, visitAll } from '../../io/task.js';
import type { Trees } from './facts.js';
import { probe } from './probe.js';
import type { Statuses } from './statuses.js';

/** Which parts of an ownership can be given to a file. */
interface Settable {
  readonly user: boolean;
  readonly group: boolean;
}

interface Candidate {
  readonly path: string;
  /** The spelling of a directory on the same file system. */
  readonly directory: string;
  readonly present: BigIntStats;
  readonly wanted: BigIntStats;
}

/** Root can give any owner. Another user can only give a group of their own. */
function settableByRights({ gid }: BigIntStats): Settable {
  const isRoot = process.geteuid?.() === 0;
  return { user: isRoot, group: isRoot || isOwnGroup(Number(gid)) };
}

function differs({ present, wanted }: Candidate, { user, group }: Settable): boolean {
  return (user && present.uid !== wanted.uid) || (group && present.gid !== wanted.gid);
}

/** A share may refuse or ignore what the rights allow, also for root. */
function* settableByTrial({ destination }: Trees, { directory, wanted }: Candidate): Task<Settable> {
  const owner = { uid: Number(wanted.uid), gid: Number(wanted.gid) };
  const trial = yield* probe(placeIn(destination.origin.root, directory), (file) =>
    copyOwner(attributesAt(file), owner),
  );
  if (!trial) return settableByRights(wanted);
  return { user: trial.after.uid === owner.uid, group: trial.after.gid === owner.gid };
}

function* candidatesOf({ source, destination, difference }: Trees, statuses: Statuses): Task<Candidate[]> {
  const candidates: Candidate[] = [];

  function consider(path: string, directory: string): void {
    const present = statuses.destination.get(path)?.stats;
    const wanted = statuses.source.get(path)?.stats;
    if (!present || !wanted) return;
    const candidate = { path, directory, present, wanted };
    if (differs(candidate, settableByRights(wanted))) candidates.push(candidate);
  }

  yield* visitAll(difference.pairs, ({ entry, old }) => {
    if (old && old.kind !== 'directory' && hasSameContent(old, entry)) consider(old.path, parentIn(old.spelling));
  });
  consider('', '');
  yield* visitAll(destination.origin.directories, ([path, spelling]) => {
    if (source.origin.directories.has(path)) consider(path, spelling);
  });
  return candidates;
}

/** A dry run may not write, so it takes the file system at the word of the user's rights. */
export function* findWrongOwners(trees: Trees, statuses: Statuses): Task<Set<string>> {
  const candidates = yield* candidatesOf(trees, statuses);
  if (trees.settings.dryRun) return new Set(candidates.map(({ path }) => path));
  const trials = new Map<string, Settable>();
  const wrong = new Set<string>();
  for (const candidate of candidates) {
    const key = `${candidate.present.dev}:${candidate.wanted.uid}:${candidate.wanted.gid}`;
    const settable = trials.get(key) ?? (yield* settableByTrial(trees, candidate));
    trials.set(key, settable);
    if (differs(candidate, settable)) wrong.add(candidate.path);
  }
  return wrong;
}
