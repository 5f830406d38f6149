// The refusals that need the plan. All come before the first change.
import { option, optionNamed, PathError, type Phrase, phrase, printable, quote } from '../../errors.js';
import type { Place } from '../../io/place.js';
import { placeIn } from '../../io/relative.js';
import type { Survey } from '../survey/facts.js';

function entriesText(count: number): string {
  return `${count} ${count === 1 ? 'entry' : 'entries'}`;
}

/** Why `count` entries may not be deleted, if there is a reason. It is asked again before each phase that deletes. */
export function refusalToDelete(survey: Survey, count: number, sourceHasFiles: boolean): PathError | undefined {
  const { source, destination, settings } = survey;
  if (count === 0) return undefined;
  if (!sourceHasFiles && !settings.allowEmptySource) {
    const reason = phrase`has no selected files, so the mirror would delete ${entriesText(count)} in ${quote(destination.directory)}; pass ${option('allowEmptySource', true)} if that is meant`;
    return new PathError('ERR_EMPTY_SOURCE', source.directory, reason);
  }
  if (count > settings.maxDelete) {
    const reason = phrase`the mirror would delete ${entriesText(count)}, and ${optionNamed('maxDelete')} allows ${settings.maxDelete}; nothing was changed`;
    return new PathError('ERR_MAX_DELETE', destination.directory, reason);
  }
  if (survey.destinationIsRoot) {
    const reason = phrase`is a file system's root, in which a mirror deletes nothing; pass ${option('delete', false)}, or mirror into a directory on it`;
    return new PathError('ERR_PROTECTED_PATH', destination.directory, reason);
  }
  return undefined;
}

export function refuseLoss(survey: Survey, count: number): void {
  const { entries, errors } = survey.source;
  // Directories do not count, since an empty mount point may well have a `lost+found`.
  const sourceHasFiles = errors.size > 0 || entries.some(({ kind }) => kind !== 'directory');
  const refusal = refusalToDelete(survey, count, sourceHasFiles);
  if (refusal) throw refusal;
}

/** Each directory that the plan works in must still be one: through a link, the changes would land outside. */
export function refuseReplacedDirectories({ source, destination, directories }: Survey, used: Iterable<string>): void {
  const { root, directories: spellings } = destination.origin;
  for (const path of used) {
    const state = directories.get(path)?.state ?? 'directory';
    if (state === 'directory') continue;
    const place = placeIn(root, spellings.get(path) ?? path);
    if (state === 'replaced') {
      throw new PathError(
        'ERR_FILE_CHANGED',
        place.path,
        'is no longer the directory that was digested; digest it again',
      );
    }
    const reason = `is the source ${quote(source.directory)} under another name; exclude it`;
    throw new PathError('ERR_PATHS_OVERLAP', place.path, reason);
  }
}

/** The error for something in the destination that must stay, and lies where the source's `path` has to go. */
export function blockedError({ destination }: Survey, path: string, obstacle: string, why: string | Phrase): PathError {
  const cause = destination.errors.get(obstacle);
  const state = cause ? `cannot be read (${printable(cause.message)})` : why;
  const reason = phrase`${state}, and is in the way of the source's ${quote(path)}; move it away, or exclude both`;
  const place = placeIn(destination.origin.root, obstacle);
  return new PathError('ERR_MIRROR_BLOCKED', place.path, reason, cause && { cause });
}

export function collisionError({ path }: Place, other: string): PathError {
  const reason = `is one name with the source's ${quote(other)} on this file system; rename or exclude one of the two`;
  return new PathError('ERR_NAME_COLLISION', path, reason);
}
