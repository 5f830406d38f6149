// From a directory to its snapshot: the walk, with the hashing beside it.
import { asError, hasCode } from '../errors.js';
import { isTemporaryName } from '../io/temporary-name.js';
import { markOf } from '../io/directory-mark.js';
import { type DirectoryEntry, readDirectory } from '../io/directory.js';
import { isOtherKind } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { anchored } from '../io/resolve.js';
import { requireDirectory } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { sortByBytes } from '../pure/names.js';
import { Subtrees } from '../select/subtrees.js';
import { hasVanished, type WalkEntry } from '../select/walk-entry.js';
import { Walker } from '../select/walker.js';
import type { Named } from '../threads/dispatch.js';
import { type Owner, type WorkControls, Workload } from '../threads/workload.js';
import type { CacheSection } from './cache-section.js';
import { HASH_JOB, type HashSpec } from './hash-job.js';
import { hiddenPathTest } from './hidden.js';
import type { Controls } from './options.js';
import { newLayout, type ScanOptions } from './scan-options.js';
import type { Reading } from './reading.js';
import { type Recipe, selectionOf, tracksModes } from './recipe.js';
import { digestOfText } from './schemes.js';
import { byPath, type Entry, type Layout, newEntry, type Scan, sortedMap } from './snapshot.js';
import { isUnread } from './unread.js';

/** A tree with fewer entries keeps them as they are. */
const VERY_LARGE = 100_000;

/** One tree's scan, in parts, so that two can share their reading. */
export class Scanner implements Owner<Entry, Reading> {
  readonly spec: HashSpec;
  private readonly walker: Walker;
  private readonly section: CacheSection | undefined;
  private readonly tracksModes: boolean;
  private readonly entries: Entry[] = [];
  private entryCount = 0;
  private readonly excluded: string[] = [];
  private readonly skipped: string[] = [];
  private readonly vanished = new Set<string>();
  private readonly errors = new Map<string, Error>();

  private constructor(
    private readonly directory: string,
    readonly layout: Layout,
    private readonly recipe: Recipe,
    readonly controls: Controls,
    private readonly extras: ScanOptions,
    hides: ((path: string) => boolean) | undefined,
  ) {
    const { root, selection, within, temporaries, unknown } = layout;
    const { symlinks, normalize } = recipe.options;
    const usesCache = within.isWhole && !extras.baseline;
    this.section = usesCache ? extras.cache?.sectionOf(root, recipe) : undefined;
    this.tracksModes = tracksModes(recipe);
    this.spec = {
      root: root.path,
      algorithm: recipe.algorithm.name,
      blob: recipe.scheme === 'git',
      follow: symlinks === 'follow' || extras.follows !== undefined,
      stat: this.tracksModes || extras.withModes === true,
      remember: extras.cache !== undefined || extras.baseline !== undefined || extras.isBaseline === true,
      live: extras.onUnsteady !== undefined,
      lineFeeds: recipe.options.newline === 'lf',
      unread: extras.unread,
    };
    this.walker = new Walker(root, {
      selection,
      within,
      symlinks,
      normalize,
      order: 'path',
      signal: controls.signal,
      follows: extras.follows,
      isLazy: extras.needs !== undefined,
      list: extras.beforeListing && ((path, place) => this.list(path, place)),
      fail: (path, error) => this.fail(path, error),
      onLeftOut: (entry) => this.recordLeftOut(entry),
      // A directory that counts is entered even if nothing in it can, so that a mirror knows whether it is empty.
      alsoEnters: (directory) => this.countsIfEmpty(directory) && selection.entersDespiteGlobs(directory),
      hides({ path, spelling, type, name }) {
        if (type !== 'directory' && isTemporaryName(name)) temporaries.add(path);
        const isHidden = hides?.(spelling) ?? false;
        if (isHidden) unknown.add(path);
        return isHidden;
      },
    });
  }

  static *begin(place: Place, recipe: Recipe, controls: Controls, extras: ScanOptions): Task<Scanner> {
    const selection = extras.selection ?? (yield* selectionOf(place, recipe));
    controls.signal?.throwIfAborted();
    yield* requireDirectory(place, '; for the digest of one file, use hash()');
    const root = yield* anchored(place);
    const hides = yield* hiddenPathTest(root, extras.cache, extras.hidden ?? []);
    const mark = yield* attempt(markOf(root));
    const layout = newLayout(root, mark, selection, extras.within ?? Subtrees.WHOLE);
    return new Scanner(place.path, layout, recipe, controls, extras, hides);
  }

  private list(path: string, directory: Place): Task<DirectoryEntry[]> {
    this.extras.beforeListing?.(path, directory);
    return readDirectory(directory);
  }

  /** Walks on, and says whether there is more. Each file found must come to {@link done} or {@link failed}. */
  *advance(found: (file: Entry) => void): Task<boolean> {
    const run = yield* this.walker.next();
    if (!run) return false;
    const { files, links } = this.record(run);
    if (this.section) yield* this.section.findMoved(this.layout.root, files);
    files.forEach((file) => found(file));
    for (const link of links) {
      const place = placeIn(this.layout.root, link.spelling);
      try {
        link.hex = digestOfText(this.recipe, yield* place.fs.readlink(place.path));
      } catch (error) {
        this.fail(link.path, error);
      }
    }
    const count = this.entryCount;
    this.controls.onProgress?.({ phase: 'scan', files: count, totalFiles: count, bytes: 0 });
    return true;
  }

  /** Takes note of a run's entries, and gives the files and links among them, which are still to be read. */
  private record(run: readonly WalkEntry[]): { files: Entry[]; links: Entry[] } {
    const { root, followed, unknown } = this.layout;
    const files: Entry[] = [];
    const links: Entry[] = [];
    for (const seen of run) {
      const { path, spelling, type } = seen;
      this.extras.onEntry?.(path, type);
      if (!this.isNeeded(path)) {
        this.walker.skipDirectory(seen);
        unknown.add(path);
        continue;
      }
      const isFollowed = seen.isLink && this.recipe.options.symlinks === 'follow';
      if (isFollowed && (seen.isEntered || type !== 'directory')) followed.push(placeIn(root, spelling));
      if (type === 'directory') this.recordDirectory(seen);
      else if (type === 'file') files.push(this.addEntry(seen, type));
      else if (type === 'symlink') links.push(this.addEntry(seen, type));
      else this.skip(path);
    }
    return { files, links };
  }

  private isNeeded(path: string): boolean {
    return this.extras.needs?.(path) ?? true;
  }

  /** No option leaves out a directory in which the globs merely cannot match, so it is reported only if it is needed. */
  private recordLeftOut(entry: WalkEntry): void {
    const { path, type } = entry;
    const onlyLacksMatches = type === 'directory' && this.layout.selection.selectsDespiteGlobs(entry);
    if (onlyLacksMatches) this.extras.onEntry?.(path, type);
    if (onlyLacksMatches && !this.isNeeded(path)) this.layout.unknown.add(path);
    else this.leaveOut(entry);
  }

  private addEntry({ path, spelling, parent, name }: WalkEntry, kind: 'file' | 'symlink'): Entry {
    // The engine holds the walker's text as a pair of two others, which takes more memory than one that `join` made.
    const joined = parent.path === '' ? name : [parent.path, name].join('/');
    const entry = newEntry(joined, kind, '', spelling === path ? joined : spelling);
    this.entries.push(entry);
    this.entryCount++;
    return entry;
  }

  private countsIfEmpty(directory: WalkEntry): boolean {
    return this.recipe.options.emptyDirs === true && this.layout.selection.selectsFile(directory);
  }

  private recordDirectory(directory: WalkEntry): void {
    const { path, spelling } = directory;
    if (this.countsIfEmpty(directory) && this.layout.within.has(path)) {
      this.layout.countedDirectories.set(path, spelling);
    }
    if (directory.isEntered) this.layout.directories.set(path, spelling);
    else this.leaveOut(directory);
  }

  private leaveOut({ path, type, isLink }: WalkEntry): void {
    this.excluded.push(path);
    if (type === 'directory') this.layout.excludedDirectories.add(path);
    if (isLink && this.recipe.options.symlinks === 'skip') this.layout.unknown.add(path);
  }

  private skip(path: string): void {
    this.skipped.push(path);
    this.layout.unknown.add(path);
  }

  private fail(path: string, error: unknown): void {
    const { onUnsteady } = this.extras;
    if (onUnsteady && hasVanished(error)) {
      this.forgetDirectory(path);
      this.vanished.add(path);
      onUnsteady(path);
      return;
    }
    if (onUnsteady && (isOtherKind(error) || hasCode(error, 'ERR_FILE_CHANGED'))) {
      this.layout.unknown.add(path);
      onUnsteady(path);
      return;
    }
    const { onError } = this.controls;
    if (!onError) throw error;
    this.errors.set(path, asError(error));
    this.layout.unknown.add(path);
    this.forgetDirectory(path);
    onError(asError(error));
  }

  private forgetDirectory(path: string): void {
    this.layout.directories.delete(path);
    this.layout.countedDirectories.delete(path);
  }

  newWorkload<File extends Named>(
    owner: Owner<File, Reading>,
    spec = this.spec,
    to = this.layout.root.fs,
  ): Task<Workload<File, Reading>> {
    const { threads, signal, onProgress } = this.controls;
    const controls: WorkControls = {
      threads,
      signal,
      onProgress: onProgress && ((tally) => onProgress({ phase: 'hash', ...tally })),
    };
    return Workload.begin(HASH_JOB, spec, { from: this.layout.root.fs, to }, controls, owner);
  }

  known(file: Entry): Reading | undefined {
    return this.section?.recall(file) ?? this.extras.baseline?.(file.path);
  }

  done(file: Entry, reading: Reading | undefined, confirmed: boolean): void {
    if (!reading) {
      this.skip(file.path);
      return;
    }
    file.hex = reading.hex;
    if (this.spec.stat) file.mode = reading.mode;
    const keepsStamp = this.extras.withStamps ? !reading.twinned : isUnread(reading);
    if (keepsStamp) file.stamp = reading;
    const isExecutable = (reading.mode & 0o100) !== 0;
    if (this.tracksModes && isExecutable) file.kind = 'executable';
    this.section?.keep(file, reading, confirmed);
  }

  failed(file: Entry, error: unknown): void {
    this.fail(file.path, error);
  }

  private emptyDirectories(): Entry[] {
    const filled = new Set<string>();
    for (const { path } of this.entries) addAncestors(filled, path);
    return [...this.layout.countedDirectories].reverse().flatMap(([path, spelling]) => {
      if (filled.has(path)) return [];
      addAncestors(filled, path);
      return newEntry(path, 'directory', digestOfText(this.recipe, ''), spelling);
    });
  }

  *result(): Task<Scan> {
    const { directory, recipe, layout } = this;
    // An entry that could not be read has no digest.
    const mayLackDigests = layout.unknown.size + this.vanished.size > 0;
    const entries = mayLackDigests ? this.entries.filter(({ hex }) => hex !== '') : this.entries;
    if (this.section) yield* this.section.close(entries);
    return {
      directory,
      recipe,
      entries: recipe.options.emptyDirs ? entries.concat(this.emptyDirectories()).sort(byPath) : entries,
      excluded: sortByBytes(this.excluded),
      skipped: sortByBytes(this.skipped),
      errors: sortedMap(this.errors),
      origin: { ...layout, selection: this.walker.selectionSoFar() },
    };
  }

  private handOverFinished(): void {
    const { takeEntries } = this.extras;
    if (!takeEntries || this.entryCount < VERY_LARGE) return;
    const firstOpen = this.entries.findIndex(({ hex, path }) => hex === '' && !this.layout.unknown.has(path));
    const finished = this.entries.splice(0, firstOpen < 0 ? this.entries.length : firstOpen);
    takeEntries(finished.filter(({ hex }) => hex !== ''));
  }

  private *walkAll(workload: Workload<Entry, Reading>): Task<void> {
    const found = (file: Entry): void => workload.add(file);
    let isWalking = yield* this.advance(found);
    while (isWalking) {
      if (workload.isBehind) {
        yield* workload.catchUp();
        this.handOverFinished();
      }
      isWalking = yield* this.advance(found);
    }
  }

  /** The whole scan of this tree alone. */
  *run(): Task<Scan> {
    const workload = yield* this.newWorkload(this);
    yield* workload.run(this.walkAll(workload));
    return yield* this.result();
  }
}
