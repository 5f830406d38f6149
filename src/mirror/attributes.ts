// What a mirror compares besides contents: permissions, owners, and which names are one file.
import type { BigIntStats, Stats } from 'node:fs';
import { hasSameContent } from '../compare/compare.js';
import { type Entry, isFile, type Scan } from '../digest/snapshot.js';
import { attributesAt, copyOwner, PERMISSIONS } from '../files/copy-entry.js';
import type { Place } from '../io/place.js';
import { placeIn } from '../io/relative.js';
import { identityOf, isOwnGroup, lstatIfAny, statIfAny } from '../io/status.js';
import { all, type Task } from '../io/task.js';
import type { MirrorSettings } from './options.js';
import type { Constraints } from './plan.js';

export interface LinkPlan {
  /** For each file that is to be a further name, the file that has the content. */
  readonly leaders: ReadonlyMap<string, Pick<Entry, 'path' | 'spelling'>>;
  /** The files whose content is right, but which are one file with the wrong others. */
  readonly broken: ReadonlySet<string>;
}

type Statuses = ReadonlyMap<string, BigIntStats>;

function* statusesOf({ entries, origin, recipe }: Scan): Task<Statuses> {
  const statuses = new Map<string, BigIntStats>();
  yield* all(entries, function* ({ path, spelling }) {
    const identity = yield* identityOf(placeIn(origin.root, spelling), recipe.options.symlinks === 'follow');
    if (identity) statuses.set(path, identity.stats);
  });
  return statuses;
}

/** Root can give any owner. Another user can only give a group of their own. */
export function ownerDiffers(old: Stats | BigIntStats, wanted: Stats | BigIntStats): boolean {
  if (process.geteuid?.() === 0) return old.uid !== wanted.uid || old.gid !== wanted.gid;
  return old.gid !== wanted.gid && isOwnGroup(Number(wanted.gid));
}

function planLinks(
  source: Scan,
  destination: Scan,
  [own, theirs]: readonly [Statuses, Statuses],
  differs: Constraints['differs'],
): LinkPlan {
  const inodeOf = (statuses: Statuses, { path }: Entry): string => {
    const stats = statuses.get(path);
    return stats?.ino ? `${stats.dev}:${stats.ino}` : `/${path}`;
  };
  const groups = new Map<string, Entry[]>();
  for (const entry of source.entries) {
    if (!isFile(entry) || !destination.origin.selection.reaches(entry.path)) continue;
    if (!groups.get(inodeOf(own, entry))?.push(entry)) groups.set(inodeOf(own, entry), [entry]);
  }
  const present = new Map(destination.entries.map((entry) => [entry.path, entry]));
  const plan = { leaders: new Map<string, Entry>(), broken: new Set<string>() };
  const claimed = new Set<string>();
  for (const group of groups.values()) {
    const right = group.flatMap((entry) => {
      const old = present.get(entry.path);
      return old && hasSameContent(old, entry) && !differs(old, entry) ? old : [];
    });
    const staying = right.find((old) => !claimed.has(inodeOf(theirs, old)));
    const leader = staying ?? group[0];
    if (staying) claimed.add(inodeOf(theirs, staying));
    for (const old of right) {
      if (!staying || inodeOf(theirs, old) !== inodeOf(theirs, staying)) plan.broken.add(old.path);
    }
    for (const { path } of group) if (leader && path !== leader.path) plan.leaders.set(path, leader);
  }
  return plan;
}

export function modesDiffer(old: Entry, entry: Entry): boolean {
  return old.mode !== undefined && entry.mode !== undefined && ((old.mode ^ entry.mode) & PERMISSIONS) !== 0;
}

export function* compareAttributes(
  source: Scan,
  destination: Scan,
  { permissions, owners, hardLinks }: MirrorSettings,
): Task<Pick<Constraints, 'differs' | 'links'>> {
  const statuses =
    owners || hardLinks ? ([yield* statusesOf(source), yield* statusesOf(destination)] as const) : undefined;
  function differs(old: Entry, entry: Entry): boolean {
    if (permissions !== false && modesDiffer(old, entry)) return true;
    if (!owners || entry.kind === 'directory') return false;
    const [wanted, present] = [statuses?.[0].get(entry.path), statuses?.[1].get(old.path)];
    return !!wanted && !!present && ownerDiffers(present, wanted);
  }
  const links =
    hardLinks && statuses
      ? planLinks(source, destination, statuses, differs)
      : { leaders: new Map(), broken: new Set<string>() };
  return { differs, links };
}

/** Under `owners`, the directories that both trees have. */
export function* copyDirectoryOwners(source: Scan, root: Place): Task<void> {
  yield* all([['', ''] as const, ...source.origin.directories], function* ([, spelling]) {
    const copy = placeIn(root, spelling);
    const [wanted, old] = [
      yield* statIfAny(placeIn(source.origin.root, spelling)),
      yield* spelling ? lstatIfAny(copy) : statIfAny(copy),
    ];
    if (wanted && old?.isDirectory() && ownerDiffers(old, wanted)) yield* copyOwner(attributesAt(copy), wanted);
  });
}
