import { PathError } from '../errors.js';
import { above, nameOf, type Place } from '../io/place.js';
import { realPlace } from '../io/resolve.js';
import type { Task } from '../io/task.js';
import { isDots, numberedName } from '../pure/parts.js';
import { copyToFreeName } from './copy.js';
import { entryAt } from './remove.js';

export function* backUp(source: Place, numbered: boolean): Task<string> {
  const entry = isDots(nameOf(source)) ? yield* realPlace(source) : yield* entryAt(source);
  const name = nameOf(entry);
  const prefix = entry.path.slice(0, -name.length);
  if (above(entry).path === entry.path) {
    throw new PathError('ERR_PROTECTED_PATH', source.path, 'has no place beside it');
  }
  const real = yield* realPlace(entry);
  const stats = yield* real.fs.stat(real.path);
  const nameFor = (number: number): string => numberedName(name, number, stats.isDirectory());
  const candidate = (number: number): Place => ({
    fs: entry.fs,
    path: prefix + (numbered ? nameFor(number + 1) : `${nameFor(number)}.bak`),
  });
  const backup = yield* copyToFreeName(real, candidate);
  return backup.path;
}
