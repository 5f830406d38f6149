// The spellings of a pattern in each command that takes a selection.
import { describe, expect, test } from 'vitest';
import { pathsum } from '../support/programs.js';
import { DIRECTORY, link, plant, scratch, survey } from '../support/trees.js';
import { filesIn } from './methods.js';

const run = (cwd, ...words) => pathsum(words, { cwd });

/** The tree lies at `TOP/a (1)`, and `TOP/link` leads to it. It also holds its own absolute path, as /app holds app. */
function setUp() {
  const top = scratch({ 'a (1)/uploads/u': '', 'a (1)/src/b': '', link: link('a (1)'), none: DIRECTORY });
  plant(`${top}/a (1)`, { [`${top}/a (1)`]: DIRECTORY });
  return top;
}

describe.for([
  { flags: ['--exclude', 'TOP/a (1)/uploads'] },
  { flags: ['--exclude', 'TOP/a \\(1\\)/./uploads'] },
  { flags: ['--exclude', 'TOP/link//uploads'] },
  { flags: ['--glob', './*/./*', '--glob', '!uploads/./u'] },
  { flags: ['--glob', '!../link/uploads/**'] },
])('$flags', ({ flags }) => {
  test('leaves the uploads out of digest, diff and mirror', () => {
    const top = setUp();
    const spelt = flags.map((word) => word.replace('TOP', top));
    const json = (...words) => JSON.parse(run(top, ...words, '--json', ...spelt).stdout);
    const digest = json('digest', 'link').entries.map(({ path }) => path);
    const diff = json('diff', 'none', 'link').added.map(({ path }) => path);
    run(top, 'mirror', 'none', 'a (1)', '--allow-empty-source', ...spelt);
    const left = filesIn(survey(`${top}/link`));
    expect({ digest, diff, left }).toEqual({ digest: ['src/b'], diff: ['src/b'], left: ['uploads/u'] });
  });
});

test('verify leaves out what an absolute --exclude names through a link', () => {
  const top = setUp();
  run(top, 'digest', 'link', '--output', 'manifest.json');
  plant(top, { 'link/uploads/new': '' });
  const statusWith = (...flags) => run(top, 'verify', 'a (1)', 'manifest.json', ...flags).status;
  expect({ plain: statusWith(), excluding: statusWith('--exclude', `${top}/link//uploads`) }).toEqual({
    plain: 1,
    excluding: 0,
  });
});

test.for(['digest link', 'diff none link', 'mirror link out'])(
  '%s refuses a --glob that names a directory',
  (command) => {
    const { status, stderr } = run(setUp(), ...command.split(' '), '--glob', 'src');
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/--glob names .* 'src\/\*\*'/) });
  },
);

test('mirror copies into an ignored directory with --gitignore-parents', () => {
  const top = scratch({ '.git/HEAD': '', '.gitignore': 'dist', 'src/a': 'a' });
  run(top, 'mirror', 'src', 'dist', '--gitignore-parents');
  expect(survey(`${top}/dist`)).toEqual({ a: 'a' });
});
