// The selection under which a stored manifest is verified.
import { addAncestors } from '../io/relative.js';
import type { Candidate, Condition } from '../select/conditions.js';
import { excludedPatterns } from '../select/options.js';
import { Selection } from '../select/selection.js';
import { asBytes } from '../select/wildmatch.js';
import type { Snapshot } from './snapshot.js';

/** Globs with `./` or `//` in or after braces, which the first release read in another way. */
const CHANGED_GLOB = /[{,/]\.?\/|\{\.[,}]/;
/** Filter rules with Ruby's escapes or with classes, which the first release read as plain letters. */
const CHANGED_RULE = /\\[AzZhHpP]|\[:/;

/** The paths that the manifest records as left out, where its patterns may have meant something else at the time. */
function pathsThatStayOut(manifest: Snapshot, current: Selection): Set<string> {
  const { options } = manifest.recipe;
  const globs = [options.glob ?? []].flat();
  const rules = typeof options.filter === 'object' ? options.filter : [];
  const hasChangedGlob = globs.some((glob) => CHANGED_GLOB.test(glob));
  const hasChangedRule = rules.some((rule) => CHANGED_RULE.test(rule));
  if (hasChangedGlob || hasChangedRule) return new Set(manifest.excluded);
  // Git's patterns match bytes, and the first release matched characters.
  const matchesBytes = excludedPatterns(options).length > 0 || current.facts.ignoreFiles !== undefined;
  return new Set(matchesBytes ? manifest.excluded.filter((path) => asBytes(path) !== path) : []);
}

/**
 * A stored manifest may have been made when a pattern meant something else. What it lists is checked in any case, and
 * what it records as left out for such a pattern stays out. All else is up to `current`, the selection of its options.
 */
export function storedSelection(current: Selection, manifest: Snapshot): Selection {
  const listed = new Set(manifest.entries.map(({ path }) => path));
  const holders = new Set<string>();
  for (const path of listed) addAncestors(holders, path);
  const staysOut = pathsThatStayOut(manifest, current);

  // A directory may be entered only because it holds a listed file, and then nothing else in it counts.
  const currentComesTo = ({ parent: { entry } }: Candidate): boolean =>
    entry === undefined || (currentComesTo(entry) && current.entersDirectory(entry));
  const isUpToCurrent = (entry: Candidate): boolean => !staysOut.has(entry.path) && currentComesTo(entry);

  const condition: Condition = {
    selectsFile: (entry) => listed.has(entry.path) || (isUpToCurrent(entry) && current.selectsFile(entry)),
    selectsDirectory: (entry) => listed.has(entry.path) || (isUpToCurrent(entry) && current.selectsDirectory(entry)),
    entersDirectory(entry) {
      if (holders.has(entry.path)) return true;
      return (listed.has(entry.path) || isUpToCurrent(entry)) && current.entersDirectory(entry);
    },
  };
  return new Selection([condition], current.facts);
}
