// What the cache remembers of one tree.
import { type Task, visitAll } from '../io/task.js';
import { decodeName, encodeName } from '../pure/names.js';
import { type Reading, ReadingTable } from './reading.js';
import { type Entry, isFile } from './snapshot.js';

export class CacheSection {
  private readonly paths: string[];
  private readonly table: ReadingTable;
  private indexes: Map<string, number> | undefined;
  private next = 0;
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
    let index: number | undefined = this.next;
    if (this.paths[index] !== file.spelling) {
      this.indexes ??= new Map(this.paths.map((path, position) => [path, position]));
      index = this.indexes.get(file.spelling);
    }
    if (index === undefined) return undefined;
    this.next = index + 1;
    return this.table.read(index);
  }

  keep(file: Entry, reading: Reading, recalled: boolean): void {
    if (recalled) this.confirmed++;
    else this.fresh.set(file, reading);
  }

  /** Gives the cache a new section, unless the old one is still exact. */
  *close(entries: readonly Entry[]): Task<void> {
    if (this.section && this.fresh.size === 0 && this.confirmed === this.paths.length) return;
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
