import { isDeepStrictEqual } from 'node:util';

/** Whether today's result for the untidy spelling is the one that the release gave for the plain spelling. */
function nowMeansPlain({ at, before, after }) {
  return at[1] === 'untidy' && isDeepStrictEqual(after.value.untidy, before.value.plain);
}

/** An entry that accepts its own examples and nothing else, provided that today's outcome passes `isRight`. */
function correction(reason, isRight, ...calls) {
  return {
    reason,
    examples: calls.map((call) => ({ since: '312eeef', ...call, reason })),
    matches: ({ call, after }) => call.reason === reason && isRight(after),
  };
}

const lists =
  (...paths) =>
  ({ value }) =>
    isDeepStrictEqual(
      value?.map((path) => path.$path),
      paths,
    );

const UPLOADS = { 'app/uploads/a': '', 'app/b': '', 'new/b': '' };
const SOURCES = { 'app/src/a.js': '', 'app/yarn.lock': '' };
const NEIGHBOURS = { 'a/x.js': '', 'a/gen/g.js': '', 'b/y.js': '' };
const NAMES_DIRECTORY = { glob: ['src', 'yarn.lock'] };

export const accepted = [
  {
    reason: 'An exclude holds however it is spelt. With `//`, `/./`, `..` or a link in it, it was ignored.',
    matches: (difference) => difference.call.role === 'exclude' && nowMeansPlain(difference),
  },
  {
    reason: 'An exception holds however it is spelt. It was ignored, or refused although it named a place in the tree.',
    matches: (difference) => difference.call.role === 'exception' && nowMeansPlain(difference),
  },
  {
    reason: 'A glob that is absolute or has a `..` selects what it names, if that is in the tree. It was refused.',
    matches: (difference) => difference.call.role === 'glob' && nowMeansPlain(difference),
  },
  correction(
    'An exclude that is both an absolute path and a path in the tree leaves out both, and so keeps the data.',
    ({ tree }) => 'app/uploads/a' in tree,
    { path: 'app', method: 'emptyDir', parameters: [{ exclude: 'CWD/app/uploads' }], tree: UPLOADS, nests: 'app' },
    {
      path: 'app',
      method: 'mirrorFrom',
      parameters: ['new', { exclude: 'CWD/app/uploads' }],
      tree: UPLOADS,
      nests: 'app',
    },
  ),
  correction(
    'An absolute exclude that `escapeGlob` has made holds. It was ignored if the root had a name that needs escapes.',
    ({ tree }) => 'a (1)/keep' in tree,
    { path: 'a (1)', method: 'emptyDir', parameters: [{ exclude: 'CWD/a \\(1\\)/keep' }], tree: { 'a (1)/keep': '' } },
  ),
  correction(
    'An exclude holds with a wildcard on the way to the tree, and as the text of an ignore file. Both were ignored.',
    ({ tree }) => 'app/uploads/a' in tree,
    ...['CWD/*/uploads', '../*/uploads', '# Kept\nuploads\n'].map((exclude) => ({
      path: 'app',
      method: 'emptyDir',
      parameters: [{ exclude }],
      tree: UPLOADS,
    })),
  ),
  correction(
    'A glob that only names a directory is refused. It selected nothing, so a digest missed each change in there.',
    ({ error }) => error?.code === 'ERR_INVALID_OPTION',
    ...['digest', 'totalSize', 'emptyDir'].map((method) => ({
      path: 'app',
      method,
      parameters: [NAMES_DIRECTORY],
      tree: SOURCES,
    })),
    ...['copyTo', 'mirrorTo'].map((method) => ({
      path: 'app',
      method,
      parameters: ['out', NAMES_DIRECTORY],
      tree: SOURCES,
    })),
  ),
  correction(
    'In `glob()`, exceptions alone stand for all but what they name, as in a selection. They gave nothing.',
    lists('a.js'),
    { path: '.', method: 'glob', parameters: ['!*.md'], tree: { 'a.js': '', 'b.md': '' } },
  ),
  correction(
    'In `glob()`, an exception holds beside a pattern with `/./` or `..`. It was ignored.',
    ({ value }) => value.length > 0 && value.every((path) => !path.$path.endsWith('g.js')),
    { path: 'a', method: 'glob', parameters: [['../**/*.js', '!../a/gen/**']], tree: NEIGHBOURS },
    { path: '.', method: 'glob', parameters: [['a/./**/*.js', '!a/./gen/g.js']], tree: NEIGHBOURS },
  ),
  correction(
    'A `/./` or `name/..` in a pattern does not show in the results. With it, `glob()` gave one file under two names.',
    lists('a/x.js'),
    { path: '.', method: 'glob', parameters: [['a/*.js', 'a/./*.js', 'b/../a/*.js']], tree: NEIGHBOURS },
  ),
  correction(
    "An ignore file rules its own directory. `glob()` applied the base's to a directory that a pattern climbed to.",
    lists('a/../b/y.js'),
    {
      path: 'a',
      method: 'glob',
      parameters: ['../b/**', { gitignore: true }],
      tree: { ...NEIGHBOURS, 'a/.gitignore': 'y.js' },
    },
  ),
  correction(
    "A mirror's destination is not ignored as a whole by its repository. The mirror succeeded and copied nothing.",
    ({ tree }) => 'dist/a' in tree,
    {
      path: 'src',
      method: 'mirrorTo',
      parameters: ['dist', { gitignore: { parents: true } }],
      tree: { '.git/HEAD': '', '.gitignore': 'dist', 'src/a': '' },
    },
  ),
  correction('`matches` takes a `/./` in a pattern as `glob()` does.', ({ value }) => value === true, {
    path: 'k/a',
    method: 'matches',
    parameters: ['k/./*'],
  }),
];
