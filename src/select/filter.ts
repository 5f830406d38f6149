// The `filter` option: a function, or rules.
import { asError, PathError, quote } from '../errors.js';
import { isPromise } from '../io/task.js';
import type { FileSelection } from './options.js';
import { POSIX_CLASSES } from './wildmatch.js';

/** Rules are often taken over from Ruby, whose escapes JavaScript would read as plain letters. */
const RUBY_ESCAPES: Partial<Record<string, string>> = {
  A: '^',
  z: '$',
  Z: '(?=\\n?$)',
  h: '[\\da-fA-F]',
  H: '[^\\da-fA-F]',
};

/** Within brackets, a class stands as its bare members. */
function bracketFromRuby(bracket: string): string {
  return bracket.replace(/\\.|\[:(\w+):\]/gs, (member, name: string | undefined) => {
    const className = member === '\\h' ? 'xdigit' : name;
    return POSIX_CLASSES[className ?? ''] ?? member;
  });
}

function fromRuby(source: string): string {
  const escapeOrBracket = /\\(.)|\[(?:\[:\w+:\]|\\.|[^\]\\])*\]/gs;
  return source.replace(escapeOrBracket, (whole, letter: string | undefined) =>
    letter === undefined ? bracketFromRuby(whole) : (RUBY_ESCAPES[letter] ?? whole),
  );
}

interface FilterRule {
  readonly selects: boolean;
  readonly pattern: RegExp;
}

function parseRule(text: string, caseSensitive: boolean, root: string | undefined): FilterRule {
  try {
    if (!/^[-+]/.test(text)) throw new Error('it must start with + or -');
    const source = fromRuby(text.slice(1));
    const hasUnicodeProperty = /(?<!\\)\\[pP]\{/.test(source);
    const flags = `s${caseSensitive ? '' : 'i'}${hasUnicodeProperty ? 'u' : ''}`;
    return { selects: text.startsWith('+'), pattern: new RegExp(source, flags) };
  } catch (cause) {
    const reason = `the filter rule ${quote(text)} is invalid: ${asError(cause).message}`;
    throw new PathError('ERR_INVALID_OPTION', root, reason, { cause });
  }
}

/** A function that says whether the filter selects a path. A bad rule is refused here. */
export function filterTest(
  filter: NonNullable<FileSelection['filter']>,
  caseSensitive: boolean,
  root: string | undefined,
): (path: string) => boolean {
  if (typeof filter === 'function') {
    return (path) => {
      const verdict: unknown = filter(path);
      // A promise is truthy, and would select everything.
      if (isPromise(verdict)) throw new PathError('ERR_INVALID_OPTION', root, "option 'filter' must not be async");
      return Boolean(verdict);
    };
  }
  const rules = filter.map((text) => parseRule(text, caseSensitive, root));
  return (path) => {
    const deciding = rules.findLast(({ pattern }) => pattern.test(path) || pattern.test(`/${path}`));
    return deciding?.selects ?? true;
  };
}
