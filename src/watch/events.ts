// The system's events, as hints. Linux gets one watch for each directory, because Node's recursive watch there takes one
// for each file and misses saves through a temporary name. macOS and Windows have a recursive watch of their own.
import type { FSWatcher } from 'node:fs';
import { fs } from '../builtins.js';
import { asError } from '../errors.js';
import { isDenied, leadsNowhere } from '../io/error-codes.js';
import type { Place } from '../io/place.js';
import { childIn } from '../io/relative.js';
import { decodeName, encodeIfNeeded } from '../pure/names.js';
import { countEvent, onOverflow } from './overflow.js';

export interface EventListener {
  /** Something may have changed at a path, or anywhere in the tree if the path is empty. */
  hint(path: string): void;
  /** Whether the path is a directory that is entered. */
  isEntered(path: string): boolean;
  /** The system gives no more watches. All are closed by then. */
  unavailable(error: Error): void;
}

export class Events {
  /** By the path of the directory. */
  private readonly watches = new Map<string, FSWatcher>();
  private readonly stopCounting: () => void;
  private isClosed = false;

  constructor(
    private readonly listener: EventListener,
    private readonly isRecursive: boolean,
  ) {
    this.stopCounting = onOverflow(() => listener.hint(''));
  }

  /** Watches a directory anew: one that was made again needs that, and may well have its old inode number. */
  watch(path: string, directory: Place): void {
    if (this.isClosed || (this.isRecursive && path !== '')) return;
    let watch: FSWatcher | undefined;
    try {
      watch = this.open(path, directory);
    } catch (error) {
      // The listing that follows fails in the same way, and the parent's watch tells when that changes.
      if (!leadsNowhere(error) && !isDenied(error)) {
        this.close();
        this.listener.unavailable(asError(error));
      }
    }
    // The old watch ends only now, so that no event falls between the two.
    this.unwatch(path);
    if (watch) this.watches.set(path, watch);
  }

  private open(path: string, directory: Place): FSWatcher {
    // Linux reports an event of the directory itself under the last name in its path, which a child could have too.
    const target = process.platform === 'linux' ? `${directory.path}/.` : directory.path;
    const options = { encoding: 'buffer', recursive: this.isRecursive } as const;
    const watch = fs.watch(encodeIfNeeded(target), options, (type, name) => this.receive(path, type, name));
    return watch.on('error', () => this.listener.hint(path));
  }

  private receive(directory: string, type: 'rename' | 'change', bytes: Buffer | null): void {
    countEvent();
    const name = bytes ? decodeName(bytes) : '';
    if (name === '' || name === '.') return this.listener.hint(directory);
    if (process.platform !== 'win32') return this.listener.hint(childIn(directory, name));
    // Windows reports each change of an entry as one of its directory too, which would mean a look at all that it holds.
    const path = childIn(directory, name.replaceAll('\\', '/'));
    if (type === 'rename' || !this.listener.isEntered(path)) this.listener.hint(path);
  }

  unwatch(path: string): void {
    const watch = this.watches.get(path);
    if (!watch) return;
    this.watches.delete(path);
    watch.close();
    if (!this.isClosed) countEvent();
  }

  close(): void {
    this.isClosed = true;
    this.stopCounting();
    for (const path of [...this.watches.keys()]) this.unwatch(path);
  }
}
