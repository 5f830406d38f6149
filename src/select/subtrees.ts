// Some paths of a tree, each with all that is below it. A walk or a scan can be confined to them.
import { type DirectoryEntry, readDirectory, typeOf } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import { ancestorsIn, coverOf, nameIn, parentIn } from '../io/relative.js';
import { foldedName } from '../io/same-name.js';
import { lstatIfAny } from '../io/status.js';
import type { Task } from '../io/task.js';

/** Beyond this many names, one listing of their directory costs less than a look-up of each. */
const MOST_LOOKUPS = 16;

export class Subtrees {
  static readonly WHOLE = new Subtrees(['']);

  /** None of them lies below another. The root is the empty path. */
  readonly paths: ReadonlySet<string>;
  /** For each directory above those paths, the names in it that lead towards them. */
  private readonly ways = new Map<string, Set<string>>();

  constructor(paths: Iterable<string>) {
    const given = new Set(paths);
    const outermost = [...given].filter((path) => coverOf(given, path) === path);
    this.paths = new Set(given.has('') ? [''] : outermost);
    if (this.isWhole) return;
    for (const step of outermost.flatMap((path) => [...ancestorsIn(path), path])) {
      const names = this.ways.get(parentIn(step)) ?? new Set();
      names.add(nameIn(step));
      this.ways.set(parentIn(step), names);
    }
  }

  get isWhole(): boolean {
    return this.paths.has('');
  }

  /** The directories above the paths, without the root. */
  get ancestors(): string[] {
    return [...this.ways.keys()].filter((path) => path !== '');
  }

  has(path: string): boolean {
    return this.isWhole || coverOf(this.paths, path) !== undefined;
  }

  /** The names to take in a directory that lies above the paths. It is `undefined` for any other directory. */
  namesIn(directory: string): ReadonlySet<string> | undefined {
    return this.ways.get(directory);
  }

  with(paths: Iterable<string>): Subtrees {
    return new Subtrees([...this.paths, ...paths]);
  }
}

/** Those of these names that a directory has. It need not be readable. */
export function* lookUpNames(directory: Place, names: Iterable<string>): Task<DirectoryEntry[]> {
  const entries: DirectoryEntry[] = [];
  for (const name of names) {
    const stats = yield* lstatIfAny(below(directory, name));
    if (stats) entries.push({ name, type: typeOf(stats) });
  }
  return entries;
}

function otherSpellingsOf(name: string): string[] {
  const otherCase = name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
  return [otherCase, name.normalize('NFC'), name.normalize('NFD')].filter((spelling) => spelling !== name);
}

/**
 * The entries that a listing of the directory has under these names. A disk that ignores case or Unicode form also finds
 * an entry by a name that it does not list, so there the directory is listed, and each spelling of the names is given.
 */
export function* listNames(directory: Place, names: ReadonlySet<string>): Task<DirectoryEntry[]> {
  if (names.size <= MOST_LOOKUPS) {
    const others = yield* lookUpNames(directory, [...names].flatMap(otherSpellingsOf));
    if (others.length === 0) return yield* lookUpNames(directory, names);
  }
  const folded = new Set(Array.from(names, foldedName));
  const entries = yield* readDirectory(directory);
  return entries.filter(({ name }) => folded.has(foldedName(name)));
}
