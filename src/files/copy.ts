// Copying files and trees. Nothing appears under its final name before it is whole.
import { hasCode, PathError } from '../errors.js';
import { type FileType, readDirectory, readSortedDirectory, typeOf } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import { childIn, parentIn, placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { all, attempt, type Task } from '../io/task.js';
import { FLAG, type Rules } from '../options.js';
import { attributesAt, cannotBeCopied, copyAttributes, copyFile, copyLink, type Keeping } from './copy-entry.js';
import { entryAt, unlock } from './remove.js';
import { renameToNew } from './rename.js';
import { staged } from './temporary.js';
import { checkTransfer, refuseReplacing, type Transfer, TRANSFER_RULES, type TransferOptions } from './transfer.js';
import { makeParents } from './write.js';

/**
 * Options of the methods that copy.
 *
 * @category Options
 */
export interface CopyOptions extends TransferOptions {
  /** If the source itself is a link, copy what it leads to. Links within a tree stay links. Default: `false`. */
  followSymlinks?: boolean;
}

export const COPY_RULES: Rules<CopyOptions> = { ...TRANSFER_RULES, followSymlinks: FLAG };

const AS_COPY: Keeping = { times: true, owners: false };

export interface TreeEntry {
  readonly path: string;
  readonly type: FileType;
}

/** The entry itself, as `''`, and all below it, each directory before its contents. */
export function* listTree(root: Place, type: FileType, path = '', entries: TreeEntry[] = []): Task<TreeEntry[]> {
  if (type !== 'file' && type !== 'symlink' && type !== 'directory') throw cannotBeCopied(placeIn(root, path), type);
  entries.push({ path, type });
  for (const child of type === 'directory' ? yield* readSortedDirectory(placeIn(root, path)) : []) {
    yield* listTree(root, child.type, childIn(path, child.name), entries);
  }
  return entries;
}

/** Copies a part of the listing, which starts with its own root, to a name that is new. */
function* copyPart(from: Place, to: Place, part: readonly TreeEntry[], keeping: Keeping): Task<void> {
  const start = part[0]?.path.length ?? 0;
  const copyOf = (path: string): Place => placeIn(to, path.slice(start && start + 1));
  const directories = part.filter(({ type }) => type === 'directory');
  for (const { path } of directories) yield* to.fs.mkdir(copyOf(path).path, 0o700);
  yield* all(
    part.filter(({ type }) => type !== 'directory'),
    ({ path, type }) => (type === 'file' ? copyFile : copyLink)(placeIn(from, path), copyOf(path), keeping),
  );
  for (const { path } of directories.reverse()) {
    yield* copyAttributes(attributesAt(copyOf(path)), yield* from.fs.stat(placeIn(from, path).path), keeping);
  }
}

/** Puts a finished copy in place. If another call has made a directory of that name meanwhile, the two are merged. */
function* mergeInto(made: Place, to: Place, type: FileType): Task<void> {
  if (type !== 'directory') return yield* to.fs.rename(made.path, to.path);
  try {
    return yield* renameToNew(made, to);
  } catch (error) {
    if (!hasCode(error, 'ERR_DESTINATION_EXISTS')) throw error;
  }
  yield* refuseReplacing(to, yield* to.fs.lstat(to.path), type);
  yield* unlock(made);
  for (const child of yield* readDirectory(made)) {
    const [inner, place] = [below(made, child.name), below(to, child.name)];
    // A directory cannot go to another parent while it is read-only.
    const mode = child.type === 'directory' ? yield* unlock(inner) : undefined;
    yield* mergeInto(inner, place, child.type);
    if (mode !== undefined) yield* attempt(to.fs.chmod(place.path, mode));
  }
  yield* to.fs.rmdir(made.path);
}

/** Divides the listing into the parts that the destination lacks or has to replace. */
function* planMerge({ to, old }: Transfer, entries: TreeEntry[]): Task<TreeEntry[][]> {
  if (!old?.isDirectory()) return [entries];
  const shared = new Set(['']);
  const parts: TreeEntry[][] = [];
  for (const entry of entries.slice(1)) {
    if (!shared.has(parentIn(entry.path))) {
      parts.at(-1)?.push(entry);
      continue;
    }
    const place = placeIn(to, entry.path);
    const present = yield* lstatIfAny(place);
    if (present) yield* refuseReplacing(place, present, entry.type);
    if (present?.isDirectory()) shared.add(entry.path);
    else parts.push([entry]);
  }
  return parts;
}

export function* copy(source: Place, destination: Place, options: CopyOptions): Task<void> {
  const { overwrite = false } = options;
  const from = options.followSymlinks ? yield* realPlace(source) : yield* entryAt(source);
  const transfer = yield* checkTransfer(from, destination, overwrite, 'copy');
  const parts = yield* planMerge(transfer, yield* listTree(from, typeOf(transfer.source)));
  if (options.parents) yield* makeParents(transfer.to);
  for (const part of parts) {
    const { path = '', type = 'file' } = part[0] ?? {};
    const to = placeIn(transfer.to, path);
    yield* staged(to, function* (temporary) {
      yield* copyPart(from, temporary, part, AS_COPY);
      yield* overwrite ? mergeInto(temporary, to, type) : renameToNew(temporary, to);
    });
  }
}

export function* install(source: Place, destination: Place, mode: number): Task<void> {
  const from = yield* realPlace(source);
  if (!(yield* from.fs.stat(from.path)).isFile()) throw new PathError('ERR_NOT_A_FILE', source.path, 'is not a file');
  const { to } = yield* checkTransfer(from, destination, true, 'copy');
  yield* makeParents(to);
  yield* staged(to, function* (temporary) {
    yield* copyFile(from, temporary, { ...AS_COPY, mode });
    yield* to.fs.rename(temporary.path, to.path);
  });
}

/** Copies `from` to the first of `candidate(0)`, `candidate(1)`, … that is free. */
export function* copyToFreeName(from: Place, candidate: (number: number) => Place): Task<Place> {
  const entries = yield* listTree(from, typeOf(yield* from.fs.lstat(from.path)));
  return yield* staged(candidate(0), function* (temporary) {
    yield* copyPart(from, temporary, entries, AS_COPY);
    for (let number = 0; ; number++) {
      try {
        yield* renameToNew(temporary, candidate(number));
        return candidate(number);
      } catch (error) {
        if (!hasCode(error, 'ERR_DESTINATION_EXISTS')) throw error;
      }
    }
  });
}
