// The one walk over a tree: depth first, each directory before its contents.
import { optionNamed, PathError, phrase, quote } from '../errors.js';
import { type DirectoryEntry, type FileType, readDirectory, typeOf } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { childIn, placeIn } from '../io/relative.js';
import { type MountTest, mountTestFor } from '../io/resolve.js';
import { type Identity, identityOf, isSameIdentity } from '../io/status.js';
import { isAsync, SLICE_LENGTH, type Task, yieldToEventLoop } from '../io/task.js';
import { compareBytes, decodeName } from '../pure/names.js';
import type { IgnoreFiles } from './ignore-files.js';
import type { FileSelection } from './options.js';
import { ReadAhead } from './read-ahead.js';
import type { Selection } from './selection.js';

export interface WalkEntry {
  /** Relative, with `/`. */
  readonly path: string;
  /** The path as the disk spells it, which `normalize` can make differ. */
  readonly spelling: string;
  /** Of its target, for a link that is followed. */
  type: FileType;
  readonly isLink: boolean;
  /** For a directory: whether the walk goes into it next. Its reader may say no. */
  enters: boolean;
  /** For a directory, once it has been entered: whether it holds nothing at all. */
  isEmpty: boolean;
  /** What siblings are sorted by. */
  key: string;
}

export interface WalkRules {
  readonly selection: Selection;
  readonly symlinks?: FileSelection['symlinks'];
  /** Siblings by name; or so that the whole tree comes in the order of its paths. Default: as the system gives them. */
  readonly order?: 'name' | 'path';
  readonly normalize?: 'NFC' | 'NFD' | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Lists a directory only when it comes to it, since the reader may change the tree meanwhile. */
  readonly isLazy?: boolean;
  /** The walk goes on unless this throws. */
  fail(path: string, error: unknown): void;
  /** Asked of links that `symlinks` does not follow. One that leads nowhere stays a link. */
  follows?(link: WalkEntry, place: Place): Task<boolean>;
  /** Whether `follows` ends by itself, and so may come back to a directory. */
  readonly allowsCycles?: boolean;
  /** Lists a directory in another way than by reading it. */
  list?(directory: string, place: Place): Task<DirectoryEntry[]>;
  /** Whether an entry is passed over, as if it were not there. */
  hides?(entry: WalkEntry): boolean;
  /** Told of each entry that the selection leaves out. */
  leaveOut?(entry: WalkEntry): void;
}

/** A directory that the walk is in. */
interface Frame {
  readonly children: WalkEntry[];
  next: number;

  /** The directories on the way here, where links are followed. */
  readonly trail: readonly (Identity | undefined)[];
}

function walkEntry(path: string, spelling: string, type: FileType, key: string): WalkEntry {
  return { path, spelling, type, isLink: type === 'symlink', enters: false, isEmpty: false, key };
}

const byKey = (left: WalkEntry, right: WalkEntry): number => compareBytes(left.key, right.key);

// The work for each entry is in plain methods. The engine optimizes those far more cheaply than generators.
export class Walker {
  private readonly frames: Frame[] = [];
  /** The entry that came last, which may be a directory still to be entered. */
  private latest: WalkEntry | undefined;
  readonly top: WalkEntry = { ...walkEntry('', '', 'directory', ''), enters: true };
  private readAhead: ReadAhead<WalkEntry> | undefined;
  private isMountPoint: MountTest | undefined;
  private steps = 0;

  constructor(
    private readonly root: Place,
    private readonly rules: WalkRules,
  ) {
    this.latest = this.top;
  }

  /** The entries that come next, up to and with the first directory to be entered; `undefined` at the end. */
  *next(): Task<WalkEntry[] | undefined> {
    const { latest, frames } = this;
    this.rules.signal?.throwIfAborted();
    if (latest === this.top) yield* this.begin();
    if (latest?.enters) yield* this.enter(latest);
    if (this.steps >= SLICE_LENGTH) {
      this.steps = 0;
      yield* yieldToEventLoop();
    }
    const run: WalkEntry[] = [];
    this.latest = undefined;
    for (let frame; (frame = frames.at(-1)); frames.pop()) if (this.take(frame, run)) return run;
    return run.length > 0 ? run : undefined;
  }

  *each(visit: (entry: WalkEntry) => void): Task<void> {
    for (let run; (run = yield* this.next());) run.forEach(visit);
  }

  private at(spelling: string): Place {
    return placeIn(this.root, spelling);
  }

  private *begin(): Task<void> {
    if (!this.rules.isLazy && (yield* isAsync())) {
      this.readAhead = new ReadAhead(
        (directory) => this.list(directory),
        (directory, entries) => this.sureToEnter(directory, entries),
      );
    }
    if (this.rules.selection.oneFileSystem) this.isMountPoint = yield* mountTestFor(this.root);
  }

  /** Adds to the run, and says whether that is complete. */
  private take(frame: Frame, run: WalkEntry[]): boolean {
    const { children } = frame;
    for (let child; (child = children[frame.next]);) {
      frame.next++;
      this.steps++;
      if (run.push(child) < SLICE_LENGTH && !child.enters) continue;
      this.latest = child;
      return true;
    }
    return false;
  }

  /** As far as that can be told from the names alone. No function of the caller is asked before its turn. */
  private sureToEnter(directory: WalkEntry, entries: DirectoryEntry[]): WalkEntry[] {
    const { rules } = this;
    const { selection } = rules;
    const found: WalkEntry[] = [];
    if (selection.ignoreFiles || selection.oneFileSystem || rules.normalize || rules.signal?.aborted) return found;
    for (const { name, type } of entries) {
      if (type !== 'directory') continue;
      const path = childIn(directory.path, name);
      const child = walkEntry(path, path, type, name);
      if (!rules.hides?.(child) && selection.admits(path) && selection.enters(path)) found.push(child);
    }
    return found;
  }

  private list({ path, spelling }: WalkEntry): Task<DirectoryEntry[]> {
    return this.rules.list?.(path, this.at(spelling)) ?? readDirectory(this.at(spelling));
  }

  private *enter(directory: WalkEntry): Task<void> {
    const { rules } = this;
    let trail = this.frames.at(-1)?.trail ?? [];
    let entries: DirectoryEntry[];
    try {
      if (rules.symlinks === 'follow' || (rules.follows && !rules.allowsCycles)) {
        trail = yield* descendInto(this.at(directory.spelling), trail);
      }
      entries = yield* this.readAhead?.take(directory) ?? this.list(directory);
      if (rules.selection.ignoreFiles) yield* this.readIgnoreFile(directory, entries, rules.selection.ignoreFiles);
    } catch (error) {
      if (directory === this.top) throw error;
      directory.enters = false;
      return rules.fail(directory.path, error);
    }
    directory.isEmpty = entries.length === 0;
    const children: WalkEntry[] = [];
    const links: WalkEntry[] = [];
    for (let start = 0; start < entries.length; start += SLICE_LENGTH) {
      if (start > 0) yield* yieldToEventLoop();
      this.consider(
        directory,
        entries.length > SLICE_LENGTH ? entries.slice(start, start + SLICE_LENGTH) : entries,
        children,
        links,
      );
    }
    for (const link of links) if (yield* this.resolve(link)) this.admit(link, children, directory.path);
    if (this.isMountPoint) yield* this.stopAtMounts(children, this.isMountPoint);
    if (rules.normalize) this.refuseCollisions(children);
    this.frames.push({ children: rules.order ? children.sort(byKey) : children, next: 0, trail });
    this.readAhead?.expect(children.filter(({ enters }) => enters));
  }

  private *readIgnoreFile({ path, spelling }: WalkEntry, entries: DirectoryEntry[], files: IgnoreFiles): Task<void> {
    if (!entries.some(({ name, type }) => name === '.gitignore' && type === 'file')) return;
    const text = decodeName(yield* readAll(this.at(childIn(spelling, '.gitignore'))));
    files.add(path, this.rules.normalize ? text.normalize(this.rules.normalize) : text);
  }

  private consider(directory: WalkEntry, entries: DirectoryEntry[], children: WalkEntry[], links: WalkEntry[]): void {
    const { rules } = this;
    const { normalize } = rules;
    const prefix = childIn(directory.spelling, '');
    this.steps += entries.length;
    for (const { name, type } of entries) {
      const spelling = prefix + name;
      const key = normalize ? name.normalize(normalize) : name;
      const child = walkEntry(normalize ? childIn(directory.path, key) : spelling, spelling, type, key);
      if (rules.hides?.(child)) continue;
      if (child.isLink) links.push(child);
      else this.admit(child, children, directory.path);
    }
  }

  /** Gives a link the type of its target if it is followed, and says whether it is still to be considered. */
  private *resolve(link: WalkEntry): Task<boolean> {
    const { rules } = this;
    const place = this.at(link.spelling);
    if (rules.symlinks === 'follow' || (rules.follows && (yield* rules.follows(link, place)))) {
      try {
        link.type = typeOf(yield* place.fs.stat(place.path));
        return true;
      } catch (error) {
        if ((rules.symlinks === 'follow' || !leadsNowhere(error)) && rules.selection.takes(link.path)) {
          rules.fail(link.path, error);
          return false;
        }
      }
    }
    if (rules.symlinks === 'skip') rules.leaveOut?.(link);
    return rules.symlinks !== 'skip';
  }

  private admit(child: WalkEntry, children: WalkEntry[], parent: string): void {
    const { rules } = this;
    const isDirectory = child.type === 'directory';
    if (!(isDirectory ? rules.selection.admits(child.path) : rules.selection.takes(child.path, parent, child.key))) {
      return rules.leaveOut?.(child);
    }
    if (isDirectory) child.enters = rules.selection.enters(child.path);
    if (isDirectory && rules.order === 'path') child.key += '/';
    children.push(child);
  }

  private *stopAtMounts(children: WalkEntry[], isMountPoint: MountTest): Task<void> {
    for (const child of children) {
      if (!child.enters || !(yield* isMountPoint(child.spelling))) continue;
      child.enters = false;
      this.rules.selection.mountPoints.add(child.path);
    }
  }

  private refuseCollisions(children: readonly WalkEntry[]): void {
    const seen = new Map<string, string>();
    for (const { path, spelling } of children) {
      const other = seen.get(path);
      if (other !== undefined) {
        const reason = phrase`is one name with ${quote(other)} once normalized; rename one, or leave out ${optionNamed('normalize')}`;
        throw new PathError('ERR_NAME_COLLISION', this.at(spelling).path, reason);
      }
      seen.set(path, spelling);
    }
  }
}

/** Adds a directory to those that lead to it, unless following links has led back to one of them. */
function* descendInto(directory: Place, trail: readonly (Identity | undefined)[]): Task<(Identity | undefined)[]> {
  const identity = yield* identityOf(directory);
  if (trail.some((ancestor) => isSameIdentity(ancestor, identity))) {
    const reason = 'leads back to a directory that holds it, so following links would never end';
    throw new PathError('ERR_SYMLINK_CYCLE', directory.path, reason);
  }
  return [...trail, identity];
}
