// File systems that take two names for one: those that ignore letter case or Unicode form.
import { readDirectory } from '../../io/directory.js';
import { above, below, nameOf, type Place } from '../../io/place.js';
import { addAncestors, childIn, nameIn, parentIn, placeIn } from '../../io/relative.js';
import { foldedName } from '../../io/same-name.js';
import { identityOf, isSameIdentity, lstatIfAny, statIfAny } from '../../io/status.js';
import { all, attempt, type Task, visitAll } from '../../io/task.js';
import type { NameFacts, Trees } from './facts.js';

/** A path that may be written. */
interface Arrival {
  readonly path: string;
  /** As the source spells it. */
  readonly spelling: string;
  readonly isNew: boolean;
}

/** The entries that differ, and the directories above them that the destination lacks. */
function* arrivalsOf({ source, destination, difference }: Trees): Task<Arrival[]> {
  const arrivals: Arrival[] = [];
  const parents = new Set<string>();
  yield* visitAll(difference.differing, ({ entry, old }) => {
    arrivals.push({ path: entry.path, spelling: entry.spelling, isNew: old === undefined });
    addAncestors(parents, entry.path);
  });
  for (const path of parents) {
    if (destination.origin.directories.has(path)) continue;
    arrivals.push({ path, spelling: source.origin.directories.get(path) ?? path, isNew: true });
  }
  return arrivals;
}

/** The names in a directory, each under itself and under its folded form. */
function* namesIn(directory: Place): Task<Map<string, string>> {
  const listed = yield* readDirectory(directory);
  const names = new Map(listed.map(({ name }) => [foldedName(name), name]));
  for (const { name } of listed) names.set(name, name);
  return names;
}

/** Without the aliases, a rename by case alone would write `README` over `readme` and then delete it. */
function* findAliases({ destination }: Trees, arrivals: readonly Arrival[]): Task<NameFacts['aliases']> {
  const { root, directories } = destination.origin;
  const { normalize } = destination.recipe.options;
  const candidates = arrivals.flatMap(({ path, spelling, isNew }) => {
    const directory = path.includes('/') ? directories.get(parentIn(path)) : '';
    return isNew && directory !== undefined ? [{ path, directory, name: nameIn(spelling) }] : [];
  });
  const found = yield* all(candidates, ({ directory, name }) =>
    attempt(lstatIfAny(placeIn(root, childIn(directory, name)))),
  );

  const aliases = new Map<string, string | undefined>();
  const listings = new Map<string, Map<string, string>>();
  for (const { path, directory, name } of candidates.filter((_, index) => found[index])) {
    const names = listings.get(directory) ?? (yield* namesIn(placeIn(root, directory)));
    listings.set(directory, names);
    const real = names.get(name) ?? names.get(foldedName(name));
    if (real === name) continue;
    const realName = normalize ? real?.normalize(normalize) : real;
    aliases.set(path, realName === undefined ? undefined : childIn(parentIn(path), realName));
  }
  return aliases;
}

function* findLookalikes(arrivals: readonly Arrival[]): Task<string[][]> {
  const firsts = new Map<string, string>();
  const groups = new Map<string, string[]>();
  yield* visitAll(arrivals, ({ path }) => {
    const key = foldedName(path);
    const first = firsts.get(key);
    if (first === undefined) firsts.set(key, path);
    else groups.set(key, [...(groups.get(key) ?? [first]), path]);
  });
  return [...groups.values()];
}

function withCaseSwapped(name: string): string {
  return name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
}

/** Whether letter case is ignored at `place`, as far as looking at existing names can tell. */
function* ignoresCase(place: Place): Task<boolean> {
  let directory = place;
  while (above(directory).path !== directory.path && !(yield* statIfAny(directory))) directory = above(directory);

  const names = new Set((yield* readDirectory(directory)).map(({ name }) => name));
  const sample = [...names].find((name) => withCaseSwapped(name) !== name);
  if (sample !== undefined) {
    const swapped = withCaseSwapped(sample);
    return !names.has(swapped) && (yield* lstatIfAny(below(directory, swapped))) !== undefined;
  }

  // The directory holds no name with a letter, so its own name is tried, unless that is on another file system.
  const swapped = withCaseSwapped(nameOf(directory));
  const own = yield* identityOf(directory, false);
  const parent = yield* identityOf(above(directory));
  if (swapped === nameOf(directory) || own?.stats.dev !== parent?.stats.dev) return false;
  return isSameIdentity(own, yield* identityOf(below(above(directory), swapped), false));
}

export function* surveyNames(trees: Trees): Task<NameFacts> {
  const arrivals = yield* arrivalsOf(trees);
  const lookalikes = yield* findLookalikes(arrivals);
  return {
    aliases: trees.destinationExists ? yield* findAliases(trees, arrivals) : new Map(),
    lookalikes,
    ignoresCase: lookalikes.length > 0 && (yield* attempt(ignoresCase(trees.destination.origin.root))) === true,
  };
}
