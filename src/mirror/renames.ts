// A file that was renamed or moved in the source is made from the one that the destination has.
import { pairByContent } from '../compare/compare.js';
import { digestOfText } from '../digest/schemes.js';
import { type Entry, isFile, type Scan } from '../digest/snapshot.js';
import { placeIn } from '../io/relative.js';
import { lstatIfAny, statIfAny } from '../io/status.js';
import { all, attempt, type Task } from '../io/task.js';
import type { Plan } from './change.js';

/** A shorter digest could well be that of two different files in one tree. */
const SHORTEST_DIGEST = 16;

/** Gives `reuse` to each copy whose content is in a file that is to go or be replaced. `since` is when that was read. */
export function* planReuse(plan: Plan, source: Scan, destination: Scan, since: number): Task<void> {
  const { recipe } = source;
  const writes = plan.writes.concat(plan.lateWrites);
  const deletions = new Map(plan.deletions.map((change) => [change.entry, change]));
  const replaced = writes.flatMap(({ old, attributesOnly, entry }) =>
    old && !attributesOnly && old.hex !== entry?.hex ? old : [],
  );
  const donors = [...deletions.keys(), ...plan.obstacles.map(({ entry }) => entry), ...replaced].filter(
    (entry): entry is Entry => !!entry && isFile(entry),
  );
  if (donors.length === 0 || recipe.algorithm.digestLength < SHORTEST_DIGEST) return;
  const copies = new Map(
    writes
      .filter((change) => change.action === 'copyFile' && !change.linkTo && change.old?.hex !== change.entry?.hex)
      .map((change) => [change.entry, change]),
  );
  const pairs = yield* pairByContent(
    donors,
    [...copies.keys()].filter((entry) => !!entry),
    digestOfText(recipe, ''),
  );
  yield* all([...pairs], function* ([donor, entry]) {
    const change = copies.get(entry);
    const old = yield* attempt(lstatIfAny(placeIn(destination.origin.root, donor.spelling)));
    const wanted = yield* attempt(statIfAny(placeIn(source.origin.root, entry.spelling)));
    // A file with other names would take them along, and they may be outside the destination.
    if (change && old?.isFile() && old.nlink === 1 && old.size === wanted?.size && old.ctimeMs <= since) {
      change.reuse = { donor, deletion: deletions.get(donor) };
    }
  });
}
