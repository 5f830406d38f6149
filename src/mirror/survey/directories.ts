// The destination's directories in which something may change.
import { addAncestors, ancestorsIn, placeIn } from '../../io/relative.js';
import { type Identity, identityOf, isSameIdentity } from '../../io/status.js';
import { all, type Task, visitAll } from '../../io/task.js';
import type { DirectoryFacts, Trees } from './facts.js';

const WRITE_AND_SEARCH = 0o300;

/** It may name more directories than the plan will use, and never fewer. */
function* directoriesInUse({ settings, source, destination, difference }: Trees): Task<string[]> {
  const { directories, temporaries } = destination.origin;
  if (settings.owners || settings.hardLinks) return [...directories.keys()];
  const used = new Set<string>();
  const use = (path: string): void => addAncestors(used, path);
  yield* visitAll(directories.size > 0 ? difference.differing : [], ({ entry }) => use(entry.path));
  yield* visitAll(difference.surplus, ({ path }) => use(path));
  yield* visitAll(temporaries, use);
  // A directory that the source lacks may be removed from its parent.
  yield* visitAll(directories.keys(), (path) => {
    if (!source.origin.directories.has(path)) use(path);
  });
  return [...used].filter((path) => directories.has(path));
}

function isLocked({ stats }: Identity): boolean {
  const user = process.geteuid?.();
  if (user === undefined || user === 0 || Number(stats.uid) !== user) return false;
  return (Number(stats.mode) & WRITE_AND_SEARCH) !== WRITE_AND_SEARCH;
}

export function* surveyDirectories(
  trees: Trees,
  sourceRoot: Identity | undefined,
  mountPoints: ReadonlySet<string>,
): Task<Map<string, DirectoryFacts>> {
  const facts = new Map<string, DirectoryFacts>();
  if (!trees.destinationExists) return facts;
  const { root, directories } = trees.destination.origin;
  yield* all(['', ...(yield* directoriesInUse(trees))], function* (path) {
    // Only the root may be reached through a link.
    const identity = yield* identityOf(placeIn(root, directories.get(path) ?? ''), path === '');
    if (!identity?.stats.isDirectory()) {
      facts.set(path, { state: 'replaced', isLocked: false, volume: '' });
      return;
    }
    // Two bind mounts of one device have the same number, and yet no file can be renamed from one to the other.
    const mountPoint = [...ancestorsIn(path), path].findLast((step) => mountPoints.has(step)) ?? '';
    facts.set(path, {
      state: isSameIdentity(identity, sourceRoot) ? 'source' : 'directory',
      isLocked: isLocked(identity),
      volume: `${identity.stats.dev}:${mountPoint}`,
    });
  });
  return facts;
}
