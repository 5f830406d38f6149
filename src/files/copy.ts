// Copying files and trees. Nothing appears under its final name before it is whole.
import { hasCode, PathError } from '../errors.js';
import { type FileType, readDirectory, typeOf } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import { parentIn, placeIn } from '../io/relative.js';
import { realPlace } from '../io/resolve.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, isPromise, settle, type Task, visitAll } from '../io/task.js';
import type { Scope } from '../select/options.js';
import type { Progress } from '../threads/progress.js';
import { copyFile, type Keeping } from './copy-entry.js';
import { Copier, listForCopy, type TreeEntry } from './copy-tree.js';
import { entryAt, unlock } from './remove.js';
import { renameToNew } from './rename.js';
import { staged } from './temporary.js';
import { checkTransfer, refuseReplacing, type Transfer } from './transfer.js';
import { makeParents } from './write.js';

export const AS_COPY: Keeping = { times: true, owners: false };

export interface CopySettings {
  /** A function decides for each file that exists. */
  readonly overwrite: boolean | ((from: Place, to: Place) => unknown);
  readonly parents: boolean;
  readonly followsSource: boolean;
  readonly keeping: Keeping;
  readonly scope: Scope;
  readonly onProgress: ((progress: Progress) => void) | undefined;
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

function* mayReplace({ overwrite }: CopySettings, from: Place, to: Place): Task<boolean> {
  if (typeof overwrite === 'boolean') return overwrite;
  const answer = yield* settle(overwrite(from, to));
  // A promise is truthy, and would overwrite everything.
  if (isPromise(answer)) {
    throw new PathError('ERR_INVALID_OPTION', to.path, "option 'overwrite' may be async only under path.async");
  }
  return Boolean(answer);
}

/** A tree that the destination lacks, or one file or link. */
interface Part {
  readonly entries: TreeEntry[];
  readonly root: TreeEntry;
  /** Whether it may take the place of what is there. */
  readonly replaces: boolean;
}

/** Divides the listing into parts. Every refusal comes here, and every question to `overwrite`. */
function* planCopy({ from, to, old }: Transfer, entries: TreeEntry[], settings: CopySettings): Task<Part[]> {
  const shared = new Set<string>();
  const parts: Part[] = [];
  for (const entry of entries) {
    const { path, type } = entry;
    if (path !== '' && !shared.has(parentIn(path))) {
      parts.at(-1)?.entries.push(entry);
      continue;
    }
    const place = placeIn(to, path);
    const present = path === '' ? old : yield* lstatIfAny(place);
    if (present && path !== '') yield* refuseReplacing(place, present, type);
    if (present?.isDirectory()) shared.add(path);
    else if (!present || (yield* mayReplace(settings, placeIn(from, path), place))) {
      parts.push({ entries: [entry], root: entry, replaces: !!present || settings.overwrite === true });
    }
  }
  return parts;
}

/** Copies a part to the temporary name `made`, and then gives it its own. */
function* copyThrough(made: Place, part: Part, { from, to }: Transfer, copier: Copier, scope: Scope): Task<void> {
  const { entries, root, replaces } = part;
  const target = placeIn(to, root.path);
  yield* copier.copyPart(placeIn(from, root.path), made, entries);
  scope.signal?.throwIfAborted();
  // A file that could not be read has left nothing.
  if (scope.onError && !(yield* lstatIfAny(made))) return;
  yield* replaces ? mergeInto(made, target, root.type) : renameToNew(made, target);
}

export function* copy(source: Place, destination: Place, settings: CopySettings): Task<void> {
  const { scope, overwrite } = settings;
  scope.signal?.throwIfAborted();
  const from = settings.followsSource ? yield* realPlace(source) : yield* entryAt(source);
  const transfer = yield* checkTransfer(from, destination, overwrite !== false, 'copy', scope);
  const { to } = transfer;
  const parts = yield* planCopy(transfer, yield* listForCopy(from, typeOf(transfer.source), scope), settings);
  if (settings.parents) yield* makeParents(to);
  const copier = new Copier(settings.keeping, scope, settings.onProgress);
  for (const { entries } of parts) copier.expect(entries);
  const isLoose = ({ root, replaces }: Part): boolean => replaces && root.type === 'file' && root.path !== '';
  if (parts.some(isLoose)) {
    yield* copier.copyFiles(from, to, true, (add) => visitAll(parts.filter(isLoose), ({ root }) => add(root)));
  }
  for (const part of parts.filter((each) => !isLoose(each))) {
    yield* staged(placeIn(to, part.root.path), (temporary) => copyThrough(temporary, part, transfer, copier, scope));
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
  const entries = yield* listForCopy(from, typeOf(yield* from.fs.lstat(from.path)));
  return yield* staged(candidate(0), function* (temporary) {
    yield* new Copier(AS_COPY).copyPart(from, temporary, entries);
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
