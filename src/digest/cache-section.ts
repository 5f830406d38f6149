// What the cache remembers of one tree.
import type { Place } from '../io/place.js';
import { nameIn, placeIn } from '../io/relative.js';
import { all, attempt, type Task, visitAll } from '../io/task.js';
import { decodeName, encodeName } from '../pure/names.js';
import type { WalkEntry } from '../select/walker.js';
import { type Reading, ReadingTable } from './reading.js';
import { type Entry, isFile } from './snapshot.js';

export class CacheSection {
  private readonly paths: string[];
  private readonly table: ReadingTable;
  private indexes: Map<string, number> | undefined;
  private names: Set<string> | undefined;
  private byInode: Map<string, number> | undefined;
  private readonly moved = new Map<string, Reading>();
  private next = 0;
  private nextSeen = 0;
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

  /** Files mostly come in the order in which they were stored, which spares the index. */
  recall(file: Entry): Reading | undefined {
    const index = this.paths[this.next] === file.spelling ? this.next : this.indexOf(file.spelling);
    if (index === undefined) return this.moved.get(file.spelling);
    this.next = index + 1;
    return this.table.read(index);
  }

  /**
   * Renaming a directory leaves the stamps of its files as they are. So a new path may have the stamp and the name of an
   * old one, and is then that file. Coarse times are not trusted with this: FAT has no lasting inodes either.
   */
  *findMoved(root: Place, found: readonly WalkEntry[]): Task<void> {
    const unknown: string[] = [];
    for (const { spelling, type } of this.paths.length > 0 ? found : []) {
      if (type !== 'file') continue;
      const index = this.paths[this.nextSeen] === spelling ? this.nextSeen : this.indexOf(spelling);
      if (index !== undefined) this.nextSeen = index + 1;
      else if ((this.names ??= new Set(this.paths.map(nameIn))).has(nameIn(spelling))) unknown.push(spelling);
    }
    if (unknown.length === 0) return;
    const byInode = (this.byInode ??= new Map(
      this.paths.map((path, index) => [`${this.table.read(index).ino}/${nameIn(path)}`, index]),
    ));
    const { moved, table } = this;
    yield* all(unknown, function* (spelling) {
      const stats = yield* attempt(root.fs.lstat(placeIn(root, spelling).path));
      const index =
        stats?.ino && stats.ctimeMs % 10 !== 0 ? byInode.get(`${stats.ino}/${nameIn(spelling)}`) : undefined;
      if (index !== undefined) moved.set(spelling, table.read(index));
    });
  }

  private indexOf(spelling: string): number | undefined {
    return (this.indexes ??= new Map(this.paths.map((path, index) => [path, index]))).get(spelling);
  }

  keep(file: Entry, reading: Reading, recalled: boolean): void {
    if (recalled) this.confirmed++;
    else this.fresh.set(file, reading);
  }

  /** Gives the cache a new section, unless the old one is still exact. */
  *close(entries: readonly Entry[]): Task<void> {
    if (this.section && this.fresh.size + this.moved.size === 0 && this.confirmed === this.paths.length) return;
    const { hexLength } = this;
    const table = ReadingTable.over(
      Buffer.alloc(ReadingTable.lengthFor(this.fresh.size + this.confirmed, hexLength)),
      hexLength,
    );
    const paths: string[] = [];
    this.next = 0;
    yield* visitAll(entries, (entry) => {
      const reading = this.fresh.get(entry) ?? (isFile(entry) ? this.recall(entry) : undefined);
      if (reading) table.write(paths.push(entry.spelling) - 1, reading);
    });
    this.replace([encodeName(paths.join('\0')), table.stamps, table.hexes]);
  }
}
