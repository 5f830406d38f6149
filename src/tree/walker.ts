// The walk over a tree. It finds the entries in the order of their paths, and leaves the reading of files to its owner.
import { asError, PathError, quote } from '../errors.js';
import { isTemporaryName } from '../files/temporary.js';
import { descendInto } from '../files/walk.js';
import { type DirectoryEntry, type FileType, readDirectory, typeOf } from '../io/directory.js';
import { leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { readAll } from '../io/read.js';
import { childIn, placeIn } from '../io/relative.js';
import { nesting, realPlace } from '../io/resolve.js';
import type { Identity } from '../io/status.js';
import { all, attempt, BREATH, breathe, type Task } from '../io/task.js';
import { compareBytes, decodeName } from '../pure/names.js';
import type { DigestOptions, Recipe } from './options.js';
import { digestOfText } from './schemes.js';
import { type Entry, type Layout, newEntry } from './snapshot.js';

export interface WalkRules extends Pick<DigestOptions, 'onError' | 'signal' | 'onProgress'> {
  readonly recipe: Recipe;
  /** Whether a path, as the disk spells it, is passed over as if it were not there. */
  readonly hides: ((path: string) => boolean) | undefined;
  /** Links to read through although links are not followed, provided that they stay inside the tree. */
  readonly followsInside: ((path: string) => boolean) | undefined;
}

interface Listing {
  readonly entries: DirectoryEntry[];
  /** The directories on the way here, where links are followed. */
  readonly trail: (Identity | undefined)[];
}

interface Child {
  readonly path: string;
  readonly spelling: string;
  type: FileType;
  /** Sorting siblings by this, where a directory ends in a slash, sorts the whole tree by path. */
  key: string;
  listing: Listing | undefined;
}

/** A directory that the walk is in. */
interface Frame {
  readonly directory: Child;
  /** Those not yet visited, the next one last. */
  readonly children: Child[];
  readonly entriesBefore: number;
}

const lastFirst = (left: Child, right: Child): number => compareBytes(right.key, left.key);

// The work for each entry is in plain methods. The engine optimizes those far more cheaply than generators.
export class Walker {
  readonly entries: Entry[] = [];
  readonly excluded: string[] = [];
  readonly skipped: string[] = [];
  readonly errors = new Map<string, Error>();
  private frames: Frame[] | undefined;
  private steps = 0;

  constructor(
    private readonly layout: Layout,
    private readonly rules: WalkRules,
  ) {}

  /** Walks on for a few milliseconds, and says whether there is more. */
  *advance(found: (file: Entry) => void): Task<boolean> {
    const root: Child = { path: '', spelling: '', type: 'directory', key: '', listing: undefined };
    const frames = (this.frames ??= [yield* this.enter(root, yield* this.list('', []))]);
    this.steps = 0;
    for (let frame; this.steps < BREATH && (frame = frames.at(-1));) {
      const child = this.takeFiles(frame.children, found);
      if (child?.listing) frames.push(yield* this.enter(child, child.listing));
      else if (child?.type === 'symlink') yield* this.guarded(child.path, this.record(child));
      else if (child && child.type !== 'directory') this.skip(child.path);
      else if (frame.children.length === 0) this.leave(frames.pop() ?? frame);
    }
    if (frames.length > 0) yield* breathe();
    return frames.length > 0;
  }

  fail(path: string, error: unknown): void {
    if (this.rules.onError !== 'collect') throw error;
    this.errors.set(path, asError(error));
    this.layout.unknown.add(path);
  }

  skip(path: string): void {
    this.skipped.push(path);
    this.layout.unknown.add(path);
  }

  private *guarded<Result>(path: string, task: Task<Result>): Task<Result | undefined> {
    try {
      return yield* task;
    } catch (error) {
      this.fail(path, error);
      return undefined;
    }
  }

  private at(spelling: string): Place {
    return placeIn(this.layout.root, spelling);
  }

  private *list(spelling: string, outer: Listing['trail']): Task<Listing> {
    const { recipe, followsInside } = this.rules;
    const place = this.at(spelling);
    const trail = recipe.options.symlinks === 'follow' || followsInside ? yield* descendInto(place, outer) : outer;
    const entries = yield* readDirectory(place);
    if (
      this.layout.selection.readsIgnoreFiles &&
      entries.some(({ name, type }) => name === '.gitignore' && type === 'file')
    ) {
      const text = decodeName(yield* readAll(placeIn(place, '.gitignore')));
      this.layout.selection.addIgnoreFile(this.normalized(spelling), this.normalized(text));
    }
    return { entries, trail };
  }

  private normalized(text: string): string {
    const form = this.rules.recipe.options.normalize;
    return form ? text.normalize(form) : text;
  }

  /** What a link counts as: the type of its target if it is read through, or nothing if it is left out. */
  private *linkType(path: string, spelling: string): Task<FileType | undefined> {
    const { root, selection, followed, unknown } = this.layout;
    const { symlinks } = this.rules.recipe.options;
    const link = this.at(spelling);
    if (symlinks === 'follow') {
      let type: FileType;
      try {
        type = typeOf(yield* link.fs.stat(link.path));
      } catch (error) {
        if (!selection.takes(path)) return 'symlink';
        this.fail(path, error);
        return undefined;
      }
      if (type === 'directory' ? selection.enters(path) : selection.takes(path)) followed.push(link);
      return type;
    }
    if (this.rules.followsInside?.(path)) {
      const target = yield* attempt(link.fs.realpath(link.path), leadsNowhere);
      const inside = target !== undefined && (yield* nesting(yield* realPlace(root), { fs: link.fs, path: target }));
      if (inside) return typeOf(yield* link.fs.stat(link.path));
    }
    if (symlinks !== 'skip') return 'symlink';
    this.excluded.push(path);
    unknown.add(path);
    return undefined;
  }

  private *enter(directory: Child, { entries, trail }: Listing): Task<Frame> {
    this.rules.signal?.throwIfAborted();
    directory.listing = undefined;
    if (directory.path !== '') this.layout.directories.set(directory.path, directory.spelling);
    const children: Child[] = [];
    const links: Child[] = [];
    for (let start = 0; start < entries.length; start += BREATH) {
      if (start > 0) yield* breathe();
      this.consider(directory, entries.slice(start, start + BREATH), children, links);
    }
    for (const link of links) {
      const type = yield* this.linkType(link.path, link.spelling);
      if (type) this.admit(Object.assign(link, { type }), children);
    }
    if (this.rules.recipe.options.normalize) this.refuseCollisions(children);
    const inner = children.sort(lastFirst).filter(({ type }) => type === 'directory');
    if (inner.length > 0) yield* all(inner.reverse(), (child) => this.listAhead(child, trail));
    return { directory, children, entriesBefore: this.entries.length };
  }

  /** Siblings are listed together, which gives the async driver something to do side by side. */
  private *listAhead(child: Child, trail: Listing['trail']): Task<void> {
    child.listing = yield* this.guarded(child.path, this.list(child.spelling, trail));
  }

  private consider(directory: Child, entries: DirectoryEntry[], children: Child[], links: Child[]): void {
    const { hides, recipe } = this.rules;
    const prefix = childIn(directory.spelling, '');
    this.steps += entries.length;
    for (const { name, type } of entries) {
      const spelling = prefix + name;
      const key = this.normalized(name);
      const path = recipe.options.normalize ? childIn(directory.path, key) : spelling;
      if (type !== 'directory' && isTemporaryName(name)) this.layout.temporaries.add(path);
      const child = { path, spelling, type, key, listing: undefined };
      if (hides?.(spelling)) this.layout.unknown.add(path);
      else if (type === 'symlink') links.push(child);
      else this.admit(child, children);
    }
  }

  private admit(child: Child, children: Child[]): void {
    const { selection } = this.layout;
    if (child.type === 'directory') child.key += '/';
    const { path, type } = child;
    if (selection.takesAll || (type === 'directory' ? selection.enters(path) : selection.takes(path))) {
      children.push(child);
    } else this.excluded.push(child.path);
  }

  private refuseCollisions(children: readonly Child[]): void {
    const seen = new Map<string, string>();
    for (const { path, spelling } of children) {
      const rival = seen.get(path);
      if (rival !== undefined) {
        const reason = `is one name with ${quote(rival)} once normalized; rename one, or leave out 'normalize'`;
        throw new PathError('ERR_NAME_COLLISION', this.at(spelling).path, reason);
      }
      seen.set(path, spelling);
    }
  }

  /** Takes the files that come next, and gives the first child that is none; or nothing, when it is time to pause. */
  private takeFiles(children: Child[], found: (file: Entry) => void): Child | undefined {
    for (let child; this.steps++ < BREATH && (child = children.pop());) {
      if (child.type !== 'file') return child;
      const file = newEntry(child.path, 'file', '', child.spelling);
      this.entries.push(file);
      found(file);
    }
    return undefined;
  }

  private leave({ directory: { path, spelling }, entriesBefore }: Frame): void {
    const { recipe, onProgress } = this.rules;
    const files = this.entries.length;
    if (recipe.options.emptyDirs && path !== '' && files === entriesBefore && this.layout.selection.takes(path)) {
      this.entries.push(newEntry(path, 'directory', digestOfText(recipe, ''), spelling));
    }
    onProgress?.({ phase: 'scan', files, totalFiles: files, bytes: 0 });
  }

  private *record({ path, spelling }: Child): Task<void> {
    const target = yield* this.layout.root.fs.readlink(this.at(spelling).path);
    this.entries.push(newEntry(path, 'symlink', digestOfText(this.rules.recipe, target), spelling));
  }
}
