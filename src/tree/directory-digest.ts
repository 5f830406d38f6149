// `DirectoryDigest` and `ChangeReport`. Each hands out the other, so in two files they would import each other.
import { limitArguments, refuseForeignCall } from '../arguments.js';
import type { Changes } from '../compare/changes.js';
import type { Comparison, Rename } from '../compare/compare.js';
import { type IfMissing, readWith } from '../content/if-missing.js';
import type { DigestOptions, Scheme } from '../digest/options.js';
import { requireAlike } from '../digest/recipe.js';
import { type Digested, digestMap, isScan, type Source } from '../digest/snapshot.js';
import { subtreeOf } from '../digest/subtree.js';
import type { DigestEncoding } from '../hash/encodings.js';
import type { FileSystem } from '../io/file-system.js';
import { DISK, type Place, placeOf } from '../io/place.js';
import { mapTask, runAsync, runSync, type Task } from '../io/task.js';
import { copyLazily } from '../lazy.js';
import { PARSE_RULES, parseManifest, type ParseOptions, readManifest } from '../manifest/parse.js';
import { type Manifest, toChecksums, toManifest } from '../manifest/write.js';
import type { MirrorOptions } from '../mirror/options.js';
import type { MirrorResult } from '../mirror/result.js';
import { checkArgument, checkOptions, FLAG, rule } from '../options.js';
import { NATIVE } from '../pure/flavour.js';
import { type PathLike, pathText, withSlashes } from '../pure/text.js';
import { encodeTree } from './encode.js';
import { changesOperation, mirrorOperation } from './operations.js';
import { changeLines, type ChangeReportJson, changesJson } from './report-output.js';
import { reversed } from './reverse.js';

function read(file: PathLike, options: ParseOptions | undefined): Task<DirectoryDigest> {
  const readDigest = (place: Place, checked: ParseOptions): Task<DirectoryDigest> =>
    mapTask(readManifest(place, checked), (tree) => new DirectoryDigest(tree));
  return readWith({ rules: PARSE_RULES, read: readDigest }, placeOf(file), options);
}

const DIGEST = rule('a DirectoryDigest', (value) => value instanceof DirectoryDigest);

/**
 * The digest of a tree and of each file in it, at one moment. {@link Path.digest} makes one from the disk, and
 * {@link DirectoryDigest.parse} from a manifest.
 *
 * @example
 * [...Path.of('site').digest().files.keys()]; // => ['blog/first.md', 'index.md', 'style.css']
 * @category Trees
 */
export class DirectoryDigest {
  /** The digest of the whole tree. */
  readonly hex!: string;
  /** The path that was digested, as it was given; `.` for a checksum list. */
  readonly directory: string;
  /** The algorithm's name, in lower case. */
  readonly algorithm: string;
  /** How the whole was made of the parts. */
  readonly scheme: Scheme;
  /** What the selection left out. A directory that was not entered stands once. */
  readonly excluded!: readonly string[];
  /** Sockets, FIFOs and devices. */
  readonly skipped!: readonly string[];
  /** What could not be read, under `onError: 'collect'`. */
  readonly errors!: ReadonlyMap<string, Error>;
  readonly #tree: Digested;
  #files: ReadonlyMap<string, string> | undefined;

  /** @internal */
  constructor(tree: Digested) {
    refuseForeignCall('DirectoryDigest', tree, 'recipe');
    this.#tree = tree;
    this.directory = tree.directory;
    this.algorithm = tree.recipe.algorithm.name;
    this.scheme = tree.recipe.scheme;
    copyLazily(this, tree, ['hex']);
    copyLazily(this, tree, ['excluded', 'skipped'], Object.freeze);
    copyLazily(this, tree, ['errors'], (errors) => new Map(errors));
    Object.freeze(this);
  }

  /**
   * Reads our own manifest or another tool's checksum list. docs/formats.md lists the forms.
   *
   * @throws {@link PathError} `ERR_INVALID_MANIFEST`, with the line; `ERR_NEWER_FORMAT`; `ERR_PATH_ESCAPES`.
   * @example
   * const saved = JSON.stringify(Path.of('site').digest());
   * DirectoryDigest.parse(saved).files.size; // => 3
   */
  static parse(manifest: string | Uint8Array, options?: ParseOptions): DirectoryDigest {
    const checked = checkOptions(options, PARSE_RULES);
    const tree = runSync(parseManifest(manifest, checked));
    return new DirectoryDigest(tree);
  }

  /** With a value for a missing file. */
  static read<Fallback>(file: PathLike, options: ParseOptions & IfMissing<Fallback>): DirectoryDigest | Fallback;
  /** Reads a manifest or checksum list from a file, as {@link DirectoryDigest.parse} does. An error names the file. */
  static read(file: PathLike, options?: ParseOptions): DirectoryDigest;
  static read(file: PathLike, options?: ParseOptions): DirectoryDigest {
    return runSync(read(file, options));
  }

  /** The static method that reads the disk, without blocking. */
  static readonly async: {
    /** With a value for a missing file. */
    read<Fallback>(file: PathLike, options: ParseOptions & IfMissing<Fallback>): Promise<DirectoryDigest | Fallback>;
    /** {@link DirectoryDigest.read} without blocking. */
    read(file: PathLike, options?: ParseOptions): Promise<DirectoryDigest>;
  } = limitArguments({
    read: async (file: PathLike, options?: ParseOptions) => runAsync(read(file, options)),
  });

  /** @internal A tree as the operations take it: already digested, or still to be. */
  static sourceOf(tree: DirectoryDigest | PathLike, fs: FileSystem): Source {
    return tree instanceof DirectoryDigest ? { snapshot: tree.#tree } : { place: placeOf(tree, fs) };
  }

  /** The hex digest of each file, link and counted empty directory, by its relative path with `/`. Sorted. */
  get files(): ReadonlyMap<string, string> {
    this.#files ??= runSync(digestMap(this.#tree.entries));
    return this.#files;
  }

  /** The methods that may touch the disk, without blocking. */
  get async(): {
    /** {@link DirectoryDigest.changesRelativeTo} without blocking. */
    changesRelativeTo(older: DirectoryDigest | PathLike, options?: DigestOptions): Promise<ChangeReport>;
    /** {@link DirectoryDigest.mirrorFrom} without blocking. */
    mirrorFrom(source: DirectoryDigest | PathLike, options?: MirrorOptions): Promise<MirrorResult>;
  } {
    return limitArguments({
      changesRelativeTo: async (older: DirectoryDigest | PathLike, options?: DigestOptions) =>
        runAsync(this.#changes(older, options)),
      mirrorFrom: async (source: DirectoryDigest | PathLike, options?: MirrorOptions) =>
        runAsync(this.#mirror(source, options)),
    });
  }

  /** A tree that was passed to a method. A string is on the file system that this digest was read from. */
  #argumentTree(tree: DirectoryDigest | PathLike): Source {
    const fs = isScan(this.#tree) ? this.#tree.origin.root.fs : DISK;
    return DirectoryDigest.sourceOf(tree, fs);
  }

  #mirror(source: DirectoryDigest | PathLike, options?: MirrorOptions): Task<MirrorResult> {
    return mirrorOperation(this.#argumentTree(source), { snapshot: this.#tree }, options);
  }

  #changes(older: DirectoryDigest | PathLike, options?: DigestOptions): Task<ChangeReport> {
    const task = changesOperation(this.#argumentTree(older), { snapshot: this.#tree }, options);
    return mapTask(task, reportOf);
  }

  /**
   * The digest in another form. `h1` is that of Go's module hash, and needs SHA-256 in the `manifest` scheme.
   *
   * @example
   * Path.of('site').digest().encode('h1').startsWith('h1:'); // => true
   */
  encode(
    encoding: DigestEncoding | 'h1',
    options?: {
      /** With `h1` and `'module@version'`, the result is the value in a `go.sum`. */
      prefix?: string | undefined;
    },
  ): string {
    return encodeTree(this.#tree, encoding, options);
  }

  /**
   * The digest of a directory within this tree, without the disk.
   *
   * @throws {@link PathError} `ERR_NOT_A_DIRECTORY` if it has none there; `ERR_DIGEST_MISMATCH` in the `content` scheme.
   * @example
   * Path.of('site').digest().subtree('blog').equals(Path.of('site/blog').digest()); // => true
   */
  subtree(path: PathLike): DirectoryDigest {
    const relative = withSlashes(NATIVE, pathText(NATIVE, path));
    const tree = runSync(subtreeOf(this.#tree, relative));
    return new DirectoryDigest(tree);
  }

  /**
   * Whether the two trees have the same digest.
   *
   * @throws {@link PathError} `ERR_DIGEST_MISMATCH` if the algorithms or schemes differ.
   * @example
   * Path.of('site').digest().equals(Path.of('site').copyTo('copy').digest()); // => true
   */
  equals(other: DirectoryDigest): boolean {
    checkArgument('the other digest', other, DIGEST, this.directory);
    requireAlike(this.#tree.recipe, other.#tree.recipe, this.directory);
    return this.hex === other.hex;
  }

  /** As {@link Path.changesRelativeTo}, without reading this tree again. A directory is digested as this one was. */
  changesRelativeTo(older: DirectoryDigest | PathLike, options?: DigestOptions): ChangeReport {
    return runSync(this.#changes(older, options));
  }

  /**
   * As {@link Path.mirrorFrom}, without reading the trees again, unless `options` change the selection.
   * Both digests must come from {@link Path.digest}, since a manifest holds no files.
   */
  mirrorFrom(source: DirectoryDigest | PathLike, options?: MirrorOptions): MirrorResult {
    return runSync(this.#mirror(source, options));
  }

  /** Our manifest, for `JSON.stringify` or `writeJson`. */
  toJSON(): Manifest {
    return toManifest(this.#tree);
  }

  /**
   * The regular files as `sha256sum` and similar tools list them. Save it with
   * {@link Path.write}, which restores the bytes of names that are not UTF-8.
   *
   * @throws {@link PathError} in the `git` scheme, whose digests are not those of the plain contents.
   * @example
   * Path.of('site').digest({ glob: '*.css', algorithm: 'md5' }).toChecksums({ tag: true }).slice(0, 18); // => 'MD5 (style.css) = '
   */
  toChecksums(options?: {
    /** Write the BSD form, which names the algorithm in each line. Default: `false`. */
    tag?: boolean | undefined;
  }): string {
    const { tag = false } = checkOptions(options, { tag: FLAG }, this.directory);
    return toChecksums(this.#tree, tag);
  }

  /** The same as {@link DirectoryDigest.hex}. */
  toString(): string {
    return this.hex;
  }
}

limitArguments(DirectoryDigest);
limitArguments(DirectoryDigest.prototype);

/**
 * How one tree differs from an older one. Each map leads from a relative path to a hex digest, and is sorted.
 *
 * @example
 * const before = Path.of('site').digest();
 * Path.of('site/index.md').append('More.\n');
 * [...Path.of('site').changesRelativeTo(before).changed.keys()]; // => ['index.md']
 * @category Trees
 */
export class ChangeReport {
  /** Only in the newer tree. */
  readonly added: ReadonlyMap<string, string>;
  /** Only in the older tree, with the older digest. */
  readonly removed: ReadonlyMap<string, string>;
  /** In both, with other content or of another kind; with the newer digest. */
  readonly changed: ReadonlyMap<string, string>;
  /** The same in both. */
  readonly unchanged!: ReadonlyMap<string, string>;
  /** Pairs of a removed and an added path of equal content that is not empty. Both stay in their maps. */
  readonly renamed: readonly Rename[];
  /** What the selection left out on either side. */
  readonly excluded!: readonly string[];
  /**
   * What could not be read on either side, under `onError: 'collect'`. Such a path is in none of the maps.
   * A listed link that leads out of the tree is here too, and also counts as changed or removed.
   */
  readonly errors!: ReadonlyMap<string, Error>;
  /** What a person should be told of a checksum list, such as that its signature was not checked. The words may change. */
  readonly notes: readonly string[];
  /** The older tree's digest. */
  readonly before: DirectoryDigest;
  /** The newer tree's digest. */
  readonly after: DirectoryDigest;

  /** @internal */
  constructor(comparison: Comparison, before: DirectoryDigest, after: DirectoryDigest) {
    refuseForeignCall('ChangeReport', comparison, 'added');
    this.added = comparison.added;
    this.removed = comparison.removed;
    this.changed = comparison.changed;
    this.renamed = comparison.renamed;
    copyLazily(this, comparison, ['unchanged', 'excluded', 'errors']);
    this.notes = comparison.notes;
    this.before = before;
    this.after = after;
    Object.freeze(this);
  }

  /** Whether anything was added, removed or changed. What could not be read may have been, and counts too. */
  hasChanges(): boolean {
    return this.added.size + this.removed.size + this.changed.size + this.errors.size > 0;
  }

  /** The report of the way back, from the newer tree to the older. */
  reverse(): ChangeReport {
    return new ChangeReport(reversed(this, this.before), this.after, this.before);
  }

  /** The report with arrays in place of its maps. */
  toJSON(): ChangeReportJson {
    return changesJson(this, this.before.hex, this.after.hex);
  }

  /** One line for each change, sorted by path, with control characters made visible. A rename is one change. */
  toString(): string {
    return changeLines(this);
  }
}

limitArguments(ChangeReport.prototype);

export function reportOf({ comparison, before, after }: Changes): ChangeReport {
  return new ChangeReport(comparison, new DirectoryDigest(before), new DirectoryDigest(after));
}
