// Making a tree from an object. Every refusal comes before the first change.
import { fs as nodeFs } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { limitBehind } from '../files/limits.js';
import { refuseCollisions } from '../files/name-collisions.js';
import { directoriesOf, leavesDirectory, nameBelow } from '../files/new-names.js';
import { alreadyExists } from '../files/rename.js';
import { makeSymlink, refuseLoop } from '../files/symlink.js';
import { refuseReplacing, refuseSlash } from '../files/transfer.js';
import { createFile, writeBytes } from '../files/write.js';
import { inWritingOrder } from '../files/writing-order.js';
import { bytesOf } from '../hash/encodings.js';
import type { Place } from '../io/place.js';
import { childIn, nameIn, parentIn, placeIn } from '../io/relative.js';
import { nesting, realPlace } from '../io/resolve.js';
import { lstatIfAny, requireDirectory, statIfAny } from '../io/status.js';
import { all, type Task } from '../io/task.js';
import { DATA, isPlainObject, PATTERNS, show } from '../options.js';
import { encodeName } from '../pure/names.js';

/**
 * A tree as an object. Each key is a relative path, and its value is a file's text or bytes, a link, or `null` for a
 * directory.
 *
 * @category Options
 */
export type FileTree<Bytes = Uint8Array> = Record<string, string | Bytes | Record<'link', string> | null>;

type Content =
  | { readonly type: 'file'; readonly bytes: Uint8Array }
  | { readonly type: 'symlink'; readonly target: string }
  | { readonly type: 'directory' };

type Item = Content & { readonly key: string; readonly path: string };

function contentOf(value: unknown, key: string, root: Place): Content {
  if (value === null) return { type: 'directory' };
  if (typeof value === 'string') return { type: 'file', bytes: encodeName(value) };
  if (DATA.accepts(value)) return { type: 'file', bytes: bytesOf(value as Uint8Array, root.path) };
  const target: unknown = isPlainObject(value) && Object.keys(value).length === 1 && Reflect.get(value, 'link');
  if (typeof target === 'string' && PATTERNS.accepts(target)) return { type: 'symlink', target };
  const expected = "a string, bytes, { link: 'target' } or null";
  const isNested = isPlainObject(value) && !('link' in value);
  const advice = isNested ? `; for a file in a directory, write a key such as ${quote(`${key}/name`)}` : '';
  const reason = `the value of ${quote(key)} must be ${expected}, not ${show(value)}${advice}`;
  throw new PathError('ERR_INVALID_ARGUMENT', root.path, reason);
}

function itemOf(root: Place, key: string, value: unknown): Item {
  const path = nameBelow(root, key);
  const content = contentOf(value, key, root);
  if (content.type !== 'directory') refuseSlash(placeIn(root, key), 'for a directory, give null');
  return { ...content, key, path };
}

/** The items with the links of the disk taken out of their paths, so that no later write goes through one. */
function* withRealPaths(root: Place, items: readonly Item[]): Task<Item[]> {
  const realDirectories = new Map([['', '']]);
  const resolved: Item[] = [];
  for (const item of items) {
    const directory = item.type === 'directory' ? item.path : parentIn(item.path);
    let real = realDirectories.get(directory);
    if (real === undefined) {
      const place = yield* realPlace(placeIn(root, directory));
      const names = yield* nesting(root, place);
      real = names?.join('/');
    }
    if (real === undefined) throw leavesDirectory(root, item.key, ' through a link');
    realDirectories.set(directory, real);
    resolved.push({ ...item, path: item.type === 'directory' ? real : childIn(real, nameIn(item.path)) });
  }
  return resolved;
}

/** Refuses what is in an item's way, and says whether that is a regular file, whose mode then stays. */
function* checkPlace(place: Place, item: Item, overwrite: boolean): Task<boolean> {
  const old = yield* lstatIfAny(place);
  if (!old) return false;
  yield* refuseReplacing(place, old, item.type);
  if (item.type === 'directory') return false;
  if (!overwrite) throw alreadyExists(place);
  if (item.type === 'symlink') yield* refuseLoop(place, item.target);
  else if (old.isFile()) yield* place.fs.access(place.path, nodeFs.constants.W_OK);
  return old.isFile();
}

function* writeItems(directory: Place, given: readonly Item[], overwrite: boolean): Task<void> {
  const keyOf = ({ key }: Item): string => key;
  directoriesOf(directory, given, keyOf);
  const root = yield* realPlace(directory);
  const exists = (yield* statIfAny(root)) !== undefined;
  if (exists) yield* requireDirectory(directory);
  const items = exists ? yield* withRealPaths(root, given) : given;
  const directories = [...directoriesOf(directory, items, keyOf)].filter((path) => path !== '').sort();
  const others = items.filter(({ type }) => type !== 'directory');
  const oldFiles = new Set<Item>();
  const directoryItems = directories.map((path): Item => ({ type: 'directory', key: path, path }));
  for (const item of exists ? [...directoryItems, ...others] : []) {
    const isOldFile = yield* checkPlace(placeIn(root, item.path), item, overwrite);
    if (isOldFile) oldFiles.add(item);
  }
  yield* refuseCollisions(root, [...directories, ...others.map(({ path }) => path)]);

  function* write(item: Item): Task<void> {
    const place = placeIn(root, item.path);
    if (item.type === 'directory') yield* place.fs.mkpath(place.path);
    else if (item.type === 'symlink') yield* makeSymlink(place, { fs: root.fs, path: item.target }, { overwrite });
    else if (oldFiles.has(item)) yield* writeBytes(place, item.bytes, { atomic: 'ifPossible' });
    else yield* createFile(place, (file) => file.write(item.bytes), overwrite);
  }
  function* writeExplaining(item: Item): Task<void> {
    try {
      yield* write(item);
    } catch (error) {
      const place = placeIn(root, item.path);
      const limit = limitBehind(error, place, item.type);
      // The advice is left out, since it names options that this call lacks.
      throw limit ? new PathError('ERR_UNSUPPORTED', place.path, limit.problem, { cause: error }) : error;
    }
  }

  if (!exists) yield* root.fs.mkpath(root.path);
  for (const item of directoryItems) yield* writeExplaining(item);
  // Links come last, since on Windows their kind is that of their target.
  for (const type of ['file', 'symlink']) {
    const ofType = others.filter((item) => item.type === type);
    yield* all(ofType, writeExplaining);
  }
}

export function writeTree(directory: Place, files: object, overwrite: boolean): Task<void> {
  const items = Object.entries(files).map(([key, value]) => itemOf(directory, key, value));
  return inWritingOrder(directory, writeItems(directory, items, overwrite));
}
