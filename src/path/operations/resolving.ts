import { orIfMissing } from '../../content/if-missing.js';
import { expanded } from '../../files/accounts.js';
import { longPath, shortPath } from '../../files/windows-names.js';
import { contains, realpathAllowingMissing, resolved } from '../../io/resolve.js';
import { awaitIfAsync } from '../../io/task.js';
import { checkOptions, FLAG } from '../../options.js';
import { textOf } from '../../pure/derive.js';
import { argumentAt, asPath, at, type Tasks } from './operation.js';

/** Making a path absolute, and following its links. */
export const resolving = {
  resolve(path, base = '.') {
    const absolute = resolved(path.path, textOf(path, base));
    return asPath(path, awaitIfAsync(absolute));
  },
  expand: (path, base = '.') => asPath(path, expanded(path.path, textOf(path, base))),
  realpath(path, options) {
    const { allowMissing } = checkOptions(options, { allowMissing: FLAG }, path.path);
    const task = allowMissing ? realpathAllowingMissing(at(path)) : at(path).fs.realpath(path.path);
    return asPath(path, task);
  },
  readlink(path, options?: object) {
    const task = asPath(path, at(path).fs.readlinkAsStored(path.path));
    return orIfMissing(at(path), task, options);
  },
  contains(path, other, options) {
    const { real = false } = checkOptions(options, { real: FLAG }, path.path);
    return contains(at(path), argumentAt(path, other), real);
  },
  longPath: (path) => asPath(path, longPath(at(path))),
  shortPath: (path) => asPath(path, shortPath(at(path))),
} satisfies Partial<Tasks>;
