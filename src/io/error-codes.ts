// What the system's errors mean to us.
import { hasCode, isError } from '../errors.js';

export function isGone(error: unknown): boolean {
  return hasCode(error, 'ENOENT');
}

export function isDenied(error: unknown): boolean {
  return hasCode(error, 'EACCES', 'EPERM');
}

export function isMissing(error: unknown): boolean {
  return hasCode(error, 'ENOENT', 'ENOTDIR');
}

/** Also true of a link that leads only back to itself. */
export function leadsNowhere(error: unknown): boolean {
  return isMissing(error) || hasCode(error, 'ELOOP');
}

/** Whether a file was opened and is a link or a directory, or a link was read and is none. */
export function isOtherKind(error: unknown): boolean {
  const syscall = isError(error) && 'syscall' in error ? error.syscall : undefined;
  if (syscall === 'readlink') return hasCode(error, 'EINVAL');
  return (syscall === 'open' || syscall === 'read') && hasCode(error, 'ELOOP', 'EISDIR');
}

/** How file systems such as FAT, and systems such as Windows, say that they lack an operation. */
export function isUnsupported(error: unknown): boolean {
  return hasCode(error, 'EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL', 'EISDIR', 'ERR_UNSUPPORTED');
}

/** How a disk says that it makes no hard link here. Android says EACCES, and some drivers on Windows UNKNOWN. */
export function lacksHardLinks(error: unknown): boolean {
  return isUnsupported(error) || hasCode(error, 'EMLINK', 'EACCES', 'UNKNOWN');
}

/** How a disk says that it gives a file no other owner. Some shares say EACCES. */
export function refusesOwner(error: unknown): boolean {
  return isUnsupported(error) || hasCode(error, 'EACCES');
}

/** How the system's `realpath` fails on a drive that Windows' mount manager does not know, such as a RAM disk. */
export function lacksRealpath(error: unknown): boolean {
  return hasCode(error, 'EISDIR', 'UNKNOWN', 'ENOSYS', 'ENOTSUP');
}

const DESCRIPTIONS = {
  EBUSY: 'resource busy or locked',
  EINVAL: 'invalid argument',
  EISDIR: 'is a directory',
  ELOOP: 'too many symbolic links encountered',
  ENOTDIR: 'not a directory',
};

/** An error in the form of the system's own, for a fault that we have seen in its stead. */
export function systemError(code: keyof typeof DESCRIPTIONS, syscall: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${DESCRIPTIONS[code]}, ${syscall} '${path}'`), { code, syscall, path });
}

/** A refusal of Node's permission model. Besides paths, it forbids flushing and setting attributes by descriptor. */
export function isForbidden(error: unknown): boolean {
  return hasCode(error, 'ERR_ACCESS_DENIED');
}
