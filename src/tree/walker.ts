// The walk over a tree. It finds the entries in the order of their paths, and leaves the reading of files to its owner.
import { asError, PathError, quote } from '../errors.js';
import { readAll } from '../files/read.js';
import { nesting, realPlace } from '../files/resolve.js';
import { type Identity, leadsNowhere } from '../files/status.js';
import { isTemporaryName } from '../files/temporary.js';
import { descendInto } from '../files/walk.js';
import { type DirectoryEntry, type FileType, readDirectory, typeOf } from '../io/directory.js';
import type { Place } from '../io/place.js';
import { all, attempt, BREATH, breathe, type Task } from '../io/task.js';
import { compareBytes, decodeName } from '../pure/names.js';
import type { DigestOptions, Recipe } from './options.js';
import { childIn, placeIn } from './relative.js';
import { digestOfText } from './schemes.js';
import { type Entry, type Layout, newEntry } from './snapshot.js';

export interface WalkRules extends Pick<DigestOptions, 'onError' | 'signal' | 'onProgress'> {
  readonly recipe: Recipe;
  /** Whether a path, as the disk spells it, is passed over as if it were not there. */
  readonly hides: ((path: string) => boolean) | undefined;
  /** Links to read through although links are not followed, provided that they stay inside the tree. */
  readonly followsInside: ((path: string) => boolean) | undefined;
  found(file: Entry): void;
}

interface Child {
  readonly path: string;
  readonly spelling: string;
  readonly type: FileType;
  /** Sorting siblings by this, where a directory ends in a slash, sorts the whole tree by path. */
  readonly key: string;
}

interface Listing {
  readonly entries: DirectoryEntry[];
  /** The directories on the way here, where links are followed. */
  readonly trail: (Identity | undefined)[];
}

export class Walker {
  readonly entries: Entry[] = [];
  readonly excluded: string[] = [];
  readonly skipped: string[] = [];
  readonly errors = new Map<string, Error>();
  private steps = 0;

  constructor(
    private readonly layout: Layout,
    private readonly rules: WalkRules,
  ) {}

  *walk(): Task<void> {
    yield* this.visit({ path: '', spelling: '', type: 'directory', key: '' }, yield* this.list('', []));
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

  private *select(directory: Child, { entries }: Listing): Task<Child[]> {
    const { selection, temporaries, unknown } = this.layout;
    const children: Child[] = [];
    for (const entry of entries) {
      if (++this.steps % BREATH === 0) yield* breathe();
      const spelling = childIn(directory.spelling, entry.name);
      const name = this.normalized(entry.name);
      const path = this.rules.recipe.options.normalize ? childIn(directory.path, name) : spelling;
      if (entry.type !== 'directory' && isTemporaryName(name)) temporaries.add(path);
      if (this.rules.hides?.(spelling)) {
        unknown.add(path);
        continue;
      }
      const type = entry.type === 'symlink' ? yield* this.linkType(path, spelling) : entry.type;
      if (type === undefined) continue;
      if (type === 'directory' ? !selection.enters(path) : !selection.takes(path)) this.excluded.push(path);
      else children.push({ path, spelling, type, key: type === 'directory' ? `${name}/` : name });
    }
    if (this.rules.recipe.options.normalize) this.refuseCollisions(children);
    return children.sort((left, right) => compareBytes(left.key, right.key));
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

  private *visit(directory: Child, listing: Listing): Task<void> {
    const { recipe, signal, onProgress } = this.rules;
    signal?.throwIfAborted();
    const before = this.entries.length;
    const children = yield* this.select(directory, listing);
    const inner = children.filter(({ type }) => type === 'directory');
    const list = ({ path, spelling }: Child): Task<Listing | undefined> =>
      this.guarded(path, this.list(spelling, listing.trail));
    const listings = inner.length > 0 ? (yield* all(inner, list)).reverse() : [];
    for (const child of children) {
      if (++this.steps % BREATH === 0) yield* breathe();
      if (child.type === 'file') {
        const file = newEntry(child.path, 'file', '', child.spelling);
        this.entries.push(file);
        this.rules.found(file);
      } else if (child.type === 'directory') {
        const next = listings.pop();
        if (next) this.layout.directories.set(child.path, child.spelling);
        if (next) yield* this.visit(child, next);
      } else if (child.type === 'symlink') yield* this.guarded(child.path, this.record(child));
      else this.skip(child.path);
    }
    const { path, spelling } = directory;
    if (
      recipe.options.emptyDirs &&
      path !== '' &&
      this.entries.length === before &&
      this.layout.selection.takes(path)
    ) {
      this.entries.push(newEntry(path, 'directory', digestOfText(recipe, ''), spelling));
    }
    onProgress?.({ phase: 'scan', files: this.entries.length, totalFiles: this.entries.length, bytes: 0 });
  }

  private *record({ path, spelling }: Child): Task<void> {
    const target = yield* this.layout.root.fs.readlink(this.at(spelling).path);
    this.entries.push(newEntry(path, 'symlink', digestOfText(this.rules.recipe, target), spelling));
  }
}
