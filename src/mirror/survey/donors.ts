// Donors: the destination's files that are to go, and have the content that the source has under another name.
import type { Stats } from 'node:fs';
import { fs as nodeFs } from '../../builtins.js';
import { type Entry, isFile } from '../../digest/snapshot.js';
import { isAllowed } from '../../files/questions.js';
import { parentIn, placeIn } from '../../io/relative.js';
import { lstatIfAny } from '../../io/status.js';
import { all, attempt, type Task, visitAll } from '../../io/task.js';
import type { DonorFacts, Trees } from './facts.js';

function* candidatesOf({ difference }: Trees): Task<Entry[]> {
  const leaving = [...difference.surplus];
  yield* visitAll(difference.differing, ({ entry, old }) => {
    if (old && old.hex !== entry.hex) leaving.push(old);
  });
  if (leaving.length === 0) return [];
  const wanted = new Set<string>();
  yield* visitAll(difference.differing, ({ entry }) => wanted.add(entry.hex));
  return leaving.filter((old) => isFile(old) && wanted.has(old.hex));
}

function maySetAttributes({ settings, destination }: Trees, { uid }: Stats): boolean {
  const user = process.geteuid?.() ?? 0;
  return user === 0 || user === uid || settings.permissions === false || !destination.origin.root.fs.isDisk;
}

export function* surveyDonors(
  trees: Trees,
  { isFromDigest }: { isFromDigest: boolean },
): Task<Map<string, DonorFacts>> {
  const { root, began } = trees.destination.origin;
  // A digest that the caller brought may be old. `began` is cut to whole milliseconds, and a change time is not.
  const latestChange = isFromDigest ? began + 1 : Infinity;
  const writable = new Map<string, boolean>();
  const donors = new Map<string, DonorFacts>();

  function* isWritable(directory: string): Task<boolean> {
    const answer = writable.get(directory) ?? (yield* isAllowed(placeIn(root, directory), nodeFs.constants.W_OK));
    writable.set(directory, answer);
    return answer;
  }

  yield* all(yield* candidatesOf(trees), function* ({ path, spelling }) {
    const stats = yield* attempt(lstatIfAny(placeIn(root, spelling)));
    // A file with other names would take them along, and they may be outside the destination.
    if (!stats?.isFile() || stats.nlink !== 1 || stats.ctimeMs > latestChange) return;
    donors.set(path, { isMovable: maySetAttributes(trees, stats) && (yield* isWritable(parentIn(spelling))) });
  });
  return donors;
}
