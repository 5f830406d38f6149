// The tasks behind the static methods that touch the disk, which `Path` and `Path.async` share.
import { findProgram } from '../files/find.js';
import type { GlobOptions } from '../files/glob.js';
import { remove } from '../files/remove.js';
import { homeOf } from '../files/resolve.js';
import { makeTempDirectory, makeTempFile, type TempFileOptions } from '../files/temporary.js';
import { FILE_SYSTEM, placeOf } from '../io/place.js';
import { runAsync, runSync, type Task, using } from '../io/task.js';
import { checkArgument, FUNCTION, PATTERNS, rule, TEXT } from '../options.js';
import type { Path } from './path.js';

/**
 * A temporary file or directory. Disposing of it, as `using` and `await using` do, removes it.
 *
 * @category Paths
 */
export type TempPath = Path & Disposable & AsyncDisposable;

/**
 * The static methods of {@link Path} that touch the disk, without blocking.
 *
 * @category Paths
 */
export interface AsyncPathStatics {
  /** {@link Path.cwd}, which never waits, for symmetry. */
  cwd(): Promise<Path>;
  /** {@link Path.home} without blocking. */
  home(user?: string): Promise<Path>;
  /** {@link Path.which} without blocking. */
  which(name: string): Promise<Path | undefined>;
  /** The static {@link Path.glob} without blocking. */
  glob(patterns: string | readonly string[], options?: GlobOptions): Promise<Path[]>;
  /** {@link Path.tempDir} without blocking. */
  tempDir(): Promise<TempPath>;
  /** {@link Path.tempFile} without blocking. */
  tempFile(options?: TempFileOptions): Promise<TempPath>;
  /** {@link Path.withTempDir} without blocking. */
  withTempDir<Result>(use: (directory: Path) => Result): Promise<Awaited<Result>>;
  /** {@link Path.withTempFile} without blocking. */
  withTempFile<Result>(use: (file: Path) => Result, options?: TempFileOptions): Promise<Awaited<Result>>;
}

const NAME = rule('a string, not empty and without NUL', (value) => TEXT.accepts(value) && PATTERNS.accepts(value));

// Each takes `here`, the path `.` of the class and file system that the result shall have.

export function* home(here: Path, user: string | undefined): Task<Path> {
  if (user !== undefined) checkArgument("the user's name", user, TEXT);
  return here.join(yield* homeOf(user));
}

export function* which(here: Path, name: string): Task<Path | undefined> {
  checkArgument("the program's name", name, NAME);
  const found = yield* findProgram(here[FILE_SYSTEM], name);
  return found === undefined ? undefined : here.join(found);
}

/** A directory, or a file if there are options for one. */
export function* temporary(here: Path, file?: TempFileOptions): Task<TempPath> {
  const fs = here[FILE_SYSTEM];
  const path = yield* file === undefined ? makeTempDirectory(fs) : makeTempFile(fs, file);
  // Own properties, so that derived paths do not have them; and not enumerable, so that it equals a plain path.
  const properties = {
    path: { value: path, enumerable: true },
    [Symbol.dispose]: { value: () => runSync(remove({ fs, path })) },
    [Symbol.asyncDispose]: { value: () => runAsync(remove({ fs, path })) },
  };
  return Object.freeze<unknown>(Object.create(Object.getPrototypeOf(here) as object, properties)) as TempPath;
}

export function* withTemporary<Result>(here: Path, use: (path: Path) => Result, file?: TempFileOptions): Task<Result> {
  checkArgument('the callback', use, FUNCTION);
  const path = yield* temporary(here, file);
  return yield* using(
    () => use(path),
    () => remove(placeOf(path)),
  );
}

export function asyncStatics(here: Path): AsyncPathStatics {
  return {
    cwd: () => here.async.resolve(),
    home: (user) => runAsync(home(here, user)),
    which: (name) => runAsync(which(here, name)),
    glob: (patterns, options) => here.async.glob(patterns, options),
    tempDir: () => runAsync(temporary(here)),
    tempFile: (options = {}) => runAsync(temporary(here, options)),
    withTempDir: (use) => runAsync(withTemporary(here, use)) as Promise<Awaited<ReturnType<typeof use>>>,
    withTempFile: (use, options = {}) =>
      runAsync(withTemporary(here, use, options)) as Promise<Awaited<ReturnType<typeof use>>>,
  };
}
