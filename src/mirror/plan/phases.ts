// The order of a mirror's actions. All that can be written is written before anything is deleted.
import type { MirrorSettings } from '../options.js';
import type { Action, Deletion, Phase, SetOwner, Unlink, Unlock, Write } from './action.js';

export interface PhaseParts {
  readonly unlocks: readonly Unlock[];
  readonly leftovers: readonly Unlink[];
  readonly writes: readonly Write[];
  readonly owners: readonly SetOwner[];
  readonly obstacles: readonly Deletion[];
  readonly deletions: readonly Deletion[];
}

function takeDonor(write: Write): Action[] {
  return write.type === 'reuse' ? [{ type: 'takeDonor', path: write.path, spelling: write.spelling, write }] : [];
}

function stage(write: Write): Action[] {
  if (write.type === 'makeDirectory' || write.type === 'rename') return [];
  return [{ type: 'stage', path: write.path, spelling: write.spelling, write }];
}

function unlinkIfVanished(write: Write): Action[] {
  if (write.type === 'makeDirectory' || !write.old) return [];
  return [{ type: 'unlinkIfVanished', path: write.path, spelling: write.spelling, entry: write.old }];
}

export function phasesOf(parts: PhaseParts, { live, deletes }: MirrorSettings): Phase[] {
  const { unlocks, leftovers, writes, owners, obstacles, deletions } = parts;
  const links = writes.filter((write) => write.type === 'hardLink');
  const renames = writes.filter((write) => write.type === 'rename');
  const others = writes.filter(({ type }) => type !== 'hardLink' && type !== 'rename');
  const early = others.filter(({ isLate }) => !isLate);
  const late = others.filter(({ isLate }) => isLate);

  const latePaths = new Set(late.map(({ path }) => path));
  const lateLinks = new Set(links.filter(({ isLate, leader }) => isLate || latePaths.has(leader.path)));
  const earlyLinks = links.filter((link) => !lateLinks.has(link));
  const staleCopies = live && deletes ? writes.flatMap(unlinkIfVanished) : [];

  return [
    { condition: 'always', actions: [...unlocks, ...leftovers] },
    // A donor is taken before a write replaces it.
    { condition: 'always', actions: writes.flatMap(takeDonor) },
    { condition: 'always', actions: early },
    { condition: 'always', actions: [...earlyLinks, ...owners] },
    // An obstacle goes only when all that replaces it has been copied.
    { condition: 'noError', actions: late.flatMap(stage) },
    { condition: 'mayDelete', actions: renames },
    // The executor passes over a path that is written, so these stand in for the renames that did not take place.
    { condition: 'always', actions: renames.map((rename) => ({ ...rename, type: 'copy' })) },
    { condition: 'mayDelete', actions: obstacles },
    { condition: 'noError', actions: [...late, ...lateLinks] },
    { condition: 'mayDelete', actions: [...staleCopies, ...deletions] },
  ];
}
