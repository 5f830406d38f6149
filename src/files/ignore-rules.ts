import type { Ignore } from 'ignore';
import * as libraries from '../libraries.js';

/** Patterns in `.gitignore` syntax. Letter case counts on every system, so that a digest is the same on all. */
export function ignoreRules(patterns: string | readonly string[]): Ignore {
  return libraries.ignore()({ ignorecase: false, allowRelativePaths: true }).add(patterns);
}

/** The `exclude` option. Git would let `./build` match nothing, which is never what its writer wants. */
export function excludeRules(patterns: string | readonly string[] | undefined): Ignore | undefined {
  const list = [patterns ?? []].flat();
  return list.length > 0 ? ignoreRules(list.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/'))) : undefined;
}
