// Random pairs of trees, and random options for a mirror between them.
import fc from 'fast-check';
import { MirrorActions } from '../../../src/mirror/actions.ts';
import { trees } from '../../support/random.js';

export const LEFTOVER = '.pathsum-0123456789abcdef0123.tmp';

/** The values of each option. A test fails if the mirror has an option that is not here. */
export const OPTION_VALUES = {
  glob: ['**/a', ['**', '!b/'], 'a/**', '*'],
  exclude: ['*.log', '/a/b', 'b/'],
  filter: [['-^b'], (path) => !path.endsWith('A')],
  gitignore: [true],
  dot: [false],
  maxDepth: [1, 2],
  caseSensitive: [false],
  symlinks: ['skip', 'follow'],
  oneFileSystem: [true],
  emptyDirs: [true],
  modes: [true],
  normalize: ['NFC', 'NFD'],
  newline: ['keep'],
  algorithm: ['sha1'],
  scheme: ['git', 'content'],
  allowEmpty: [false],
  cache: ['/cache', '/to/new/cache', '/from/new/cache'],
  onError: ['collect'],
  threads: [1],
  onProgress: [() => {}],
  signal: [new AbortController().signal],
  dryRun: [false],
  delete: [false],
  maxDelete: [0, 3],
  allowEmptySource: [true],
  backupDir: ['/attic', '/to/attic'],
  fsync: [true],
  pruneDirs: [true],
  live: [true],
  permissions: [false, true],
  owners: [true],
  hardLinks: [true],
  actions: [class extends MirrorActions {}],
};

/** These change what is planned the most, so they are set more often than the others. */
const FREQUENT = ['gitignore', 'hardLinks', 'owners', 'emptyDirs', 'pruneDirs', 'allowEmptySource', 'live'];

function valueOf(name) {
  const unset = { arbitrary: fc.constant(undefined), weight: FREQUENT.includes(name) ? 2 : 9 };
  return fc.oneof(unset, fc.constantFrom(...OPTION_VALUES[name]));
}

const options = fc
  .record(Object.fromEntries(Object.keys(OPTION_VALUES).map((name) => [name, valueOf(name)])))
  .map((drawn) => Object.fromEntries(Object.entries(drawn).filter(([, value]) => value !== undefined)));

// Each text is also the content of an ignore file. Files with the same `shared` are hard links to one another.
const NODES = [
  { text: '' },
  { text: 'a' },
  { text: 'a' },
  { text: 'b' },
  { text: '*.log\n!a' },
  { text: 'a', mode: 0o600 },
  { text: 'b', mode: 0o755, owner: 1234 },
  { text: 'a', shared: 'first' },
  { text: 'a', shared: 'first' },
  { text: 'a', shared: 'second' },
  { text: 'b', shared: 'third' },
  { text: 'b', shared: 'third' },
  { directory: true },
  { directory: true, owner: 1234 },
  { link: 'a' },
  { link: '/outside' },
];

function treeOf(names) {
  const isPossible = (tree) => !Object.keys(tree).some((path) => /(\.gitignore|\.tmp)\//.test(path));
  const depths = [1, 2, 3].map((depth) => trees(names, NODES, { size: 8, depth }));
  return fc.oneof(...depths).filter(isPossible);
}

const NAMES = ['a', 'b', 'A', 'x.log', '.gitignore'];

export const cases = fc.record({
  from: treeOf([...NAMES, '\u00e9']),
  to: fc.option(treeOf([...NAMES, 'e\u0301', LEFTOVER]), { freq: 15, nil: undefined }),
  /** Whether the destination starts with those of the source's entries for which it has room. */
  isAlike: fc.boolean(),
  directoryOwner: fc.constantFrom(undefined, 1234),
  options,
});
