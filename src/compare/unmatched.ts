// The names of a checksum list for which a scan found no file. Some are directories, and some links that it may not follow.
import { digestDirectory } from '../digest/digest.js';
import type { DigestRequest } from '../digest/options.js';
import { recipeOf } from '../digest/recipe.js';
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
import { merge } from './compare.js';

/** The directory's digest, unless it is that of nothing, which an empty file's line has too. */
function* digestAsEntry(
  root: Place,
  { path }: Entry,
  request: DigestRequest,
  list: Digested,
  hidden: readonly Place[],
): Task<Entry | undefined> {
  const place = path === '.' ? root : placeIn(root, path);
  const { hex, entries } = yield* digestDirectory(
    place,
    recipeOf(request, place.path, list.recipe),
    { ...request.controls, onError: undefined },
    { hidden },
  );
  return entries.length > 0 || path === '.' ? newEntry(path, 'file', hex) : undefined;
}

/** The list and the scan as they are to be compared, and why each link that leads out was not followed. */
export function* settleUnmatched(
  root: Place,
  list: Digested,
  compared: [Digested, Digested],
  request: DigestRequest,
  hidden: readonly Place[],
): Task<{ settled: [Digested, Digested]; unfollowed: Map<string, Error> }> {
  const [selected, scanned] = compared;
  const unmatched: Entry[] = [];
  const both = (entry: Entry, found: Entry): unknown => found.kind === 'symlink' && unmatched.push(entry);
  yield* merge(list.entries, scanned.entries, {
    onlyBefore: (entry) => unmatched.push(entry),
    onlyAfter: () => undefined,
    both,
  });
  const unfollowed = new Map<string, Error>();
  if (unmatched.length === 0) return { settled: compared, unfollowed };
  const top = yield* realPlace(root);
  const counts = new Set(selected.entries);
  const trees = new Map<string, Entry>();
  for (const entry of unmatched) {
    const place = placeIn(root, entry.path);
    const real = yield* attempt(root.fs.realpath(place.path));
    if (real === undefined) continue;
    if (segmentsBelow(NATIVE, top.path, real)) {
      const tree = (yield* root.fs.stat(real)).isDirectory()
        ? yield* digestAsEntry(root, entry, request, list, hidden)
        : undefined;
      if (tree) trees.set(entry.path, tree);
      if (tree) counts.add(entry);
    } else if (counts.has(entry) && request.chosen.symlinks !== 'follow') {
      const reason = phrase`was not followed, since a link there leads out of the tree, to ${quote(real)}; if you trust the list, pass ${option('symlinks', 'follow')}`;
      unfollowed.set(entry.path, new PathError('ERR_PATH_ESCAPES', place.path, reason));
    }
  }
  const isSettled = ({ path }: Entry): boolean => trees.has('.') || coverOf(trees, path) !== undefined;
  const listed = new Set(list.entries.map(({ path }) => path));
  const entries = scanned.entries.filter(
    (entry) => !isSettled(entry) || (listed.has(entry.path) && entry.kind !== 'symlink'),
  );
  const settled: [Digested, Digested] = [
    { ...selected, entries: list.entries.filter((entry) => counts.has(entry)) },
    { ...scanned, entries: [...entries, ...trees.values()].sort(byPath) },
  ];
  return { settled, unfollowed };
}

/**
 * `pathsum digest site` names the directory as seen from where it ran. If the one name of a list is not in the tree, but leads to it
 * from the working directory, the list or the tree's parent, the line is for the tree itself.
 */
export function* withOwnLine(rows: readonly Row[], root: Place, list: Place): Task<Row[]> {
  const [row] = rows;
  if (!row || rows.length > 1) return [...rows];
  const from = (base: string): Place => ({ fs: root.fs, path: resolved(row.name, base) });
  const [inner, top] = [from(root.path), resolved(root.path)];
  if (row.name.includes('\0') || (segmentsBelow(NATIVE, top, inner.path) && (yield* attempt(lstatIfAny(inner))))) {
    return [row];
  }
  for (const place of [from('.'), from(above(list).path), from(dirnameOf(NATIVE, top))]) {
    if (yield* attempt(isSameFile(place, root))) return [{ ...row, name: '.' }];
  }
  return [row];
}
