// File systems that take two names for one: those that ignore letter case or Unicode form.
import type { Scan } from '../digest/snapshot.js';
import { PathError, quote } from '../errors.js';
import { readDirectory } from '../io/directory.js';
import { above, below, nameOf, type Place } from '../io/place.js';
import { childIn, nameIn, parentIn, placeIn } from '../io/relative.js';
import { identityOf, isSameIdentity, lstatIfAny, statIfAny } from '../io/status.js';
import { all, attempt, type Task, visitAll } from '../io/task.js';
import type { Change, Plan } from './change.js';

export function folded(name: string): string {
  return /[^\0-\x7f]/.test(name) ? name.normalize('NFD').toUpperCase().toLowerCase() : name.toLowerCase();
}

export function collision({ path }: Place, other: string): PathError {
  const reason = `is one name with the source's ${quote(other)} on this file system; rename or exclude one of the two`;
  return new PathError('ERR_NAME_COLLISION', path, reason);
}

/**
 * The new paths that already lead to something, with the name that it really has. Without this, a rename by case alone
 * would write `README` over `readme` and then delete it.
 */
export function* findAliases(plan: Plan, source: Scan, { origin, recipe }: Scan): Task<Map<string, string>> {
  const { root, directories } = origin;
  const candidates = plan.writes.filter(
    ({ isNew, path }) => isNew && (!path.includes('/') || directories.has(parentIn(path))),
  );
  const found = yield* all(candidates, ({ spelling }) => attempt(lstatIfAny(placeIn(root, spelling))));
  const aliases = new Map<string, string>();
  const listings = new Map<string, Map<string, string>>();
  for (const { path, spelling } of candidates.filter((_, index) => found[index])) {
    const [parent, name] = [parentIn(spelling), nameIn(spelling)];
    let names = listings.get(parent);
    if (!names) {
      const listed = (yield* readDirectory(placeIn(root, parent))).map((entry) => entry.name);
      names = new Map([
        ...listed.map((own) => [folded(own), own] as const),
        ...listed.map((own) => [own, own] as const),
      ]);
      listings.set(parent, names);
    }
    const real = names.get(name) ?? names.get(folded(name));
    if (real === name) continue;
    if (real === undefined) {
      const reason =
        'is taken by this file system for another name that it already has; rename or exclude it in the source';
      throw new PathError('ERR_NAME_COLLISION', placeIn(root, spelling).path, reason);
    }
    aliases.set(
      path,
      childIn(parentIn(path), recipe.options.normalize ? real.normalize(recipe.options.normalize) : real),
    );
  }
  if (aliases.size === 0) return aliases;
  const wanted = new Set([...source.entries.map(({ path }) => path), ...source.origin.directories.keys()]);
  for (const [path, alias] of aliases) {
    if (wanted.has(alias)) throw collision(placeIn(root, path), alias);
    wanted.add(alias);
  }
  return aliases;
}

/** Whether letter case is ignored at `place`, as far as looking at existing names can tell. */
function* ignoresCase(place: Place): Task<boolean> {
  let directory = place;
  while (above(directory).path !== directory.path && !(yield* statIfAny(directory))) directory = above(directory);
  const swapped = (name: string): string =>
    name.replace(/[a-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) ^ 32));
  const names = new Set((yield* readDirectory(directory)).map(({ name }) => name));
  const sample = [...names].find((name) => swapped(name) !== name);
  if (sample !== undefined) {
    return !names.has(swapped(sample)) && !!(yield* lstatIfAny(below(directory, swapped(sample))));
  }
  const [own, parent] = [yield* identityOf(directory, false), yield* identityOf(above(directory))];
  if (swapped(nameOf(directory)) === nameOf(directory) || own?.stats.dev !== parent?.stats.dev) return false;
  return isSameIdentity(own, yield* identityOf(below(above(directory), swapped(nameOf(directory))), false));
}

/**
 * The new paths that would collide if names were folded, each with a other's path. Where the destination is seen to
 * fold them, that is an error now; elsewhere each is looked up just before it is written.
 */
export function* findCollisions({ writes, lateWrites }: Plan, root: Place): Task<Map<Change, string>> {
  const first = new Map<string, Change>();
  const collisions = new Map<Change, string>();
  yield* visitAll(writes.concat(lateWrites), (change) => {
    const key = folded(change.path);
    const other = first.get(key);
    if (!other) first.set(key, change);
    else if (change.isNew || change.stagingDirectory !== undefined) {
      collisions.set(change, other.path).set(other, change.path);
    }
  });
  for (const [{ path }, other] of collisions) {
    if (path.toLowerCase() !== other.toLowerCase()) continue;
    if (yield* attempt(ignoresCase(root))) throw collision(placeIn(root, path), other);
    break;
  }
  return collisions;
}
