// A tree as the object that `writeTree` takes.
import { buffer } from '../builtins.js';
import { byPath } from '../digest/snapshot.js';
import { asError, option, PathError, phrase } from '../errors.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { parentIn, placeIn } from '../io/relative.js';
import { requireDirectory } from '../io/status.js';
import { all, type Task } from '../io/task.js';
import { listSelected } from '../select/list.js';
import type { Scope } from '../select/options.js';
import type { WalkEntry } from '../select/walk-entry.js';
import type { FileTree } from './write-tree.js';

type Value = FileTree<Buffer>[string];

function* valueAt(place: Place, { type }: WalkEntry): Task<Value> {
  if (type === 'directory') return null;
  if (type === 'symlink') return { link: yield* place.fs.readlink(place.path) };
  if (type !== 'file') {
    const reason = phrase`is a ${type}, which has no contents to read; leave it out with ${option('exclude')}`;
    throw new PathError('ERR_NOT_A_FILE', place.path, reason);
  }
  const bytes = yield* readAll(place);
  const isText = bytes.length <= buffer.constants.MAX_STRING_LENGTH && buffer.isUtf8(bytes);
  return isText ? bytes.toString() : bytes;
}

export function* readTree(root: Place, scope: Scope): Task<FileTree<Buffer>> {
  yield* requireDirectory(root);
  const entries = yield* listSelected(root, scope);
  const holders = new Set(entries.map(({ path }) => parentIn(path)));
  const leaves = entries.filter(({ path }) => !holders.has(path)).sort(byPath);
  function* read(entry: WalkEntry): Task<[string, Value][]> {
    scope.signal?.throwIfAborted();
    try {
      return [[entry.path, yield* valueAt(placeIn(root, entry.spelling), entry)]];
    } catch (error) {
      if (!scope.onError) throw error;
      scope.onError(asError(error));
      return [];
    }
  }
  const members = yield* all(leaves, read);
  // Unlike an assignment, this makes `__proto__` a key like any other.
  return Object.fromEntries(members.flat());
}
