// Names that a caller gives to new entries below a directory.
import { PathError, quote } from '../errors.js';
import type { FileType } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { addAncestors, isAtOrBelow } from '../io/relative.js';
import { NATIVE } from '../pure/flavour.js';
import { cleaned, isUnsafeName } from '../pure/navigation.js';
import { anchorLength, segmentsOf } from '../pure/parts.js';

/** Most names are plainly clean and relative on every system, and are spared the parsing. */
const NEEDS_A_LOOK = /(?:^|\/)\.{0,2}(?:\/|$)|\0/;

export function leavesDirectory(root: Place, name: string, how = ''): PathError {
  return new PathError('ERR_PATH_ESCAPES', root.path, `the name ${quote(name)} leads out of this directory${how}`);
}

/** The name as a clean relative path with `/`. By its text, it must be that of something below `root`. */
export function nameBelow(root: Place, name: string): string {
  if (!NATIVE.windows && !NEEDS_A_LOOK.test(name)) return name;
  if (anchorLength(NATIVE, name) > 0) throw leavesDirectory(root, name, '; it must be relative');
  const segments = segmentsOf(NATIVE, cleaned(NATIVE, name)).filter((segment) => segment !== '.');
  if (segments.some((segment) => isUnsafeName(NATIVE, segment))) throw leavesDirectory(root, name);
  if (segments.length === 0 || name.includes('\0')) {
    throw new PathError('ERR_INVALID_PATH', root.path, `${quote(name)} is no name for an entry in this directory`);
  }
  return segments.join('/');
}

export interface NewEntry {
  /** The result of {@link nameBelow}. */
  readonly path: string;
  readonly type: FileType;
}

/**
 * The directories that the entries are or need. It refuses two entries with one path, and an entry below one that is no
 * directory. `describe` gives the name by which the caller knows an entry.
 */
export function directoriesOf<Entry extends NewEntry>(
  root: Place,
  entries: readonly Entry[],
  describe: (entry: Entry) => string,
): Set<string> {
  function clash(first: Entry, second: Entry): PathError {
    if (first.type === 'symlink' && second.path !== first.path) {
      return leavesDirectory(root, second.path, `, or may, through the link ${quote(first.path)}`);
    }
    const reason = `${quote(describe(first))} and ${quote(describe(second))} both need the name ${quote(first.path)}`;
    return new PathError('ERR_NAME_COLLISION', root.path, reason);
  }

  const directories = new Set<string>();
  const others = new Map<string, Entry>();
  for (const entry of entries) {
    addAncestors(directories, entry.path);
    if (entry.type === 'directory') {
      directories.add(entry.path);
      continue;
    }
    const earlier = others.get(entry.path);
    if (earlier) throw clash(earlier, entry);
    others.set(entry.path, entry);
  }
  for (const directory of directories) {
    const obstacle = others.get(directory);
    const inner = obstacle && entries.find((entry) => entry !== obstacle && isAtOrBelow(entry.path, directory));
    if (inner) throw clash(obstacle, inner);
  }
  return directories;
}
