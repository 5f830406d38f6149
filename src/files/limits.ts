// What a disk such as a FAT or exFAT stick cannot hold. Its errors say only "not permitted" or "no such file".
import { hasCode, isError, option, optionNamed, PathError, type Phrase, phrase } from '../errors.js';
import type { FileType } from '../io/directory.js';
import { isUnsupported, lacksHardLinks } from '../io/error-codes.js';
import { nameOf, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';

/** The error in plain words if it comes of such a limit, else as it is. */
export function explainLimits(error: unknown, target: Place, type: FileType): unknown {
  if (!isError(error) || !('syscall' in error)) return error;
  const isAbout = (field: string): boolean => Reflect.get(error, field) === target.path;
  let reason: Phrase | undefined;
  if (
    /["*:<>?\\|\p{Cc}]/u.test(nameOf(target)) &&
    hasCode(error, 'EINVAL', 'EILSEQ', 'ENOENT') &&
    ['path', 'dest'].some(isAbout)
  ) {
    reason = phrase`this disk cannot hold a name with one of " * : < > ? \\ | or a control character; rename it, or leave it out with ${option('exclude')}`;
  } else if (type === 'symlink' && error.syscall === 'symlink' && isUnsupported(error)) {
    reason = phrase`this disk cannot hold symbolic links; pass ${option('symlinks', 'follow')} to copy what they lead to, or ${option('symlinks', 'skip')}`;
  } else if (error.syscall === 'link' && (lacksHardLinks(error) || hasCode(error, 'EXDEV'))) {
    reason = phrase`this disk cannot hold this hard link; leave out ${optionNamed('hardLinks')}`;
  }
  return reason ? new PathError('ERR_UNSUPPORTED', target.path, reason, { cause: error }) : error;
}

export function* explainingLimits<Result>(target: Place, type: FileType, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    throw explainLimits(error, target, type);
  }
}
