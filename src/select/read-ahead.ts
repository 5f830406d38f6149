// Listing directories before an async walk comes to them, so that it does not wait for each in turn.
import type { DirectoryEntry } from '../io/directory.js';
import { awaited } from '../io/flow.js';
import { runAsync, type Task } from '../io/task.js';

/** Enough to keep libuv's threads awake, and few enough to leave the program's other I/O its turn. */
const MOST_UNDER_WAY = 32;
/** Also how far it reads in vain if the walk is given up. */
const MOST_WAITING = 8192;

export class ReadAhead<Directory extends { readonly spelling: string }> {
  /** The next one last. */
  private readonly queue: Directory[] = [];
  private readonly seen = new Set<string>();
  private readonly listings = new Map<string, Promise<DirectoryEntry[]>>();
  private underWay = 0;

  /** `inner` gives those of a directory's entries that the walk is sure to enter. */
  constructor(
    private readonly list: (directory: Directory) => Task<DirectoryEntry[]>,
    private readonly inner: (directory: Directory, entries: DirectoryEntry[]) => Directory[],
  ) {}

  expect(directories: readonly Directory[]): void {
    for (const directory of directories.toReversed()) {
      if (!this.seen.has(directory.spelling)) this.queue.push(directory);
    }
    for (let next; this.underWay < MOST_UNDER_WAY && this.listings.size < MOST_WAITING && (next = this.queue.pop());) {
      if (!this.seen.has(next.spelling)) this.listings.set(next.spelling, this.start(next));
    }
  }

  private start(directory: Directory): Promise<DirectoryEntry[]> {
    const listing = runAsync(this.list(directory));
    const goOn = (entries: DirectoryEntry[]): void => {
      this.underWay--;
      this.expect(this.inner(directory, entries));
    };
    this.seen.add(directory.spelling);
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
