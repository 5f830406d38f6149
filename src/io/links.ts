// Making a symbolic link like another. On Windows a link has a kind, which must suit what it leads to.
import { NATIVE } from '../pure/flavour.js';
import { isAbsolute } from '../pure/parts.js';
import { isDenied } from './error-codes.js';
import type { Place } from './place.js';
import { attempt, succeeds, type Task } from './task.js';

/** A junction holds an absolute path on a local drive. */
function suitsJunction(text: string): boolean {
  return isAbsolute(NATIVE, text) && !/^[\\/]{2}/.test(text);
}

/**
 * Makes `copy` a link with the text of `original`. Node cannot tell the kind of a link, so that is taken from what the
 * original leads to: the copy's own target may not be there yet.
 */
export function* symlinkLike(original: Place, text: string, copy: Place): Task<void> {
  const { fs, path } = copy;
  if (!fs.isWindows) return yield* fs.symlink(text, path);
  const target = yield* attempt(original.fs.stat(original.path));
  if (target && !target.isDirectory()) return yield* fs.symlink(text, path, 'file');
  if (!suitsJunction(text)) return yield* fs.symlink(text, path, target && 'dir');
  // A junction is the one kind that needs no privilege. Only NTFS and ReFS have them.
  if (target) {
    const isMade = yield* succeeds(fs.symlink(text, path, 'junction'));
    if (!isMade) yield* fs.symlink(text, path, 'dir');
  } else {
    const isMade = yield* succeeds(fs.symlink(text, path), isDenied);
    if (!isMade) yield* fs.symlink(text, path, 'junction');
  }
}
