// What a disk such as a FAT or exFAT stick cannot hold. Its errors say only "not permitted" or "no such file".
import { hasCode, isError, option, optionNamed, PathError, type Phrase, phrase } from '../errors.js';
import type { FileType } from '../io/directory.js';
import { isUnsupported, lacksHardLinks } from '../io/error-codes.js';
import { nameOf, type Place } from '../io/place.js';
import type { Task } from '../io/task.js';

interface Limit {
  readonly problem: string;
  /** The options of a copy or mirror that get round it. */
  readonly advice: Phrase;
}

/** The limit that an error comes of, if any. */
export function limitBehind(error: unknown, target: Place, type: FileType): Limit | undefined {
  if (!isError(error) || !('syscall' in error)) return undefined;
  const isAbout = (field: string): boolean => Reflect.get(error, field) === target.path;
  if (
    /["*:<>?\\|\p{Cc}]/u.test(nameOf(target)) &&
    hasCode(error, 'EINVAL', 'EILSEQ', 'ENOENT') &&
    ['path', 'dest'].some(isAbout)
  ) {
    return {
      problem: 'this disk cannot hold a name with one of " * : < > ? \\ | or a control character',
      advice: phrase`rename it, or leave it out with ${option('exclude')}`,
    };
  }
  if (type === 'symlink' && error.syscall === 'symlink' && isUnsupported(error)) {
    return {
      problem: 'this disk cannot hold symbolic links',
      advice: phrase`pass ${option('symlinks', 'follow')} to copy what they lead to, or ${option('symlinks', 'skip')}`,
    };
  }
  if (error.syscall === 'link' && (lacksHardLinks(error) || hasCode(error, 'EXDEV'))) {
    return { problem: 'this disk cannot hold this hard link', advice: phrase`leave out ${optionNamed('hardLinks')}` };
  }
  return undefined;
}

/** The error in plain words if it comes of such a limit, else as it is. */
export function explainLimits(error: unknown, target: Place, type: FileType): unknown {
  const limit = limitBehind(error, target, type);
  if (!limit) return error;
  return new PathError('ERR_UNSUPPORTED', target.path, phrase`${limit.problem}; ${limit.advice}`, { cause: error });
}

export function* explainingLimits<Result>(target: Place, type: FileType, task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    throw explainLimits(error, target, type);
  }
}
