// Reading a directory, with true names and types whatever the file system reports.
import type { Dirent, Stats } from 'node:fs';
import { hasCode } from '../errors.js';
import { compareBytes, decodeName } from '../pure/names.js';
import { type Flow, Item } from './flow.js';
import { below, type Place } from './place.js';
import { attempt, perform, type Task } from './task.js';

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

const isGone = (error: unknown): boolean => hasCode(error, 'ENOENT');

function entryOf(found: Dirent<string | Buffer> | string | Buffer): DirectoryEntry {
  const bare = typeof found === 'string' || ArrayBuffer.isView(found);
  return bare ? { name: textOf(found), type: 'unknown' } : { name: textOf(found.name), type: typeOf(found) };
}

const isGarbled = ({ name }: DirectoryEntry): boolean => name.includes('\ufffd');
const isUntyped = ({ type }: DirectoryEntry): boolean => type === 'unknown';

/** The entries in the order the system gives them. Names are read as text first, which is several times faster. */
export function* readDirectory(directory: Place): Task<DirectoryEntry[]> {
  const { fs, path } = directory;
  // Where entries have no type Node calls lstat itself, and that fails with ENOENT on a garbled name.
  let entries = (yield* attempt(fs.readdir(path, 'utf8'), isGone))?.map(entryOf);
  if (!entries || (!fs.volume && entries.some(isGarbled))) entries = (yield* fs.readdir(path, 'buffer')).map(entryOf);
  for (const entry of entries.filter(isUntyped)) {
    entry.type = typeOf(yield* fs.lstat(below(directory, entry.name).path));
  }
  return entries;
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
      yield new Item(textOf(entry.name));
    }
  } finally {
    yield* perform({ sync: () => handle.closeSync(), async: () => handle.close() });
  }
}
