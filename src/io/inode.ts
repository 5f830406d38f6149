// Exact inode numbers. The `ino` of a status is a double, which rounds numbers past 2⁵³. NTFS and overlayfs have such
// numbers, and neighbouring files then look like one. So code never reads `ino`, and asks `inodeOf` instead.
import type { BigIntStats, Stats } from 'node:fs';

/**
 * An inode number that `===` compares exactly: a number where that is safe, and else a bigint. It is `undefined` where
 * the disk numbers no inodes.
 */
export type Inode = number | bigint | undefined;

/** What Windows reports for a file whose number does not fit in 64 bits. */
const INVALID_FILE_ID = 2n ** 64n - 1n;

const exactInodes = new WeakMap<object, Inode>();

export function hasRoundedInode({ ino }: Stats): boolean {
  return ino > Number.MAX_SAFE_INTEGER;
}

/** Records the exact number for a status in which it is rounded. `exact` is a second status of the same file. */
export function attachExactInode(stats: Stats, exact: BigIntStats | undefined): void {
  exactInodes.set(stats, exact && inodeOf(exact));
}

/** The inode of a status or a stamp. A rounded number that has no exact one attached counts as none. */
export function inodeOf(status: { readonly ino: Inode }): Inode {
  const { ino } = status;
  if (ino === undefined) return undefined;
  if (typeof ino === 'bigint') {
    // Node hands out the 64 bits as a signed number.
    const unsigned = BigInt.asUintN(64, ino);
    if (unsigned === 0n || unsigned === INVALID_FILE_ID) return undefined;
    return unsigned <= Number.MAX_SAFE_INTEGER ? Number(unsigned) : unsigned;
  }
  if (ino > Number.MAX_SAFE_INTEGER) return exactInodes.get(status);
  return ino === 0 ? undefined : ino;
}
