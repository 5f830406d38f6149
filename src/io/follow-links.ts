// Resolving a path one name at a time, as the system does.
import type { Stats } from 'node:fs';
import { nodePath, workingDirectory } from '../builtins.js';
import { NATIVE } from '../pure/flavour.js';
import { childOf } from '../pure/navigation.js';
import { anchorOf, dirnameOf, isAbsolute, segmentsOf } from '../pure/parts.js';
import { systemError } from './error-codes.js';
import type { Task } from './task.js';

export const MOST_LINKS = 40;

/** The calls of the port that are needed here. */
interface LinkReader {
  lstat(path: string): Task<Stats>;
  readlink(path: string): Task<string>;
}

export interface Route {
  /** The real path of each entry that the system looks at on the way, links included, in order. */
  readonly entries: string[];
  /** The real path at which the way ends. */
  readonly end: string;
}

/** An absolute form of `path`. Windows cancels `..` by text, and the other systems only after they have followed links. */
function absoluteFrom(directory: string, path: string): string {
  if (NATIVE.windows) return nodePath.resolve(directory, path);
  return isAbsolute(NATIVE, path) ? path : childOf(NATIVE, directory, path);
}

/** Fails as `realpath` does if the path leads nowhere. */
export function* routeOf(fs: LinkReader, path: string): Task<Route> {
  const start = isAbsolute(NATIVE, path) ? absoluteFrom('', path) : absoluteFrom(workingDirectory(), path);
  const entries: string[] = [];
  let current = anchorOf(NATIVE, start);
  const namesLeft = segmentsOf(NATIVE, start);
  let links = 0;
  for (let name = namesLeft.shift(); name !== undefined; name = namesLeft.shift()) {
    if (name === '.') continue;
    if (name === '..') {
      current = dirnameOf(NATIVE, current);
      continue;
    }
    const entry = childOf(NATIVE, current, name);
    const stats = yield* fs.lstat(entry);
    entries.push(entry);
    if (!stats.isSymbolicLink()) {
      if (namesLeft.length > 0 && !stats.isDirectory()) throw systemError('ENOTDIR', 'realpath', path);
      current = entry;
      continue;
    }
    links++;
    if (links > MOST_LINKS) throw systemError('ELOOP', 'realpath', path);
    const text = yield* fs.readlink(entry);
    const startsAnew = NATIVE.windows || isAbsolute(NATIVE, text);
    const target = startsAnew ? absoluteFrom(current, text) : text;
    if (startsAnew) current = anchorOf(NATIVE, target);
    namesLeft.unshift(...segmentsOf(NATIVE, target));
  }
  return { entries, end: current };
}
