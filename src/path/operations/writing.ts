import { consuming } from '../../content/pieces.js';
import { append, APPEND_RULES, rewrite, write, WRITE_RULES } from '../../content/write-text.js';
import { touch } from '../../files/touch.js';
import { settle } from '../../io/task.js';
import { checkArgument, checkOptions, COUNT, FLAG, FUNCTION, TEXT } from '../../options.js';
import { at, giving, type Tasks } from './operation.js';

/** Changing a file's contents. */
export const writing = {
  write: (path, data, options) =>
    giving(path, consuming(data, write(at(path), data, checkOptions(options, WRITE_RULES, path.path)))),
  append: (path, data, options) =>
    giving(path, consuming(data, append(at(path), data, checkOptions(options, APPEND_RULES, path.path), false))),
  appendLine(path, line, options) {
    checkArgument('the line', line, TEXT, path.path);
    return giving(path, append(at(path), line, checkOptions(options, APPEND_RULES, path.path), true));
  },
  rewrite(path, change, options) {
    checkArgument('the change', change, FUNCTION, path.path);
    const checked = checkOptions(options, { encoding: TEXT, atomic: FLAG }, path.path);
    return giving(
      path,
      rewrite(at(path), (text) => settle(change(text)), checked),
    );
  },
  touch(path, options) {
    const { parents = false } = checkOptions(options, { parents: FLAG }, path.path);
    return giving(path, touch(at(path), parents));
  },
  truncate(path, length = 0) {
    checkArgument('the length', length, COUNT, path.path);
    return giving(path, at(path).fs.truncate(path.path, length));
  },
} satisfies Partial<Tasks>;
