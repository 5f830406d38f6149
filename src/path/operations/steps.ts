import { util } from '../../builtins.js';
import { isAsync } from '../../io/task.js';
import { checkArgument, checkOptions, FLAG, FUNCTION, isPlainObject, PATTERNS, rule } from '../../options.js';
import { IS_PATH } from '../../pure/text.js';
import { scopeOf } from '../../select/normal-form.js';
import { TREE_RULES } from '../../select/options.js';
import { CACHE_KEY_RULES, cacheKey } from '../../steps/cache-key.js';
import { INPUTS } from '../../steps/inputs.js';
import { readTree } from '../../steps/read-tree.js';
import { REMOVE_MATCHING_RULES, removeMatching } from '../../steps/remove-matching.js';
import { asyncRunRefusal, runIfChanged, STEP_RULES } from '../../steps/run-if-changed.js';
import { writeTree } from '../../steps/write-tree.js';
import { asPaths, at, giving, type Tasks } from './operation.js';

const FILES = rule('an object with relative paths as its keys', (value) => isPlainObject(value) && !(IS_PATH in value));

/** What build scripts and tests do with whole trees. */
export const steps = {
  cacheKey(path, inputs, options) {
    checkArgument('the inputs', inputs, INPUTS, path.path);
    return cacheKey(at(path), inputs, checkOptions(options, CACHE_KEY_RULES, path.path));
  },
  *runIfChanged(path, step, run) {
    const checked = checkOptions(step, STEP_RULES, path.path);
    checkArgument('the function to run', run, FUNCTION, path.path);
    const mayAwait = yield* isAsync();
    if (!mayAwait && util.types.isAsyncFunction(run)) throw asyncRunRefusal(path.path);
    return yield* runIfChanged(at(path), checked, run);
  },
  writeTree(path, files, options) {
    checkArgument('the files', files, FILES, path.path);
    const { overwrite = false } = checkOptions(options, { overwrite: FLAG }, path.path);
    return giving(path, writeTree(at(path), files, overwrite));
  },
  *readTree(path, selection) {
    const checked = checkOptions(selection, TREE_RULES, path.path);
    const scope = yield* scopeOf(checked, at(path));
    return yield* readTree(at(path), scope);
  },
  removeMatching(path, patterns, options) {
    checkArgument('the pattern', patterns, PATTERNS, path.path);
    const checked = checkOptions(options, REMOVE_MATCHING_RULES, path.path);
    return asPaths(path, removeMatching(at(path), patterns, checked));
  },
} satisfies Partial<Tasks>;
