// What the system's errors mean to us.
import { hasCode } from '../errors.js';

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

/** How file systems such as FAT, and systems such as Windows, say that they lack an operation. */
export function isUnsupported(error: unknown): boolean {
  return hasCode(error, 'EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL', 'EISDIR', 'ERR_UNSUPPORTED');
}

/** A refusal of Node's permission model. Besides paths, it forbids flushing and setting attributes by descriptor. */
export function isForbidden(error: unknown): boolean {
  return hasCode(error, 'ERR_ACCESS_DENIED');
}
