// The parsed form of a glob, an exception or an exclude, in which the ways to spell one pattern are gone.
import type { Flavour } from './flavour.js';
import { expandGlob, isException } from './glob.js';
import { anchorLength, anchorOf, segmentsOf } from './parts.js';

/** Globs have minimatch's syntax, and excludes have that of `.gitignore`. */
export type PatternSyntax = 'glob' | 'exclude';

export interface Pattern {
  readonly syntax: PatternSyntax;
  /** Whether it had a `!`: an exception among globs, or an exclude that lets entries back in. */
  readonly isNegated: boolean;
  /** Nothing for a relative pattern, and else `/`, `C:/` or `//server/share/`. */
  readonly anchor: string;
  /** The parts between the slashes, with their wildcards and escapes. None is empty or `.`. */
  readonly segments: readonly string[];
  /** Whether it ended in a slash. */
  readonly onlyDirectories: boolean;
  /** Whether it is an exclude of one name, which holds in every directory. */
  readonly atAnyDepth: boolean;
}

/** How `escapeGlob` writes a backslash, before and after braces are expanded. */
const ESCAPED_BACKSLASH = /\[(?:\\\\){1,2}\]/g;
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** Git drops the spaces at the end of a line, unless a backslash stands before them. */
export function withoutTrailingSpaces(line: string): string {
  return line.endsWith(' ') ? line.replace(/(\\[^])| +$/g, '$1') : line;
}

/** Whether a backslash on Windows escapes what follows it. In `app\[id]` it does not, and in `app/\[id\]` it does. */
function isEscapeOnWindows(before: string, after: string): boolean {
  if (before === '' && /^[!#]/.test(after)) return true;
  if (/^(?:[)\]}]| +$)/.test(after)) return true;
  const closer = CLOSERS[after.charAt(0)];
  if (closer === undefined) return false;
  const end = after.indexOf(closer);
  return end < 0 || after.charAt(end - 1) === '\\';
}

/** No name on Windows holds a backslash, so one that escapes nothing is a separator. */
function withForwardSlashes(text: string): string {
  const plain = text.replace(ESCAPED_BACKSLASH, '/');
  return plain.replace(/\\/g, (_, index: number) =>
    isEscapeOnWindows(plain.slice(0, index), plain.slice(index + 1)) ? '\\' : '/',
  );
}

/** `//?/C:/app` is `C:/app`, and `//?/UNC/server/share` is `//server/share`. */
function withoutNamespace(text: string): string {
  return text.replace(/^\/{2,}\?\/(UNC\/)?/i, (_, share: string | undefined) => (share ? '//' : ''));
}

/** Splits a text with forward slashes into its anchor and the rest. */
function splitAnchor(flavour: Flavour, text: string): { anchor: string; rest: string } {
  const whole = flavour.windows ? withoutNamespace(text) : text;
  // A backslash that is left is an escape, which Windows must not take for a separator.
  const [head = ''] = whole.split('\\', 1);
  return { anchor: anchorOf(flavour, head).replaceAll('\\', '/'), rest: whole.slice(anchorLength(flavour, head)) };
}

function patternOf(text: string, syntax: PatternSyntax, isNegated: boolean, flavour: Flavour): Pattern {
  const { anchor, rest } = splitAnchor(flavour, text);
  const parts = rest.split('/');
  const segments = parts.filter((part) => part !== '' && part !== '.');
  const isOneName = anchor === '' && segments.length === 1 && parts[0] !== '.' && parts[0] !== '..';
  return {
    syntax,
    isNegated,
    anchor,
    segments,
    onlyDirectories: parts.at(-1) === '' || parts.at(-1) === '.',
    atAnyDepth: syntax === 'exclude' && isOneName,
  };
}

/** Whether a pattern leaves entries out. Such a pattern holds in each of its readings, since that keeps data. */
export function leavesOut({ syntax, isNegated }: Pick<Pattern, 'syntax' | 'isNegated'>): boolean {
  return syntax === 'glob' ? isNegated : !isNegated;
}

/**
 * The patterns that a text stands for. Braces make several, and a comment or an empty text makes none. `path` is for
 * the error about a glob that is too large. A `..` stays, because only the disk can say where it leads.
 */
export function parsePattern(text: string, syntax: PatternSyntax, flavour: Flavour, path?: string): Pattern[] {
  if (syntax === 'exclude' && text.startsWith('#')) return [];
  const isNegated = syntax === 'glob' ? isException(text) : text.startsWith('!');
  const body = isNegated ? text.slice(1) : text;
  const readings = [flavour.windows ? withForwardSlashes(body) : body];
  // In `*\.log`, the backslash may also be a needless escape.
  if (flavour.windows && body.includes('*\\.') && leavesOut({ syntax, isNegated })) readings.push(body);
  return readings
    .flatMap((reading) => (syntax === 'glob' ? expandGlob(reading, path) : withoutTrailingSpaces(reading)))
    .filter((expanded) => expanded !== '')
    .map((expanded) => patternOf(expanded, syntax, isNegated, flavour));
}

/** The name that a segment stands for, or `undefined` if it has a wildcard. */
export function fixedNameOf(segment: string, syntax: PatternSyntax): string | undefined {
  const escaped = segment.replace(ESCAPED_BACKSLASH, '\\\\');
  const wildcard = syntax === 'glob' ? /[*?[]|[@+!]\(/ : /[*?[]/;
  if (wildcard.test(escaped.replace(/\\[^]/g, '_'))) return undefined;
  return escaped.replace(/\\([^])/g, '$1');
}

/** The names before the first wildcard. */
export function fixedNamesOf({ segments, syntax }: Pattern): string[] {
  const names: string[] = [];
  for (const segment of segments) {
    const name = fixedNameOf(segment, syntax);
    if (name === undefined) break;
    names.push(name);
  }
  return names;
}

/** The pattern with each `..` taken back by text, so that only those at the start of a relative one remain. */
export function withoutDotDots(pattern: Pattern): Pattern {
  if (!pattern.segments.includes('..')) return pattern;
  const segments: string[] = [];
  for (const segment of pattern.segments) {
    const previous = segments.at(-1);
    const climbsOut = previous === '..' || (previous === undefined && pattern.anchor === '');
    if (segment !== '..' || climbsOut) segments.push(segment);
    else if (previous !== '**') segments.pop();
  }
  return { ...pattern, segments };
}

/** An absolute path as a pattern's anchor and names. */
export function splitAbsolutePath(flavour: Flavour, path: string): { anchor: string; names: string[] } {
  if (!flavour.windows) return { anchor: '/', names: segmentsOf(flavour, path) };
  const { anchor, rest } = splitAnchor(flavour, path.replaceAll('\\', '/'));
  return { anchor, names: segmentsOf(flavour, rest) };
}

/**
 * How many names an absolute pattern shares with an absolute path from the start, or `undefined` if it is on another
 * drive. A name counts whether or not its writer escaped it.
 */
export function sharedDepth(
  flavour: Flavour,
  pattern: Pattern,
  path: string,
  caseSensitive = true,
): number | undefined {
  const { anchor, names } = splitAbsolutePath(flavour, path);
  const fold = (text: string): string => (caseSensitive && !flavour.windows ? text : text.toLowerCase());
  if (pattern.anchor !== '/' && fold(pattern.anchor) !== fold(anchor)) return undefined;
  const spells = (segment: string | undefined, name: string): boolean =>
    segment !== undefined && [segment, fixedNameOf(segment, pattern.syntax) ?? segment].map(fold).includes(fold(name));
  const firstOther = names.findIndex((name, index) => !spells(pattern.segments[index], name));
  return firstOther < 0 ? names.length : firstOther;
}

/** The text of a pattern without its sign and anchor, as minimatch takes it after braces are expanded. */
export function bodyOf({ segments, onlyDirectories }: Pattern): string {
  return segments.join('/') + (onlyDirectories && segments.length > 0 ? '/' : '');
}

/** A text of which expanding the braces makes this one again. */
function withBracesEscaped(expanded: string): string {
  if (!/\{.*\}/s.test(expanded)) return expanded;
  return expanded.replace(/\\[^]|[{}]/g, (token) => {
    if (token === '\\\\') return token + token;
    return token.length === 1 ? `\\${token}` : token;
  });
}

/** The text of a pattern that starts at the root of its tree, as a selection holds it and a manifest stores it. */
export function textOfPattern(pattern: Pattern): string {
  const sign = pattern.isNegated ? '!' : '';
  const body = bodyOf(pattern);
  if (pattern.syntax === 'exclude') return sign + (pattern.atAnyDepth ? '' : '/') + body;
  if (body === '') return `${sign}.`;
  // These would be read as a sign, or make a wildcard of the sign.
  const guard = /^[!(]/.test(body) ? './' : '';
  return sign + guard + withBracesEscaped(body);
}
