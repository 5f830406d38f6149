// Copying files and trees. Nothing appears under its final name before it is whole.
import { hasCode, PathError, quote } from '../errors.js';
import { type FileType, readDirectory, typeOf } from '../io/directory.js';
import { below, type Place } from '../io/place.js';
import { parentIn, placeIn } from '../io/relative.js';
import { contains, realPlace } from '../io/resolve.js';
import { isSameFile, lstatIfAny } from '../io/status.js';
import { attempt, awaitIfAsync, isPromise, type Task, visitAll } from '../io/task.js';
import type { Scope } from '../select/options.js';
import type { Progress } from '../threads/progress.js';
import { type CopyChangeOptions, renamed, transformed } from './copy-changes.js';
import { copyFileInPlace, type KeepOptions } from './copy-entry.js';
import { Copier, fileToCopy, listForCopy, replaceWithCopy, sourceOf, type TreeEntry } from './copy-tree.js';
import { forbidsReplacing, isMountedFile, replaceUnlessMounted } from './mounted-file.js';
import { refuseCollisions } from './name-collisions.js';
import { leavesDirectory } from './new-names.js';
import { requireWritable } from './obstacles.js';
import { entryAt, unlock } from './remove.js';
import { renameToNew } from './rename.js';
import { type LinkReplacement, refuseLinksToThemselves } from './self-links.js';
import { staged } from './temporary.js';
import { checkTransfer, refuseReplacing, type Transfer } from './transfer.js';
import { makeParents, writeBytes } from './write.js';
import { inWritingOrder } from './writing-order.js';

export const AS_COPY: KeepOptions = { times: true, owners: false };

export interface CopySettings extends CopyChangeOptions {
  /** A function decides for each file that exists. */
  readonly overwrite: boolean | ((from: Place, to: Place) => unknown);
  readonly parents: boolean;
  readonly followsSource: boolean;
  readonly keep: KeepOptions;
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
    const inner = below(made, child.name);
    const place = below(to, child.name);
    // A directory cannot go to another parent while it is read-only.
    const mode = child.type === 'directory' ? yield* unlock(inner) : undefined;
    yield* mergeInto(inner, place, child.type);
    if (mode !== undefined) yield* attempt(to.fs.chmod(place.path, mode));
  }
  yield* to.fs.rmdir(made.path);
}

function* mayReplace({ overwrite }: CopySettings, from: Place, to: Place): Task<boolean> {
  if (typeof overwrite === 'boolean') return overwrite;
  const answer = yield* awaitIfAsync(overwrite(from, to));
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

interface CopyPlan {
  readonly parts: Part[];
  /** The directories that both sides have. */
  readonly shared: Set<string>;
  /** The links that take the place of something. */
  readonly links: LinkReplacement[];
}

/** Refuses to merge a directory of the source into the source itself, which the destination may hold. */
function* refuseLandingOnSource(place: Place, { from, holdsSource }: Transfer): Task<void> {
  if (!holdsSource || !(yield* isSameFile(place, from))) return;
  const reason = `is the source ${quote(from.path)}, and a part of that would be copied onto it`;
  throw new PathError('ERR_PATHS_OVERLAP', place.path, reason);
}

function* refuseLinkOutside(to: Place, directory: string): Task<void> {
  const isInside = yield* contains(to, placeIn(to, directory), true);
  if (!isInside) throw leavesDirectory(to, directory, ' through a link');
}

/** Divides the listing into parts. Every question to `overwrite` comes here. */
function* planCopy(transfer: Transfer, entries: TreeEntry[], settings: CopySettings): Task<CopyPlan> {
  const { from, to, old } = transfer;
  const plan: CopyPlan = { parts: [], shared: new Set(), links: [] };
  for (const entry of entries) {
    const { path, type } = entry;
    if (path !== '' && !plan.shared.has(parentIn(path))) {
      plan.parts.at(-1)?.entries.push(entry);
      continue;
    }
    const source = placeIn(from, sourceOf(entry));
    const place = placeIn(to, path);
    const present = path === '' ? old : yield* lstatIfAny(place);
    if (!present) {
      plan.parts.push({ entries: [entry], root: entry, replaces: settings.overwrite === true });
      continue;
    }
    if (settings.rename && type === 'directory') yield* refuseLinkOutside(to, path);
    if (path !== '') yield* refuseReplacing(place, present, type);
    if (present.isDirectory()) {
      yield* refuseLandingOnSource(place, transfer);
      plan.shared.add(path);
      continue;
    }
    const isAllowed = yield* mayReplace(settings, source, place);
    if (!isAllowed) continue;
    plan.parts.push({ entries: [entry], root: entry, replaces: true });
    if (type === 'symlink') plan.links.push({ from: source, to: place });
  }
  return plan;
}

function plannedEntries({ parts }: CopyPlan): TreeEntry[] {
  return parts.flatMap(({ entries }) => entries);
}

function* pathsOf({ parts, shared }: CopyPlan): Generator<string> {
  yield* shared;
  for (const { entries } of parts) {
    for (const { path } of entries) yield path;
  }
}

/** Refuses a merge that a read-only directory would stop halfway. A mounted file needs no new entry there. */
function* requireWritableDirectories(to: Place, parts: readonly Part[]): Task<void> {
  const writable = new Set<string>();
  for (const { root } of parts) {
    const directory = parentIn(root.path);
    if (writable.has(directory)) continue;
    try {
      yield* requireWritable(placeIn(to, directory));
      writable.add(directory);
    } catch (error) {
      if (!forbidsReplacing(error)) return;
      const isMounted = yield* attempt(isMountedFile(placeIn(to, root.path)));
      if (!isMounted) throw error;
    }
  }
}

/** Copies a part to the temporary name `made`, and then gives it its own. */
function* copyThrough(made: Place, part: Part, { from, to }: Transfer, copier: Copier, scope: Scope): Task<void> {
  const { entries, root, replaces } = part;
  const target = placeIn(to, root.path);
  yield* copier.copyPart(from, made, entries);
  scope.signal?.throwIfAborted();
  // A file that could not be read has left nothing.
  if (scope.onError && !(yield* lstatIfAny(made))) return;
  if (replaces) yield* mergeInto(made, target, root.type);
  else yield* renameToNew(made, target);
}

function copyPart(part: Part, transfer: Transfer, copier: Copier, scope: Scope): Task<unknown> {
  const target = placeIn(transfer.to, part.root.path);
  const work = staged(target, (temporary) => copyThrough(temporary, part, transfer, copier, scope));
  if (!part.replaces || part.root.type !== 'file') return work;
  const source = placeIn(transfer.from, sourceOf(part.root));
  const bytes = copier.contents.get(part.root);
  return replaceUnlessMounted<unknown>(target, work, () =>
    bytes ? writeBytes(target, bytes, {}) : copyFileInPlace(source, target, { keep: copier.keep }),
  );
}

/** Whether a part is one file in a directory that is there already. Those are copied together, on several threads. */
function isMergedFile({ root, replaces }: Part, { contents }: Copier): boolean {
  return replaces && root.type === 'file' && root.path !== '' && !contents.has(root);
}

function* copyNow(source: Place, destination: Place, settings: CopySettings): Task<void> {
  const { scope, overwrite, rename, transform } = settings;
  scope.signal?.throwIfAborted();
  const from = settings.followsSource ? yield* realPlace(source) : yield* entryAt(source);
  const transfer = yield* checkTransfer(from, destination, overwrite !== false, 'copy', scope);
  const { to } = transfer;
  const listed = yield* listForCopy(from, typeOf(transfer.source), scope);
  const named = rename ? yield* renamed(listed, transfer, rename, scope.signal) : listed;
  const plan = yield* planCopy(transfer, named, settings);
  if (plan.links.length > 0) yield* refuseLinksToThemselves(plan.links);
  if (listed.length > 1) yield* refuseCollisions(to, pathsOf(plan));
  if (plan.parts.length > 1) yield* requireWritableDirectories(to, plan.parts);
  const contents = transform && (yield* transformed(plannedEntries(plan), from, transform, scope.signal));

  if (settings.parents) yield* makeParents(to);
  const copier = new Copier(settings.keep, scope, settings.onProgress, contents);
  for (const { entries } of plan.parts) copier.expect(entries);
  const mergedFiles = plan.parts.filter((part) => isMergedFile(part, copier));
  if (mergedFiles.length > 0) {
    yield* copier.copyFiles(from, to, true, (add) =>
      visitAll(mergedFiles, ({ root }) => add(fileToCopy(sourceOf(root), root.path))),
    );
  }
  for (const part of plan.parts) {
    if (!isMergedFile(part, copier)) yield* copyPart(part, transfer, copier, scope);
  }
}

export function copy(source: Place, destination: Place, settings: CopySettings): Task<void> {
  const work = copyNow(source, destination, settings);
  // A function of the user's may itself wait for a write, so a copy that has one holds none back.
  const holdsBack = settings.overwrite === true && !settings.rename && !settings.transform;
  return holdsBack ? inWritingOrder(destination, work) : work;
}

function* installNow(source: Place, destination: Place, mode: number): Task<void> {
  const from = yield* realPlace(source);
  const stats = yield* from.fs.stat(from.path);
  if (!stats.isFile()) throw new PathError('ERR_NOT_A_FILE', source.path, 'is not a file');
  const { to } = yield* checkTransfer(from, destination, true, 'copy');
  yield* makeParents(to);
  yield* replaceWithCopy(from, to, { keep: { ...AS_COPY, mode } });
}

export function install(source: Place, destination: Place, mode: number): Task<void> {
  return inWritingOrder(destination, installNow(source, destination, mode));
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
