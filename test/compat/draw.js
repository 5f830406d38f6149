// What the areas draw their calls from. All of it is JSON, since each build runs in a process of its own.
import fc from 'fast-check';
import { trees } from '../support/random.js';
import { isAtLeast } from './builds.js';
import { CACHE_FILE } from './disk.js';

export const oneOf = fc.constantFrom;

/** Gives `additions`, a list or an object, if the release has what came with 312eeef. Otherwise gives an empty one. */
export function since312eeef(release, additions) {
  if (isAtLeast(release, '312eeef')) return additions;
  return Array.isArray(additions) ? [] : {};
}

/** Draws an options object from each option's values. An option is set in about one call of `rarity`. */
export function optionsFrom(choices, rarity = 5) {
  const fields = Object.entries(choices).map(([name, values]) => {
    const unset = { arbitrary: fc.constant(undefined), weight: rarity - 1 };
    return [name, fc.oneof(unset, oneOf(...values))];
  });
  return fc.record(Object.fromEntries(fields)).map((options) => JSON.parse(JSON.stringify(options)));
}

const NAMES = ['a', 'b', 'src', 'a.txt', 'B.txt', 'c.log', '.env', 'é f'];
const ENTRIES = [
  '',
  'one\n',
  'one\n',
  'two\n',
  'two\r\n',
  { text: 'one\n', mode: 0o755 },
  { text: 'secret\n', mode: 0o600 },
  { text: 'theirs\n', owner: 1234 },
  { directory: true },
  { directory: true, mode: 0o700 },
  { link: 'a.txt' },
  { link: 'b' },
];

function below(root, tree) {
  const entries = Object.entries(tree).map(([path, entry]) => [`${root}/${path}`, entry]);
  return { [root]: { directory: true }, ...Object.fromEntries(entries) };
}

function withExtras(root, tree, { ignored, hardLink }) {
  const whole = below(root, tree);
  if (ignored !== undefined) whole[`${root}/.gitignore`] = ignored;
  const file = Object.keys(whole).find((path) => typeof whole[path] === 'string');
  if (hardLink && file !== undefined) whole[`${root}/twin`] = { sameAs: file };
  return whole;
}

const extras = optionsFrom({ ignored: ['*.log\n', 'a\n!b/a\n', '/src/\n'], hardLink: [true] }, 3);
const entries = trees(NAMES, ENTRIES, { size: 8 });

/** A tree in the directory `root`. */
export function treeIn(root) {
  return fc.tuple(entries, extras).map(([tree, extra]) => withExtras(root, tree, extra));
}

/** Two trees. The second has most entries of the first, some of them changed or renamed, and some of its own. */
export function treesIn(first, second) {
  const fates = fc.array(oneOf('same', 'same', 'changed', 'renamed', 'gone'), { minLength: 8, maxLength: 8 });
  const parts = { tree: entries, own: trees(NAMES, ENTRIES, { size: 3 }), fates, left: extras, right: extras };
  return fc.record(parts).map(({ tree, own, fates, left, right }) => {
    const other = { ...own };
    for (const [index, [path, entry]] of Object.entries(tree).entries()) {
      const name = fates[index] === 'renamed' ? `${path}.old` : path;
      const clashes = Object.keys(other).some(
        (taken) => `${taken}/`.startsWith(`${name}/`) || name.startsWith(`${taken}/`),
      );
      if (fates[index] !== 'gone' && !clashes) other[name] = fates[index] === 'changed' ? 'six\n' : entry;
    }
    return { ...withExtras(first, tree, left), ...withExtras(second, other, right) };
  });
}

/** The selection that the digest, the report and the mirror take. */
export function selectionChoices(release) {
  return {
    glob: ['**/*.txt', 'a/**', ['**', '!**/*.log'], '{a,b}/*', '*'],
    exclude: ['a', '*.log', ['b', '**/a.txt'], '/src', 'a/b'],
    filter: [['-\\.log$'], ['-.*', '+\\.txt$']],
    gitignore: [true, true, ...since312eeef(release, [{ parents: true }])],
    dot: [true, false],
    symlinks: ['record', 'follow', 'skip'],
    ...since312eeef(release, { maxDepth: [1, 2], caseSensitive: [false], oneFileSystem: [true] }),
  };
}

export function digestChoices(release) {
  return {
    ...selectionChoices(release),
    algorithm: ['md5', 'sha1', 'sha256', 'sha512'],
    scheme: ['manifest', 'git', 'content'],
    emptyDirs: [true],
    modes: [true],
    normalize: ['NFC', 'NFD'],
    onError: ['collect'],
    cache: [CACHE_FILE],
    threads: [1, 2],
    ...since312eeef(release, { allowEmpty: [false] }),
  };
}

/** Enough files for the work to go to other threads. */
export function manyFilesIn(root, text) {
  const files = Array.from({ length: 1200 }, (_, index) => [`${root}/d${index % 7}/f${index}`, `${text} ${index}\n`]);
  return Object.fromEntries(files);
}
