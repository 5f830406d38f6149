import fc from 'fast-check';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, fails, link, SETTINGS, survey, texts } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const DIST = {
    'dist/a.js': '',
    'dist/sub/.hidden': '',
    'dist/sub/keep.txt': '',
    'dist/sub/b.js': '',
    'dist/empty': DIRECTORY,
  };

  test('a directory goes with all in it, and no link is followed', async () => {
    const { root, look } = make({ ...DIST, 'dist/link': link('../src'), latest: link('src'), 'src/a': '' });
    const removed = await on(root).removeMatching(['dist', 'latest/', 'missing'], { maxDepth: 1 });
    expect(texts(removed)).toEqual([`${root}/dist`, `${root}/latest`]);
    expect(look()).toEqual({ 'src/a': '' });
  });

  test.for([
    { patterns: ['dist', '!dist/sub/keep.txt'] },
    { patterns: ['dist/**', '!**/*.txt'] },
    { patterns: ['dist', '!./dist/../dist/sub/keep.txt'] },
    { patterns: 'dist', options: { exclude: '*.txt' } },
    { patterns: 'dist', options: { glob: '!**/*.txt' } },
    { patterns: 'dist', options: { filter: ['-txt$'] } },
    { patterns: ['dist', '!**/KEEP.*'], options: { caseSensitive: false } },
  ])('what $patterns with $options leaves out stays, with its directories', async ({ patterns, options }) => {
    const { root, look } = make(DIST);
    await on(root).removeMatching(patterns, options);
    expect(look()).toEqual({ 'dist/sub/keep.txt': '' });
  });

  test('an exception holds under the name by which a link led the glob there', async () => {
    const { root, look } = make({ ...DIST, alias: link('dist') });
    await on(root).removeMatching(['alias/sub', '!alias/sub/keep.txt']);
    expect(look('dist/sub')).toEqual({ 'keep.txt': '' });
  });

  test.for([
    { patterns: ['alias/sub/*', '!dist/sub/keep.txt'] },
    { patterns: 'alias/sub/*', options: { exclude: '/dist/sub/keep.txt' } },
    { patterns: 'alias/sub/*', options: { gitignore: true } },
  ])('a file that $patterns with $options leaves out by its real name stays', async ({ patterns, options }) => {
    const { root, look } = make({ ...DIST, alias: link('dist'), '.gitignore': '/dist/sub/keep.txt' });
    await on(root).removeMatching(patterns, options);
    expect(look('dist/sub')).toEqual({ '.hidden': '', 'keep.txt': '' });
  });

  test('exceptions alone are refused, and an empty list removes nothing', async () => {
    const { root, look } = make(DIST);
    await fails(() => on(root).removeMatching(['!**/keep.txt']), 'ERR_INVALID_ARGUMENT', "add '*'");
    expect(await on(root).removeMatching([])).toEqual([]);
    expect(look()).toEqual(DIST);
  });

  test.for(['TOP/in/', 'TOP/link/', '../in/', '../link/', './'])('what is left out as %s stays', async (start) => {
    for (const base of ['in', 'link']) {
      for (const way of ['exception', 'exclude']) {
        const { root, look } = make({ 'in/dist/a': '', 'in/dist/kept': '', link: link('in') });
        const kept = `${start.replace('TOP', root.path)}dist/kept`;
        const given = way === 'exception' ? [['dist', `!${kept}`]] : ['dist', { exclude: kept }];
        await on(root.join(base)).removeMatching(...given);
        expect(look('in'), `an ${way} from ${base}`).toEqual({ 'dist/kept': '' });
      }
    }
  });

  test('the directory itself and all outside it are refused, before any change', async () => {
    const tree = { 'box/in/a': '', 'box/in/d/f': '', 'box/in/out': link('../out'), 'box/out/x': '' };
    const { root, look } = make(tree);
    const directory = root.join('box/in');
    const refused = {
      ERR_PROTECTED_PATH: ['.', 'd/..', '../in', directory.path],
      ERR_PATH_ESCAPES: ['..', '../out', 'out/x', '*/x', `${root}/box/out/*`],
    };
    for (const [code, patterns] of Object.entries(refused)) {
      for (const pattern of patterns) {
        for (const dryRun of [false, true]) {
          await fails(() => on(directory).removeMatching(['a', pattern], { dryRun }), code);
        }
      }
    }
    expect(look()).toEqual(tree);
    await on(directory).removeMatching(['../in/a', `${directory}/d`]);
    expect(look('box/in')).toEqual({ out: link('../out') });
  });

  test('with any options, it removes what glob lists and what a walk finds in that', async () => {
    const wanted = fc.subarray(['a', '*', '**/b', '*/*', '**/*.js', 'b/', '.d'], { minLength: 1, maxLength: 2 });
    const exceptions = fc.subarray(['!**/c.js', '!a/b', '!*/.d'], { maxLength: 1 });
    const options = fc.record(
      {
        exclude: fc.constantFrom('b', '/a/a'),
        filter: fc.constant(['-js$']),
        gitignore: fc.boolean(),
        dot: fc.boolean(),
        symlinks: fc.constantFrom('record', 'skip'),
        caseSensitive: fc.boolean(),
        oneFileSystem: fc.boolean(),
        maxDepth: fc.constantFrom(1, 2),
        type: fc.constantFrom('file', 'directory', 'symlink'),
        dryRun: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    const tree = trees(['a', 'b', 'c.js', '.d', '.gitignore'], ['b', '*.js', DIRECTORY, link('nowhere')]);
    const property = fc.asyncProperty(
      tree,
      wanted,
      exceptions,
      options,
      async (files, some, others, { dryRun, ...chosen }) => {
        const { root } = make(files);
        const patterns = [...some, ...others];
        const before = texts(root.walk());
        const listed = texts(root.glob(patterns, chosen));
        const inner = { ...chosen, dot: true, type: undefined, maxDepth: undefined, glob: ['**', ...others] };
        const isListed = (path) => listed.some((outer) => `${path}/`.startsWith(`${outer}/`));
        const doomed = dryRun ? [] : texts(root.walk(inner)).filter(isListed);
        const kept = before.filter((path) => !doomed.includes(path));
        expect(texts(await on(root).removeMatching(patterns, { ...chosen, dryRun }))).toEqual(listed);
        expect(texts(root.walk())).toEqual(
          before.filter((path) => kept.some((own) => `${own}/`.startsWith(`${path}/`))),
        );
      },
    );
    await fc.assert(property, { numRuns: runs(150), seed: 5 });
  });
});

test("a file system's root is never emptied", async () => {
  const { fs } = memfs({ '/a/b': '', '/c': '' });
  const root = Path.withFs(fs).of('/');
  for (const pattern of ['*', '**', '/*', '*/*', ['*', '!c']]) {
    await fails(() => root.removeMatching(pattern), 'ERR_PROTECTED_PATH');
  }
  root.removeMatching('c');
  expect(survey('/', fs)).toEqual({ 'a/b': '' });
});
