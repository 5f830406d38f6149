// Taking path text apart. A text is an anchor (drive and leading separators, perhaps empty) followed by segments.
import { PathError, quote } from '../errors.js';
import type { Flavour } from './flavour.js';

export function anchorLength(flavour: Flavour, text: string): number {
  let end = flavour.driveLength(text);
  while (end < text.length && flavour.isSeparator(text.charCodeAt(end))) end++;
  return end;
}

export function driveOf(flavour: Flavour, text: string): string {
  return text.slice(0, flavour.driveLength(text));
}

/** False for `C:file`, which has an anchor and yet depends on a working directory. */
export function isAbsolute(flavour: Flavour, text: string): boolean {
  const drive = flavour.driveLength(text);
  return drive > 2 || anchorLength(flavour, text) > drive;
}

/** The anchor in its shortest form: `/`, `C:\`, `C:`, `\\server\share\` or nothing. */
export function anchorOf(flavour: Flavour, text: string): string {
  const drive = flavour.unify(driveOf(flavour, text)).replace(/(?<=[^\\]\\)\\+/g, '');
  return isAbsolute(flavour, text) ? drive + flavour.separator : drive;
}

export function isRoot(flavour: Flavour, text: string): boolean {
  return isAbsolute(flavour, text) && anchorLength(flavour, text) === text.length;
}

/** Steps back from `end` over separators, but not past `floor`. */
export function backOverSeparators(flavour: Flavour, text: string, end: number, floor: number): number {
  while (end > floor && flavour.isSeparator(text.charCodeAt(end - 1))) end--;
  return end;
}

/** Steps back from `end` over one segment, but not past `floor`. */
export function backOverSegment(flavour: Flavour, text: string, end: number, floor: number): number {
  while (end > floor && !flavour.isSeparator(text.charCodeAt(end - 1))) end--;
  return end;
}

export function withoutTrailingSeparators(flavour: Flavour, text: string): string {
  const floor = anchorLength(flavour, text);
  if (floor === text.length) return shortAnchor(flavour, text);
  return text.slice(0, backOverSeparators(flavour, text, text.length, floor));
}

/** The anchor as it is written, with at most one separator after the drive. */
export function shortAnchor(flavour: Flavour, text: string): string {
  return text.slice(0, Math.min(anchorLength(flavour, text), flavour.driveLength(text) + 1));
}

/** The last segment, or nothing if there is only an anchor. */
export function lastSegment(flavour: Flavour, text: string): string {
  const floor = anchorLength(flavour, text);
  const end = backOverSeparators(flavour, text, text.length, floor);
  return text.slice(backOverSegment(flavour, text, end, floor), end);
}

/** As in Ruby, the basename of a POSIX root is `/`. */
export function basenameOf(flavour: Flavour, text: string): string {
  const name = lastSegment(flavour, text);
  return name === '' && !flavour.windows ? '/' : name;
}

/** Everything before the last segment, exactly as written. */
export function beforeLastSegment(flavour: Flavour, text: string): string {
  const floor = anchorLength(flavour, text);
  const end = backOverSeparators(flavour, text, text.length, floor);
  return text.slice(0, backOverSegment(flavour, text, end, floor));
}

export function dirnameOf(flavour: Flavour, text: string): string {
  const floor = anchorLength(flavour, text);
  const rest = withoutTrailingSeparators(flavour, beforeLastSegment(flavour, text)).slice(floor);
  const directory = shortAnchor(flavour, text) + rest;
  return directory === '' ? '.' : directory;
}

export function segmentsOf(flavour: Flavour, text: string): string[] {
  const body = flavour.unify(text.slice(anchorLength(flavour, text)));
  return body.split(flavour.separator).filter((segment) => segment !== '');
}

export function isDots(segment: string): boolean {
  return segment === '.' || segment === '..';
}

/** All extensions of a name. Leading dots start none. */
export function extensionsOf(name: string): string[] {
  return name.replace(/^\.+/, '').match(/\.[^.]*/g) ?? [];
}

export function extensionOf(name: string): string {
  return extensionsOf(name).at(-1) ?? '';
}

export function stemOf(name: string): string {
  return name.slice(0, name.length - extensionOf(name).length);
}

export function dotted(extension: string): string {
  return extension === '' || extension.startsWith('.') ? extension : `.${extension}`;
}

/** Replaces the last segment with what `change` makes of it, which must again be one plain name. */
export function renamed(flavour: Flavour, text: string, change: (name: string) => string): string {
  const old = lastSegment(flavour, text);
  if (old === '' || isDots(old)) throw new PathError('ERR_INVALID_PATH', text, 'has no file name to change');
  const name = change(old);
  if (name === '' || isDots(name) || name.includes('\0') || lastSegment(flavour, name) !== name) {
    throw new PathError('ERR_INVALID_PATH', text, `${quote(name)} is not a single file name`);
  }
  return beforeLastSegment(flavour, text) + name;
}

/** `a.txt` becomes `a (2).txt`; number 0 is the name itself. A directory has no extension. */
export function numberedName(name: string, number: number, isDirectory = false): string {
  const extension = isDirectory ? '' : extensionOf(name);
  return number === 0 ? name : `${name.slice(0, name.length - extension.length)} (${number})${extension}`;
}

/** `a[1].txt` becomes `a.txt`. A name that is only a number in brackets stays. */
export function undecoratedName(name: string): string {
  const stem = stemOf(name).replace(/\[\d+\]$/, '');
  return stem === '' ? name : stem + extensionOf(name);
}
