// The refusals that need the plan. All come before the first change.
import type { Scan } from '../digest/snapshot.js';
import { option, optionNamed, PathError, phrase, quote } from '../errors.js';
import { addAncestors, placeIn } from '../io/relative.js';
import { identityOf, isSameIdentity } from '../io/status.js';
import { all, type Task, visitAll } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { isRoot } from '../pure/parts.js';
import type { Plan } from './change.js';
import type { MirrorSettings } from './options.js';

export function* refuseLoss(plan: Plan, source: Scan, destination: Scan, options: MirrorSettings): Task<void> {
  const count = [...plan.obstacles, ...plan.deletions].filter(({ entry }) => entry).length;
  if (count === 0) return;
  const entries = `${count} ${count === 1 ? 'entry' : 'entries'}`;
  // An empty mount point may well have a `lost+found`.
  if (
    !options.allowEmptySource &&
    source.errors.size === 0 &&
    source.entries.every(({ kind }) => kind === 'directory')
  ) {
    const reason = phrase`has no selected files, so the mirror would delete ${entries} in ${quote(destination.directory)}; pass ${option('allowEmptySource', true)} if that is meant`;
    throw new PathError('ERR_EMPTY_SOURCE', source.directory, reason);
  }
  if (count > options.maxDelete) {
    const reason = phrase`the mirror would delete ${entries}, and ${optionNamed('maxDelete')} allows ${options.maxDelete}; nothing was changed`;
    throw new PathError('ERR_MAX_DELETE', destination.directory, reason);
  }
  const { fs, path } = destination.origin.root;
  if (isRoot(NATIVE, yield* fs.realpath(path))) {
    const reason = phrase`is a file system's root, in which a mirror deletes nothing; pass ${option('delete', false)}`;
    throw new PathError('ERR_PROTECTED_PATH', destination.directory, reason);
  }
}

/** Each directory that the plan works in must still be one: through a link, the changes would land outside. */
export function* refuseReplacedDirectories(plan: Plan, source: Scan, { origin }: Scan): Task<void> {
  if (origin.directories.size === 0) return;
  const used = new Set<string>();
  for (const changes of [plan.leftovers, plan.writes, plan.obstacles, plan.lateWrites, plan.deletions]) {
    yield* visitAll(changes, ({ path }) => addAncestors(used, path));
  }
  const sourceRoot = yield* identityOf(source.origin.root);
  yield* all([...used], function* (path) {
    const spelling = origin.directories.get(path);
    if (spelling === undefined) return;
    const place = placeIn(origin.root, spelling);
    const identity = yield* identityOf(place, false);
    if (!identity?.stats.isDirectory()) {
      throw new PathError(
        'ERR_FILE_CHANGED',
        place.path,
        'is no longer the directory that was digested; digest it again',
      );
    }
    if (isSameIdentity(identity, sourceRoot)) {
      throw new PathError(
        'ERR_PATHS_OVERLAP',
        place.path,
        `is the source ${quote(source.directory)} under another name; exclude it`,
      );
    }
  });
}
