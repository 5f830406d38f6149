// A file that was renamed or moved in the source is made from the one that the destination has: its donor.
import { pairByContent } from '../../compare/compare.js';
import { digestOfText } from '../../digest/schemes.js';
import { type Entry, isFile } from '../../digest/snapshot.js';
import { parentIn } from '../../io/relative.js';
import type { Task } from '../../io/task.js';
import type { Survey } from '../survey/facts.js';
import type { Copy, Deletion, Write } from './action.js';
import type { Deletions } from './deletions.js';

/** A shorter digest could well be that of two different files in one tree. */
const SHORTEST_DIGEST = 16;

export interface ReuseOptions extends Pick<Deletions, 'obstacles' | 'deletions'> {
  readonly collisions: ReadonlyMap<string, string>;
}

function filesOf(deletions: readonly Deletion[]): Entry[] {
  return deletions.flatMap(({ entry }) => (entry && isFile(entry) ? [entry] : []));
}

/** The file whose content a write does away with. */
function replacedBy(write: Write): Entry[] {
  if (write.type === 'makeDirectory') return [];
  const { old, entry } = write;
  return old && isFile(old) && old.hex !== entry.hex ? [old] : [];
}

function needsContent(write: Write): write is Copy {
  return write.type === 'copy' && write.old?.hex !== write.entry.hex;
}

/** Whether the file system lets this user move the donor to where the copy goes. */
function canMove({ donors, directories }: Survey, donor: Entry, copy: Copy): boolean {
  const volumeOf = (directory: string): string | undefined => directories.get(directory)?.volume;
  const isOneVolume = volumeOf(parentIn(donor.path)) === volumeOf(copy.existingDirectory.path);
  return isOneVolume && donors.get(donor.path)?.isMovable === true;
}

/** The writes, in which a copy takes its content from a file that is to go or be replaced, if one has it. */
export function* withReuse(survey: Survey, writes: readonly Write[], options: ReuseOptions): Task<readonly Write[]> {
  const { source, destination, settings } = survey;
  if (survey.donors.size === 0 || source.recipe.algorithm.digestLength < SHORTEST_DIGEST) return writes;
  // Nothing is deleted after an error, so nothing is renamed.
  if (source.errors.size > 0 || destination.errors.size > 0) return writes;

  const surplus = new Set(filesOf(options.deletions));
  const leaving = [...surplus, ...filesOf(options.obstacles), ...writes.flatMap(replacedBy)];
  // Of two copies that want one donor, the early one gets it, since only that can be a rename.
  const copies = writes.filter(needsContent).sort((left, right) => Number(left.isLate) - Number(right.isLate));
  const wanted = copies.map(({ entry }) => entry);
  const partners = yield* pairByContent(leaving, wanted, digestOfText(source.recipe, ''));
  const donorOf = new Map(Array.from(partners, ([donor, entry]) => [entry.path, donor]));
  const leaders = new Set(writes.flatMap((write) => (write.type === 'hardLink' ? [write.leader.path] : [])));

  function revised(copy: Copy, donor: Entry): Write {
    // A user's actions may decline the deletion, so under those the donor keeps its name.
    const couldRename = surplus.has(donor) && !settings.actions;
    if (couldRename && (!canMove(survey, donor, copy) || options.collisions.has(copy.path))) return copy;
    // After a failure the donor must be a file of its own again, which its backup or further names would prevent.
    const mayShare = !settings.backups && !leaders.has(copy.path);
    // A rename is taken back after a failure, which only works if it replaced nothing.
    if (couldRename && mayShare && !copy.old && !copy.isLate) return { ...copy, type: 'rename', donor };
    return { ...copy, type: 'reuse', donor, mayLink: mayShare };
  }

  return writes.map((write) => {
    const donor = donorOf.get(write.path);
    return write.type === 'copy' && donor && survey.donors.has(donor.path) ? revised(write, donor) : write;
  });
}
