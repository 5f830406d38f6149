// What the plan does to the directories that the destination already has.
import { addAncestors, coverOf, parentIn } from '../../io/relative.js';
import { type Task, visitAll } from '../../io/task.js';
import type { Survey } from '../survey/facts.js';
import type { SetOwner, Target, Unlock } from './action.js';
import type { Verdict } from './verdicts.js';

/** Under `owners`, the directories of both trees that are selected or hold something that is. */
export function* planOwners(survey: Survey, verdicts: readonly Verdict[]): Task<SetOwner[]> {
  const { source, destination, wrongOwners, reserved } = survey;
  if (wrongOwners.size === 0) return [];
  const holding = new Set(['']);
  yield* visitAll(verdicts, ({ entry, protection }) => {
    if (protection === undefined) addAncestors(holding, entry.path);
  });
  const isSelected = (path: string): boolean =>
    holding.has(path) || [source, destination].every(({ origin }) => origin.selection.selects(path, true));

  const actions: SetOwner[] = [];
  for (const [path, spelling] of [['', ''] as const, ...destination.origin.directories]) {
    const from = path === '' ? '' : source.origin.directories.get(path);
    if (from === undefined || !wrongOwners.has(path) || coverOf(reserved, path) !== undefined) continue;
    if (isSelected(path)) actions.push({ type: 'setOwner', path, spelling, from });
  }
  return actions;
}

/** The directories in which a name is made, replaced or removed. */
export function* parentsOf(...lists: readonly (readonly Target[])[]): Task<Set<string>> {
  const parents = new Set<string>();
  for (const targets of lists) yield* visitAll(targets, ({ path }) => parents.add(parentIn(path)));
  return parents;
}

export function planUnlocks({ destination, directories }: Survey, parents: ReadonlySet<string>): Unlock[] {
  return [...parents]
    .filter((path) => directories.get(path)?.isLocked)
    .map((path) => ({ type: 'unlock', path, spelling: destination.origin.directories.get(path) ?? '' }));
}
