// How the digests of a tree's entries become one. docs/formats.md is the specification.
import { nodePath } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { type Algorithm, finishHex } from '../hash/algorithm.js';
import { feedFile } from '../hash/digest.js';
import { nameIn, placeIn } from '../io/relative.js';
import { type Task, visitAll } from '../io/task.js';
import { checksumLine } from '../pure/checksum-line.js';
import { POSIX } from '../pure/flavour.js';
import { encodeName } from '../pure/names.js';
import { comparePaths } from '../pure/navigation.js';
import { hashBytes } from './hash-bytes.js';
import { isTextWithCarriageReturns, withoutCarriageReturns } from './line-feeds.js';
import type { Recipe } from './recipe.js';
import { type Entry, type EntryKind, isFile, type Scan, type Snapshot } from './snapshot.js';

/** The digest of a link's text, or of the nothing that is in an empty file or directory. */
export function digestOfText({ algorithm, scheme }: Recipe, text: string): string {
  return hashBytes({ algorithm, blob: scheme === 'git' }, encodeName(text));
}

export const MARKS: Record<EntryKind, string> = { file: '  ', executable: ' x', symlink: ' @', directory: ' /' };

export function manifestLine({ hex, kind, path }: Entry): string {
  return checksumLine(hex + MARKS[kind], path);
}

function* manifestDigest(algorithm: Algorithm, entries: readonly Entry[]): Task<string> {
  const hasher = algorithm.create();
  let text = '';
  yield* visitAll(entries, (entry) => {
    text += manifestLine(entry);
    if (text.length < 2 ** 16) return;
    hasher.update(encodeName(text));
    text = '';
  });
  hasher.update(encodeName(text));
  return finishHex(hasher);
}

const GIT_MODES: Record<EntryKind, string> = {
  file: '100644',
  executable: '100755',
  symlink: '120000',
  directory: '40000',
};

/** Git sorts a directory as if its name ended in a slash, which is the order of the whole paths. */
function* gitDigest(algorithm: Algorithm, entries: readonly Entry[]): Task<string> {
  const outer: { prefix: string; records: Buffer[] }[] = [];
  let current = { prefix: '', records: [] as Buffer[] };
  const add = (kind: EntryKind, name: string, hex: string): void => {
    current.records.push(encodeName(`${GIT_MODES[kind]} ${name}\0`), Buffer.from(hex, 'hex'));
  };
  const treeId = (): string => {
    const body = Buffer.concat(current.records);
    return algorithm.hex(Buffer.concat([Buffer.from(`tree ${body.length}\0`), body]));
  };
  const leaveUntilAbove = (path: string): void => {
    while (!path.startsWith(current.prefix)) {
      const name = nameIn(current.prefix.slice(0, -1));
      const hex = treeId();
      current = outer.pop() ?? current;
      add('directory', name, hex);
    }
  };
  yield* visitAll(entries, ({ path, kind, hex }) => {
    leaveUntilAbove(path);
    let end = path.indexOf('/', current.prefix.length);
    while (end >= 0) {
      outer.push(current);
      current = { prefix: path.slice(0, end + 1), records: [] };
      end = path.indexOf('/', end + 1);
    }
    add(kind, nameIn(path), hex);
  });
  leaveUntilAbove('');
  return treeId();
}

/** One hash runs through all contents, so this reads each file a second time, on the calling thread. */
function* contentDigest({ recipe, entries, origin }: Scan, signal: AbortSignal | undefined): Task<string> {
  const hasher = recipe.algorithm.create();
  for (const entry of entries.toSorted((left, right) => comparePaths(POSIX, left.path, right.path))) {
    const place = placeIn(origin.root, entry.spelling);
    if (entry.kind === 'symlink') hasher.update(encodeName(yield* place.fs.readlink(place.path)));
    if (!isFile(entry)) continue;
    const stats = yield* place.fs.stat(place.path);
    if (!stats.isFile()) {
      throw new PathError('ERR_FILE_CHANGED', place.path, 'is no longer a regular file');
    }
    const converts = recipe.options.newline === 'lf' && (yield* isTextWithCarriageReturns(place));
    yield* feedFile(place, (bytes) => {
      signal?.throwIfAborted();
      hasher.update(converts ? withoutCarriageReturns(bytes) : bytes);
    });
  }
  return finishHex(hasher);
}

/** The digest that follows from the entries alone. For `content`, where none does, it is that of `manifest`. */
export function digestOfEntries({ algorithm, scheme }: Recipe, entries: readonly Entry[]): Task<string> {
  return scheme === 'git' ? gitDigest(algorithm, entries) : manifestDigest(algorithm, entries);
}

export function digestOfScan(scan: Scan, signal: AbortSignal | undefined): Task<string> {
  return scan.recipe.scheme === 'content' ? contentDigest(scan, signal) : digestOfEntries(scan.recipe, scan.entries);
}

/** Go's hash of a module, whose lines have no escapes and no marks. */
export function moduleHash({ directory, recipe, entries }: Snapshot, prefix: string): Buffer {
  const hasher = recipe.algorithm.create();
  for (const { path, kind, hex } of entries) {
    if (kind === 'symlink' || path.includes('\n')) {
      throw new PathError(
        'ERR_DIGEST_MISMATCH',
        directory,
        `a Go module holds no link and no name with a line break, such as ${quote(path)}`,
      );
    }
    if (kind !== 'directory') hasher.update(encodeName(`${hex}  ${nodePath.posix.join(prefix, path)}\n`));
  }
  return Buffer.from(hasher.digest());
}
