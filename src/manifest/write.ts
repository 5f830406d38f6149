// A snapshot as our manifest, or as a checksum list.
import type { Scheme, SelectionOptions } from '../digest/options.js';
import { digestOfEntries } from '../digest/schemes.js';
import { type Digested, isFile } from '../digest/snapshot.js';
import { PathError } from '../errors.js';
import { runSync } from '../io/task.js';
import { isPlainObject } from '../options.js';
import { sumLine } from '../pure/checksum-line.js';
import { failureList, type PathDigest, type PathFailure } from './json-lists.js';

/**
 * One entry of a {@link Manifest}.
 *
 * @category Results
 */
export interface ManifestEntry extends PathDigest {
  /** A `directory` is an empty one, under `emptyDirs`. An `executable` is a file, under `modes`. */
  readonly kind: 'file' | 'executable' | 'symlink' | 'directory';
}

/**
 * A {@link DirectoryDigest} as it is saved. docs/formats.md is the specification.
 *
 * @category Results
 */
export interface Manifest {
  /** Tells the format from other JSON. */
  format: 'pathsum-manifest';
  /** Of the format: 2 if it has an option that version 1 lacks. */
  version: 1 | 2;
  /** The path that was digested. */
  directory: string;
  /** The algorithm's name. */
  algorithm: string;
  /** How the whole was made of the parts. */
  scheme: Scheme;
  /** Of the whole tree, in hex. */
  digest: string;
  /** Only in the `content` scheme: the digest of the entries in the `manifest` scheme, which shows damage. */
  entriesDigest?: string;
  /** The options that were given. A filter function stands as `'function'`. */
  options: Omit<SelectionOptions, 'filter'> & {
    /** The rules, or the word that a function was used. */
    filter?: readonly string[] | 'function';
  };
  /** Sorted by path. */
  entries: ManifestEntry[];
  /** What the selection left out. */
  excluded: readonly string[];
  /** Sockets, FIFOs and devices. */
  skipped: readonly string[];
  /** What could not be read. */
  errors: PathFailure[];
}

export const FORMAT = 'pathsum-manifest';

/** The options that came with version 2, each with the value that means the same as leaving it out. */
const LATER_OPTIONS = new Map<string, unknown>(
  Object.entries({ maxDepth: Infinity, caseSensitive: true, oneFileSystem: false, newline: 'keep' }),
);

export function versionFor(options: Pick<SelectionOptions, 'gitignore'>): Manifest['version'] {
  const hasLaterOption = Object.keys(options).some((name) => LATER_OPTIONS.has(name));
  return hasLaterOption || isPlainObject(options.gitignore) ? 2 : 1;
}

/** The options as a manifest keeps them: copied, sorted by name, and without the defaults of the later ones. */
function storedOptions({ filter, ...rest }: SelectionOptions): Manifest['options'] {
  const given: Manifest['options'] = { ...rest };
  if (filter) given.filter = typeof filter === 'function' ? 'function' : filter;
  const kept = Object.entries(structuredClone(given)).filter(([name, value]) => LATER_OPTIONS.get(name) !== value);
  return Object.fromEntries(kept.sort(([left], [right]) => (left < right ? -1 : 1)));
}

export function toManifest({ directory, recipe, hex, entries, excluded, skipped, errors }: Digested): Manifest {
  const options = storedOptions(recipe.options);
  return {
    format: FORMAT,
    version: versionFor(options),
    directory,
    algorithm: recipe.algorithm.name,
    scheme: recipe.scheme,
    digest: hex,
    ...(recipe.scheme === 'content' && { entriesDigest: runSync(digestOfEntries(recipe, entries)) }),
    options,
    entries: entries.map(({ path, kind, hex: digest }) => ({ path, kind, digest })),
    excluded,
    skipped,
    errors: failureList(errors),
  };
}

export function toChecksums({ directory, recipe, entries }: Digested, tag: boolean): string {
  if (recipe.scheme === 'git') {
    const reason =
      "git's digests are not those of the plain contents, so no checksum tool would accept them; use the manifest scheme";
    throw new PathError('ERR_DIGEST_MISMATCH', directory, reason);
  }
  // sha256sum would read its standard input for `-`.
  return entries
    .filter(isFile)
    .map(({ path, hex }) => sumLine(tag ? recipe.algorithm.name : undefined, path === '-' ? './-' : path, hex))
    .join('');
}
