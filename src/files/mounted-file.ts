// A file that is a mount point, as containers are given their settings. No rename can replace it.
import { hasCode } from '../errors.js';
import { isDenied, isForbidden } from '../io/error-codes.js';
import { readMounts } from '../io/mounts.js';
import type { Place } from '../io/place.js';
import { attempt, type Task } from '../io/task.js';

/** How a read-only directory, a sticky one, or a file that is a mount point refuses a replacement. */
export function forbidsReplacing(error: unknown): boolean {
  return isDenied(error) || isForbidden(error) || hasCode(error, 'EBUSY', 'EROFS', 'EXDEV');
}

export function* isMountedFile({ fs, path }: Place): Task<boolean> {
  const stats = yield* fs.lstat(path);
  if (!stats.isFile()) return false;
  const real = yield* fs.realpath(path);
  const mounts = yield* readMounts(fs);
  return mounts.some(({ point }) => point === real);
}

/** Runs `replace`. If that is refused and `target` is a mount point, `writeInPlace` takes over. */
export function* replaceUnlessMounted<Result>(
  target: Place,
  replace: Task<Result>,
  writeInPlace: () => Task<Result>,
): Task<Result> {
  try {
    return yield* replace;
  } catch (error) {
    if (!forbidsReplacing(error)) throw error;
    const isMounted = yield* attempt(isMountedFile(target));
    if (!isMounted) throw error;
  }
  return yield* writeInPlace();
}
