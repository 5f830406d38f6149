// New names that a disk would take for one, because it ignores letter case or Unicode form.
import { PathError, quote } from '../errors.js';
import { above, below, type Place } from '../io/place.js';
import { childIn, nameIn, parentIn, placeIn } from '../io/relative.js';
import { foldedName } from '../io/same-name.js';
import { lstatIfAny, statIfAny } from '../io/status.js';
import { attempt, ensuring, type Task, visitAll } from '../io/task.js';
import { discard } from './remove.js';
import { temporaryIn } from './temporary.js';

function* nearestDirectory(place: Place): Task<Place> {
  let directory = place;
  while (above(directory).path !== directory.path) {
    const stats = yield* statIfAny(directory);
    if (stats?.isDirectory()) break;
    directory = above(directory);
  }
  return directory;
}

function* findsOneByOther(empty: Place, made: string, asked: string): Task<boolean> {
  yield* empty.fs.mkdir(below(empty, made).path, 0o700);
  return (yield* lstatIfAny(below(empty, asked))) !== undefined;
}

/**
 * Whether two names would be one in `directory`, which need not exist yet. Disks differ in what they fold, and even
 * directories of one disk do, so the two are tried in a temporary directory there.
 */
function* wouldBeOneName(directory: Place, left: string, right: string): Task<boolean> {
  if (directory.fs.volume) return false;
  const trial = temporaryIn(yield* nearestDirectory(directory));
  yield* trial.fs.mkdir(trial.path, 0o700);
  return yield* ensuring(findsOneByOther(trial, left, right), () => discard(trial));
}

/** The pairs of relative paths in one directory whose names some disk would take for one. */
function* similarSiblings(paths: Iterable<string>): Task<[string, string][]> {
  const groups = new Map<string, string[]>();
  const pairs: [string, string][] = [];
  yield* visitAll(paths, (path) => {
    const key = childIn(parentIn(path), foldedName(nameIn(path)));
    const group = groups.get(key) ?? [];
    for (const earlier of group) pairs.push([earlier, path]);
    group.push(path);
    groups.set(key, group);
  });
  return pairs;
}

/** Refuses to make these relative paths below `root` if two of them would be one there. */
export function* refuseCollisions(root: Place, paths: Iterable<string>): Task<void> {
  for (const [first, second] of yield* similarSiblings(paths)) {
    const directory = placeIn(root, parentIn(first));
    // Where nothing can be made for the trial, the copy fails by itself and tells why.
    const isOne = yield* attempt(wouldBeOneName(directory, nameIn(first), nameIn(second)));
    if (!isOne) continue;
    const reason = `is one name with ${quote(first)} on this file system; rename or leave out one of the two`;
    throw new PathError('ERR_NAME_COLLISION', placeIn(root, second).path, reason);
  }
}
