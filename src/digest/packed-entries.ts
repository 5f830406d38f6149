// The entries of a very large tree as the lines that the scheme `manifest` hashes. Those must be made anyway, and take
// less than half the memory that objects do.
import { type Algorithm, finishHex, type Hasher } from '../hash/algorithm.js';
import { unescapedName } from '../pure/checksum-line.js';
import { decodeName, encodeName } from '../pure/names.js';
import type { Recipe } from './recipe.js';
import { manifestLine, MARKS } from './schemes.js';
import { type Entry, newEntry } from './snapshot.js';

/** The text of so many lines is still small enough for the engine to free it at once. */
const LINES_PER_BLOCK = 512;

/** Whether a line says all that there is to know of each entry. */
export function canPack({ scheme, options }: Recipe): boolean {
  return scheme === 'manifest' && !options.normalize && !options.modes && !options.emptyDirs;
}

export class PackedEntries {
  private readonly blocks: Buffer[] = [];
  private readonly hasher: Hasher;
  private readonly hexLength: number;

  constructor(algorithm: Algorithm) {
    this.hasher = algorithm.create();
    this.hexLength = algorithm.digestLength * 2;
  }

  get isEmpty(): boolean {
    return this.blocks.length === 0;
  }

  add(entries: readonly Entry[]): void {
    for (let start = 0; start < entries.length; start += LINES_PER_BLOCK) {
      const lines = entries.slice(start, start + LINES_PER_BLOCK).map(manifestLine);
      const block = encodeName(lines.join(''));
      this.hasher.update(block);
      this.blocks.push(block);
    }
  }

  /** The digest of the tree, once all its entries have been added. */
  finish(): string {
    return finishHex(this.hasher);
  }

  private entryOf(line: string): Entry {
    const isEscaped = line.startsWith('\\');
    const hexStart = isEscaped ? 1 : 0;
    const hexEnd = hexStart + this.hexLength;
    const name = line.slice(hexEnd + MARKS.file.length);
    const kind = line.startsWith(MARKS.symlink, hexEnd) ? 'symlink' : 'file';
    return newEntry(isEscaped ? unescapedName(name) : name, kind, line.slice(hexStart, hexEnd));
  }

  /** Gives all entries, and lets go of their bytes. */
  unpack(): Entry[] {
    const entries: Entry[] = [];
    for (const block of this.blocks.splice(0)) {
      for (const line of decodeName(block).split('\n').slice(0, -1)) entries.push(this.entryOf(line));
    }
    return entries;
  }
}
