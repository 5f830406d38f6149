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

function fromRuby(source: string): string {
  return source.replace(/\\(.)|\[(?:\[:\w+:\]|\\.|[^\]\\])*\]/gs, (whole, letter: string | undefined) => {
    if (letter !== undefined) return RUBY_ESCAPES[letter] ?? whole;
    return whole.replace(
      /\\.|\[:(\w+):\]/gs,
      (member, name: string | undefined) =>
        (member === '\\h' ? POSIX_CLASSES.xdigit : POSIX_CLASSES[name ?? '']) ?? member,
    );
  });
}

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
  const rules = filter.map((text) => {
    try {
      if (!/^[-+]/.test(text)) throw new Error('it must start with + or -');
      const source = fromRuby(text.slice(1));
      const flags = `s${caseSensitive ? '' : 'i'}${/(?<!\\)\\[pP]\{/.test(source) ? 'u' : ''}`;
      return { takes: text.startsWith('+'), pattern: new RegExp(source, flags) };
    } catch (cause) {
      const reason = `the filter rule ${quote(text)} is invalid: ${asError(cause).message}`;
      throw new PathError('ERR_INVALID_OPTION', root, reason, { cause });
    }
  });
  return (path) => rules.findLast(({ pattern }) => pattern.test(path) || pattern.test(`/${path}`))?.takes ?? true;
}
