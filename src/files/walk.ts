import { PathError } from '../errors.js';
import { type FileType, readSortedDirectory } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import { type Flow, Item } from '../io/flow.js';
import { above, nameOf, type Place } from '../io/place.js';
import { realPlace } from '../io/resolve.js';
import { type Identity, identityOf, isSameIdentity } from '../io/status.js';
import { attempt, settle, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { listedChildOf } from '../pure/navigation.js';
import { isDots } from '../pure/parts.js';

export function* listChildren(directory: Place): Task<string[]> {
  return (yield* readSortedDirectory(directory)).map(({ name }) => listedChildOf(NATIVE, directory.path, name));
}

export function* listSiblings(place: Place): Task<string[]> {
  const own = isDots(nameOf(place)) ? yield* realPlace(place) : place;
  const parent = above(own);
  if (parent.path === own.path) return [];
  const self = listedChildOf(NATIVE, parent.path, nameOf(own));
  return (yield* listChildren(parent)).filter((path) => path !== self);
}

/** Adds a directory to those that lead to it, unless following links has led back to one of them. */
export function* descendInto(
  directory: Place,
  trail: readonly (Identity | undefined)[],
): Task<(Identity | undefined)[]> {
  const identity = yield* identityOf(directory);
  if (trail.some((ancestor) => isSameIdentity(ancestor, identity))) {
    const reason = 'leads back to a directory that holds it, so following links would never end';
    throw new PathError('ERR_SYMLINK_CYCLE', directory.path, reason);
  }
  return [...trail, identity];
}

export function* leadsToDirectory({ fs, path }: Place, type: FileType): Task<boolean> {
  if (type !== 'symlink') return type === 'directory';
  return (yield* attempt(fs.stat(path), leadsNowhere))?.isDirectory() ?? false;
}

interface WalkRules {
  prune: ((path: string) => unknown) | undefined;
  maxDepth: number;
  followSymlinks: boolean;
}

export function* walk(
  directory: Place,
  rules: WalkRules,
  depth = 1,
  outer: (Identity | undefined)[] = [],
): Flow<string> {
  if (depth > rules.maxDepth) return;
  const trail = rules.followSymlinks ? yield* descendInto(directory, outer) : outer;
  for (const { name, type } of yield* readSortedDirectory(directory)) {
    const child = { fs: directory.fs, path: listedChildOf(NATIVE, directory.path, name) };
    const enters = rules.followSymlinks ? yield* leadsToDirectory(child, type) : type === 'directory';
    if (enters && rules.prune && (yield* settle(rules.prune(child.path)))) continue;
    yield new Item(child.path);
    // The loop's body may have removed the directory, as a clean-up does.
    if (enters && (yield* identityOf(child))) yield* walk(child, rules, depth + 1, trail);
  }
}
