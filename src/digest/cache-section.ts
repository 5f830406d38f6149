// What the cache remembers of one tree.
import { inodeOf } from '../io/inode.js';
import type { Place } from '../io/place.js';
import { nameIn, placeIn } from '../io/relative.js';
import { all, attempt, type Task, visitAll } from '../io/task.js';
import { decodeName, encodeName } from '../pure/names.js';
import { type Reading, ReadingTable } from './reading.js';
import { type Entry, isFile } from './snapshot.js';

const DIGESTS_PER_TEXT = 1024;

export class CacheSection {
  private readonly paths: string[];
  private readonly table: ReadingTable;
  /** The stored digests, many to a text. To cut one from a text is several times faster than to decode it alone. */
  private readonly hexTexts: string[] = [];
  private indexes: Map<string, number> | undefined;
  private names: Set<string> | undefined;
  private byInodeAndName: Map<string, number> | undefined;
  /** The stored readings of files that have a new path, by that path. */
  private readonly moved = new Map<string, Reading>();
  /** Files mostly come in the order in which they were stored. These two say which is expected next. */
  private nextRecalled = 0;
  private nextFound = 0;
  private readonly fresh = new Map<Entry, Reading>();
  private confirmed = 0;

  constructor(
    /** The blocks of paths, stamps and digests, if the tree has been seen. */
    private readonly section: readonly Buffer[] | undefined,
    private readonly hexLength: number,
    private readonly replace: (section: Buffer[]) => void,
  ) {
    const [paths, stamps = Buffer.alloc(0), hexes = Buffer.alloc(0)] = section ?? [];
    this.table = new ReadingTable(stamps, hexes, hexLength);
    const names = paths?.length ? decodeName(paths).split('\0') : [];
    this.paths = this.table.holds(names.length) ? names : [];
  }

  recall(file: Entry): Reading | undefined {
    const index = this.indexOf(file.spelling, this.nextRecalled);
    if (index === undefined) return this.moved.get(file.spelling);
    this.nextRecalled = index + 1;
    return this.table.read(index, this.hexAt(index));
  }

  private hexAt(index: number): string {
    const { hexLength, hexTexts } = this;
    const number = Math.floor(index / DIGESTS_PER_TEXT);
    const textLength = DIGESTS_PER_TEXT * hexLength;
    hexTexts[number] ??= this.table.hexes.toString('latin1', number * textLength, (number + 1) * textLength);
    const start = (index % DIGESTS_PER_TEXT) * hexLength;
    return hexTexts[number].slice(start, start + hexLength);
  }

  /**
   * Renaming a directory leaves the stamps of its files as they are. So a new path may have the stamp and the name of an
   * old one, and is then that file.
   */
  *findMoved(root: Place, found: readonly Entry[]): Task<void> {
    if (this.paths.length === 0) return;
    const candidates = this.newPathsWithKnownNames(found);
    if (candidates.length > 0) yield* all(candidates, (spelling) => this.findOldPath(root, spelling));
  }

  private newPathsWithKnownNames(found: readonly Entry[]): string[] {
    const candidates: string[] = [];
    for (const { spelling } of found) {
      const index = this.indexOf(spelling, this.nextFound);
      if (index !== undefined) {
        this.nextFound = index + 1;
        continue;
      }
      this.names ??= new Set(this.paths.map(nameIn));
      if (this.names.has(nameIn(spelling))) candidates.push(spelling);
    }
    return candidates;
  }

  private *findOldPath(root: Place, spelling: string): Task<void> {
    const stats = yield* attempt(root.fs.lstat(placeIn(root, spelling).path));
    // A time in hundredths of a second points to FAT, whose inode numbers do not last.
    if (!stats || stats.ctimeMs % 10 === 0) return;
    const inode = inodeOf(stats);
    if (inode === undefined) return;
    this.byInodeAndName ??= this.indexByInodeAndName();
    const index = this.byInodeAndName.get(`${inode}/${nameIn(spelling)}`);
    if (index !== undefined) this.moved.set(spelling, this.table.read(index));
  }

  private indexByInodeAndName(): Map<string, number> {
    const indexes = new Map<string, number>();
    for (const [index, path] of this.paths.entries()) {
      const inode = inodeOf(this.table.read(index));
      if (inode !== undefined) indexes.set(`${inode}/${nameIn(path)}`, index);
    }
    return indexes;
  }

  /** A right guess spares building the map of all paths. */
  private indexOf(spelling: string, guess: number): number | undefined {
    if (this.paths[guess] === spelling) return guess;
    this.indexes ??= new Map(this.paths.map((path, index) => [path, index]));
    return this.indexes.get(spelling);
  }

  keep(file: Entry, reading: Reading, recalled: boolean): void {
    if (recalled) this.confirmed++;
    else this.fresh.set(file, reading);
  }

  /** Gives the cache a new section, unless the old one is still exact. */
  *close(entries: readonly Entry[]): Task<void> {
    const isExact = this.fresh.size === 0 && this.moved.size === 0 && this.confirmed === this.paths.length;
    if (this.section && isExact) return;
    const length = ReadingTable.lengthFor(this.fresh.size + this.confirmed, this.hexLength);
    const table = ReadingTable.over(Buffer.alloc(length), this.hexLength);
    const paths: string[] = [];
    this.nextRecalled = 0;
    yield* visitAll(entries, (entry) => {
      const reading = this.fresh.get(entry) ?? (isFile(entry) ? this.recall(entry) : undefined);
      if (!reading) return;
      table.write(paths.length, reading);
      paths.push(entry.spelling);
    });
    this.replace([encodeName(paths.join('\0')), table.stampsToStore(), table.hexes]);
  }
}
