// Keeping what a mirror replaces or deletes.
import { hasCode } from '../errors.js';
import { copyToFreeName } from '../files/copy.js';
import { isUnsupported } from '../io/error-codes.js';
import { below, type Place } from '../io/place.js';
import { lstatIfAny } from '../io/status.js';
import type { Task } from '../io/task.js';
import { numberedName } from '../pure/parts.js';

/** Only their owner may look into backups, since the directories that guarded the files are not copied. */
const PRIVATE = 0o700;
/** Most file systems allow 255 bytes. */
const LONGEST_NAME = 255;

/** The name with a number, cut short where it would grow too long. */
function candidateName(name: string, number: number, isDirectory = false): string {
  const characters = Array.from(name);
  while (number > 0 && Buffer.byteLength(numberedName(characters.join(''), number)) > LONGEST_NAME) characters.shift();
  return numberedName(characters.join(''), number, isDirectory);
}

/** An older backup may be a file or a link where this one needs a directory, which then gets a number. */
function* directoryIn(parent: Place, name: string): Task<Place> {
  for (let number = 0; ; number++) {
    const place = below(parent, candidateName(name, number, true));
    const stats = yield* lstatIfAny(place);
    if (!stats) yield* place.fs.mkdir(place.path, PRIVATE);
    if (!stats || stats.isDirectory()) return place;
  }
}

/** Gives `file` a second name or a copy below `root`, and leaves it where it is. */
export function* keepBackup(file: Place, root: Place, segments: readonly string[], mayLink: boolean): Task<Place> {
  yield* root.fs.mkpath(root.path, PRIVATE);
  let directory = root;
  for (const name of segments.slice(0, -1)) directory = yield* directoryIn(directory, name);
  const candidate = (number: number): Place => below(directory, candidateName(segments.at(-1) ?? '', number));
  const stats = yield* file.fs.lstat(file.path);
  // A file that has other names could be changed through them, and its backup with it.
  for (
    let number = 0;
    mayLink && stats.isFile() && stats.nlink === 1 && file.fs.backend === root.fs.backend;
    number++
  ) {
    try {
      yield* file.fs.link(file.path, candidate(number).path);
      return candidate(number);
    } catch (error) {
      if (isUnsupported(error) || hasCode(error, 'EXDEV')) break;
      if (!hasCode(error, 'EEXIST')) throw error;
    }
  }
  return yield* copyToFreeName(file, candidate);
}
