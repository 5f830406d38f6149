// A link in the source may lead to the very entry of the destination that it is to replace.
import { type LinkReplacement, refuseLinksToThemselves } from '../../files/self-links.js';
import { coverOf, placeIn } from '../../io/relative.js';
import { type Task, visitAll } from '../../io/task.js';
import type { NameFacts, Trees } from './facts.js';

/** The plan refuses by itself to replace a `reserved` path. */
export function* refuseSelfLinks(trees: Trees, names: NameFacts, reserved: ReadonlySet<string>): Task<void> {
  const { source, destination, difference } = trees;
  const replacements: LinkReplacement[] = [];
  yield* visitAll(difference.differing, ({ entry, old }) => {
    if (entry.kind !== 'symlink' || coverOf(reserved, entry.path) !== undefined) return;
    const occupant = old?.spelling ?? destination.origin.directories.get(entry.path);
    // A link below a directory that changes its spelling replaces what that directory holds now.
    if (occupant === undefined && coverOf(names.aliases, entry.path) === undefined) return;
    replacements.push({
      from: placeIn(source.origin.root, entry.spelling),
      to: placeIn(destination.origin.root, occupant ?? entry.spelling),
    });
  });
  yield* refuseLinksToThemselves(replacements);
}
