import { util } from '../../builtins.js';
import { type AttributeOptions, changeMode, changeOwner, changeTimes } from '../../files/attributes.js';
import { readAttributes, removeAttribute, setAttribute } from '../../files/extended-attributes.js';
import { bytesOf } from '../../hash/encodings.js';
import { checkArgument, checkOptions, either, FLAG, MODE, NAME, rule, type Rules, TEXT } from '../../options.js';
import type { Path } from '../path.js';
import { at, giving, type Tasks } from './operation.js';

const ATTRIBUTE_RULES: Rules<AttributeOptions> = { recursive: FLAG, followSymlinks: FLAG };
const ID = rule('a name, a numeric id, or -1 for no change', (value) => {
  if (typeof value !== 'number') return NAME.accepts(value);
  return Number.isInteger(value) && value >= -1;
});
const TIME = rule('a Date or seconds since 1970', (value) => {
  const number = util.types.isDate(value) ? value.getTime() : value;
  return Number.isFinite(number);
});

function milliseconds(time: Date | number, { path }: Path): number {
  checkArgument('a time', time, TIME, path);
  return typeof time === 'number' ? time * 1000 : time.getTime();
}

/** Permissions, owners, times and extended attributes. */
export const attributes = {
  chmod(path, mode, options) {
    checkArgument('the mode', mode, either(MODE, TEXT), path.path);
    const checked = checkOptions(options, ATTRIBUTE_RULES, path.path);
    return giving(path, changeMode(at(path), mode, checked));
  },
  chown(path, uid, gid, options) {
    checkArgument('the user', uid, ID, path.path);
    checkArgument('the group', gid, ID, path.path);
    const checked = checkOptions(options, ATTRIBUTE_RULES, path.path);
    return giving(path, changeOwner(at(path), uid, gid, checked));
  },
  utimes(path, atime, mtime, options) {
    const accessed = milliseconds(atime, path);
    const modified = milliseconds(mtime, path);
    const checked = checkOptions(options, ATTRIBUTE_RULES, path.path);
    return giving(path, changeTimes(at(path), accessed, modified, checked));
  },
  xattrs: (path) => readAttributes(at(path)),
  setXattr(path, name, value) {
    checkArgument("the attribute's name", name, TEXT, path.path);
    const bytes = bytesOf(value, path.path);
    return giving(path, setAttribute(at(path), name, bytes));
  },
  removeXattr(path, name) {
    checkArgument("the attribute's name", name, TEXT, path.path);
    return giving(path, removeAttribute(at(path), name));
  },
} satisfies Partial<Tasks>;
