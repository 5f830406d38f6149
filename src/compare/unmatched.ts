// The names of a checksum list for which a scan found no file. Some are directories, and some links that it may not follow.
import { byPath, type Digested, type Entry, newEntry } from '../digest/snapshot.js';
import { option, PathError, phrase, quote } from '../errors.js';
import { above, type Place } from '../io/place.js';
import { coverOf, placeIn } from '../io/relative.js';
import { realPlace, resolved } from '../io/resolve.js';
import { isSameFile, lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import type { Row } from '../manifest/forms/form.js';
import { NATIVE } from '../pure/flavour.js';
import { segmentsBelow } from '../pure/navigation.js';
import { dirnameOf } from '../pure/parts.js';
import { merge, type Pair } from './compare.js';

export interface UnmatchedOptions {
  /** Whether the caller allows links that lead out of the tree. */
  readonly followsAllLinks: boolean;
  /** Digests a directory that the list names, as the list was made. */
  digestDirectory(place: Place): Task<Digested>;
}

export interface Resolution {
  /** The list and the scan as they are to be compared. */
  readonly pair: Pair;
  /** Why each listed link that leads out of the tree was not followed. */
  readonly unfollowed: ReadonlyMap<string, Error>;
}

function* entriesWithoutFile(list: Digested, scanned: Digested): Task<Entry[]> {
  const unmatched: Entry[] = [];
  yield* merge(list.entries, scanned.entries, {
    onlyBefore: (entry) => unmatched.push(entry),
    onlyAfter: () => undefined,
    both(entry, found) {
      if (found.kind === 'symlink') unmatched.push(entry);
    },
  });
  return unmatched;
}

/** The directory's digest, unless it is that of nothing, which an empty file's line has too. */
function* directoryAsEntry(root: Place, path: string, options: UnmatchedOptions): Task<Entry | undefined> {
  const place = path === '.' ? root : placeIn(root, path);
  const stats = yield* place.fs.stat(place.path);
  if (!stats.isDirectory()) return undefined;
  const { hex, entries } = yield* options.digestDirectory(place);
  return entries.length > 0 || path === '.' ? newEntry(path, 'file', hex) : undefined;
}

function unfollowedError(link: Place, target: string): PathError {
  const reason = phrase`was not followed, since a link there leads out of the tree, to ${quote(target)}; if you trust the list, pass ${option('symlinks', 'follow')}`;
  return new PathError('ERR_PATH_ESCAPES', link.path, reason);
}

/** The scan with one entry for each of `directories`, in the place of the unlisted entries in it. */
function withDirectories(scanned: Digested, directories: ReadonlyMap<string, Entry>, list: Digested): Digested {
  const listed = new Set(list.entries.map(({ path }) => path));
  const stays = ({ path, kind }: Entry): boolean => {
    const isCovered = directories.has('.') || coverOf(directories, path) !== undefined;
    return !isCovered || (listed.has(path) && kind !== 'symlink');
  };
  return { ...scanned, entries: [...scanned.entries.filter(stays), ...directories.values()].sort(byPath) };
}

/** `list` is whole, and `pair` has only what the selection lets in. */
export function* resolveUnmatched(
  root: Place,
  list: Digested,
  pair: Pair,
  options: UnmatchedOptions,
): Task<Resolution> {
  const unfollowed = new Map<string, Error>();
  const unmatched = yield* entriesWithoutFile(list, pair.found);
  if (unmatched.length === 0) return { pair, unfollowed };

  const top = yield* realPlace(root);
  const selected = new Set(pair.expected.entries);
  const directories = new Map<string, Entry>();
  for (const entry of unmatched) {
    const place = placeIn(root, entry.path);
    const real = yield* attempt(root.fs.realpath(place.path));
    if (real === undefined) continue;
    if (!segmentsBelow(NATIVE, top.path, real)) {
      if (selected.has(entry) && !options.followsAllLinks) unfollowed.set(entry.path, unfollowedError(place, real));
      continue;
    }
    const directory = yield* directoryAsEntry(root, entry.path, options);
    if (!directory) continue;
    directories.set(entry.path, directory);
    selected.add(entry);
  }
  const expected = { ...pair.expected, entries: list.entries.filter((entry) => selected.has(entry)) };
  return { pair: { expected, found: withDirectories(pair.found, directories, list) }, unfollowed };
}

/**
 * `pathsum digest site` names the directory as seen from where it ran. If the one name of a list is not in the tree, but
 * leads to it from the working directory, the list or the tree's parent, the line is for the tree itself.
 */
export function* withOwnLine(rows: readonly Row[], root: Place, list: Place): Task<readonly Row[]> {
  const [row] = rows;
  if (!row || rows.length > 1 || row.name.includes('\0')) return rows;
  const seenFrom = (base: string): Place => ({ fs: root.fs, path: resolved(row.name, base) });
  const top = resolved(root.path);
  const inTree = seenFrom(root.path);
  if (segmentsBelow(NATIVE, top, inTree.path) && (yield* attempt(lstatIfAny(inTree)))) return rows;
  for (const base of ['.', above(list).path, dirnameOf(NATIVE, top)]) {
    if (yield* attempt(isSameFile(seenFrom(base), root))) return [{ ...row, name: '.', literal: undefined }];
  }
  return rows;
}
