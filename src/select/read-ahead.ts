// Listing directories before an async walk comes to them, so that it does not wait for each in turn.
import type { DirectoryEntry } from '../io/directory.js';
import { awaited } from '../io/flow.js';
import { runAsync, type Task } from '../io/task.js';

/** Enough listings to keep libuv's threads awake, and few enough to leave the program's other I/O its turn. */
const MOST_UNDER_WAY = 32;
/** The most listings that wait for the walk. So many are read in vain if the walk is given up. */
const MOST_WAITING = 8192;

export class ReadAhead<Directory extends { readonly spelling: string }> {
  /** The directories still to be listed, with the next one last. */
  private readonly queue: Directory[] = [];
  private readonly started = new Set<string>();
  private readonly listings = new Map<string, Promise<DirectoryEntry[]>>();
  private underWay = 0;

  constructor(
    private readonly list: (directory: Directory) => Task<DirectoryEntry[]>,
    /** Gives those of a directory's entries that the walk is sure to enter. */
    private readonly subdirectories: (directory: Directory, entries: DirectoryEntry[]) => Directory[],
  ) {}

  /** Takes note that the walk will enter these directories, in this order. */
  expect(directories: readonly Directory[]): void {
    for (const directory of directories.toReversed()) {
      if (!this.started.has(directory.spelling)) this.queue.push(directory);
    }
    while (this.underWay < MOST_UNDER_WAY && this.listings.size < MOST_WAITING) {
      const next = this.queue.pop();
      if (!next) return;
      if (!this.started.has(next.spelling)) this.listings.set(next.spelling, this.start(next));
    }
  }

  private start(directory: Directory): Promise<DirectoryEntry[]> {
    const listing = runAsync(this.list(directory));
    const goOn = (entries: DirectoryEntry[]): void => {
      this.underWay--;
      this.expect(this.subdirectories(directory, entries));
    };
    this.started.add(directory.spelling);
    this.underWay++;
    listing.then(goOn, () => goOn([]));
    return listing;
  }

  /** The listing, or its error, for the walk itself. */
  take(directory: Directory): Task<DirectoryEntry[]> {
    const listing = this.listings.get(directory.spelling) ?? this.start(directory);
    this.listings.delete(directory.spelling);
    return awaited(() => listing);
  }
}
