import { consuming } from '../../content/pieces.js';
import { append, APPEND_RULES, rewrite, REWRITE_RULES, write, WRITE_RULES } from '../../content/write-text.js';
import { touch } from '../../files/touch.js';
import { afterEarlierWrites, inWritingOrder, rewriteInOrder } from '../../files/writing-order.js';
import { awaitIfAsync, type Task } from '../../io/task.js';
import { checkArgument, checkOptions, COUNT, FLAG, FUNCTION, TEXT } from '../../options.js';
import type { Path } from '../path.js';
import { at, giving, type Tasks } from './operation.js';

/** Runs a task that writes the file, after the earlier calls that write it. */
export function writingTo(path: Path, task: Task<unknown>): Task<Path> {
  return giving(path, inWritingOrder(at(path), task));
}

/** Changing a file's contents. */
export const writing = {
  write(path, data, options) {
    const checked = checkOptions(options, WRITE_RULES, path.path);
    const ordered = inWritingOrder(at(path), write(at(path), data, checked));
    return giving(path, consuming(data, ordered));
  },
  append(path, data, options) {
    const checked = checkOptions(options, APPEND_RULES, path.path);
    const task = append(at(path), data, checked, false);
    // A stream may stay open for long, so later writes do not wait for it.
    const isStream = Symbol.asyncIterator in Object(data);
    const ordered = isStream ? afterEarlierWrites(at(path), task) : inWritingOrder(at(path), task);
    return giving(path, consuming(data, ordered));
  },
  appendLine(path, line, options) {
    checkArgument('the line', line, TEXT, path.path);
    const checked = checkOptions(options, APPEND_RULES, path.path);
    return writingTo(path, append(at(path), line, checked, true));
  },
  rewrite(path, change, options) {
    checkArgument('the change', change, FUNCTION, path.path);
    const checked = checkOptions(options, REWRITE_RULES, path.path);
    const start = (callback: typeof change): Task<void> =>
      rewrite(at(path), (text) => awaitIfAsync(callback(text)), checked);
    return giving(path, rewriteInOrder(at(path), change, start));
  },
  touch(path, options) {
    const { parents = false } = checkOptions(options, { parents: FLAG }, path.path);
    return giving(path, touch(at(path), parents));
  },
  truncate(path, length = 0) {
    checkArgument('the length', length, COUNT, path.path);
    return writingTo(path, at(path).fs.truncate(path.path, length));
  },
} satisfies Partial<Tasks>;
