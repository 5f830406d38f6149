import { exceptedDirectory, excludedDirectory, keptLinkTime, keptOwner } from './shared.js';

const IGNORE_FILE = 'destination/.gitignore';

const isDigestWithGlob = ({ release, call }) =>
  release === 'd4287a1' && call.way === 'fromDigest' && call.options.glob !== undefined;

const isOctalSubset = (part, whole) => (parseInt(part, 8) & ~parseInt(whole, 8)) === 0;

export const accepted = [
  {
    reason: 'A directory that holds only what a glob leaves out stays. The attempt to remove it failed the run.',
    matches: ({ call, before, after }) =>
      call.options.emptyDirs === true &&
      call.options.glob !== undefined &&
      before.error?.message.includes('ENOTEMPTY') &&
      after.error?.code !== 'ERR_MIRROR_FAILED',
  },
  {
    reason: 'The backup of a file that was renamed keeps its owner, as other backups do.',
    needsRoot: true,
    matches: ({ after, at, now }) =>
      at.at(-1) === 'owner' &&
      after.value?.renamed.some(({ from }) => at[1].endsWith(`attic/${from}`)) &&
      now !== '0:0',
  },
  {
    reason: 'With `permissions: false`, a new file or directory is no more open than its source.',
    matches: ({ call, at, was, now }) =>
      call.options.permissions === false && at.at(-1) === 'mode' && isOctalSubset(now, was),
  },
  {
    reason: 'A link that gives way to a directory is never looked through, so one that loops does not fail the run.',
    matches: ({ before, after }) => before.error?.message.includes('ELOOP') && after.error === undefined,
  },
  {
    reason: 'A link that leads to the file which it would replace is refused. The file became a link to itself.',
    examples: [
      {
        way: 'mirrorTo',
        options: {},
        tree: { 'source/data': { link: '../destination/data' }, 'destination/data': 'only copy' },
      },
    ],
    matches: ({ after }) => after.error?.message.includes('link to itself') === true,
  },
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
