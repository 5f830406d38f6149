// The class that users see. It documents each method and hands it to the operation of that name in `operations/`.
import type { Stats } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { limitArguments } from '../arguments.js';
import { workingDirectory } from '../builtins.js';
import type { VerifyOptions } from '../compare/verify.js';
import type { Compression } from '../content/compression.js';
import type { BsonOptions } from '../content/formats/binary.js';
import type { CsvOptions } from '../content/formats/csv.js';
import type { ExactOptions, NestedOptions } from '../content/formats/format.js';
import type { HtmlElement } from '../content/formats/html.js';
import type { RewriteJsonOptions } from '../content/formats/json-rewrite.js';
import type { JsonOptions, WriteJsonOptions } from '../content/formats/json.js';
import { type Loader, type LoadOptions, registerLoader } from '../content/formats/loaders.js';
import type { XmlOptions } from '../content/formats/xml.js';
import type { YamlOptions } from '../content/formats/yaml.js';
import type { IfMissing } from '../content/if-missing.js';
import type { AudioTags, SniffResult } from '../content/kind.js';
import type { DecompressOptions } from '../content/source.js';
import type { ReadStreamOptions, WriteStreamOptions } from '../content/streams.js';
import type { ReadBytesOptions, ReadOptions, TextOptions } from '../content/text.js';
import type { AppendOptions, OutputOptions, RewriteOptions, WriteData, WriteOptions } from '../content/write-text.js';
import type { DigestOptions } from '../digest/options.js';
import type { AttributeOptions } from '../files/attributes.js';
import type { SymlinkOptions } from '../files/symlink.js';
import type { TempFileOptions, TempOptions } from '../files/temporary.js';
import type { TransferOptions } from '../files/transfer.js';
import type { DigestEncoding } from '../hash/encodings.js';
import type { NodeFsLike } from '../io/backend.js';
import type { FileType } from '../io/directory.js';
import { FileSystem } from '../io/file-system.js';
import { type Flow, iterateSync } from '../io/flow.js';
import { DISK, FILE_SYSTEM } from '../io/place.js';
import { runAsync, runSync, type Task } from '../io/task.js';
import type { MirrorOptions } from '../mirror/options.js';
import type { MirrorResult } from '../mirror/result.js';
import { checkArgument, propertyOf, rule } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { posixPaths, PurePath, type PurePathFactory, windowsPaths } from '../pure/pure-path.js';
import { escapeGlob, joinParts, type PathLike, pathText } from '../pure/text.js';
import type { GlobOptions, ListOptions, TreeOptions, WalkOptions } from '../select/options.js';
import type { CacheKeyOptions } from '../steps/cache-key.js';
import type { Inputs } from '../steps/inputs.js';
import type { RemoveMatchingOptions } from '../steps/remove-matching.js';
import type { StepOptions } from '../steps/run-if-changed.js';
import type { FileTree } from '../steps/write-tree.js';
import type { ChangeReport, DirectoryDigest } from '../tree/directory-digest.js';
import type { WatchMirrorOptions, WatchOptions } from '../watch/options.js';
import type { Watcher } from '../watch/watcher.js';
import { type AsyncPath, type AsyncPathStatics, asyncStaticsOf, asyncViewsOf } from './async-path.js';
import { attributes } from './operations/attributes.js';
import { contents } from './operations/contents.js';
import { directories } from './operations/directories.js';
import { facts } from './operations/facts.js';
import { formats } from './operations/formats.js';
import { listing } from './operations/listing.js';
import { questions } from './operations/questions.js';
import { reading } from './operations/reading.js';
import { resolving } from './operations/resolving.js';
import { sequences } from './operations/sequences.js';
import { statics, type TempPath } from './operations/statics.js';
import { steps } from './operations/steps.js';
import { streams } from './operations/streams.js';
import { type CopyOptions, transferring } from './operations/transferring.js';
import { trees } from './operations/trees.js';
import { writing } from './operations/writing.js';

/** Runs a flow for a lazy method. The cast is there for the same reason as in {@link run}. */
function iterate<Value>(flow: Flow<unknown[]>): Generator<Value, void, undefined> {
  return iterateSync(flow as Flow<Value[]>);
}

/** Runs a task. `Tasks` checks each operation against its method, but cannot express `this` or a type argument. */
function run<Result>(task: Task<unknown>): Result {
  return runSync(task) as Result;
}

const BACKEND = rule('an object shaped like node:fs', (value) => typeof propertyOf(value, 'lstatSync') === 'function');
const META = rule('import.meta', (value) => typeof propertyOf(value, 'url') === 'string');

/** Makes the async view of a path. It is built on first use, so that a synchronous script does not pay for it. */
let viewOf: ((path: Path) => AsyncPath) | undefined;

/** The class that `withFs` has made for each file system. */
const classesByFs = new WeakMap<NodeFsLike, typeof Path>();

/** A subclass of `Path`, under the same name, whose paths are on `system`. */
function classOn(system: FileSystem): typeof Path {
  const Bound = class extends Path {};
  Object.defineProperty(Bound, 'name', { value: 'Path' });
  Object.defineProperty(Bound.prototype, FILE_SYSTEM, { get: () => system });
  return Bound;
}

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
export class Path extends PurePath {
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
    const known = classesByFs.get(fs);
    if (known) return known;
    const Bound = classOn(new FileSystem(fs));
    classesByFs.set(fs, Bound);
    return Bound;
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
   * The home directory of the current user, or of the one with this name.
   *
   * @example
   * Path.home().isAbsolute(); // => true
   * @category Places
   */
  static home(user?: string): Path {
    return run(statics.home(classOf(this).of('.'), user));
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
    return run(statics.which(classOf(this).of('.'), name));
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
    const path = left instanceof PurePath ? left : PurePath.of(left);
    return path.compare(right);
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
  static tempDir(options?: TempOptions): TempPath {
    return run(statics.tempDir(classOf(this).of('.'), options));
  }

  /**
   * A new, empty file that only this user can read. It stays until it is disposed of or removed.
   *
   * @example
   * Path.tempFile({ ext: 'json' }).remove().ext; // => '.json'
   * @category Temporary
   */
  static tempFile(options?: TempFileOptions): TempPath {
    return run(statics.tempFile(classOf(this).of('.'), options));
  }

  /**
   * Calls `use` with a {@link tempDir}, and removes that when `use` returns, throws or its promise settles.
   *
   * @example
   * Path.withTempDir((scratch) => scratch.join('a').touch()).exists(); // => false
   * @category Temporary
   */
  static withTempDir<Result>(use: (directory: Path) => Result, options?: TempOptions): Result {
    return run(statics.withTempDir(classOf(this).of('.'), use, options));
  }

  /**
   * Calls `use` with a {@link tempFile}, and removes that when `use` returns, throws or its promise settles.
   *
   * @example
   * Path.withTempFile((file) => file.write('abc').size()); // => 3
   * @category Temporary
   */
  static withTempFile<Result>(use: (file: Path) => Result, options?: TempFileOptions): Result {
    return run(statics.withTempFile(classOf(this).of('.'), use, options));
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
    return asyncStaticsOf(this, Path);
  }

  /**
   * The methods that touch the disk, without blocking.
   *
   * @example
   * await Path.of('notes.txt').async.readLines(); // => ['one', 'two', 'three']
   * @category Async
   */
  get async(): AsyncPath {
    viewOf ??= asyncViewsOf(Path.prototype);
    return viewOf(this);
  }

  /** @internal */
  get [FILE_SYSTEM](): FileSystem {
    return DISK;
  }

  // Making a path absolute, and following its links.

  /**
   * The absolute, clean path, starting from `base` or the working directory. It does not look at links.
   *
   * @example
   * Path.of('../b').resolve('/a/c'); // => Path(/a/b)
   * @category Resolving
   */
  resolve(base?: PathLike): this {
    return run(resolving.resolve(this, base));
  }

  /**
   * {@link resolve}, with a leading `~` or `~user` taken as a home directory.
   *
   * @example
   * Path.of('~/notes').expand().equals(Path.home().join('notes')); // => true
   * @category Resolving
   */
  expand(base?: PathLike): this {
    return run(resolving.expand(this, base));
  }

  /**
   * The absolute path without any link.
   *
   * @example
   * Path.of('latest').realpath().basename; // => 'notes.txt'
   * @category Resolving
   */
  realpath(options?: {
    /** Keep what does not exist yet as it is written. Default: `false`. */
    allowMissing?: boolean | undefined;
  }): this {
    return run(resolving.realpath(this, options));
  }

  /** With a value for a missing file. */
  readlink<Fallback>(options: IfMissing<Fallback>): this | Fallback;
  /**
   * A link's text, which is relative to the link's own directory unless it is absolute.
   *
   * @example
   * Path.of('latest').readlink(); // => Path(notes.txt)
   * @category Resolving
   */
  readlink(): this;
  readlink(options?: object): unknown {
    return run(resolving.readlink(this, options));
  }

  /**
   * Whether `other` is this directory or below it, once both are resolved.
   *
   * @example
   * Path.of('site').contains('site/blog/new.md', { real: true }); // => true
   * @category Resolving
   */
  contains(
    other: PathLike,
    options?: {
      /** Follow the links in both paths first. Default: `false`. */
      real?: boolean | undefined;
    },
  ): boolean {
    return run(resolving.contains(this, other, options));
  }

  /**
   * On Windows, the real path with 8.3 names such as `PROGRA~1` written out. Elsewhere the path itself.
   *
   * @example
   * Path.of('notes.txt').longPath().basename; // => 'notes.txt'
   * @category Resolving
   */
  longPath(): this {
    return run(resolving.longPath(this));
  }

  /**
   * On Windows, the real path in 8.3 names, where the volume keeps them. Elsewhere the path itself.
   *
   * @example
   * Path.of('notes.txt').shortPath().basename; // => 'notes.txt'
   * @category Resolving
   */
  shortPath(): this {
    return run(resolving.shortPath(this));
  }

  // Questions about what is there. A missing path answers `false`; any other failure throws.

  /**
   * Whether anything is there. A dangling link does not count; see {@link isSymlink}.
   *
   * @example
   * Path.of('notes.txt').exists(); // => true
   * @category Questions
   */
  exists(): boolean {
    return run(questions.exists(this));
  }

  /**
   * Whether this is a regular file, or a link to one.
   *
   * @example
   * Path.of('notes.txt').isFile(); // => true
   * @category Questions
   */
  isFile(): boolean {
    return run(questions.isFile(this));
  }

  /**
   * Whether this is a directory, or a link to one.
   *
   * @example
   * Path.of('site').isDirectory(); // => true
   * @category Questions
   */
  isDirectory(): boolean {
    return run(questions.isDirectory(this));
  }

  /**
   * Whether this is a symbolic link, dangling or not.
   *
   * @example
   * Path.of('latest').isSymlink(); // => true
   * @category Questions
   */
  isSymlink(): boolean {
    return run(questions.isSymlink(this));
  }

  /**
   * Whether this is a link that leads nowhere, or in a circle.
   *
   * @example
   * Path.of('latest').isBrokenSymlink(); // => false
   * @category Questions
   */
  isBrokenSymlink(): boolean {
    return run(questions.isBrokenSymlink(this));
  }

  /**
   * Whether this is a file without bytes or a directory without entries.
   *
   * @example
   * Path.of('site').isEmpty(); // => false
   * @category Questions
   */
  isEmpty(): boolean {
    return run(questions.isEmpty(this));
  }

  /**
   * Whether this is a Unix socket.
   *
   * @example
   * Path.of('notes.txt').isSocket(); // => false
   * @category Questions
   */
  isSocket(): boolean {
    return run(questions.isSocket(this));
  }

  /**
   * Whether this is a named pipe.
   *
   * @example
   * Path.of('notes.txt').isFifo(); // => false
   * @category Questions
   */
  isFifo(): boolean {
    return run(questions.isFifo(this));
  }

  /**
   * Whether this is a block device, such as a disk.
   *
   * @example
   * Path.of('/dev/null').isBlockDevice(); // => false
   * @category Questions
   */
  isBlockDevice(): boolean {
    return run(questions.isBlockDevice(this));
  }

  /**
   * Whether this is a character device, such as a terminal.
   *
   * @example
   * Path.of('/dev/null').isCharDevice(); // => true
   * @category Questions
   */
  isCharDevice(): boolean {
    return run(questions.isCharDevice(this));
  }

  /**
   * Whether this directory is a root, or on another device than its parent. A bind mount within one device is not seen.
   *
   * @example
   * Path.of('/').isMountpoint(); // => true
   * @category Questions
   */
  isMountpoint(): boolean {
    return run(questions.isMountpoint(this));
  }

  /**
   * Whether both paths lead to one file, by way of symbolic or hard links.
   *
   * @example
   * Path.of('latest').isSameFile('notes.txt'); // => true
   * @category Questions
   */
  isSameFile(other: PathLike): boolean {
    return run(questions.isSameFile(this, other));
  }

  /**
   * Whether two files have the same bytes. Reading stops at the first difference.
   *
   * @example
   * Path.of('notes.txt').hasSameContents('site/index.md'); // => false
   * @category Questions
   */
  hasSameContents(other: PathLike): boolean {
    return run(questions.hasSameContents(this, other));
  }

  /**
   * Whether this file and all `sources` exist, and none of them was modified later than it. A directory among them
   * is as new as the newest entry in it. They may also come as a list.
   *
   * @example
   * Path.of('index.html').write('').isUpToDate('site/index.md'); // => true
   * @category Questions
   */
  isUpToDate(...sources: (PathLike | readonly PathLike[])[]): boolean {
    return run(questions.isUpToDate(this, ...sources));
  }

  // Questions about who may do what. A missing path answers `false`.

  /**
   * Whether this user may read it.
   *
   * @example
   * Path.of('notes.txt').isReadable(); // => true
   * @category Questions
   */
  isReadable(): boolean {
    return run(questions.isReadable(this));
  }

  /**
   * Whether this user may write to it.
   *
   * @example
   * Path.of('notes.txt').isWritable(); // => true
   * @category Questions
   */
  isWritable(): boolean {
    return run(questions.isWritable(this));
  }

  /**
   * Whether this user may run the file, or enter the directory. On Windows, whether it exists.
   *
   * @example
   * Path.of('notes.txt').isExecutable(); // => false
   * @category Questions
   */
  isExecutable(): boolean {
    return run(questions.isExecutable(this));
  }

  /**
   * Whether its permissions let everyone read it.
   *
   * @example
   * Path.of('notes.txt').chmod(0o600).isWorldReadable(); // => false
   * @category Questions
   */
  isWorldReadable(): boolean {
    return run(questions.isWorldReadable(this));
  }

  /**
   * Whether its permissions let everyone write to it.
   *
   * @example
   * Path.of('notes.txt').chmod('o+w').isWorldWritable(); // => true
   * @category Questions
   */
  isWorldWritable(): boolean {
    return run(questions.isWorldWritable(this));
  }

  /**
   * Whether it belongs to the effective user. On Windows, whether it exists.
   *
   * @example
   * Path.of('notes.txt').isOwned(); // => true
   * @category Questions
   */
  isOwned(): boolean {
    return run(questions.isOwned(this));
  }

  /**
   * Whether it belongs to one of this process's groups. Never on Windows.
   *
   * @example
   * Path.of('notes.txt').isGroupOwned(); // => true
   * @category Questions
   */
  isGroupOwned(): boolean {
    return run(questions.isGroupOwned(this));
  }

  /**
   * Whether the set-user-id bit is set.
   *
   * @example
   * Path.of('notes.txt').chmod('u+s').isSetuid(); // => true
   * @category Questions
   */
  isSetuid(): boolean {
    return run(questions.isSetuid(this));
  }

  /**
   * Whether the set-group-id bit is set.
   *
   * @example
   * Path.of('site').chmod('g+s').isSetgid(); // => true
   * @category Questions
   */
  isSetgid(): boolean {
    return run(questions.isSetgid(this));
  }

  /**
   * Whether the sticky bit is set.
   *
   * @example
   * Path.of('site').chmod('+t').isSticky(); // => true
   * @category Questions
   */
  isSticky(): boolean {
    return run(questions.isSticky(this));
  }

  // What the file system knows. Each call asks anew, and throws if the path is missing.

  /** With a value for a missing file. */
  stat<Fallback>(options: IfMissing<Fallback>): Stats | Fallback;
  /**
   * Node's `Stats` of what the path leads to.
   *
   * @example
   * Path.of('latest').stat().isFile(); // => true
   * @category Facts
   */
  stat(): Stats;
  stat(options?: object): unknown {
    return run(facts.stat(this, options));
  }

  /** With a value for a missing file. */
  lstat<Fallback>(options: IfMissing<Fallback>): Stats | Fallback;
  /**
   * Node's `Stats` of the entry itself, even if it is a link.
   *
   * @example
   * Path.of('latest').lstat().isFile(); // => false
   * @category Facts
   */
  lstat(): Stats;
  lstat(options?: object): unknown {
    return run(facts.lstat(this, options));
  }

  /**
   * What the entry itself is. A link is not followed.
   *
   * @example
   * Path.of('latest').type(); // => 'symlink'
   * @category Facts
   */
  type(): FileType {
    return run(facts.type(this));
  }

  /**
   * The size in bytes.
   *
   * @example
   * Path.of('notes.txt').size(); // => 14
   * @category Facts
   */
  size(): number {
    return run(facts.size(this));
  }

  /**
   * The sum of the sizes of the selected files below this directory; of a file, its size. Links count only if followed.
   *
   * @example
   * Path.of('site').totalSize({ glob: '**\/*.md' }); // => 15
   * @category Facts
   */
  totalSize(selection?: TreeOptions): number {
    return run(listing.totalSize(this, selection));
  }

  /**
   * The permissions, without the bits that tell the type.
   *
   * @example
   * Path.of('notes.txt').chmod('u=rw,go=').mode().toString(8); // => '600'
   * @category Facts
   */
  mode(): number {
    return run(facts.mode(this));
  }

  /**
   * When it was last read, as far as the file system keeps track.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).atime(); // => 1970-01-01T00:00:01.000Z
   * @category Facts
   */
  atime(): Date {
    return run(facts.atime(this));
  }

  /**
   * When its contents last changed.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).mtime(); // => 1970-01-01T00:00:02.000Z
   * @category Facts
   */
  mtime(): Date {
    return run(facts.mtime(this));
  }

  /**
   * When its contents or attributes last changed.
   *
   * @example
   * Path.of('notes.txt').utimes(1, 2).ctime().getFullYear() > 1970; // => true
   * @category Facts
   */
  ctime(): Date {
    return run(facts.ctime(this));
  }

  /**
   * When it was made. A file system that does not know gives 1970 or the {@link ctime}.
   *
   * @example
   * Path.of('notes.txt').birthtime() instanceof Date; // => true
   * @category Facts
   */
  birthtime(): Date {
    return run(facts.birthtime(this));
  }

  // Finding other paths from this one. Results are joined onto it.

  /**
   * The directory's entries, sorted, dotfiles included.
   *
   * @example
   * Path.of('site/blog').children(); // => [Path(site/blog/first.md)]
   * @category Listing
   */
  children(options?: ListOptions): this[] {
    return run(listing.children(this, options));
  }

  /**
   * The other entries of the directory that holds this path, sorted.
   *
   * @example
   * Path.of('site/blog').siblings(); // => [Path(site/index.md), Path(site/style.css)]
   * @category Listing
   */
  siblings(): this[] {
    return run(listing.siblings(this));
  }

  /**
   * The paths below this directory that match, sorted. A leading `!` makes an exception, and `**` does not go through
   * links. This path itself is never read as a pattern.
   *
   * @example
   * Path.of('site').glob('**\/*.md'); // => [Path(site/blog/first.md), Path(site/index.md)]
   * @category Listing
   */
  glob(patterns: string | readonly string[], options?: GlobOptions): this[] {
    return run(listing.glob(this, patterns, options));
  }

  /**
   * All that is below this directory, lazily: depth first, each directory sorted and before its contents.
   *
   * @example
   * [...Path.of('site').walk({ prune: (dir) => dir.basename === 'blog' })]; // => [Path(site/index.md), Path(site/style.css)]
   * @category Listing
   */
  walk(options?: WalkOptions<this>): Generator<this, void, undefined> {
    return iterate(sequences.walk(this, options as WalkOptions<Path> | undefined));
  }

  /**
   * The directory's entries, lazily and unsorted, in constant memory. Leaving the loop closes the directory.
   *
   * @example
   * [...Path.of('site').opendir()].length; // => 3
   * @category Listing
   */
  opendir(): Generator<this, void, undefined> {
    return iterate(sequences.opendir(this));
  }

  /**
   * The nearest `name` in this directory or one above it, as an absolute path. `'.[.git]'` is the nearest directory that
   * holds a `.git`.
   *
   * @example
   * Path.of('site/blog').backfind('style.css').relativeTo(Path.cwd()); // => Path(site/style.css)
   * @category Listing
   */
  backfind(name: PathLike): this | undefined {
    return run(listing.backfind(this, name));
  }

  // Reading a file as text or bytes.

  /** With a value for a missing file. */
  read<Fallback>(options: ReadOptions & IfMissing<Fallback>): string | Fallback;
  /**
   * The file as text. A byte-order mark decides the encoding, and is dropped.
   *
   * @throws {@link PathError} `ERR_ENCODING` for bytes that do not fit the encoding.
   * @example
   * Path.of('notes.txt').read(); // => 'one\ntwo\nthree\n'
   * @category Reading
   */
  read(options?: ReadOptions): string;
  read(options?: ReadOptions): unknown {
    return run(reading.read(this, options));
  }

  /** With a value for a missing file. */
  readBytes<Fallback>(options: ReadBytesOptions & IfMissing<Fallback>): Buffer | Fallback;
  /**
   * The file's bytes, or some of them.
   *
   * @example
   * Path.of('notes.txt').readBytes({ offset: 4, length: 3 }).toString(); // => 'two'
   * @category Reading
   */
  readBytes(options?: ReadBytesOptions): Buffer;
  readBytes(options?: ReadBytesOptions): unknown {
    return run(reading.readBytes(this, options));
  }

  /** With a value for a missing file. */
  readLines<Fallback>(options: TextOptions & IfMissing<Fallback>): string[] | Fallback;
  /**
   * The lines, without their endings: LF, CRLF or CR.
   *
   * @example
   * Path.of('notes.txt').readLines(); // => ['one', 'two', 'three']
   * @category Reading
   */
  readLines(options?: TextOptions): string[];
  readLines(options?: TextOptions): unknown {
    return run(reading.readLines(this, options));
  }

  /**
   * {@link readLines}, lazily and in constant memory. Leaving the loop closes the file.
   *
   * @example
   * const [first] = Path.of('notes.txt').lines();
   * first; // => 'one'
   * @category Reading
   */
  lines(options?: TextOptions): Generator<string, void, undefined> {
    return iterate(sequences.lines(this, options));
  }

  /**
   * The bytes in pieces of `size`, 64 KiB by default, lazily. Only the last may be shorter.
   *
   * @example
   * [...Path.of('notes.txt').chunks(8)].map((chunk) => chunk.length); // => [8, 6]
   * @category Reading
   */
  chunks(size?: number): Generator<Buffer, void, undefined> {
    return iterate(sequences.chunks(this, size));
  }

  /**
   * The first bytes.
   *
   * @example
   * Path.of('notes.txt').head(3).toString(); // => 'one'
   * @category Reading
   */
  head(bytes: number): Buffer {
    return run(reading.head(this, bytes));
  }

  /**
   * The last bytes.
   *
   * @example
   * Path.of('notes.txt').tail(6).toString(); // => 'three\n'
   * @category Reading
   */
  tail(bytes: number): Buffer {
    return run(reading.tail(this, bytes));
  }

  /**
   * The lines that hold a string or match a RegExp.
   *
   * @example
   * Path.of('notes.txt').grep(/^t/); // => ['two', 'three']
   * @category Reading
   */
  grep(pattern: string | RegExp, options?: TextOptions): string[] {
    return run(reading.grep(this, pattern, options));
  }

  /** With a value for a missing file. */
  hash<Fallback>(options: IfMissing<Fallback>): string | Fallback;
  /** With a value for a missing file. */
  hash<Fallback>(algorithm: string | undefined, options: IfMissing<Fallback>): string | Fallback;
  /** With a value for a missing file. */
  hash<Fallback>(
    algorithm: string | undefined,
    encoding: DigestEncoding | undefined,
    options: IfMissing<Fallback>,
  ): string | Fallback;
  /**
   * The digest of the file's contents, by default SHA-256 in hex, in constant memory.
   * For a directory, see {@link Path.digest}.
   *
   * @example
   * Path.of('notes.txt').hash('md5'); // => 'deed54b823522e0525693b090363f9df'
   * @category Reading
   */
  hash(algorithm?: string, encoding?: DigestEncoding): string;
  hash(algorithm?: unknown, encoding?: unknown, options?: unknown): unknown {
    return run(reading.hash(this, algorithm, encoding, options));
  }

  /**
   * Opens the file with the flags of `node:fs`, and calls `use` with the descriptor. It is closed when `use` returns or
   * its promise settles.
   *
   * @example
   * import { writeSync } from 'node:fs';
   * Path.of('notes.txt').open('a', (descriptor) => writeSync(descriptor, 'four\n')); // => 5
   * @category Reading
   */
  open<Result>(flags: string | number, use: (descriptor: number) => Result): Result;
  /**
   * Opens the file, and returns a descriptor that the caller must close.
   *
   * @category Reading
   */
  open(flags?: string | number): number;
  open(flags?: string | number, use?: (descriptor: number) => unknown): unknown {
    return run(reading.open(this, flags, use));
  }

  /**
   * A stream of the file's bytes.
   *
   * @example
   * (await Path.of('notes.txt').createReadStream({ length: 3 }).toArray()).join(''); // => 'one'
   * @category Reading
   */
  createReadStream(options?: ReadStreamOptions): Readable {
    return streams.createReadStream(this, options);
  }

  // Changing a file's contents.

  /**
   * Replaces the file's contents, or makes the file. It writes through a link, with `atomic` too.
   * An iterable is written in bounded memory, and so is a stream under `async`.
   *
   * @example
   * Path.of('out/a.txt').write('hello', { parents: true }).read(); // => 'hello'
   * @category Writing
   */
  write(data: WriteData, options?: WriteOptions): this {
    return run(writing.write(this, data, options));
  }

  /**
   * Adds to the file's end, or makes the file.
   *
   * @example
   * Path.of('log').append('a').append('b').read(); // => 'ab'
   * @category Writing
   */
  append(data: WriteData, options?: AppendOptions): this {
    return run(writing.append(this, data, options));
  }

  /**
   * Adds a line with the file's own line ending, after ending a last line that lacks one.
   *
   * @example
   * Path.of('log').write('a').appendLine('b').read(); // => 'a\nb\n'
   * @category Writing
   */
  appendLine(line: string, options?: AppendOptions): this {
    return run(writing.appendLine(this, line, options));
  }

  /**
   * Replaces the text with what `change` makes of it, atomically where a rename is possible. The mode, encoding and
   * byte-order mark stay.
   *
   * @throws {@link PathError} `ERR_FILE_CHANGED` if something else has written to the file meanwhile.
   * @example
   * Path.of('notes.txt').rewrite((text) => text.toUpperCase()).readLines(); // => ['ONE', 'TWO', 'THREE']
   * @category Writing
   */
  rewrite(change: (text: string) => string, options?: RewriteOptions): this {
    return run(writing.rewrite(this, change, options));
  }

  /**
   * Sets the times to now, or makes an empty file.
   *
   * @example
   * Path.of('a/b/done').touch({ parents: true }).size(); // => 0
   * @category Writing
   */
  touch(options?: {
    /** Make the missing directories above the file. Default: `false`. */
    parents?: boolean | undefined;
  }): this {
    return run(writing.touch(this, options));
  }

  /**
   * Cuts the file to `length` bytes, or pads it with zeros.
   *
   * @example
   * Path.of('notes.txt').truncate(3).read(); // => 'one'
   * @category Writing
   */
  truncate(length?: number): this {
    return run(writing.truncate(this, length));
  }

  /**
   * A stream into the file. When it has finished, the file is closed.
   *
   * @example
   * import { pipeline } from 'node:stream/promises';
   * await pipeline(['a', 'b'], Path.of('log.gz').createWriteStream({ compress: true }));
   * Path.of('log.gz').read({ decompress: true }); // => 'ab'
   * @category Writing
   */
  createWriteStream(options?: WriteStreamOptions): Writable {
    return streams.createWriteStream(this, options);
  }

  // Making, entering and removing directories, and removing anything.

  /**
   * Makes this one directory, which must be new.
   *
   * @example
   * Path.of('out').mkdir().isDirectory(); // => true
   * @category Directories
   */
  mkdir(options?: {
    /** The permissions, to which the umask applies. Default: `0o777`. */
    mode?: number | undefined;
  }): this {
    return run(directories.mkdir(this, options));
  }

  /**
   * Makes this directory and those above it, as far as they are missing.
   *
   * @example
   * Path.of('out/a/b').mkpath().isDirectory(); // => true
   * @category Directories
   */
  mkpath(options?: {
    /** The permissions of the new directories, to which the umask applies. Default: `0o777`. */
    mode?: number | undefined;
  }): this {
    return run(directories.mkpath(this, options));
  }

  /**
   * Removes all that is in this directory, or makes the directory. With a selection it removes what is selected, and
   * the directories that this empties. It never follows a link in the tree.
   *
   * @throws {@link PathError} `ERR_PROTECTED_PATH` for a file system's root.
   * @example
   * Path.of('site').emptyDir().children(); // => []
   * @category Directories
   */
  emptyDir(selection?: TreeOptions): this {
    return run(directories.emptyDir(this, selection));
  }

  /**
   * Removes this directory, which must be empty.
   *
   * @example
   * Path.of('out').mkdir().rmdir().exists(); // => false
   * @category Directories
   */
  rmdir(): this {
    return run(directories.rmdir(this));
  }

  /**
   * Calls `use` with this as the working directory, and goes back when it returns, throws or its promise settles.
   * The working directory belongs to the whole process, so other work that is under way sees it too, and a second
   * call that overlaps this one is refused.
   *
   * @example
   * Path.of('site').chdir(() => Path.of('index.md').exists()); // => true
   * @category Directories
   */
  chdir<Result>(use: (directory: this) => Result): Result;
  /**
   * Makes this the working directory, and does not go back.
   *
   * @category Directories
   */
  chdir(): this;
  chdir(use?: (directory: this) => unknown): unknown {
    return run(directories.chdir(this, use));
  }

  /**
   * Removes this file or link, which must exist.
   *
   * @example
   * Path.of('notes.txt').unlink().exists(); // => false
   * @category Removing
   */
  unlink(): this {
    return run(directories.unlink(this));
  }

  /**
   * Removes whatever is here, as `rm -rf` does. It never follows a link, not even as `link/`.
   *
   * @throws {@link PathError} `ERR_PROTECTED_PATH` for a file system's root, and for a path that ends in `.` or `..`.
   * @example
   * Path.of('site').remove().exists(); // => false
   * @category Removing
   */
  remove(): this {
    return run(directories.remove(this));
  }

  // What build scripts and tests do with whole trees.

  /**
   * One hex digest of several inputs, which is the same in every checkout. A string is a glob from this directory, a
   * path object is taken literally, and a directory stands for all below it.
   *
   * @throws {@link PathError} `ERR_EMPTY_SOURCE` if an input matches nothing.
   * @example
   * Path.of('site').cacheKey(['*.md', 'blog', '../notes.txt'], { extra: process.version }).length; // => 64
   * @category Build steps
   */
  cacheKey(inputs: Inputs, options?: CacheKeyOptions): string {
    return run(steps.cacheKey(this, inputs, options));
  }

  /**
   * Calls `work` and gives `true`, unless the step's inputs and outputs are as its last good run had them. `work` may be
   * async under `path.async` only.
   *
   * @throws {@link PathError} `ERR_EMPTY_SOURCE` if an input matches nothing; `ERR_NOT_A_CACHE` if the stamp is another file.
   * @example
   * const step = { inputs: 'site', outputs: 'www', stamp: '.cache/www' };
   * Path.of('.').runIfChanged(step, () => Path.of('www').mirrorFrom('site')); // => true
   * Path.of('.').runIfChanged(step, () => Path.of('www').mirrorFrom('site')); // => false
   * @category Build steps
   */
  runIfChanged(step: StepOptions, work: () => unknown): boolean {
    return run(steps.runIfChanged(this, step, work));
  }

  /**
   * Makes this directory with its parents, and in it these files, links and directories. Without `overwrite`, no file
   * or link of one of these names may be there.
   *
   * @throws {@link PathError} before any change: `ERR_PATH_ESCAPES`, `ERR_NAME_COLLISION`, `ERR_DESTINATION_EXISTS`.
   * @example
   * Path.of('app').writeTree({ 'src/a.js': '1', main: { link: 'src/a.js' }, logs: null }).join('main').read(); // => '1'
   * @category Build steps
   */
  writeTree(
    files: Readonly<FileTree>,
    options?: {
      /** Replace the files and links that are there. Default: `false`. */
      overwrite?: boolean | undefined;
    },
  ): this {
    return run(steps.writeTree(this, files, options));
  }

  /**
   * The tree as {@link writeTree} takes it, sorted. A file of valid UTF-8 is a string, and any other a `Buffer`.
   *
   * @example
   * Path.of('site').readTree({ exclude: '*.css' }); // => { 'blog/first.md': '# First\n', 'index.md': '# Home\n' }
   * @category Build steps
   */
  readTree(selection?: TreeOptions): FileTree<Buffer> {
    return run(steps.readTree(this, selection));
  }

  /**
   * Removes what {@link glob} lists for the same arguments, and gives that list. A directory goes with its contents, but
   * an exception in it stays, with the directories above that.
   *
   * @throws {@link PathError} before any change: `ERR_PROTECTED_PATH` for this directory, `ERR_PATH_ESCAPES` for what is outside.
   * @example
   * Path.of('site').removeMatching(['blog', '*.css']); // => [Path(site/blog), Path(site/style.css)]
   * @category Build steps
   */
  removeMatching(patterns: string | readonly string[], options?: RemoveMatchingOptions): this[] {
    return run(steps.removeMatching(this, patterns, options));
  }

  // Copying, moving and linking. Nothing appears under its new name before it is whole.

  /**
   * Copies this file, link or tree to exactly `destination`, with permissions and times, and returns that path.
   * With `overwrite`, a tree is merged into the one that is there. With a selection, only that is copied.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`; `ERR_PATHS_OVERLAP` if one of the two holds the other.
   * @example
   * Path.of('site').copyTo('copy').join('index.md').exists(); // => true
   * @category Copying and moving
   */
  copyTo(destination: PathLike, options?: CopyOptions): this {
    return run(transferring.copyTo(this, destination, options));
  }

  /**
   * Copies this into `directory` under its own name, as {@link copyTo} would.
   *
   * @example
   * Path.of('notes.txt').copyInto('site'); // => Path(site/notes.txt)
   * @category Copying and moving
   */
  copyInto(directory: PathLike, options?: CopyOptions): this {
    return run(transferring.copyInto(this, directory, options));
  }

  /**
   * Moves this to exactly `destination`, and returns that path. Across devices the original goes only when the copy is
   * whole. With `overwrite`, a tree replaces the one that is there.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`; `ERR_PATHS_OVERLAP` if one of the two holds the other.
   * @example
   * Path.of('notes.txt').moveTo('old/notes.txt', { parents: true }); // => Path(old/notes.txt)
   * @category Copying and moving
   */
  moveTo(destination: PathLike, options?: TransferOptions): this {
    return run(transferring.moveTo(this, destination, options));
  }

  /**
   * Moves this into `directory` under its own name, as {@link moveTo} would.
   *
   * @example
   * Path.of('notes.txt').moveInto('site'); // => Path(site/notes.txt)
   * @category Copying and moving
   */
  moveInto(directory: PathLike, options?: TransferOptions): this {
    return run(transferring.moveInto(this, directory, options));
  }

  /**
   * The system's `rename`: one atomic step, on one device only, and it **replaces** a file at `destination`
   * unless `overwrite` is `false`. {@link moveTo} is the careful way.
   *
   * @example
   * Path.of('notes.txt').renameTo('draft.txt'); // => Path(draft.txt)
   * @category Copying and moving
   */
  renameTo(
    destination: PathLike,
    options?: {
      /** With `false`, a name that is taken is an error. Default: `true`. */
      overwrite?: boolean | undefined;
    },
  ): this {
    return run(transferring.renameTo(this, destination, options));
  }

  /**
   * Copies this file to `destination` as `install -D` does: it makes the directories, replaces what is there in one step,
   * and sets the permissions.
   *
   * @example
   * Path.of('notes.txt').installTo('bin/notes', { mode: 0o700 }).mode().toString(8); // => '700'
   * @category Copying and moving
   */
  installTo(
    destination: PathLike,
    options?: {
      /** The permissions of the copy. Default: `0o755`. */
      mode?: number | undefined;
    },
  ): this {
    return run(transferring.installTo(this, destination, options));
  }

  /**
   * Copies this file or tree to a free name beside it, and returns that. An older backup is never overwritten.
   *
   * @example
   * Path.of('notes.txt').backup(); // => Path(notes.txt.bak)
   * Path.of('notes.txt').backup({ numbered: true }); // => Path(notes (1).txt)
   * @category Copying and moving
   */
  backup(options?: {
    /** Name the copy as `a (1).txt`, and not as `a.txt.bak`. Default: `false`. */
    numbered?: boolean | undefined;
  }): this {
    return run(transferring.backup(this, options));
  }

  /**
   * Makes this path a symbolic link. `target` is its text, which starts from the link's directory and need not exist.
   * With `relative`, `target` is a path like any other.
   *
   * @example
   * Path.of('site/home.md').symlinkTo('index.md').isFile(); // => true
   * Path.of('latest').symlinkTo('site', { overwrite: true }).isDirectory(); // => true
   * @category Links
   */
  symlinkTo(target: PathLike, options?: SymlinkOptions): this {
    return run(transferring.symlinkTo(this, target, options));
  }

  /**
   * Makes this path a second name of the file `target`.
   *
   * @example
   * Path.of('twin').hardlinkTo('notes.txt').isSameFile('notes.txt'); // => true
   * @category Links
   */
  hardlinkTo(target: PathLike): this {
    return run(transferring.hardlinkTo(this, target));
  }

  // Permissions, owners, times and extended attributes.

  /**
   * Sets the permissions, from a number or from text as GNU `chmod` takes it.
   *
   * @example
   * Path.of('notes.txt').chmod(0o666).chmod('u+x,go-w').mode().toString(8); // => '744'
   * @category Attributes
   */
  chmod(mode: number | string, options?: AttributeOptions): this {
    return run(attributes.chmod(this, mode, options));
  }

  /**
   * Sets the owner and group by name or number; -1 keeps one as it is.
   *
   * @example
   * Path.of('notes.txt').chown(process.getuid(), -1).isOwned(); // => true
   * @category Attributes
   */
  chown(uid: number | string, gid: number | string, options?: AttributeOptions): this {
    return run(attributes.chown(this, uid, gid, options));
  }

  /**
   * Sets the times of access and modification. A number is in seconds since 1970, as in `node:fs`.
   *
   * @example
   * Path.of('notes.txt').utimes(0, new Date('2020-02-02')).mtime(); // => 2020-02-02T00:00:00.000Z
   * @category Attributes
   */
  utimes(atime: Date | number, mtime: Date | number, options?: AttributeOptions): this {
    return run(attributes.utimes(this, atime, mtime, options));
  }

  /**
   * The extended attributes, sorted by name. Needs the package `@napi-rs/xattr`.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').xattrs().get('user.tag').toString(); // => 'red'
   * @category Attributes
   */
  xattrs(): Map<string, Buffer> {
    return run(attributes.xattrs(this));
  }

  /**
   * Sets an extended attribute. On Linux, ordinary users' names start with `user.`.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').xattrs().has('user.tag'); // => true
   * @category Attributes
   */
  setXattr(name: string, value: string | Uint8Array): this {
    return run(attributes.setXattr(this, name, value));
  }

  /**
   * Removes an extended attribute, which must exist.
   *
   * @example
   * Path.of('notes.txt').setXattr('user.tag', 'red').removeXattr('user.tag').xattrs().has('user.tag'); // => false
   * @category Attributes
   */
  removeXattr(name: string): this {
    return run(attributes.removeXattr(this, name));
  }

  // Files as values. A type argument says what the caller expects, and is not checked.

  /** With a value for a missing file. */
  load<Value = unknown>(options: LoadOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  load<Value = unknown>(options: LoadOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  load<Value = unknown, Fallback = Value>(options: LoadOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The file's value, by the reader that its extension names. It looks through compression, and never runs code.
   *
   * @throws {@link PathError} `ERR_UNKNOWN_FORMAT`; see {@link Path.registerLoader}.
   * @example
   * Path.of('config.json.gz').writeJson({ port: 80 }).load(); // => { port: 80 }
   * @category Formats
   */
  load<Value = unknown>(options?: LoadOptions): Value;
  load(options?: LoadOptions): unknown {
    return run(formats.load(this, options));
  }

  /** With a value for a missing file. */
  readJson<Value = unknown>(options: JsonOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  readJson<Value = unknown>(options: JsonOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  readJson<Value = unknown, Fallback = Value>(options: JsonOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The file as JSON.
   *
   * @throws {@link PathError} `ERR_PARSE`, with the line and column.
   * @example
   * Path.of('a.json').write('[1, 2]').readJson(); // => [1, 2]
   * @category Formats
   */
  readJson<Value = unknown>(options?: JsonOptions): Value;
  readJson(options?: JsonOptions): unknown {
    return run(formats.readJson(this, options));
  }

  /**
   * Writes JSON, indented and with a final newline.
   *
   * @throws {@link PathError} `ERR_SERIALIZE` for what JSON would lose, such as a `Map` or `NaN`; the old file stays.
   * @example
   * Path.of('a.json').writeJson({ a: 1 }, { indent: 0 }).read(); // => '{"a":1}\n'
   * @category Formats
   */
  writeJson(value: unknown, options?: WriteJsonOptions): this {
    return run(formats.writeJson(this, value, options));
  }

  /**
   * Changes the file's value, atomically where a rename is possible. `change` changes the value that it is given, or
   * returns a new one. All else stays byte for byte, comments too, and an added key follows the file's style.
   *
   * @throws {@link PathError} `ERR_FILE_CHANGED` if something else has written to the file meanwhile.
   * @example
   * const file = Path.of('a.json').write('{ "port": 80, "ratio": 1.50 } // ours');
   * file.rewriteJson((config) => { config.port++; }).read(); // => '{ "port": 81, "ratio": 1.50 } // ours'
   * @category Formats
   */
  rewriteJson<Value = Record<string, unknown>>(change: (value: Value) => unknown, options?: RewriteJsonOptions): this {
    return run(formats.rewriteJson(this, change as (value: unknown) => unknown, options));
  }

  /** With a value for a missing file. */
  readJsonLines<Value = unknown>(options: ExactOptions & IfMissing<null>): Value[] | null;
  /** With a value for a missing file. */
  readJsonLines<Value = unknown>(options: ExactOptions & IfMissing<undefined>): Value[] | undefined;
  /** With a value for a missing file. */
  readJsonLines<Value = unknown, Fallback = Value[]>(options: ExactOptions & IfMissing<Fallback>): Value[] | Fallback;
  /**
   * The JSON value of each line that is not blank.
   *
   * @example
   * Path.of('a.jsonl').write('1\n"two"\n').readJsonLines(); // => [1, 'two']
   * @category Formats
   */
  readJsonLines<Value = unknown>(options?: ExactOptions): Value[];
  readJsonLines(options?: ExactOptions): unknown {
    return run(formats.readJsonLines(this, options));
  }

  /** With a value for a missing file. */
  readYaml<Value = unknown>(options: YamlOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  readYaml<Value = unknown>(options: YamlOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  readYaml<Value = unknown, Fallback = Value>(options: YamlOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The file as YAML 1.2, with merge keys.
   *
   * @throws {@link PathError} `ERR_PARSE`, with the line and column.
   * @example
   * Path.of('a.yml').write('port: 80').readYaml(); // => { port: 80 }
   * @category Formats
   */
  readYaml<Value = unknown>(options?: YamlOptions): Value;
  readYaml(options?: YamlOptions): unknown {
    return run(formats.readYaml(this, options));
  }

  /**
   * Writes YAML that readers of version 1.1 and 1.2 take alike.
   *
   * @example
   * Path.of('a.yml').writeYaml({ port: 80 }).read(); // => 'port: 80\n'
   * @category Formats
   */
  writeYaml(value: unknown, options?: OutputOptions): this {
    return run(formats.writeYaml(this, value, options));
  }

  /** With a value for a missing file. */
  readCsv<Fallback>(
    options: CsvOptions & Partial<Record<'header', true>> & IfMissing<Fallback>,
  ): Record<string, string>[] | Fallback;
  /** With a value for a missing file. */
  readCsv<Fallback>(options: CsvOptions & Record<'header', false> & IfMissing<Fallback>): string[][] | Fallback;
  /**
   * The rows of a CSV or TSV file, by the names in its header. Every value is text.
   *
   * @example
   * Path.of('a.csv').write('id;name\n007;Bond\n').readCsv(); // => [{ id: '007', name: 'Bond' }]
   * @category Formats
   */
  readCsv(options?: CsvOptions & { header?: true }): Record<string, string>[];
  /**
   * The rows of a table without a header, as arrays.
   *
   * @category Formats
   */
  readCsv(options: CsvOptions & { header: false }): string[][];
  readCsv(options?: CsvOptions): unknown {
    return run(formats.readCsv(this, options));
  }

  /** With a value for a missing file. */
  readXml<Value = unknown>(options: XmlOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  readXml<Value = unknown>(options: XmlOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  readXml<Value = unknown, Fallback = Value>(options: XmlOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The file as plain objects, with `@` before the names of attributes. With `ordered`, nodes in document order.
   *
   * @example
   * Path.of('a.xml').write('<a id="1"><b>x</b></a>').readXml(); // => { a: { b: 'x', '@id': '1' } }
   * @category Formats
   */
  readXml<Value = unknown>(options?: XmlOptions): Value;
  readXml(options?: XmlOptions): unknown {
    return run(formats.readXml(this, options));
  }

  /** With a value for a missing file. */
  readHtml<Root = HtmlElement>(options: NestedOptions & IfMissing<null>): Root | null;
  /** With a value for a missing file. */
  readHtml<Root = HtmlElement>(options: NestedOptions & IfMissing<undefined>): Root | undefined;
  /** With a value for a missing file. */
  readHtml<Root = HtmlElement, Fallback = Root>(options: NestedOptions & IfMissing<Fallback>): Root | Fallback;
  /**
   * The document's root, with the elements that a browser has, to be queried with CSS selectors. Needs the package `node-html-parser`.
   *
   * @example
   * Path.of('a.html').write('<h1>Hi</h1>').readHtml().querySelector('h1').text; // => 'Hi'
   * @category Formats
   */
  readHtml<Root = HtmlElement>(options?: NestedOptions): Root;
  readHtml(options?: NestedOptions): unknown {
    return run(formats.readHtml(this, options));
  }

  /** With a value for a missing file. */
  readBson<Value = unknown>(options: BsonOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  readBson<Value = unknown>(options: BsonOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  readBson<Value = unknown, Fallback = Value>(options: BsonOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The file as a BSON document. Needs the package `bson`.
   *
   * @example
   * Path.of('a.bson').writeBson({ a: 1 }).readBson(); // => { a: 1 }
   * @category Formats
   */
  readBson<Value = unknown>(options?: BsonOptions): Value;
  readBson(options?: BsonOptions): unknown {
    return run(formats.readBson(this, options));
  }

  /**
   * Writes one BSON document. Needs the package `bson`.
   *
   * @example
   * Path.of('a.bson').writeBson({ a: 1 }).size(); // => 12
   * @category Formats
   */
  writeBson(value: object, options?: OutputOptions): this {
    return run(formats.writeBson(this, value, options));
  }

  /** With a value for a missing file. */
  readSerialized<Value = unknown>(options: DecompressOptions & IfMissing<null>): Value | null;
  /** With a value for a missing file. */
  readSerialized<Value = unknown>(options: DecompressOptions & IfMissing<undefined>): Value | undefined;
  /** With a value for a missing file. */
  readSerialized<Value = unknown, Fallback = Value>(options: DecompressOptions & IfMissing<Fallback>): Value | Fallback;
  /**
   * The value that {@link writeSerialized} wrote.
   *
   * @example
   * Path.of('a.v8').writeSerialized(new Set([1n])).readSerialized(); // => Set(1) { 1n }
   * @category Formats
   */
  readSerialized<Value = unknown>(options?: DecompressOptions): Value;
  readSerialized(options?: DecompressOptions): unknown {
    return run(formats.readSerialized(this, options));
  }

  /**
   * Writes whatever `structuredClone` can copy, in the format of `node:v8`, which later versions of Node can read.
   *
   * @example
   * Path.of('a.v8').writeSerialized(new Date(0)).load(); // => 1970-01-01T00:00:00.000Z
   * @category Formats
   */
  writeSerialized(value: unknown, options?: OutputOptions): this {
    return run(formats.writeSerialized(this, value, options));
  }

  // Compression, kinds of file, and modules.

  /**
   * Writes a compressed sibling, by default with gzip, and returns it. The original stays.
   * bz2 needs the package `bzip2-wasm`, xz `@napi-rs/lzma`.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`, unless `overwrite` is set.
   * @example
   * Path.of('notes.txt').compress(); // => Path(notes.txt.gz)
   * @category Contents
   */
  compress(
    format?: Compression,
    options?: {
      /** Replace a compressed file that is there. Default: `false`. */
      overwrite?: boolean | undefined;
      /** How hard to compress: 0 to 9 for gz and xz, 1 to 9 for bz2, and 0 to 11 for br. */
      level?: number | undefined;
    },
  ): this {
    return run(contents.compress(this, format, options));
  }

  /**
   * Writes the plain sibling and returns it. The original stays. bz2 needs the package `seek-bzip`, xz `@napi-rs/lzma`.
   *
   * @throws {@link PathError} `ERR_DESTINATION_EXISTS`, unless `overwrite` is set.
   * @example
   * Path.of('a.txt.br').write('hi', { compress: true }).decompress(); // => Path(a.txt)
   * @category Contents
   */
  decompress(options?: {
    /** Replace a plain file that is there. Default: `false`. */
    overwrite?: boolean | undefined;
  }): this {
    return run(contents.decompress(this, options));
  }

  /**
   * The MIME type by the extension, or else by the content. Binary content needs the package `file-type`.
   *
   * @example
   * Path.of('site/style.css').mimeType(); // => 'text/css'
   * @category Contents
   */
  mimeType(): string {
    return run(contents.mimeType(this));
  }

  /**
   * The type and true extension by the content alone; `undefined` for plain text and the unknown. Needs `file-type`.
   *
   * @example
   * Path.of('notes.txt').compress().moveTo('mystery').sniff(); // => { type: 'application/gzip', ext: '.gz' }
   * @category Contents
   */
  sniff(): SniffResult | undefined {
    return run(contents.sniff(this));
  }

  /**
   * The ID3 or other tags of an audio file. Needs the package `music-metadata`.
   *
   * @example
   * Path.of('song.mp3').audioTags().title; // => 'Quiet'
   * @category Contents
   */
  audioTags(): AudioTags {
    return run(contents.audioTags(this));
  }

  /**
   * Imports each `.js`, `.mjs` and `.cjs` below this directory in sorted order, but no dotfile and no `node_modules`.
   * It gives the modules by their relative paths. Unlike the readers, it runs code.
   *
   * @example
   * Path.of('plugins/a.mjs').write('export const name = "a";', { parents: true });
   * (await Path.of('plugins').importTree()).get('a.mjs').name; // => 'a'
   * @category Contents
   */
  importTree(): Promise<Map<string, unknown>> {
    return runAsync(contents.importTree(this));
  }

  // Whole directories: the digest, the change report and the mirror.

  /**
   * The digest of this directory and of each file below it, hashed on all cores. Names and contents count; the
   * directory's own name, times and owners do not.
   *
   * @throws {@link PathError} `ERR_NOT_A_DIRECTORY` for a file; use {@link Path.hash}.
   * @example
   * Path.of('site').digest().hex.slice(0, 12); // => '0c9a57c4dab4'
   * @category Trees
   */
  digest(options?: DigestOptions): DirectoryDigest {
    return run(trees.digest(this, options));
  }

  /**
   * How this directory differs from an older one, by content. Against a digest, it is read with that digest's options.
   *
   * @example
   * Path.of('site').copyTo('old');
   * Path.of('site/index.md').moveTo('site/home.md');
   * Path.of('site').changesRelativeTo('old').renamed; // => [{ from: 'index.md', to: 'home.md' }]
   * @category Trees
   */
  changesRelativeTo(older: DirectoryDigest | PathLike, options?: DigestOptions): ChangeReport {
    return run(trees.changesRelativeTo(this, older, options));
  }

  /**
   * Checks this directory against a manifest. Our own brings its options, and extra files show as `added`. Another tool's
   * list checks only the files that it names, unless `strict` is set. The manifest's own file never counts.
   * On a file, it checks that file alone. The signature of a signed list is not checked.
   *
   * A string may also be one digest, unless a file has that name: hex, `sha256:HEX` or an integrity string.
   *
   * @example
   * Path.of('SHA256SUMS').write(Path.of('site').digest().toChecksums());
   * Path.of('site').verify('SHA256SUMS').hasChanges(); // => false
   * Path.of('notes.txt').verify('md5:deed54b823522e0525693b090363f9df').hasChanges(); // => false
   * @category Trees
   */
  verify(manifest: DirectoryDigest | PathLike, options?: VerifyOptions): ChangeReport {
    return run(trees.verify(this, manifest, options));
  }

  /**
   * Makes this directory equal to `source`: copies what differs by content, then **deletes** what the source lacks. Each
   * file is replaced in one step, and what the selection leaves out is never touched.
   *
   * @throws {@link PathError} before any change, if the trees overlap or the source is empty; later, {@link MirrorError}.
   * @example
   * [...Path.of('www').mirrorFrom('site').copied.keys()]; // => ['blog/first.md', 'index.md', 'style.css']
   * Path.of('www').mirrorFrom('site').copied.size; // => 0
   * @category Trees
   */
  mirrorFrom(source: DirectoryDigest | PathLike, options?: MirrorOptions): MirrorResult {
    return run(trees.mirrorFrom(this, source, options));
  }

  /**
   * {@link mirrorFrom}, with this directory as the source.
   *
   * @example
   * Path.of('site').mirrorTo('www', { dryRun: true }).copied.size; // => 3
   * @category Trees
   */
  mirrorTo(destination: DirectoryDigest | PathLike, options?: MirrorOptions): MirrorResult {
    return run(trees.mirrorTo(this, destination, options));
  }

  /**
   * Watches this directory or file, and gives a report for each change of its content. A `touch` or an equal save gives
   * none. Once the tree rests, the reports add up to what {@link digest} gives.
   *
   * @throws the system's error from `ready` and from the loop, if the path is missing at the start. Later it is waited for.
   * @example
   * const watcher = Path.of('site').watch();
   * await watcher.ready;
   * Path.of('site/index.md').append('More.\n');
   * for await (const report of watcher) {
   *   String(report); // => 'changed  index.md'
   *   break;
   * }
   * @category Trees
   */
  watch(options?: WatchOptions): Watcher<ChangeReport, DirectoryDigest> {
    return streams.watch(this, options);
  }

  /**
   * {@link mirrorTo}, and then one round for each change, which also carries modes and times over. A source that is
   * gone, unmounted or empty deletes nothing, and is waited for.
   *
   * @throws what {@link mirrorTo} throws, from the loop. That ends the watcher.
   * @example
   * const watcher = Path.of('site').watchAndMirrorTo('www');
   * (await watcher.ready).copied.size; // => 3
   * Path.of('site/new.md').write('New.\n');
   * await watcher.flush();
   * Path.of('www/new.md').read(); // => 'New.\n'
   * await watcher.close();
   * @category Trees
   */
  watchAndMirrorTo(destination: PathLike, options?: WatchMirrorOptions): Watcher<MirrorResult, MirrorResult> {
    return streams.watchAndMirrorTo(this, destination, options);
  }
}

limitArguments(Path, 'of');
limitArguments(Path.prototype, 'isUpToDate');
