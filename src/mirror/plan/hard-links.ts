// Under `hardLinks`, the names of one file in the source become names of one file in the destination. One name, the
// leader, has or gets the content, and the others are linked to it.
import { isFile } from '../../digest/snapshot.js';
import { type Task, visitAll } from '../../io/task.js';
import type { FileIds } from '../survey/facts.js';
import type { Target, Write } from './action.js';
import type { Verdict } from './verdicts.js';

export interface Links {
  /** The verdicts, in which a name that is one file with the wrong others needs content. */
  readonly verdicts: readonly Verdict[];
  /** For each name that is to be linked, its leader. */
  readonly leaders: ReadonlyMap<string, Verdict>;
  /** The names of files that changed between the hashing of one name and the next. */
  readonly unsteady: readonly string[];
}

function groupBy(verdicts: readonly Verdict[], keyOf: (verdict: Verdict) => string): Verdict[][] {
  const groups = new Map<string, Verdict[]>();
  for (const verdict of verdicts) {
    const key = keyOf(verdict);
    const group = groups.get(key) ?? [];
    group.push(verdict);
    groups.set(key, group);
  }
  return [...groups.values()];
}

export function* planLinks(verdicts: readonly Verdict[], ids: FileIds): Task<Links> {
  const leaders = new Map<string, Verdict>();
  const unsteady: string[] = [];
  if (ids.source.size === 0) return { verdicts, leaders, unsteady };

  const idIn = (tree: keyof FileIds, { entry }: Verdict): string => ids[tree].get(entry.path) ?? `/${entry.path}`;
  /** The destination's files that a group has taken as its own. */
  const claimed = new Set<string>();
  const rewritten = new Set<Verdict>();

  function planGroup(group: readonly Verdict[]): void {
    const staying = group.find((name) => name.need === 'nothing' && !claimed.has(idIn('destination', name)));
    const stayingId = staying && idIn('destination', staying);
    if (stayingId !== undefined) claimed.add(stayingId);
    const isRight = (name: Verdict): boolean => name.need === 'nothing' && idIn('destination', name) === stayingId;
    // A protected name is never changed. It leads only if it holds the content already.
    const changing = group.filter((name) => name.protection === undefined && !isRight(name));
    const leader = staying ?? changing[0];
    for (const name of changing) {
      if (name.need === 'nothing') rewritten.add(name);
      if (leader && name !== leader) leaders.set(name.entry.path, leader);
    }
  }

  const regular = verdicts.filter(({ entry }) => isFile(entry));
  const files = groupBy(regular, (name) => idIn('source', name));
  yield* visitAll(files, (names) => {
    const states = groupBy(names, ({ entry }) => entry.hex);
    if (states.length > 1) names.forEach(({ entry }) => unsteady.push(entry.path));
    states.forEach(planGroup);
  });
  const revised = verdicts.map((name): Verdict => (rewritten.has(name) ? { ...name, need: 'content' } : name));
  return { verdicts: revised, leaders, unsteady };
}

/** The writes, in which those of further names are links. */
export function withHardLinks(writes: readonly Write[], leaders: Links['leaders']): readonly Write[] {
  if (leaders.size === 0) return writes;
  const spellings = new Map(writes.map(({ path, spelling }) => [path, spelling]));
  const targetOf = ({ entry, old }: Verdict): Target => ({
    path: entry.path,
    spelling: spellings.get(entry.path) ?? old?.spelling ?? entry.spelling,
  });
  return writes.map((write) => {
    const leader = leaders.get(write.path);
    return leader && write.type !== 'makeDirectory' ? { ...write, type: 'hardLink', leader: targetOf(leader) } : write;
  });
}
