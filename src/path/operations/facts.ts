import type { Stats } from 'node:fs';
import { orIfMissing } from '../../content/if-missing.js';
import { typeOf } from '../../io/directory.js';
import { mapTask, type Task } from '../../io/task.js';
import type { Path } from '../path.js';
import { at, type Tasks } from './operation.js';

function* factOf<Name extends keyof Stats>(path: Path, name: Name): Task<Stats[Name]> {
  const stats = yield* at(path).fs.stat(path.path);
  return stats[name];
}

/** What the file system knows. Each call asks anew, and throws if the path is missing. */
export const facts = {
  stat: (path, options?: object) => orIfMissing(at(path), at(path).fs.stat(path.path), options),
  lstat: (path, options?: object) => orIfMissing(at(path), at(path).fs.lstat(path.path), options),
  type: (path) => mapTask(at(path).fs.lstat(path.path), typeOf),
  mode: (path) => mapTask(factOf(path, 'mode'), (mode) => mode & 0o7777),
  size: (path) => factOf(path, 'size'),
  atime: (path) => factOf(path, 'atime'),
  mtime: (path) => factOf(path, 'mtime'),
  ctime: (path) => factOf(path, 'ctime'),
  birthtime: (path) => factOf(path, 'birthtime'),
} satisfies Partial<Tasks>;
