// A mirror changes the destination's `.gitignore` files, and with them what the next run would leave alone.
import type { Scan } from '../../digest/snapshot.js';
import { childIn, nameIn } from '../../io/relative.js';
import { Selection } from '../../select/selection.js';

export interface IgnoreOutcome {
  /** The files that stay as they are, since something would lose its protection. */
  readonly kept: ReadonlySet<string>;
  /** The destination's selection without the rules that this run takes away. */
  readonly selection: Selection;
}

const fileIn = (directory: string): string => childIn(directory, '.gitignore');

export function settleIgnoreFiles(source: Scan, destination: Scan, deletes: boolean): IgnoreOutcome {
  const { selection, excludedDirectories } = destination.origin;
  const own = selection.ignoreFiles;
  const kept = new Set<string>();
  if (!own) return { kept, selection };
  const theirs = source.origin.selection;
  for (const path of destination.excluded) {
    const isDirectory = excludedDirectories.has(path);
    const protector = own.ignorer(path, isDirectory);
    if (!protector || !(isDirectory ? theirs.reachesInto(path) : theirs.reaches(path))) continue;
    // A file of the source that lets it back in would do the same harm by arriving.
    for (const file of [protector, theirs.ignoreFiles?.decide(path, isDirectory)?.file]) {
      if (file?.directory !== undefined) kept.add(fileIn(file.directory));
    }
  }
  const ignoreFilesOf = ({ entries }: Scan): Set<string> =>
    new Set(entries.map(({ path }) => path).filter((path) => nameIn(path) === '.gitignore'));
  const [present, arriving] = [ignoreFilesOf(destination), ignoreFilesOf(source)];
  const goes = (path: string): boolean =>
    present.has(path) && !kept.has(path) && (arriving.has(path) || (deletes && theirs.reaches(path)));
  const remaining = new Selection(
    selection.conditions,
    own.filtered((directory) => !goes(fileIn(directory))),
  );
  for (const point of selection.mountPoints) remaining.mountPoints.add(point);
  return { kept, selection: remaining };
}
