// Modes such as `u+x,go-w`, with the meaning that GNU chmod gives them.
import { PathError, quote } from '../errors.js';

export type ModeChange = (mode: number, isDirectory: boolean) => number;

const CLAUSE = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/;
const OWNED_BITS: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const LETTER_BITS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const SHIFTS: Record<string, number> = { u: 6, g: 3, o: 0 };
const SET_ID = 0o6000;

function union(letters: string, bits: Record<string, number>): number {
  return letters.split('').reduce((sum, letter) => sum | (bits[letter] ?? 0), 0);
}

function changeFor(who: string, sign: string, letters: string): ModeChange {
  const scope = union(who || 'a', OWNED_BITS);
  // Reading the umask briefly sets it, so it is read only where the mode depends on it.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const allowed = who ? scope : scope & ~process.umask();
  const shift = SHIFTS[letters];
  return (mode, isDirectory) => {
    let bits = shift === undefined ? union(letters, LETTER_BITS) : ((mode >> shift) & 7) * 0o111;
    if (letters.includes('X') && (isDirectory || mode & 0o111)) bits |= 0o111;
    bits &= allowed;
    if (sign === '+') return mode | bits;
    if (sign === '-') return mode & ~bits;
    return (mode & ~(isDirectory ? scope & ~SET_ID : scope)) | bits;
  };
}

export function parseMode(text: string, path: string): ModeChange {
  if (/^0?[0-7]{1,4}$/.test(text)) return () => parseInt(text, 8);
  const changes = text.split(',').flatMap((clause) => {
    const [, who, actions] = CLAUSE.exec(clause) ?? [];
    if (who === undefined || actions === undefined) {
      throw new PathError('ERR_INVALID_ARGUMENT', path, `${quote(text)} is no mode; write 0o644 or 'u+x,go-w'`);
    }
    return actions.split(/(?=[-+=])/).map((action) => changeFor(who, action.charAt(0), action.slice(1)));
  });
  return (mode, isDirectory) => changes.reduce((current, change) => change(current, isDirectory), mode & 0o7777);
}
