import { exceptedDirectory, excludedDirectory, keptLinkTime, keptOwner } from './shared.js';

const IGNORE_FILE = 'destination/.gitignore';

const isDigestWithGlob = ({ release, call }) =>
  release === 'd4287a1' && call.way === 'fromDigest' && call.options.glob !== undefined;

export const accepted = [
  excludedDirectory,
  exceptedDirectory,
  keptOwner,
  keptLinkTime,
  {
    reason: "The destination's ignore file stays while it protects something. Without it, the next run deleted that.",
    matches: ({ release, call, after }) =>
      release === 'd4287a1' && after.value?.kept.includes('.gitignore') === true && IGNORE_FILE in call.tree,
  },
  {
    reason: 'With `delete: false`, what the source lacks is never read, so `excluded` does not name it.',
    matches: ({ release, call, at }) =>
      release === 'd4287a1' && call.options.delete === false && at.includes('excluded'),
  },
  {
    reason:
      "A selection holds beside a digest's own, so a file stays where the source has a directory that is left out.",
    matches: (difference) =>
      isDigestWithGlob(difference) &&
      difference.before.value?.deleted.$entries.some(
        ([path]) =>
          difference.after.tree[`source/${path}`]?.directory && `destination/${path}` in difference.after.tree,
      ),
  },
];

export const known = [
  {
    reason:
      'From a digest, with `glob` and `emptyDirs`, a directory that holds only excluded files fails with ENOTEMPTY.',
    matches: (difference) =>
      isDigestWithGlob(difference) &&
      difference.call.options.emptyDirs === true &&
      difference.before.error === undefined &&
      difference.after.error?.message.includes('ENOTEMPTY'),
  },
];
