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

const NOTHING = '(?!)';
const TOKEN = /\\[^]?|\*+|\[[!^]?(?:\]|(?!\]))(?:\[:[^\]]*:\]|\\[^]|[^\]\\])*\]|[^]/g;
const MEMBER = /\[:([^\]]*):\]|(?:\\([^])|([^]))(?:-(?:\\([^])|([^])))?/g;

let groups = 0;

export function asBytes(text: string): string {
  return /[^\0-\x7f]/.test(text) ? encodeName(text).toString('latin1') : text;
}

function literal(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

function bracket(token: string): string {
  const negated = /^\[[!^]/.test(token);
  let members = '';
  for (const [, name, escaped, plain = '', escapedEnd, plainEnd] of token.slice(negated ? 2 : 1, -1).matchAll(MEMBER)) {
    const [first, last] = [escaped ?? plain, escapedEnd ?? plainEnd];
    if (name === undefined) members += literal(first) + (last !== undefined && last > first ? `-${literal(last)}` : '');
    else if (Object.hasOwn(POSIX_CLASSES, name)) members += POSIX_CLASSES[name] ?? '';
    else return NOTHING;
  }
  return `(?!/)[${negated ? '^' : ''}${members}]`;
}

function single(token: string): string {
  if (token === '?') return '[^/]';
  // An open bracket or a last backslash makes the whole pattern void.
  if (token === '[' || token === '\\' || /^\[[!^]\]$/.test(token)) return NOTHING;
  return token.startsWith('[') ? bracket(token) : literal(token.slice(-1));
}

/** Between two stars the first match is as good as any. Keeping to it stops the engine from trying all ways. */
function segmentSource(tokens: readonly string[]): string {
  const runs = [''];
  for (const token of tokens) runs.push(token.startsWith('*') ? '' : (runs.pop() ?? '') + single(token));
  return runs.reduce((source, run, index) => {
    const group = `g${groups++}`;
    return source + (index === runs.length - 1 ? `[^/]*${run}` : `(?=(?<${group}>[^/]*?${run}))\\k<${group}>`);
  });
}

export function wildmatchSource(pattern: string): string {
  const segments: string[][] = [[]];
  for (const token of pattern.match(TOKEN) ?? []) {
    if (token === '/' || token === '\\/') segments.push([]);
    else segments.at(-1)?.push(token);
  }
  const isGlobstar = (tokens: string[] | undefined): boolean => tokens?.length === 1 && /^\*\*/.test(tokens[0] ?? '');
  const sources = segments.map((tokens, index) => {
    const isLast = index === segments.length - 1;
    if (!isGlobstar(tokens)) return segmentSource(tokens) + (isLast ? '' : '/');
    return isLast ? '[^]*' : isGlobstar(segments[index + 1]) ? '' : '(?:[^/]+/)*';
  });
  return sources.join('');
}
