import { homeOf } from '../../files/accounts.js';
import { findProgram } from '../../files/find.js';
import { discard } from '../../files/remove.js';
import { makeTemporary, systemTempDirectory, type TempFileOptions, type TempOptions } from '../../files/temporary.js';
import { anchored } from '../../io/resolve.js';
import { runAsync, runSync, type Task, using } from '../../io/task.js';
import {
  checkArgument,
  checkOptions,
  FUNCTION,
  optional,
  PATH,
  PATTERNS,
  rule,
  type Rules,
  TEXT,
} from '../../options.js';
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

const NAME = rule('a string, not empty and without NUL', (value) => TEXT.accepts(value) && PATTERNS.accepts(value));
const AFFIX = rule('a string without separators', (value) => typeof value === 'string' && !/[/\\\0]/.test(value));
const TEMP_RULES: Rules<TempOptions> = { prefix: AFFIX, dir: PATH };

function* temporary(
  here: Path,
  { prefix = 'pathsum-', dir, ext = '' }: TempFileOptions,
  kind: 'file' | 'directory',
): Task<TempPath> {
  const model = dir === undefined ? here : argumentPath(here, dir);
  const parent = dir === undefined ? yield* systemTempDirectory(at(here).fs) : yield* anchored(at(model));
  const place = yield* makeTemporary(parent, kind, prefix, dotted(ext));
  // Own properties, so that derived paths do not have them; and not enumerable, so that it equals a plain path.
  const properties = {
    path: { value: place.path, enumerable: true },
    [Symbol.dispose]: { value: () => runSync(discard(place)) },
    [Symbol.asyncDispose]: { value: () => runAsync(discard(place)) },
  };
  return Object.freeze<unknown>(Object.create(Object.getPrototypeOf(model) as object, properties)) as TempPath;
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
    return here.join(yield* homeOf(user));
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
