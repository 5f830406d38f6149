import { util } from '../../builtins.js';
import { type AttributeOptions, changeMode, changeOwner, changeTimes } from '../../files/attributes.js';
import { readAttributes, removeAttribute, setAttribute } from '../../files/extended-attributes.js';
import { bytesOf } from '../../hash/encodings.js';
import { checkArgument, checkOptions, either, FLAG, MODE, PATTERNS, rule, type Rules, TEXT } from '../../options.js';
import type { Path } from '../path.js';
import { at, giving, type Tasks } from './operation.js';

const ATTRIBUTE_RULES: Rules<AttributeOptions> = { recursive: FLAG, followSymlinks: FLAG };
const ID = rule('a name, a numeric id, or -1 for no change', (value) =>
  typeof value === 'string' ? PATTERNS.accepts(value) : Number.isInteger(value) && Number(value) >= -1,
);
const TIME = rule('a Date or seconds since 1970', (value) =>
  Number.isFinite(util.types.isDate(value) ? value.getTime() : value),
);

function milliseconds(time: Date | number, { path }: Path): number {
  checkArgument('a time', time, TIME, path);
  return typeof time === 'number' ? time * 1000 : time.getTime();
}

/** Permissions, owners, times and extended attributes. */
export const attributes = {
  chmod(path, mode, options) {
    checkArgument('the mode', mode, either(MODE, TEXT), path.path);
    return giving(path, changeMode(at(path), mode, checkOptions(options, ATTRIBUTE_RULES, path.path)));
  },
  chown(path, uid, gid, options) {
    checkArgument('the user', uid, ID, path.path);
    checkArgument('the group', gid, ID, path.path);
    return giving(path, changeOwner(at(path), uid, gid, checkOptions(options, ATTRIBUTE_RULES, path.path)));
  },
  utimes(path, atime, mtime, options) {
    const times = [milliseconds(atime, path), milliseconds(mtime, path)] as const;
    return giving(path, changeTimes(at(path), ...times, checkOptions(options, ATTRIBUTE_RULES, path.path)));
  },
  xattrs: (path) => readAttributes(at(path)),
  setXattr(path, name, value) {
    checkArgument("the attribute's name", name, TEXT, path.path);
    return giving(path, setAttribute(at(path), name, bytesOf(value, path.path)));
  },
  removeXattr(path, name) {
    checkArgument("the attribute's name", name, TEXT, path.path);
    return giving(path, removeAttribute(at(path), name));
  },
} satisfies Partial<Tasks>;
