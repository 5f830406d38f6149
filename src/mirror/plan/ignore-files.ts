// A mirror changes the destination's `.gitignore` files, and with them what the next run would leave alone.
import type { Scan } from '../../digest/snapshot.js';
import { childIn, nameIn } from '../../io/relative.js';
import type { IgnoreFiles } from '../../select/ignore-matcher.js';
import { Selection } from '../../select/selection.js';

export interface IgnoreOutcome {
  /** The files that stay as they are, since something would lose its protection. */
  readonly kept: ReadonlySet<string>;
  /** The destination's selection without the rules that this run takes away. */
  readonly selection: Selection;
}

function ignoreFileIn(directory: string): string {
  return childIn(directory, '.gitignore');
}

function ignoreFilesOf({ entries }: Scan): Set<string> {
  return new Set(entries.map(({ path }) => path).filter((path) => nameIn(path) === '.gitignore'));
}

/** The ignore files that must not change, because the destination ignores something that the source would select. */
function filesToKeep(source: Selection, destination: Scan, destinationRules: IgnoreFiles): Set<string> {
  const kept = new Set<string>();
  for (const path of destination.excluded) {
    const isDirectory = destination.origin.excludedDirectories.has(path);
    const protection = destinationRules.decide(path, isDirectory);
    if (!protection?.isIgnored) continue;
    const isExposed = isDirectory ? source.enters(path) : source.selects(path);
    if (!isExposed) continue;
    // A file of the source that lets the entry back in would do the same harm by arriving.
    const permission = source.facts.ignoreFiles?.decide(path, isDirectory);
    for (const directory of [protection.directory, permission?.directory]) {
      if (directory !== undefined) kept.add(ignoreFileIn(directory));
    }
  }
  return kept;
}

export function ignoreOutcomeOf(source: Scan, destination: Scan, deletes: boolean): IgnoreOutcome {
  const { selection } = destination.origin;
  const { ignoreFiles } = selection.facts;
  if (!ignoreFiles) return { kept: new Set(), selection };
  const kept = filesToKeep(source.origin.selection, destination, ignoreFiles);
  const present = ignoreFilesOf(destination);
  const arriving = ignoreFilesOf(source);
  const isReplacedOrDeleted = (path: string): boolean => {
    if (!present.has(path) || kept.has(path)) return false;
    return arriving.has(path) || (deletes && source.origin.selection.selects(path));
  };
  const remaining = ignoreFiles.filtered((directory) => !isReplacedOrDeleted(ignoreFileIn(directory)));
  return { kept, selection: new Selection(selection.conditions, { ...selection.facts, ignoreFiles: remaining }) };
}
