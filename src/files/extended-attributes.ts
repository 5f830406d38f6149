import { fs as nodeFs, util } from '../builtins.js';
import { asError, hasCode, PathError } from '../errors.js';
import { requireOptional } from '../io/optional.js';
import type { Place } from '../io/place.js';
import { attempt, perform, type Step, type Task } from '../io/task.js';
import { compareBytes } from '../pure/names.js';

type Library = typeof import('@napi-rs/xattr');

/** Runs one call of the library on the real path, and gives its failure the form of Node's own. */
function* call<Result>(
  place: Place,
  syscall: string,
  step: (library: Library, real: string) => Step<Result>,
): Task<Result> {
  const { fs, path } = place;
  if (!fs.isDisk) throw new PathError('ERR_UNSUPPORTED', path, 'extended attributes exist only on the disk');
  const library = requireOptional('@napi-rs/xattr', 'working with extended attributes', path) as Library;
  const real = yield* fs.realpath(path);
  if (!real.isWellFormed()) throw new PathError('ERR_UNSUPPORTED', path, 'extended attributes need a UTF-8 file name');
  try {
    return yield* perform(step(library, real));
  } catch (cause) {
    const [, text, number] = /^(.*) \(os error (\d+)\)/.exec(asError(cause).message) ?? [];
    if (!text) throw new PathError('ERR_UNSUPPORTED', path, asError(cause).message, { cause });
    const errno = -Number(number);
    const code = util.getSystemErrorName(errno);
    throw Object.assign(new Error(`${code}: ${text}, ${syscall} '${path}'`, { cause }), { code, errno, syscall, path });
  }
}

export function* readAttributes(place: Place): Task<Map<string, Buffer>> {
  const names = yield* call(place, 'listxattr', (library, real) => ({
    sync: () => library.listAttributesSync(real),
    async: () => library.listAttributes(real),
  }));
  const attributes = new Map<string, Buffer>();
  for (const name of names.sort(compareBytes)) {
    const value = yield* call(place, 'getxattr', (library, real) => ({
      sync: () => library.getAttributeSync(real, name),
      async: () => library.getAttribute(real, name),
    }));
    // The library answers null for every failure; the usual one is that the file may not be read.
    if (value === null) yield* place.fs.access(place.path, nodeFs.constants.R_OK);
    else attributes.set(name, value);
  }
  return attributes;
}

export function* setAttribute(place: Place, name: string, value: Buffer): Task<void> {
  yield* call(place, 'setxattr', (library, real) => ({
    sync: () => library.setAttributeSync(real, name, value),
    async: () => library.setAttribute(real, name, value),
  }));
}

export function* removeAttribute(place: Place, name: string): Task<void> {
  yield* call(place, 'removexattr', (library, real) => ({
    sync: () => library.removeAttributeSync(real, name),
    async: () => library.removeAttribute(real, name),
  }));
}

let isInstalled = true;

/** Copies the attributes, as far as the optional package is installed and the destination takes them. */
export function* copyExtendedAttributes(from: Place, to: Place): Task<void> {
  if (!isInstalled || !from.fs.isDisk || !to.fs.isDisk) return;
  try {
    const attributes = yield* readAttributes(from);
    for (const [name, value] of attributes) yield* attempt(setAttribute(to, name, value));
  } catch (error) {
    if (hasCode(error, 'ERR_MISSING_DEPENDENCY')) isInstalled = false;
  }
}
