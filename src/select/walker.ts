// The one walk over a tree: depth first, each directory before its contents.
import { optionNamed, PathError, phrase, quote } from '../errors.js';
import { type DirectoryEntry, type FileType, readDirectory, typeOf } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { childIn, placeIn } from '../io/relative.js';
import { type MountTest, mountTestFor } from '../io/resolve.js';
import { type Identity, identityOf, isSameIdentity } from '../io/status.js';
import { asOneStep, isAsync, SLICE_LENGTH, type Task, yieldToEventLoop } from '../io/task.js';
import { compareBytes, decodeName } from '../pure/names.js';
import type { OpenDirectory } from './conditions.js';
import { IgnoreFiles, type IgnoreMatcher } from './ignore-matcher.js';
import { linesOfIgnoreFile } from './ignore-rules.js';
import { ReadAhead } from './read-ahead.js';
import { Selection } from './selection.js';
import { listNames, lookUpNames } from './subtrees.js';
import type { WalkEntry, WalkerOptions } from './walk-entry.js';

/** An entry while the walker is still finding out about it. */
interface Child extends WalkEntry {
  type: FileType;
  isEntered: boolean;
  sortKey: string;
}

/** The directories on the way to one, where links are followed. */
type Trail = readonly (Identity | undefined)[];

/** A directory that the walk is in. */
interface Frame {
  readonly children: readonly Child[];
  readonly trail: Trail;
  /** The index of the child that comes next. */
  next: number;
}

function newChild(parent: OpenDirectory, name: string, path: string, spelling: string, type: FileType): Child {
  return { path, name, parent, spelling, type, isLink: type === 'symlink', isEntered: false, sortKey: name };
}

function bySortKey(left: Child, right: Child): number {
  return compareBytes(left.sortKey, right.sortKey);
}

/** Adds a directory to those that lead to it, unless following links has led back to one of them. */
function* extendTrail(trail: Trail, directory: Place): Task<Trail> {
  const identity = yield* identityOf(directory);
  if (trail.some((ancestor) => isSameIdentity(ancestor, identity))) {
    const reason = 'leads back to a directory that holds it, so following links would never end';
    throw new PathError('ERR_SYMLINK_CYCLE', directory.path, reason);
  }
  return [...trail, identity];
}

function refuseCollisions(root: Place, children: readonly WalkEntry[]): void {
  const spellings = new Map<string, string>();
  for (const { path, spelling } of children) {
    const other = spellings.get(path);
    if (other !== undefined) {
      const reason = phrase`is one name with ${quote(other)} once normalized; rename one, or leave out ${optionNamed('normalize')}`;
      throw new PathError('ERR_NAME_COLLISION', placeIn(root, spelling).path, reason);
    }
    spellings.set(path, spelling);
  }
}

// The work for each entry is in plain methods. The engine optimizes those far more cheaply than generators.
export class Walker {
  private readonly frames: Frame[] = [];
  private readonly top: Child;
  /** The directory that ended the last run, and is to be entered before the next. */
  private pending: Child | undefined;
  private readonly ignoreMatchers = new Map<string, IgnoreMatcher>();
  private readonly mountPoints = new Set<string>();
  private readAhead: ReadAhead<Child> | undefined;
  private isMountPoint: MountTest | undefined;
  /** The entries handled since the event loop last had a turn. */
  private steps = 0;

  constructor(
    private readonly root: Place,
    private readonly options: WalkerOptions,
  ) {
    const outside = { path: '', ignore: options.selection.facts.ignoreFiles?.outer, entry: undefined };
    this.top = newChild(outside, '', '', '', 'directory');
    this.pending = this.top;
  }

  /** The next run of entries, or `undefined` at the end. A directory that is entered is always the last of its run. */
  *next(): Task<WalkEntry[] | undefined> {
    const { pending } = this;
    this.pending = undefined;
    this.options.signal?.throwIfAborted();
    if (pending === this.top) yield* this.begin();
    if (pending) yield* this.enter(pending);
    if (this.steps >= SLICE_LENGTH) {
      this.steps = 0;
      yield* yieldToEventLoop();
    }
    const run = this.takeRun();
    return run.length > 0 ? run : undefined;
  }

  /** Keeps the walk out of a directory of the run that it gave last. */
  skipDirectory(directory: WalkEntry): void {
    if (this.pending === directory) this.pending = undefined;
  }

  each(visit: (entry: WalkEntry) => void): Task<void> {
    return asOneStep(this.visitRuns(visit));
  }

  private *visitRuns(visit: (entry: WalkEntry) => void): Task<void> {
    for (let run = yield* this.next(); run; run = yield* this.next()) run.forEach(visit);
  }

  /** The selection, with the ignore files and mount points that the walk has come to. */
  selectionSoFar(): Selection {
    const { conditions, facts } = this.options.selection;
    return new Selection(conditions, {
      ignoreFiles: facts.ignoreFiles && new IgnoreFiles(facts.ignoreFiles.outer, new Map(this.ignoreMatchers)),
      mountPoints: facts.mountPoints && new Set(this.mountPoints),
    });
  }

  private at(spelling: string): Place {
    return placeIn(this.root, spelling);
  }

  private *begin(): Task<void> {
    const runsAsync = yield* isAsync();
    if (runsAsync && !this.options.isLazy) {
      this.readAhead = new ReadAhead(
        (directory) => this.list(directory),
        (directory, entries) => this.sureToEnter(directory, entries),
      );
    }
    if (this.options.selection.oneFileSystem) this.isMountPoint = yield* mountTestFor(this.root);
  }

  private takeRun(): Child[] {
    const run: Child[] = [];
    let frame = this.frames.at(-1);
    while (frame && !this.pending && run.length < SLICE_LENGTH) {
      const child = frame.children[frame.next];
      if (child) {
        frame.next++;
        run.push(child);
        if (child.isEntered) this.pending = child;
      } else {
        this.frames.pop();
        frame = this.frames.at(-1);
      }
    }
    this.steps += run.length;
    return run;
  }

  /** Whether a directory is only on the way to the paths that the walk is confined to. */
  private isOnTheWay(path: string): boolean {
    return this.options.within?.namesIn(path) !== undefined;
  }

  /** The subdirectories whose names alone show that they are entered. No function of the user is asked out of turn. */
  private sureToEnter(directory: Child, entries: DirectoryEntry[]): Child[] {
    const { selection, normalize, signal, hides } = this.options;
    const found: Child[] = [];
    if (selection.facts.ignoreFiles || selection.oneFileSystem || normalize || signal?.aborted) return found;
    const parent = { path: directory.path, ignore: undefined, entry: directory === this.top ? undefined : directory };
    for (const { name, type } of entries) {
      if (type !== 'directory') continue;
      const path = childIn(directory.path, name);
      const child = newChild(parent, name, path, path, type);
      if (!hides?.(child) && selection.entersDirectory(child)) found.push(child);
    }
    return found;
  }

  private list({ path, spelling }: WalkEntry): Task<DirectoryEntry[]> {
    const place = this.at(spelling);
    const names = this.options.within?.namesIn(path);
    if (names) return listNames(place, names);
    return this.options.list?.(path, place) ?? readDirectory(place);
  }

  private *enter(directory: Child): Task<void> {
    const { symlinks, follows, allowsCycles, order, normalize } = this.options;
    let trail = this.frames.at(-1)?.trail ?? [];
    let { ignore } = directory.parent;
    let entries: DirectoryEntry[];
    try {
      if (symlinks === 'follow' || (follows && !allowsCycles)) {
        trail = yield* extendTrail(trail, this.at(directory.spelling));
      }
      entries = yield* this.readAhead?.take(directory) ?? this.list(directory);
      if (ignore) ignore = yield* this.matcherOf(directory, entries, ignore);
    } catch (error) {
      if (directory === this.top) throw error;
      this.options.fail(directory.path, error);
      return;
    }
    if (entries.length === 0 && !this.isOnTheWay(directory.path)) this.options.onEmpty?.(directory.path);
    const parent = { path: directory.path, ignore, entry: directory === this.top ? undefined : directory };
    const children: Child[] = [];
    const links: Child[] = [];
    for (let start = 0; start < entries.length; start += SLICE_LENGTH) {
      if (start > 0) yield* yieldToEventLoop();
      const slice = entries.length > SLICE_LENGTH ? entries.slice(start, start + SLICE_LENGTH) : entries;
      this.sortOut(parent, directory.spelling, slice, children, links);
    }
    for (const link of links) {
      const remains = yield* this.resolveLink(link);
      if (remains) this.addIfWanted(link, children);
    }
    if (this.isMountPoint) yield* this.stopAtMounts(children, this.isMountPoint);
    if (normalize) refuseCollisions(this.root, children);
    if (order) children.sort(bySortKey);
    this.frames.push({ children, trail, next: 0 });
    this.readAhead?.expect(children.filter(({ isEntered }) => isEntered));
  }

  /** The ignore rules for the entries of a directory: its parent's, and those of its own `.gitignore`. */
  private *matcherOf(directory: WalkEntry, entries: DirectoryEntry[], inherited: IgnoreMatcher): Task<IgnoreMatcher> {
    const { normalize } = this.options;
    const { path, spelling } = directory;
    const present = this.isOnTheWay(path) ? yield* lookUpNames(this.at(spelling), ['.gitignore']) : entries;
    if (!present.some(({ name, type }) => name === '.gitignore' && type === 'file')) return inherited;
    const text = decodeName(yield* readAll(this.at(childIn(spelling, '.gitignore'))));
    const matcher = inherited.withFile(linesOfIgnoreFile(normalize ? text.normalize(normalize) : text), path);
    this.ignoreMatchers.set(path, matcher);
    return matcher;
  }

  /** Puts each entry among the children, or among the links that need a closer look, or leaves it out. */
  private sortOut(
    parent: OpenDirectory,
    parentSpelling: string,
    entries: DirectoryEntry[],
    children: Child[],
    links: Child[],
  ): void {
    const { normalize, hides } = this.options;
    const prefix = childIn(parentSpelling, '');
    this.steps += entries.length;
    for (const entry of entries) {
      const spelling = prefix + entry.name;
      const name = normalize ? entry.name.normalize(normalize) : entry.name;
      const child = newChild(parent, name, normalize ? childIn(parent.path, name) : spelling, spelling, entry.type);
      if (hides?.(child)) continue;
      if (child.isLink) links.push(child);
      else this.addIfWanted(child, children);
    }
  }

  /** Gives a link the type of its target if it is followed, and says whether it remains in the walk. */
  private *resolveLink(link: Child): Task<boolean> {
    const { symlinks, follows, selection } = this.options;
    const place = this.at(link.spelling);
    let isFollowed = symlinks === 'follow';
    if (!isFollowed && follows) isFollowed = yield* follows(link, place);
    if (isFollowed) {
      try {
        link.type = typeOf(yield* place.fs.stat(place.path));
        return true;
      } catch (error) {
        const staysLink = symlinks !== 'follow' && leadsNowhere(error);
        if (!staysLink && selection.selectsFile(link)) {
          this.options.fail(link.path, error);
          return false;
        }
      }
    }
    if (symlinks === 'skip') this.options.onLeftOut?.(link);
    return symlinks !== 'skip';
  }

  private addIfWanted(child: Child, children: Child[]): void {
    const isWanted =
      child.type === 'directory' ? this.judgeDirectory(child) : this.options.selection.selectsFile(child);
    if (isWanted) children.push(child);
    else this.options.onLeftOut?.(child);
  }

  /** Decides whether a directory is entered, and says whether the walk gives it. */
  private judgeDirectory(directory: Child): boolean {
    const { selection, order, alsoEnters } = this.options;
    if (order === 'path') directory.sortKey += '/';
    directory.isEntered = selection.entersDirectory(directory);
    if (directory.isEntered) return true;
    if (!selection.selectsDirectory(directory)) return false;
    directory.isEntered = alsoEnters?.(directory) ?? false;
    return true;
  }

  private *stopAtMounts(children: Child[], isMountPoint: MountTest): Task<void> {
    for (const child of children) {
      if (!child.isEntered) continue;
      const stopsHere = yield* isMountPoint(child.spelling);
      if (stopsHere) {
        child.isEntered = false;
        this.mountPoints.add(child.path);
      }
    }
  }
}
