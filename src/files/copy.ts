// Copying files and trees. Nothing appears under its final name before it is whole.
import type { Stats } from 'node:fs';
import { hasCode, PathError, quote } from '../errors.js';
import { readSortedDirectory, typeOf } from '../io/directory.js';
import { each } from '../io/flow.js';
import { above, below, nameOf, type Place } from '../io/place.js';
import { attempt, type Task } from '../io/task.js';
import { FLAG, type Rules } from '../options.js';
import { isDots, numberedName } from '../pure/parts.js';
import { readChunks } from './read.js';
import { entryAt, remove } from './remove.js';
import { nesting, realEntry, realPlace } from './resolve.js';
import { isUnsupported, lstatIfAny } from './status.js';
import { temporaryBeside } from './temporary.js';
import { alreadyExists, makeParents, onBehalfOf, publish, withFile } from './write.js';

/**
 * Options of the methods that copy and move.
 *
 * @category Options
 */
export interface TransferOptions {
  /** Replace what is at the destination. A file and a directory never replace each other. Default: `false`. */
  overwrite?: boolean;
  /** Make missing directories above the destination. Default: `false`. */
  parents?: boolean;
}

/**
 * Options of the methods that copy.
 *
 * @category Options
 */
export interface CopyOptions extends TransferOptions {
  /** If the source itself is a link, copy what it leads to. Links within a tree stay links. Default: `false`. */
  followSymlinks?: boolean;
}

export const TRANSFER_RULES: Rules<TransferOptions> = { overwrite: FLAG, parents: FLAG };
export const COPY_RULES: Rules<CopyOptions> = { ...TRANSFER_RULES, followSymlinks: FLAG };

/** Copies to a name that is new. `mode` replaces the source's. */
function* copyEntry(from: Place, to: Place, mode?: number): Task<void> {
  const stats = yield* from.fs.lstat(from.path);
  if (stats.isSymbolicLink()) return yield* to.fs.symlink(yield* from.fs.readlink(from.path), to.path);
  if (stats.isDirectory()) {
    yield* to.fs.mkdir(to.path, 0o700);
    for (const { name } of yield* readSortedDirectory(from)) yield* copyEntry(below(from, name), below(to, name));
  } else if (!stats.isFile()) {
    throw new PathError('ERR_NOT_A_FILE', from.path, `is a ${typeOf(stats)}, which cannot be copied`);
  } else if (from.fs.isDisk && to.fs.isDisk && mode === undefined && (stats.mode & 0o6000) === 0) {
    yield* to.fs.copyFile(from.path, to.path);
  } else {
    yield* withFile(to, 'wx', 0o600, (file) => each(readChunks(from, 1 << 20), (chunk) => file.write(chunk)));
  }
  // The copy belongs to whoever made it, so a set-id bit would lend their rights to the source's author.
  yield* attempt(to.fs.chmod(to.path, mode ?? stats.mode & (stats.isFile() ? 0o777 : 0o7777)), isUnsupported);
  yield* attempt(to.fs.utimes(to.path, stats.atimeMs, stats.mtimeMs), isUnsupported);
}

/** Copies to a temporary name beside `to`, and lets `finish` put that in place. */
export function* copyThen(from: Place, to: Place, finish: (copy: Place) => Task<void>, mode?: number): Task<void> {
  const temporary = temporaryBeside(to);
  try {
    yield* onBehalfOf(to, temporary, copyEntry(from, temporary, mode));
    yield* finish(temporary);
  } catch (error) {
    yield* attempt(remove(temporary));
    throw error;
  }
}

/** Renames `from` to `to`. Without `overwrite`, a name that is taken by now stays as it is. */
export function* putInPlace(from: Place, to: Place, overwrite: boolean): Task<void> {
  if ((yield* from.fs.lstat(from.path)).isFile()) return yield* publish(from, to, overwrite);
  if (!overwrite && (yield* lstatIfAny(to))) throw alreadyExists(to);
  yield* to.fs.rename(from.path, to.path);
}

function refuseOtherKind(from: Place, source: Stats, to: Place, existing: Stats): void {
  if (source.isDirectory() === existing.isDirectory() || existing.isSymbolicLink()) return;
  const reason = `is a ${typeOf(existing)}, which the ${typeOf(source)} ${quote(from.path)} does not replace`;
  throw new PathError('ERR_DESTINATION_EXISTS', to.path, `${reason}; remove it first, or use copyInto() or moveInto()`);
}

/** Every refusal of a copy or move. It returns what is at the destination. */
export function* checkTransfer(from: Place, to: Place, options: TransferOptions): Task<Stats | undefined> {
  const source = yield* from.fs.lstat(from.path);
  const existing = yield* lstatIfAny(to);
  const [realFrom, realTo] = [yield* realEntry(from), yield* realEntry(to)];
  // A link that replaced its own target would take the only copy of the data with it.
  const target = source.isSymbolicLink() && existing ? yield* attempt(realPlace(from)) : undefined;
  const intoItself = yield* nesting(realFrom, realTo);
  const overItsParent = !existing?.isSymbolicLink() && (yield* nesting(realTo, realFrom));
  if (intoItself || overItsParent || (target && (yield* nesting(realTo, target)))) {
    throw new PathError('ERR_PATHS_OVERLAP', to.path, `is the same as ${quote(from.path)}, or one holds the other`);
  }
  if (existing) refuseOtherKind(from, source, to, existing);
  if (existing && !options.overwrite) throw alreadyExists(to);
  if (options.parents) yield* makeParents(to);
  return existing;
}

/** The copies that merge `from` into `to`, all found before the first is made. */
function* planMerge(from: Place, to: Place, copies: [Place, Place][]): Task<void> {
  const [source, existing] = [yield* from.fs.lstat(from.path), yield* lstatIfAny(to)];
  if (existing) refuseOtherKind(from, source, to, existing);
  if (!existing?.isDirectory()) copies.push([from, to]);
  else {
    for (const { name } of yield* readSortedDirectory(from)) {
      yield* planMerge(below(from, name), below(to, name), copies);
    }
  }
}

/** Puts `from` where `to` is. A rename cannot replace a full directory or put one over a link, so those step aside. */
export function* replaceWith(from: Place, to: Place): Task<void> {
  const { fs } = to;
  if (!(yield* fs.lstat(from.path)).isDirectory() || !(yield* lstatIfAny(to))) {
    return yield* fs.rename(from.path, to.path);
  }
  const aside = temporaryBeside(to);
  yield* fs.rename(to.path, aside.path);
  try {
    yield* fs.rename(from.path, to.path);
  } catch (error) {
    yield* fs.rename(aside.path, to.path);
    throw error;
  }
  yield* remove(aside);
}

export function* copy(source: Place, destination: Place, options: CopyOptions): Task<void> {
  const from = options.followSymlinks ? yield* realPlace(source) : entryAt(source);
  const to = entryAt(destination);
  if (!(yield* checkTransfer(from, to, options))) {
    return yield* copyThen(from, to, (made) => putInPlace(made, to, false));
  }
  const copies: [Place, Place][] = [];
  yield* planMerge(from, to, copies);
  for (const [entry, place] of copies) yield* copyThen(entry, place, (made) => replaceWith(made, place));
}

export function* install(source: Place, to: Place, mode: number): Task<void> {
  const from = yield* realPlace(source);
  if (!(yield* from.fs.stat(from.path)).isFile()) throw new PathError('ERR_NOT_A_FILE', source.path, 'is not a file');
  yield* checkTransfer(from, to, { overwrite: true, parents: true });
  yield* copyThen(from, to, (made) => replaceWith(made, to), mode);
}

/** Copies `from` to the first of `candidate(0)`, `candidate(1)`, … that is free. */
export function* copyToFreeName(from: Place, candidate: (number: number) => Place): Task<Place> {
  let chosen = candidate(0);
  yield* copyThen(from, chosen, function* (made) {
    for (let number = 1; ; chosen = candidate(number++)) {
      try {
        return yield* putInPlace(made, chosen, false);
      } catch (error) {
        if (!hasCode(error, 'ERR_DESTINATION_EXISTS')) throw error;
      }
    }
  });
  return chosen;
}

export function* backUp(source: Place, numbered: boolean): Task<string> {
  const entry = isDots(nameOf(source)) ? yield* realPlace(source) : entryAt(source);
  const name = nameOf(entry);
  const prefix = entry.path.slice(0, -name.length);
  if (above(entry).path === entry.path) {
    throw new PathError('ERR_PROTECTED_PATH', source.path, 'has no place beside it');
  }
  const candidate = (number: number): Place => ({
    fs: entry.fs,
    path: prefix + (numbered ? numberedName(name, number + 1) : `${numberedName(name, number)}.bak`),
  });
  return (yield* copyToFreeName(yield* realPlace(entry), candidate)).path;
}
