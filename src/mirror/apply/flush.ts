// Making changes outlast a power cut.
import { hasCode } from '../../errors.js';
import { isUnsupported } from '../../io/error-codes.js';
import type { Place } from '../../io/place.js';
import { attempt, type Task } from '../../io/task.js';

/** Windows cannot open a directory for this, and nobody can open one that they may not read, or that is gone. */
function cannotBeOpened(error: unknown): boolean {
  return isUnsupported(error) || hasCode(error, 'EACCES', 'ENOENT', 'ENOTDIR');
}

export function* flush({ fs, path }: Place, flags = 'r'): Task<void> {
  const file = yield* attempt(fs.open(path, flags), cannotBeOpened);
  if (!file) return;
  try {
    yield* attempt(file.flush(), isUnsupported);
  } finally {
    yield* file.close();
  }
}
