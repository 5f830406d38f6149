// Disks that list a name in another Unicode form than it was written in, as HFS+ does. Such a name can never be given
// the source's form, so the destination's entry goes by the source's path, and keeps its own as its spelling.
import { byPath, type Entry, type Scan, sortedMap, sortedUnion } from '../../digest/snapshot.js';
import { discard } from '../../files/remove.js';
import { temporaryIn } from '../../files/temporary.js';
import { readDirectory } from '../../io/directory.js';
import { below, type Place } from '../../io/place.js';
import { childIn, nameIn, parentIn, placeIn } from '../../io/relative.js';
import { lstatIfAny } from '../../io/status.js';
import { attempt, ensuring, type Task, visitAll } from '../../io/task.js';

/** Gives the path by which the mirror knows a path that the destination lists. */
export type PathMapping = (listed: string) => string;

const NOT_ASCII = /[^\0-\x7f]/;
const COMPOSED = '\u00e9';
/** HFS+ leaves some ranges of characters as they are, but none of those before them. */
const ALWAYS_DECOMPOSED = /[\u00c0-\u1fff]/g;

function* accentedPathsOf({ entries, excluded, origin }: Scan): Task<Set<string>> {
  const paths = new Set<string>();
  function add(path: string): void {
    if (NOT_ASCII.test(path)) paths.add(path);
  }
  yield* visitAll(entries, ({ path }) => add(path));
  for (const others of [origin.directories.keys(), excluded, origin.unknown]) yield* visitAll(others, add);
  return paths;
}

/** A path whose last name is decomposed. Its directory stays as it is, so that only siblings are taken for each other. */
function withDecomposedName(path: string): string {
  return childIn(parentIn(path), nameIn(path).normalize('NFD'));
}

function mappingOnto(sourcePaths: ReadonlySet<string>): PathMapping {
  const byDecomposed = new Map(Array.from(sourcePaths, (path) => [withDecomposedName(path), path]));
  function pathOf(listed: string): string {
    if (!NOT_ASCII.test(listed)) return listed;
    const path = childIn(pathOf(parentIn(listed)), nameIn(listed));
    return sourcePaths.has(path) ? path : (byDecomposed.get(withDecomposedName(path)) ?? path);
  }
  return pathOf;
}

function hasComposedLetter(path: string): boolean {
  const letters = path.match(ALWAYS_DECOMPOSED) ?? [];
  return letters.some((letter) => letter !== letter.normalize('NFD'));
}

function* listsOtherForm(empty: Place): Task<boolean> {
  yield* empty.fs.mkdir(below(empty, COMPOSED).path, 0o700);
  const entries = yield* readDirectory(empty);
  return !entries.some(({ name }) => name === COMPOSED);
}

/** Writes a composed name in a temporary directory, and says whether it is listed in another form. */
function* decomposesInTrial(directory: Place): Task<boolean> {
  const trial = temporaryIn(directory);
  yield* trial.fs.mkdir(trial.path, 0o700);
  return yield* ensuring(listsOtherForm(trial), () => discard(trial));
}

function* withPaths(scan: Scan, pathOf: PathMapping): Task<Scan> {
  const { origin } = scan;
  const entries: Entry[] = [];
  yield* visitAll(scan.entries, (entry) => entries.push({ ...entry, path: pathOf(entry.path) }));
  const mapped = (paths: Iterable<string>): Set<string> => new Set(Array.from(paths, pathOf));
  return {
    ...scan,
    entries: entries.sort(byPath),
    excluded: sortedUnion(mapped(scan.excluded)),
    skipped: sortedUnion(mapped(scan.skipped)),
    errors: sortedMap(Array.from(scan.errors, ([path, error]) => [pathOf(path), error] as const)),
    origin: {
      ...origin,
      directories: new Map(Array.from(origin.directories, ([path, spelling]) => [pathOf(path), spelling])),
      unknown: mapped(origin.unknown),
      excludedDirectories: mapped(origin.excludedDirectories),
      temporaries: mapped(origin.temporaries),
    },
  };
}

/** The mapping, if the destination lists a name of the source in another form and cannot do otherwise. */
function* findMapping(source: Scan, destination: Scan, dryRun: boolean): Task<PathMapping | undefined> {
  const { root } = destination.origin;
  if (root.fs.volume || destination.recipe.options.normalize) return undefined;
  const listedPaths = [...(yield* accentedPathsOf(destination))];
  if (listedPaths.length === 0 || listedPaths.some(hasComposedLetter)) return undefined;

  const pathOf = mappingOnto(yield* accentedPathsOf(source));
  const sample = listedPaths.find((listed) => nameIn(pathOf(listed)) !== nameIn(listed));
  if (sample === undefined) return undefined;
  // A disk that lists both forms of a name, or does not find the one by the other, tells them apart.
  const sourceForm = childIn(parentIn(sample), nameIn(pathOf(sample)));
  if (listedPaths.includes(sourceForm)) return undefined;
  if (!(yield* attempt(lstatIfAny(placeIn(root, sourceForm))))) return undefined;

  // APFS finds either form too, but keeps the one that it is given. Without a trial, the listing is all there is to go by.
  if (dryRun) return pathOf;
  const directory = placeIn(root, parentIn(sample));
  const decomposes = yield* attempt(decomposesInTrial(directory));
  return decomposes === false ? undefined : pathOf;
}

export interface MatchedDestination {
  readonly destination: Scan;
  readonly pathOf: PathMapping;
}

/** The destination's scan, with the source's paths for the names that its disk has decomposed. */
export function* matchDecomposedNames(source: Scan, listed: Scan, dryRun: boolean): Task<MatchedDestination> {
  const pathOf = yield* findMapping(source, listed, dryRun);
  if (!pathOf) return { destination: listed, pathOf: (path) => path };
  return { destination: yield* withPaths(listed, pathOf), pathOf };
}
