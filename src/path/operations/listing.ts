import { findUpward } from '../../files/find.js';
import { checkArgument, checkOptions, PATTERNS } from '../../options.js';
import { derive, textOf } from '../../pure/derive.js';
import { glob } from '../../select/glob.js';
import { listChildren, listSiblings, totalSize } from '../../select/list.js';
import { scopeOf } from '../../select/normal-form.js';
import { LIST_RULES, TREE_RULES } from '../../select/options.js';
import { asPaths, at, type Tasks } from './operation.js';

/** Finding other paths from this one. Results are joined onto it. */
export const listing = {
  *children(path, options) {
    const checked = checkOptions(options, LIST_RULES, path.path);
    const scope = yield* scopeOf(checked, at(path));
    return yield* asPaths(path, listChildren(at(path), scope, checked.type));
  },
  siblings: (path) => asPaths(path, listSiblings(at(path))),
  glob(path, patterns, options) {
    checkArgument('the pattern', patterns, PATTERNS, path.path);
    const checked = checkOptions(options, LIST_RULES, path.path);
    return asPaths(path, glob(at(path), patterns, checked));
  },
  *totalSize(path, options) {
    const checked = checkOptions(options, TREE_RULES, path.path);
    const scope = yield* scopeOf(checked, at(path));
    return yield* totalSize(at(path), scope);
  },
  *backfind(path, name) {
    const found = yield* findUpward(at(path), textOf(path, name));
    return found === undefined ? undefined : derive(path, found);
  },
} satisfies Partial<Tasks>;
