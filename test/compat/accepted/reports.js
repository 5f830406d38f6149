import { countedDirectory, exceptedDirectory, excludedDirectory } from './shared.js';

const namesIn = (outcome, list) => outcome.value?.json[list].map(({ path }) => path) ?? [];

/** The files that d4287a1 called removed, and that are in `list` today. */
function noLongerRemoved({ before, after }, list) {
  return namesIn(before, 'removed').filter((path) => namesIn(after, list).includes(path));
}

export const accepted = [
  excludedDirectory,
  countedDirectory,
  exceptedDirectory,
  {
    reason: 'A listed file that has become a directory is changed, not removed: something has its name.',
    matches: (difference) =>
      difference.release === 'd4287a1' &&
      difference.call.way === 'checksums' &&
      noLongerRemoved(difference, 'changed').some((path) => difference.after.tree[`new/${path}`].directory),
  },
  {
    reason: '`verify` checks each file of a manifest. d4287a1 called one removed that a new `.gitignore` hides.',
    matches: (difference) =>
      difference.release === 'd4287a1' &&
      difference.call.way === 'manifest' &&
      difference.call.options.gitignore === true &&
      ['unchanged', 'changed'].some((list) => noLongerRemoved(difference, list).length > 0),
  },
];
