// What becomes of each entry of the source. All later steps of the plan start from these verdicts.
import { hasSameContent } from '../../compare/compare.js';
import { coverOf } from '../../io/relative.js';
import { type Task, visitAll } from '../../io/task.js';
import { modesDiffer } from '../survey/difference.js';
import type { Pair, Survey } from '../survey/facts.js';
import type { IgnoreOutcome } from './ignore-files.js';

/** What the destination's entry lacks to equal the source's. */
export type Need = 'nothing' | 'attributes' | 'content';

/**
 * Why a path in the destination is left as it is: an ignore file there protects something, the destination's selection
 * leaves it out, or it could not be read.
 */
export type Protection = 'kept' | 'excluded' | 'unreadable';

export interface Verdict extends Pair {
  readonly need: Need;
  readonly protection: Protection | undefined;
}

function needOf({ entry, old }: Pair, { settings, wrongOwners, wrongTimes }: Survey): Need {
  if (!old || !hasSameContent(old, entry)) return 'content';
  if (entry.kind === 'directory') return 'nothing';
  if (settings.permissions !== false && modesDiffer(old, entry)) return 'attributes';
  return wrongOwners.has(entry.path) || wrongTimes.has(entry.path) ? 'attributes' : 'nothing';
}

/** Under `oneFileSystem` a scan stops at a mounted directory, but it lists a mounted file like any other. */
export function isForeignFile({ destination, mountPoints }: Survey, path: string): boolean {
  const { selection, excludedDirectories } = destination.origin;
  return selection.oneFileSystem && mountPoints.has(path) && !excludedDirectories.has(path);
}

function protectionOf({ entry }: Pair, survey: Survey, ignoreFiles: IgnoreOutcome): Protection | undefined {
  const { path, kind } = entry;
  if (ignoreFiles.kept.has(path)) return 'kept';
  if (!ignoreFiles.selection.selects(path, kind === 'directory')) return 'excluded';
  if (kind !== 'directory' && isForeignFile(survey, path)) return 'excluded';
  if (coverOf(survey.destination.errors, path) !== undefined) return 'unreadable';
  return undefined;
}

/** One verdict for each entry of the source, sorted by path. */
export function* judge(survey: Survey, ignoreFiles: IgnoreOutcome): Task<Verdict[]> {
  const verdicts: Verdict[] = [];
  yield* visitAll(survey.difference.pairs, (pair) => {
    const need = needOf(pair, survey);
    // An entry that needs nothing can still be linked anew. Otherwise the selection need not be asked about it.
    const mayChange = need !== 'nothing' || survey.settings.hardLinks;
    const protection = mayChange ? protectionOf(pair, survey, ignoreFiles) : undefined;
    verdicts.push({ entry: pair.entry, old: pair.old, need, protection });
  });
  return verdicts;
}
