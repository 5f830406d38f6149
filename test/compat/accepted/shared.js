// Corrected results that show in more than one area. Each area's list names those that it meets.

const hasGlob = (call) => call.options?.glob !== undefined;

export const excludedDirectory = {
  reason: 'A directory in which `glob` can select nothing is not opened, so `excluded` no longer names what is in it.',
  matches: ({ release, call, at }) => release === 'd4287a1' && hasGlob(call) && at.includes('excluded'),
};

export const countedDirectory = {
  reason: '`excluded` names what a glob leaves out of a directory that counts as empty. 312eeef missed some of it.',
  matches: ({ release, call, at }) =>
    release === '312eeef' &&
    hasGlob(call) &&
    call.options.emptyDirs === true &&
    (at.includes('excluded') || at.join('/') === 'tree/old.json/text'),
};

export const exceptedDirectory = {
  reason: 'An exception that matches a directory leaves out all that is in it. d4287a1 still took its files.',
  matches: ({ release, call }) =>
    release === 'd4287a1' &&
    [call.options?.glob].flat().includes('!**/*.log') &&
    Object.keys(call.tree).some((path) => path.includes('/c.log/')),
};

export const keptOwner = {
  reason: 'A file that a mirror replaces or renames keeps its owner. d4287a1 gave it to the user who ran the mirror.',
  // Only root can plant another user's file.
  needsRoot: true,
  matches: ({ release, call, at, now }) =>
    release === 'd4287a1' &&
    at[2] === 'owner' &&
    now === '1234:1234' &&
    [at[1], `${at[1]}.old`].some((path) => call.tree[path]?.owner === 1234),
};

export const keptLinkTime = {
  reason: 'A copied link keeps its time, as a copied file does.',
  matches: ({ release, at, was, after }) =>
    release === 'd4287a1' && at[2] === 'time' && was === 'new' && after.tree[at[1]].link !== undefined,
};
