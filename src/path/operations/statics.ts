import { homeOf } from '../../files/accounts.js';
import { findProgram } from '../../files/find.js';
import { discard } from '../../files/remove.js';
import { makeTemporary, systemTempDirectory, type TempFileOptions, type TempOptions } from '../../files/temporary.js';
import type { Place } from '../../io/place.js';
import { anchored } from '../../io/resolve.js';
import { runAsync, runSync, type Task, using } from '../../io/task.js';
import { checkArgument, checkOptions, FUNCTION, NAME, optional, PATH, rule, type Rules, TEXT } from '../../options.js';
import { dotted } from '../../pure/parts.js';
import type { GlobOptions } from '../../select/options.js';
import type { Path } from '../path.js';
import { listing } from './listing.js';
import { argumentPath, at } from './operation.js';
import { resolving } from './resolving.js';

/**
 * A temporary file or directory. Disposing of it, as `using` and `await using` do, removes it.
 *
 * @category Paths
 */
export type TempPath = Path & Disposable & AsyncDisposable;

const AFFIX = rule('a string without separators', (value) => typeof value === 'string' && !/[/\\\0]/.test(value));
const TEMP_RULES: Rules<TempOptions> = { prefix: AFFIX, dir: PATH };

/** A path of the same class as `model` that removes `place` when it is disposed of. */
function disposable(model: Path, place: Place): TempPath {
  // The two methods are its own, so that derived paths lack them. They are not enumerable, so that it equals a plain path.
  const properties = {
    path: { value: place.path, enumerable: true },
    [Symbol.dispose]: { value: () => runSync(discard(place)) },
    [Symbol.asyncDispose]: { value: () => runAsync(discard(place)) },
  };
  const path = Object.create(Object.getPrototypeOf(model) as object, properties) as TempPath;
  Object.freeze(path);
  return path;
}

function* temporary(here: Path, options: TempFileOptions, kind: 'file' | 'directory'): Task<TempPath> {
  const { prefix = 'pathsum-', dir, ext = '' } = options;
  const model = dir === undefined ? here : argumentPath(here, dir);
  const parent = dir === undefined ? yield* systemTempDirectory(at(here).fs) : yield* anchored(at(model));
  const place = yield* makeTemporary(parent, kind, prefix, dotted(ext));
  return disposable(model, place);
}

function* withTemporary(make: Task<Path>, use: (path: Path) => unknown): Task<unknown> {
  checkArgument('the callback', use, FUNCTION);
  const path = yield* make;
  return yield* using(
    () => use(path),
    () => discard(at(path)),
  );
}

/** The static methods that touch the disk. `here` is the path `.` of the class that the result shall have. */
export const statics = {
  cwd: (here: Path) => resolving.resolve(here),
  *home(here: Path, user?: string): Task<Path> {
    checkArgument("the user's name", user, optional(TEXT));
    const home = yield* homeOf(user);
    return here.join(home);
  },
  *which(here: Path, name: string): Task<Path | undefined> {
    checkArgument("the program's name", name, NAME);
    const found = yield* findProgram(at(here).fs, name);
    return found === undefined ? undefined : here.join(found);
  },
  glob: (here: Path, patterns: string | readonly string[], options?: GlobOptions) =>
    listing.glob(here, patterns, options),
  tempDir: (here: Path, options?: TempOptions): Task<TempPath> =>
    temporary(here, checkOptions(options, TEMP_RULES), 'directory'),
  tempFile: (here: Path, options?: TempFileOptions): Task<TempPath> =>
    temporary(here, checkOptions(options, { ...TEMP_RULES, ext: AFFIX }), 'file'),
  withTempDir: (here: Path, use: (directory: Path) => unknown, options?: TempOptions): Task<unknown> =>
    withTemporary(statics.tempDir(here, options), use),
  withTempFile: (here: Path, use: (file: Path) => unknown, options?: TempFileOptions): Task<unknown> =>
    withTemporary(statics.tempFile(here, options), use),
};
