import { keptLinkTime } from './shared.js';

export const accepted = [
  keptLinkTime,
  {
    reason:
      'A file in the place of a parent is ENOTDIR with `parents` too. EEXIST said that the destination was taken.',
    matches: ({ call, at, was, now }) =>
      call.parameters[1]?.parents === true && at[0] === 'error' && was === 'EEXIST' && now === 'ENOTDIR',
  },
  {
    reason:
      'A directory is not copied over a link that leads nowhere, which `cp` refuses too. d4287a1 removed the link.',
    matches: ({ release, call, before, after }) =>
      release === 'd4287a1' &&
      call.method === 'copyTo' &&
      call.tree[call.parameters[0]]?.link !== undefined &&
      before.tree[call.parameters[0]].directory === true &&
      after.error !== undefined,
  },
  {
    reason: 'A file that is copied into itself fails because it is no directory. The two paths do not overlap.',
    matches: ({ release, call, before, after }) =>
      release === 'd4287a1' &&
      call.method === 'copyInto' &&
      call.path === call.parameters[0] &&
      before.error?.code === 'ERR_PATHS_OVERLAP' &&
      ['EEXIST', 'ENOTDIR'].includes(after.error?.code),
  },
];
