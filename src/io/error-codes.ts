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

/** A refusal of Node's permission model. Besides paths, it forbids flushing and setting attributes by descriptor. */
export function isForbidden(error: unknown): boolean {
  return hasCode(error, 'ERR_ACCESS_DENIED');
}
