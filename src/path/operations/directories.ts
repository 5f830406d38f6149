import { util } from '../../builtins.js';
import { emptyDirectory, remove, unlink } from '../../files/remove.js';
import { changeDirectory, withinDirectory } from '../../files/working-directory.js';
import type { Task } from '../../io/task.js';
import { checkArgument, checkOptions, FUNCTION, MODE, oneOf } from '../../options.js';
import { derive } from '../../pure/derive.js';
import { scopeOf } from '../../select/normal-form.js';
import { TREE_RULES } from '../../select/options.js';
import type { Path } from '../path.js';
import { at, giving, type Tasks } from './operation.js';

/** Emptying a directory never follows a link, since that would delete what lies outside it. */
const EMPTY_DIR_RULES = { ...TREE_RULES, symlinks: oneOf('record', 'skip') };

/** Making, entering and removing directories, and removing anything. */
export const directories = {
  mkdir(path, options) {
    const { mode } = checkOptions(options, { mode: MODE }, path.path);
    return giving(path, at(path).fs.mkdir(path.path, mode));
  },
  mkpath(path, options) {
    const { mode } = checkOptions(options, { mode: MODE }, path.path);
    return giving(path, at(path).fs.mkpath(path.path, mode));
  },
  *emptyDir(path, selection) {
    const checked = checkOptions(selection, EMPTY_DIR_RULES, path.path);
    const scope = yield* scopeOf(checked, at(path));
    return yield* giving(path, emptyDirectory(at(path), scope));
  },
  rmdir: (path) => giving(path, at(path).fs.rmdir(path.path)),
  chdir(path, use?: (directory: never) => unknown) {
    if (use === undefined) return giving(path, changeDirectory(at(path)));
    checkArgument('the callback', use, FUNCTION, path.path);
    const call = (text: string): unknown => use(derive(path, text) as never);
    const task = withinDirectory(at(path), call, util.types.isAsyncFunction(use));
    // `Tasks` sees only the last overload, whose result is the path. This one gives what the callback returns.
    return task as Task<Path>;
  },
  unlink: (path) => giving(path, unlink(at(path))),
  remove: (path) => giving(path, remove(at(path))),
} satisfies Partial<Tasks>;
