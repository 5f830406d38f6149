// Git's wildcards as regular expressions. Git matches bytes, so both sides have one character for each byte.
import { encodeName } from '../pure/names.js';

export const POSIX_CLASSES: Partial<Record<string, string>> = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  blank: ' \\t',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: ' \\t\\n\\r',
  upper: 'A-Z',
  xdigit: '0-9a-fA-F',
};

/** An expression that never matches. */
const NOTHING = '(?!)';
/** One unit of a pattern: an escape, a run of stars, a bracket or a character. */
const TOKEN = /\\[^]?|\*+|\[[!^]?(?:\]|(?!\]))(?:\[:[^\]]*:\]|\\[^]|[^\]\\])*\]|[^]/g;
/** One member of a bracket: a class, or a character with the end of its range if it has one. Both may be escaped. */
const MEMBER = /\[:([^\]]*):\]|(?:\\([^])|([^]))(?:-(?:\\([^])|([^])))?/g;

/** Numbers the named groups, which must differ even between patterns, since these are joined into one expression. */
let groupCount = 0;

export function asBytes(text: string): string {
  return /[^\0-\x7f]/.test(text) ? encodeName(text).toString('latin1') : text;
}

function literal(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

function bracket(token: string): string {
  const negated = /^\[[!^]/.test(token);
  let members = '';
  const inside = token.slice(negated ? 2 : 1, -1);
  for (const [, className, escaped, plain = '', escapedEnd, plainEnd] of inside.matchAll(MEMBER)) {
    if (className !== undefined) {
      if (!Object.hasOwn(POSIX_CLASSES, className)) return NOTHING;
      members += POSIX_CLASSES[className] ?? '';
      continue;
    }
    const first = escaped ?? plain;
    const last = escapedEnd ?? plainEnd;
    members += literal(first);
    if (last !== undefined && last > first) members += `-${literal(last)}`;
  }
  return `(?!/)[${negated ? '^' : ''}${members}]`;
}

function single(token: string): string {
  if (token === '?') return '[^/]';
  // An open bracket or a last backslash makes the whole pattern void.
  if (token === '[' || token === '\\' || /^\[[!^]\]$/.test(token)) return NOTHING;
  return token.startsWith('[') ? bracket(token) : literal(token.slice(-1));
}

/** A star and what follows it up to the next. The first match is as good as any, so the engine may try no other. */
function upToFirst(source: string): string {
  groupCount++;
  return `(?=(?<g${groupCount}>[^/]*?${source}))\\k<g${groupCount}>`;
}

function segmentSource(tokens: readonly string[]): string {
  const beforeStars: string[] = [];
  let current = '';
  for (const token of tokens) {
    if (token.startsWith('*')) {
      beforeStars.push(current);
      current = '';
    } else {
      current += single(token);
    }
  }
  const [start, ...betweenStars] = beforeStars;
  if (start === undefined) return current;
  return `${start}${betweenStars.map(upToFirst).join('')}[^/]*${current}`;
}

function isGlobstar(tokens: readonly string[] | undefined): boolean {
  return tokens?.length === 1 && tokens[0]?.startsWith('**') === true;
}

export function wildmatchSource(pattern: string): string {
  const segments: string[][] = [[]];
  for (const token of pattern.match(TOKEN) ?? []) {
    if (token === '/' || token === '\\/') segments.push([]);
    else segments.at(-1)?.push(token);
  }
  const sources = segments.map((tokens, index) => {
    const isLast = index === segments.length - 1;
    if (!isGlobstar(tokens)) return segmentSource(tokens) + (isLast ? '' : '/');
    if (isLast) return '[^]*';
    // Two in a row mean no more than one.
    return isGlobstar(segments[index + 1]) ? '' : '(?:[^/]+/)*';
  });
  return sources.join('');
}
