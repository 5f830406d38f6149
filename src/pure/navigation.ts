// Moving from one path text to another, with the meaning that Ruby's Pathname gives these operations.
import { PathError, quote } from '../errors.js';
import type { Flavour } from './flavour.js';
import { compareBytes } from './names.js';
import {
  anchorLength,
  anchorOf,
  backOverSegment,
  backOverSeparators,
  beforeLastSegment,
  driveOf,
  isAbsolute,
  isDots,
  lastSegment,
  segmentsOf,
  shortAnchor,
  withoutTrailingSeparators,
} from './parts.js';

const DOT = 0x2e;

/** Puts a name below a directory and interprets neither. */
export function childOf(flavour: Flavour, directory: string, name: string): string {
  const endsInSeparator = flavour.isSeparator(directory.charCodeAt(directory.length - 1));
  const isBareDrive = directory.length === 2 && flavour.driveLength(directory) === 2;
  return endsInSeparator || isBareDrive ? directory + name : directory + flavour.separator + name;
}

/** Like {@link childOf}, for a listing: the children of `.` are plain names. */
export function listedChildOf(flavour: Flavour, directory: string, name: string): string {
  return directory === '.' ? name : childOf(flavour, directory, name);
}

/** Whether a text can be joined on either side by putting a separator between, with no dot or anchor to interpret. */
export function isPlain(flavour: Flavour, text: string, isFirst: boolean): boolean {
  const first = text.charCodeAt(0);
  const last = text.charCodeAt(text.length - 1);
  if (text === '' || last === DOT || flavour.isSeparator(last)) return false;
  if (isFirst) return text.length > flavour.driveLength(text);
  return first !== DOT && !flavour.isSeparator(first) && flavour.driveLength(text) === 0;
}

export function joinTwo(flavour: Flavour, base: string, part: string): string {
  if (anchorLength(flavour, part) > 0) return joinAnchored(flavour, base, part);
  const hasPlainSeam = isPlain(flavour, base, true) && isPlain(flavour, part, false);
  return hasPlainSeam ? base + flavour.separator + part : joinAcrossDots(flavour, base, part);
}

/** On Windows `\dir` stays on the base's drive, and `C:file` goes on from a base on `C:`. */
function joinAnchored(flavour: Flavour, base: string, part: string): string {
  const drive = driveOf(flavour, part);
  if (drive === '') return driveOf(flavour, base) + part;
  if (isAbsolute(flavour, part) || flavour.fold(drive) !== flavour.fold(driveOf(flavour, base))) return part;
  return joinAcrossDots(flavour, base, part.slice(drive.length));
}

/** Resolves `.` and `..` at the seam, and leaves the rest of both texts as written. */
function joinAcrossDots(flavour: Flavour, base: string, part: string): string {
  const leadingDots = flavour.windows ? /^(?:\.\.?(?:[\\/]+|$))*/ : /^(?:\.\.?(?:\/+|$))*/;
  const seam = leadingDots.exec(part)?.[0] ?? '';
  /** Where each `..` of the seam starts. Each takes one name off the end of the base, for as long as it has one. */
  const climbs = Array.from(seam.matchAll(/\.\./g), (match) => match.index);
  const floor = anchorLength(flavour, base);
  let end = backOverSeparators(flavour, base, base.length, floor);
  let used = 0;
  while (end > floor) {
    const start = backOverSegment(flavour, base, end, floor);
    const segment = base.slice(start, end);
    if (segment === '..' || (segment !== '.' && used === climbs.length)) break;
    if (segment !== '.') used++;
    end = backOverSeparators(flavour, base, start, floor);
  }
  const atRoot = end === floor && isAbsolute(flavour, base);
  const head = base.slice(0, end);
  let start = climbs[used] ?? seam.length;
  // There is nothing above a root.
  if (atRoot) start += /^(?:\.\.(?:[\\/]+|$))*/.exec(seam.slice(start))?.[0].length ?? 0;
  const tail = part.slice(start);
  if (tail === '') return head || '.';
  return head === '' ? keptRelative(flavour, tail) : childOf(flavour, head, tail);
}

/** Keeps a relative text whose first name looks like a drive (`C:x`) from becoming one. */
function keptRelative(flavour: Flavour, relative: string): string {
  return flavour.driveLength(relative) > 0 ? `.${flavour.separator}${relative}` : relative;
}

export function parentOf(flavour: Flavour, text: string): string {
  const floor = anchorLength(flavour, text);
  const start = backOverSegment(flavour, text, text.length, floor);
  const end = backOverSeparators(flavour, text, start, floor);
  const plain =
    start < text.length && end > floor && text.charCodeAt(start) !== DOT && text.charCodeAt(end - 1) !== DOT;
  return plain ? text.slice(0, end) : joinAcrossDots(flavour, text, '..');
}

function cleanSegments(flavour: Flavour, text: string, keepDotDot: boolean): string[] {
  const rooted = isAbsolute(flavour, text);
  const kept: string[] = [];
  for (const segment of segmentsOf(flavour, text)) {
    if (segment === '.' || (segment === '..' && rooted && kept.length === 0)) continue;
    const followsName = kept.length > 0 && kept.at(-1) !== '..';
    if (segment === '..' && followsName && !keepDotDot) kept.pop();
    else kept.push(segment);
  }
  return kept;
}

export function fromSegments(flavour: Flavour, segments: readonly string[], anchor = ''): string {
  const body = segments.join(flavour.separator);
  if (anchor !== '') return anchor + body;
  return body === '' ? '.' : keptRelative(flavour, body);
}

export function cleaned(flavour: Flavour, text: string, keepDotDot = false): string {
  const segments = cleanSegments(flavour, text, keepDotDot);
  // A final `/` or `/.` makes the system follow a link, so the careful form keeps it.
  if (keepDotDot && segments.length > 0 && segments.at(-1) !== '..') {
    if (lastSegment(flavour, text) === '.') segments.push('.');
    else if (flavour.isSeparator(text.charCodeAt(text.length - 1))) segments.push('');
  }
  return fromSegments(flavour, segments, anchorOf(flavour, text));
}

/** The segments of each text after those they share, or nothing if their anchors differ. */
function diverge(flavour: Flavour, base: string, target: string): { up: string[]; down: string[] } | undefined {
  if (flavour.fold(anchorOf(flavour, base)) !== flavour.fold(anchorOf(flavour, target))) return undefined;
  const up = cleanSegments(flavour, base, false);
  const down = cleanSegments(flavour, target, false);
  const firstOther = up.findIndex((segment, index) => flavour.fold(segment) !== flavour.fold(down[index] ?? ''));
  const shared = firstOther < 0 ? up.length : firstOther;
  return { up: up.slice(shared), down: down.slice(shared) };
}

export function relativeBetween(flavour: Flavour, base: string, target: string): string {
  const fork = diverge(flavour, base, target);
  if (fork && !fork.up.includes('..')) return fromSegments(flavour, [...fork.up.map(() => '..'), ...fork.down]);
  const cause = fork ? "the base climbs with '..'" : 'they do not start from the same root';
  const reason = `no relative path leads here from ${quote(base)}: ${cause}; resolve() both first`;
  throw new PathError('ERR_NO_RELATIVE_PATH', target, reason);
}

/** The segments that lead from `directory` down to `text`, or nothing if it is not inside. */
export function segmentsBelow(flavour: Flavour, directory: string, text: string): string[] | undefined {
  const fork = diverge(flavour, directory, text);
  return fork?.up.length === 0 && !fork.down.includes('..') ? fork.down : undefined;
}

// Windows reads these as a device, a drive or stream, or (dropping the trailing spaces) as `..`.
const UNSAFE_ON_WINDOWS = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9\xb9\xb2\xb3]) *(?:\.|$)|:|^[. ]+$/i;

export function isUnsafeName(flavour: Flavour, segment: string): boolean {
  return isDots(segment) || (flavour.windows && UNSAFE_ON_WINDOWS.test(segment));
}

/** Advice for two paths of which only one is absolute, since by their texts neither can be inside the other. */
function adviceIfMixed(flavour: Flavour, directory: string, text: string): string {
  const absolute = [text, directory].find((path) => isAbsolute(flavour, path));
  const relative = [text, directory].find((path) => !isAbsolute(flavour, path));
  if (absolute === undefined || relative === undefined) return '';
  return `: ${quote(absolute)} is absolute and ${quote(relative)} is not; call resolve() on that first`;
}

/** The relative path from `directory` down to `text`. It is an error if that could lead anywhere else. */
export function confined(flavour: Flavour, directory: string, text: string): string {
  const below = segmentsBelow(flavour, directory, text);
  if (!below || below.some((segment) => isUnsafeName(flavour, segment))) {
    const advice = adviceIfMixed(flavour, directory, text);
    throw new PathError('ERR_PATH_ESCAPES', text, `is not inside ${quote(directory)}${advice}`);
  }
  return fromSegments(flavour, below);
}

/** The text, then each shorter one up to its first segment or its root. */
export function ancestry(flavour: Flavour, text: string): string[] {
  const texts = [text];
  let current = text;
  while (lastSegment(flavour, current) !== '') {
    const before = beforeLastSegment(flavour, current);
    if (before === '') break;
    current = lastSegment(flavour, before) ? withoutTrailingSeparators(flavour, before) : shortAnchor(flavour, before);
    texts.push(current);
  }
  return texts;
}

export function comparePaths(flavour: Flavour, left: string, right: string): number {
  const key = (text: string): string => flavour.fold(text).replaceAll(flavour.separator, '\0');
  return Math.sign(compareBytes(key(left), key(right)));
}
