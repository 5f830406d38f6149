// A mirror that follows its source also carries a new modification time over to a file whose content is the same.
import { isFile } from '../../digest/snapshot.js';
import { placeIn } from '../../io/relative.js';
import { statIfAny } from '../../io/status.js';
import { all, attempt, type Task } from '../../io/task.js';
import type { Trees } from './facts.js';

/** Those of these paths that are files in both trees, with times a millisecond or more apart. */
export function* findWrongTimes({ source, destination, difference }: Trees, paths: readonly string[]): Task<string[]> {
  if (paths.length === 0) return [];
  const wanted = new Set(paths);
  const pairs = difference.pairs.filter(({ entry }) => wanted.has(entry.path) && isFile(entry));
  const wrong = yield* all(pairs, function* ({ entry, old }) {
    if (old?.hex !== entry.hex) return [];
    const own = yield* attempt(statIfAny(placeIn(source.origin.root, entry.spelling)));
    const theirs = yield* attempt(statIfAny(placeIn(destination.origin.root, old.spelling)));
    return own && theirs && Math.abs(own.mtimeMs - theirs.mtimeMs) >= 1 ? [entry.path] : [];
  });
  return wrong.flat();
}
