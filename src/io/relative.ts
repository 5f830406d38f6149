// Paths within a tree: relative, clean, and with `/` on every system. The root is the empty string.
import { NATIVE } from '../pure/flavour.js';
import { below, type Place } from './place.js';

export function parentIn(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameIn(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function childIn(directory: string, name: string): string {
  return directory === '' ? name : `${directory}/${name}`;
}

/** The directories that hold `path`, outermost first and without the root. */
export function ancestorsIn(path: string): string[] {
  const ancestors: string[] = [];
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) ancestors.push(path.slice(0, end));
  return ancestors;
}

/** Adds the directories that hold `path` to a set that has the ancestors of all its members. */
export function addAncestors(directories: Set<string>, path: string): void {
  for (let next = parentIn(path); next !== '' && !directories.has(next); next = parentIn(next)) directories.add(next);
}

/** The first of `path` and its ancestors that is among `paths`. */
export function coverOf(paths: { has(path: string): boolean; size: number }, path: string): string | undefined {
  return paths.size === 0 ? undefined : [...ancestorsIn(path), path].find((candidate) => paths.has(candidate));
}

export function isAtOrBelow(path: string, directory: string): boolean {
  return path.startsWith(directory) && (path.length === directory.length || path[directory.length] === '/');
}

export function placeIn(root: Place, path: string): Place {
  return path === '' ? root : below(root, NATIVE.unify(path));
}

/** The paths in groups of equal depth, the outermost first. */
export function byDepth(paths: Iterable<string>): string[][] {
  const levels: string[][] = [];
  for (const path of paths) {
    const depth = path === '' ? 0 : path.split('/').length;
    levels[depth] ??= [];
    levels[depth].push(path);
  }
  return levels.filter(Boolean);
}
