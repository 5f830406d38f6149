// What the cache remembers of one tree.
import { type Task, visitAll } from '../io/task.js';
import { decodeName, encodeName } from '../pure/names.js';
import type { Entry } from './snapshot.js';
import { isSameStamp, type Reading, ReadingTable } from './work/reading.js';

export class Memory {
  private readonly paths: string[];
  private readonly table: ReadingTable;
  private indexes: Map<string, number> | undefined;
  private next = 0;
  private readonly readings = new Map<Entry, Reading>();
  private differs: boolean;

  constructor(
    /** The blocks of paths, stamps and digests, if the tree has been seen. */
    section: readonly Buffer[] | undefined,
    private readonly hexLength: number,
    private readonly replace: (section: Buffer[]) => void,
  ) {
    const [paths, stamps = Buffer.alloc(0), hexes = Buffer.alloc(0)] = section ?? [];
    this.table = new ReadingTable(stamps, hexes, hexLength);
    const names = paths?.length ? decodeName(paths).split('\0') : [];
    this.paths = this.table.holds(names.length) ? names : [];
    this.differs = section === undefined;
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
    const reading = this.table.read(index);
    this.readings.set(file, reading);
    return reading;
  }

  keep(file: Entry, reading: Reading): void {
    const known = this.readings.get(file);
    if (known && isSameStamp(known, reading)) return;
    this.differs = true;
    this.readings.set(file, reading);
  }

  *close(entries: readonly Entry[]): Task<void> {
    if (!this.differs && this.readings.size === this.paths.length) return;
    const table = ReadingTable.over(
      Buffer.alloc(ReadingTable.lengthFor(this.readings.size, this.hexLength)),
      this.hexLength,
    );
    const paths: string[] = [];
    yield* visitAll(entries, (entry) => {
      const reading = this.readings.get(entry);
      if (reading) table.write(paths.push(entry.spelling) - 1, reading);
    });
    this.replace([encodeName(paths.join('\0')), table.stamps, table.hexes]);
  }
}
