// Reading a directory, with true names and types whatever the file system reports.
import type { Dirent, Stats } from 'node:fs';
import { hasCode } from '../errors.js';
import { compareBytes, decodeName } from '../pure/names.js';
import { isDenied, isForbidden, isGone, isMissing } from './error-codes.js';
import { type Flow, Item } from './flow.js';
import { below, type Place } from './place.js';
import { all, attempt, perform, type Task } from './task.js';

/**
 * What a directory entry is.
 *
 * @category Results
 */
export type FileType = 'file' | 'directory' | 'symlink' | 'fifo' | 'socket' | 'blockDevice' | 'charDevice' | 'unknown';

export interface DirectoryEntry {
  readonly name: string;
  type: FileType;
}

export function typeOf(entry: Stats | Dirent<string | Buffer>): FileType {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'directory';
  if (entry.isSymbolicLink()) return 'symlink';
  if (entry.isFIFO()) return 'fifo';
  if (entry.isSocket()) return 'socket';
  if (entry.isBlockDevice()) return 'blockDevice';
  return entry.isCharacterDevice() ? 'charDevice' : 'unknown';
}

function textOf(name: string | Uint8Array): string {
  return typeof name === 'string' ? name : decodeName(Buffer.from(name));
}

/** Some file systems give bare names although they are asked for types, and so does Bun's `opendir`. */
type Listed = Dirent<string | Buffer> | string | Buffer;

function entryOf(found: Listed): DirectoryEntry {
  const bare = typeof found === 'string' || ArrayBuffer.isView(found);
  return bare ? { name: textOf(found), type: 'unknown' } : { name: textOf(found.name), type: typeOf(found) };
}

// As a literal it would make the engine hold the whole bundle in two bytes for each character.
const REPLACEMENT = String.fromCharCode(0xfffd);

const isGarbled = ({ name }: DirectoryEntry): boolean => name.includes(REPLACEMENT);

/** Windows lists every reparse point as a link, also OneDrive's placeholders and deduplicated files. `lstat` knows. */
function hasDoubtfulType({ type }: DirectoryEntry): boolean {
  return type === 'unknown' || type === 'symlink';
}

function isOutOfReach(error: unknown): boolean {
  return isMissing(error) || isDenied(error) || isForbidden(error) || hasCode(error, 'ENAMETOOLONG');
}

function* lookUpType(directory: Place, entry: DirectoryEntry): Task<void> {
  const lookUp = directory.fs.lstat(below(directory, entry.name).path);
  // A link that cannot be looked at stays one, and whoever reads it gets the error.
  const stats = yield* entry.type === 'symlink' ? attempt(lookUp, isOutOfReach) : lookUp;
  if (stats) entry.type = typeOf(stats);
}

/** The entries, unless one needs a closer look. The engine optimizes this loop far more cheaply than a generator. */
function plainEntries(listed: readonly Listed[]): DirectoryEntry[] | undefined {
  const entries: DirectoryEntry[] = [];
  for (const found of listed) {
    const entry = entryOf(found);
    if (hasDoubtfulType(entry) || isGarbled(entry)) return undefined;
    entries.push(entry);
  }
  return entries;
}

function* readCarefully(directory: Place, listed: readonly Listed[] | undefined): Task<DirectoryEntry[]> {
  const { fs, path } = directory;
  let entries = listed?.map(entryOf);
  if (!entries || (!fs.volume && entries.some(isGarbled))) {
    const listedAsBytes = yield* fs.readdir(path, 'buffer');
    entries = listedAsBytes.map(entryOf);
  }
  yield* all(entries.filter(hasDoubtfulType), (entry) => lookUpType(directory, entry));
  return entries;
}

/** The entries in the order the system gives them. Names are read as text first, which is several times faster. */
export function* readDirectory(directory: Place): Task<DirectoryEntry[]> {
  // Where entries have no type Node calls lstat itself, and that fails with ENOENT on a garbled name.
  const listed = yield* attempt(directory.fs.readdir(directory.path, 'utf8'), isGone);
  const plain = listed && plainEntries(listed);
  return plain ?? (yield* readCarefully(directory, listed));
}

export function* readSortedDirectory(directory: Place): Task<DirectoryEntry[]> {
  return (yield* readDirectory(directory)).sort((left, right) => compareBytes(left.name, right.name));
}

/** The names, a few at a time, in constant memory. */
export function* streamDirectory({ fs, path }: Place): Flow<string> {
  const handle = yield* fs.opendir(path);
  try {
    for (;;) {
      const entry = yield* perform({ sync: () => handle.readSync(), async: () => handle.read() });
      if (!entry) return;
      yield new Item(entryOf(entry).name);
    }
  } finally {
    yield* perform({ sync: () => handle.closeSync(), async: () => handle.close() });
  }
}
