// The options `rename` and `transform` of a copy. Both only change the listing, and so run before the first write.
import { optionNamed, PathError, phrase, quote } from '../errors.js';
import { bytesOf } from '../hash/encodings.js';
import { nameOf, type Place } from '../io/place.js';
import { parentIn, placeIn } from '../io/relative.js';
import { awaitIfAsync, isPromise, SLICE_LENGTH, type Task, yieldToEventLoop } from '../io/task.js';
import { DATA, optional, type Rule, show, TEXT } from '../options.js';
import { encodeName } from '../pure/names.js';
import { sourceOf, type TreeEntry } from './copy-tree.js';
import { directoriesOf, nameBelow } from './new-names.js';
import { refuseSlash } from './transfer.js';

/** A function of the user's. It gets an entry's relative path, and its place in the source. */
export type EntryCallback = (path: string, file: Place) => unknown;

export interface CopyChangeOptions {
  readonly rename?: EntryCallback | undefined;
  readonly transform?: EntryCallback | undefined;
}

const CONTENTS = optional({ ...DATA, expected: 'a string, bytes or undefined' });

function checkAnswer(name: keyof CopyChangeOptions, answer: unknown, { expected, accepts }: Rule, file: Place): void {
  if (accepts(answer)) return;
  const problem = isPromise(answer)
    ? 'may be async only under path.async'
    : `must return ${expected}, not ${show(answer)}`;
  throw new PathError('ERR_INVALID_OPTION', file.path, phrase`${optionNamed(name, 'option ')} ${problem}`);
}

/** Calls `visit` for each entry in turn, so that the user's function sees them in order. */
function* visitInTurn(entries: readonly TreeEntry[], visit: (entry: TreeEntry) => Task<void>): Task<void> {
  for (const [index, entry] of entries.entries()) {
    if (index % SLICE_LENGTH === SLICE_LENGTH - 1) yield* yieldToEventLoop();
    yield* visit(entry);
  }
}

/** The entries with the directories that they need, each directory before its contents. */
function withDirectories(entries: readonly TreeEntry[], listed: readonly TreeEntry[]): TreeEntry[] {
  const inSource = new Set(listed.filter(({ type }) => type === 'directory').map(({ path }) => path));
  const contents = new Map<string, TreeEntry[]>([['', []]]);
  function add(entry: TreeEntry): void {
    const path = parentIn(entry.path);
    if (!contents.has(path)) {
      // A directory with a new name gets the mode and times of the one that its first entry comes from.
      const source = inSource.has(path) ? path : parentIn(sourceOf(entry));
      addDirectory(path, source);
    }
    contents.get(path)?.push(entry);
  }
  function addDirectory(path: string, source: string): void {
    contents.set(path, []);
    add({ path, type: 'directory', source });
  }
  for (const entry of entries) {
    if (entry.type !== 'directory') add(entry);
    else if (!contents.has(entry.path)) addDirectory(entry.path, entry.path);
  }

  const ordered: TreeEntry[] = [];
  function append(entry: TreeEntry): void {
    ordered.push(entry);
    if (entry.type === 'directory') contents.get(entry.path)?.forEach(append);
  }
  append({ path: '', type: 'directory' });
  return ordered;
}

/** The listing under its new names. An empty directory keeps its name, and one whose entries all leave it is dropped. */
export function* renamed(
  listed: readonly TreeEntry[],
  { from, to }: Record<'from' | 'to', Place>,
  rename: EntryCallback,
  signal: AbortSignal | undefined,
): Task<TreeEntry[]> {
  const [root, ...inner] = listed;
  if (root?.type !== 'directory') {
    const reason = phrase`is no directory, so ${optionNamed('rename', 'option ')} does not apply; the copy is ${quote(to.path)}`;
    throw new PathError('ERR_INVALID_OPTION', from.path, reason);
  }
  const holders = new Set(inner.map(({ path }) => parentIn(path)));
  const entries: TreeEntry[] = [];
  yield* visitInTurn(inner, function* (entry) {
    const { path, type } = entry;
    if (type === 'directory') {
      if (!holders.has(path)) entries.push(entry);
      return;
    }
    signal?.throwIfAborted();
    const file = placeIn(from, path);
    const answer = yield* awaitIfAsync(rename(path, file));
    checkAnswer('rename', answer, TEXT, file);
    const given = String(answer);
    const name = given === path ? path : nameBelow(to, given);
    if (name !== given) refuseSlash(placeIn(to, given), 'return the whole path of the copy');
    entries.push({ path: name, type, source: path });
  });
  directoriesOf(to, entries, sourceOf);
  return withDirectories(entries, inner);
}

/** The new contents of the files that get any. A file that is copied by itself has its name as its path. */
export function* transformed(
  entries: readonly TreeEntry[],
  from: Place,
  transform: EntryCallback,
  signal: AbortSignal | undefined,
): Task<Map<TreeEntry, Uint8Array>> {
  const contents = new Map<TreeEntry, Uint8Array>();
  const files = entries.filter(({ type }) => type === 'file');
  yield* visitInTurn(files, function* (entry) {
    signal?.throwIfAborted();
    const path = sourceOf(entry);
    const file = placeIn(from, path);
    const answer = yield* awaitIfAsync(transform(path === '' ? nameOf(file) : path, file));
    checkAnswer('transform', answer, CONTENTS, file);
    if (answer === undefined) return;
    // The bytes are copied, since the function may use its buffer again for the next file.
    const bytes =
      typeof answer === 'string' ? encodeName(answer) : Buffer.from(bytesOf(answer as Uint8Array, file.path));
    contents.set(entry, bytes);
  });
  return contents;
}
