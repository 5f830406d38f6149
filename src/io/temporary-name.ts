import { crypto } from '../builtins.js';

let ownPart: string | undefined;
let serial = 0;

/**
 * A name for work in progress. It is short and unrelated to the final one, so that the longest names work too. It is
 * random for each thread and then counted, since a call for random bytes costs as much as a small copy.
 */
export function temporaryName(): string {
  ownPart ??= crypto().randomBytes(6).toString('hex');
  serial = (serial + 1) % 2 ** 32;
  return `.pathsum-${ownPart}${serial.toString(16).padStart(8, '0')}.tmp`;
}

export function isTemporaryName(path: string): boolean {
  return path.endsWith('.tmp') && /(?:^|\/)\.pathsum-[\da-f]{20}\.tmp$/.test(path);
}
