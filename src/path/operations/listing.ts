import { findUpward } from '../../files/find.js';
import { checkArgument, checkOptions, PATTERNS } from '../../options.js';
import { derive, textOf } from '../../pure/derive.js';
import { glob } from '../../select/glob.js';
import { listChildren, listSiblings, totalSize } from '../../select/list.js';
import { LIST_RULES, scopeOf, TREE_RULES } from '../../select/options.js';
import { asPaths, at, type Tasks } from './operation.js';

/** Finding other paths from this one. Results are joined onto it. */
export const listing = {
  children(path, options) {
    const checked = checkOptions(options, LIST_RULES, path.path);
    return asPaths(path, listChildren(at(path), scopeOf(checked), checked.type));
  },
  siblings: (path) => asPaths(path, listSiblings(at(path))),
  glob(path, patterns, options) {
    checkArgument('the pattern', patterns, PATTERNS, path.path);
    const checked = checkOptions(options, LIST_RULES, path.path);
    return asPaths(path, glob(at(path), patterns, scopeOf(checked), checked.type));
  },
  totalSize: (path, options) => totalSize(at(path), scopeOf(checkOptions(options, TREE_RULES, path.path))),
  *backfind(path, name) {
    const found = yield* findUpward(at(path), textOf(path, name));
    return found === undefined ? undefined : derive(path, found);
  },
} satisfies Partial<Tasks>;
