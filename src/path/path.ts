import { workingDirectory } from '../builtins.js';
import { type Loader, registerLoader } from '../content/formats/loaders.js';
import type { GlobOptions } from '../files/glob.js';
import type { TempFileOptions } from '../files/temporary.js';
import type { NodeFsLike } from '../io/backend.js';
import { FileSystem } from '../io/file-system.js';
import { FILE_SYSTEM } from '../io/place.js';
import { runSync } from '../io/task.js';
import { checkArgument, rule } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { posixPaths, PurePath, type PurePathFactory, windowsPaths } from '../pure/pure-path.js';
import { escapeGlob, joinParts, type PathLike, pathText } from '../pure/text.js';
import { type AsyncPath, asyncViewOf } from './async-view.js';
import {
  type AsyncPathStatics,
  asyncStatics,
  home,
  temporary,
  type TempPath,
  which,
  withTemporary,
} from './statics.js';
import { Trees } from './trees.js';

const BACKEND = rule(
  'an object shaped like node:fs',
  (value) => typeof Reflect.get(Object(value) as object, 'lstatSync') === 'function',
);
const META = rule('import.meta', (value) => typeof Reflect.get(Object(value) as object, 'url') === 'string');

const factories = new WeakMap<NodeFsLike, typeof Path>();

/** The class that a static method was called on, or `Path` if the method was taken off it, as in `.then(Path.of)`. */
function classOf(receiver: unknown): typeof Path {
  return typeof receiver === 'function' ? (receiver as typeof Path) : Path;
}

/**
 * An immutable path on a file system. Its methods are synchronous, so that they chain; {@link Path.async | async} has
 * those that touch the disk in their non-blocking form. It remembers nothing about the disk.
 *
 * @example
 * Path.of('site').join('index.md').withExt('html').write('<h1>Home</h1>').size(); // => 13
 * @category Paths
 */
export class Path extends Trees {
  /**
   * A path from parts that are joined as by {@link join}. The text is kept as it is given. If the first part is a path
   * on another file system, so is the result.
   *
   * @throws {@link PathError} `ERR_INVALID_PATH` for `''`, a NUL, or a value that is no path.
   * @example
   * Path.of('site', 'index.md'); // => Path(site/index.md)
   * @category Creating
   */
  static override of(first: PathLike, ...rest: PathLike[]): Path {
    const Class = classOf(this);
    if (Class === Path && first instanceof Path) return first.join(...rest);
    return new Class(joinParts(NATIVE, pathText(NATIVE, first), rest));
  }

  /**
   * Makes {@link PurePath}s with POSIX rules on any system.
   *
   * @example
   * Path.posix.of('a\\b/c').segments; // => ['a\\b', 'c']
   * @category Creating
   */
  static readonly posix: PurePathFactory = posixPaths;

  /**
   * Makes {@link PurePath}s with Windows rules on any system: drives, shares, both separators, and no letter case.
   *
   * @example
   * Path.win32.of('C:\\Users').equals('c:/users'); // => true
   * @category Creating
   */
  static readonly win32: PurePathFactory = windowsPaths;

  /**
   * `Path` for another file system. Paths that derive from its paths stay on it, and so do strings passed to them.
   *
   * @example
   * import { memfs } from 'memfs';
   * const app = Path.withFs(memfs().fs).of('/app');
   * app.mirrorFrom(Path.of('site')).copied.size; // => 3
   * @category Creating
   */
  static withFs(fs: NodeFsLike): typeof Path {
    checkArgument('the file system', fs, BACKEND);
    const known = factories.get(fs);
    if (known) return known;
    const system = new FileSystem(fs);
    class PathOnFs extends Path {
      override get [FILE_SYSTEM](): FileSystem {
        return system;
      }
    }
    factories.set(fs, PathOnFs);
    return PathOnFs;
  }

  /**
   * The working directory.
   *
   * @example
   * Path.cwd().isAbsolute(); // => true
   * @category Places
   */
  static cwd(): Path {
    return classOf(this).of(workingDirectory());
  }

  /**
   * The home directory of the current user, or of one that `/etc/passwd` names.
   *
   * @example
   * Path.home().isAbsolute(); // => true
   * @category Places
   */
  static home(user?: string): Path {
    return runSync(home(classOf(this).of('.'), user));
  }

  /**
   * The file of the calling module.
   *
   * @example
   * Path.file(import.meta).isFile(); // => true
   * @category Places
   */
  static file(meta: Readonly<Record<'url', string>>): Path {
    checkArgument('the argument', meta, META);
    return classOf(this).of(new URL(meta.url));
  }

  /**
   * The directory of the calling module.
   *
   * @example
   * Path.dir(import.meta).equals(Path.file(import.meta).parent); // => true
   * @category Places
   */
  static dir(meta: Readonly<Record<'url', string>>): Path {
    return classOf(this).file(meta).dirname;
  }

  /**
   * The program that a shell would run for `name`, by PATH and on Windows by PATHEXT; `undefined` if there is none.
   *
   * @example
   * Path.which('sh').basename; // => 'sh'
   * @category Places
   */
  static which(name: string): Path | undefined {
    return runSync(which(classOf(this).of('.'), name));
  }

  /**
   * The paths that match, from the working directory. A pattern may also be absolute.
   *
   * @example
   * Path.glob('site/*.{css,js}'); // => [Path(site/style.css)]
   * @category Listing
   */
  static glob(patterns: string | readonly string[], options?: GlobOptions): Path[] {
    return classOf(this).of('.').glob(patterns, options);
  }

  /**
   * A glob that matches exactly this text.
   *
   * @example
   * Path.of('a[1].txt').matches(Path.escapeGlob('a[1]') + '.*'); // => true
   * @category Converting
   */
  static escapeGlob(text: PathLike): string {
    return escapeGlob(typeof text === 'string' ? text : PurePath.of(text).toPosix());
  }

  /**
   * The order of the method `compare`, as a function for `sort`.
   *
   * @example
   * ['a.txt', 'a/b'].sort(Path.compare); // => ['a/b', 'a.txt']
   * @category Comparing
   */
  static compare(left: PathLike, right: PathLike): number {
    return (left instanceof PurePath ? left : PurePath.of(left)).compare(right);
  }

  /**
   * A new, empty directory that only this user can enter. It stays until it is disposed of or removed.
   *
   * @example
   * const scratch = Path.tempDir(); // or: using scratch = Path.tempDir();
   * scratch[Symbol.dispose]();
   * scratch.exists(); // => false
   * @category Temporary
   */
  static tempDir(): TempPath {
    return runSync(temporary(classOf(this).of('.')));
  }

  /**
   * A new, empty file that only this user can read. It stays until it is disposed of or removed.
   *
   * @example
   * Path.tempFile({ ext: 'json' }).remove().ext; // => '.json'
   * @category Temporary
   */
  static tempFile(options: TempFileOptions = {}): TempPath {
    return runSync(temporary(classOf(this).of('.'), options));
  }

  /**
   * Calls `use` with a {@link tempDir}, and removes that when `use` returns, throws or its promise settles.
   *
   * @example
   * Path.withTempDir((scratch) => scratch.join('a').touch()).exists(); // => false
   * @category Temporary
   */
  static withTempDir<Result>(use: (directory: Path) => Result): Result {
    return runSync(withTemporary(classOf(this).of('.'), use));
  }

  /**
   * Calls `use` with a {@link tempFile}, and removes that when `use` returns, throws or its promise settles.
   *
   * @example
   * Path.withTempFile((file) => file.write('abc').size()); // => 3
   * @category Temporary
   */
  static withTempFile<Result>(use: (file: Path) => Result, options: TempFileOptions = {}): Result {
    return runSync(withTemporary(classOf(this).of('.'), use, options));
  }

  /**
   * Teaches {@link load} one or more extensions, for the whole process. It replaces an earlier loader.
   *
   * @example
   * Path.registerLoader('.words', ({ text }) => text.split(' '));
   * Path.of('a.words').write('to be').load(); // => ['to', 'be']
   * @category Formats
   */
  static registerLoader(extensions: string | readonly string[], loader: Loader): void {
    registerLoader(extensions, loader);
  }

  /**
   * The static methods that touch the disk, without blocking.
   *
   * @example
   * await Path.async.glob('*.txt'); // => [Path(notes.txt)]
   * @category Async
   */
  static get async(): AsyncPathStatics {
    return asyncStatics(this.of('.'));
  }

  /**
   * The methods that touch the disk, without blocking.
   *
   * @example
   * await Path.of('notes.txt').async.readLines(); // => ['one', 'two', 'three']
   * @category Async
   */
  get async(): AsyncPath {
    return asyncViewOf(this);
  }
}
