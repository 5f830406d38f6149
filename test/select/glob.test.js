// The patterns of glob() that climb or are absolute, and its exceptions.
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { APIS, link, scratch, SETTINGS, texts } from '../support/trees.js';

const TREE = { 'a/x.js': '', 'a/gen/g.js': '', 'a/r.md': '', 'b/y.js': '', 'b/gen/h.js': '' };

describe.for(SETTINGS)('$name', ({ on, make }) => {
  /** Gives a glob from `top/BASE`, with the results as they are spelt, less `top/`. */
  const from = (base, tree = {}) => {
    const { root, Factory } = make({
      ...Object.fromEntries(Object.entries({ ...TREE, ...tree }).map(inTop)),
      alias: link('top'),
    });
    const spell = (value) =>
      JSON.parse(JSON.stringify(value).replaceAll('TOP', `${root}/top`).replaceAll('ALIAS', `${root}/alias`));
    return async (patterns, options = {}) => {
      const found = await on(Factory.of(`${root}/top/${base}`)).glob(spell(patterns), spell(options));
      return found.map(({ path }) => path.replace(`${root}/top/`, '').replace(`${root}/alias`, 'ALIAS'));
    };
  };
  const inTop = ([path, value]) => [`top/${path}`, value];

  test.for(['gen/./*', 'gen//*', 'gen/../gen/*', 'TOP/a/./gen/*', 'TOP/b/../a/gen/*'])(
    '%s gives what gen/* gives',
    async (pattern) => {
      expect(await from('a')(pattern)).toEqual(['a/gen/g.js']);
    },
  );

  test('an exception with /./ holds for a pattern with /./', async () => {
    expect(await from('')(['a/./*.*', '!a/./x.js'])).toEqual(['a/r.md']);
  });

  test.for(['gen', '../a/gen/**', '../a/./gen', 'TOP/a/gen/', 'ALIAS/a/gen'])(
    'the exception %s holds for a pattern that climbs',
    async (exception) => {
      expect(await from('a')(['../**/*.js', `!${exception}`])).toEqual([
        'a/../a/x.js',
        'a/../b/gen/h.js',
        'a/../b/y.js',
      ]);
    },
  );

  test.for(['../b/gen', '../*/gen', 'TOP/b//gen', 'ALIAS/b/gen', '**/gen'])(
    '%s leaves out a directory outside, however the pattern comes there',
    async (text) => {
      const glob = from('a');
      for (const [start, spelt] of [
        ['..', 'a/../b'],
        ['TOP', 'b'],
        ['ALIAS', 'ALIAS/b'],
      ]) {
        expect(await glob([`${start}/b/**/*.js`, `!${text}`])).toEqual([`${spelt}/y.js`]);
        expect(await glob(`${start}/b/**/*.js`, { exclude: text })).toEqual([`${spelt}/y.js`]);
      }
    },
  );

  test('an exception that climbs holds inside the base too', async () => {
    expect(await from('a')(['**/*.js', '!../*/gen/**'])).toEqual(['a/x.js']);
  });

  test('an exception can name the base', async () => {
    expect(await from('a')(['../*/*.js', '!../a'])).toEqual(['a/../b/y.js']);
  });

  test('exceptions alone stand for all but what they name', async () => {
    expect(await from('a')('!*.md')).toEqual(['a/gen', 'a/gen/g.js', 'a/x.js']);
  });

  test.for(['../b/**/*.js', 'TOP/b/**/*.js', '*/../../b/**/*.js'])(
    'an ignore file rules its own directory, for %s',
    async (pattern) => {
      const glob = from('a', { 'a/.gitignore': 'y.js', 'b/.gitignore': 'h.js' });
      const found = await glob(pattern, { gitignore: true });
      expect(found.map((path) => Path.of(path).clean().path)).toEqual(['b/y.js']);
    },
  );

  test('climbing is no cycle', async () => {
    const glob = from('a');
    const expected = ['a/../a/gen/g.js', 'a/../a/x.js', 'a/../b/gen/h.js', 'a/../b/y.js'];
    expect(await glob('../**/*.js', { symlinks: 'follow' })).toEqual(expected);
    expect(await glob('*/../*.js', { symlinks: 'follow' })).toEqual(['a/gen/../x.js']);
  });

  test.for([
    { pattern: '.', found: ['a/.'] },
    { pattern: '..', found: ['a/..'] },
    { pattern: '../b/**/', found: ['a/../b', 'a/../b/gen'] },
    { pattern: '../a/gen/*', found: ['a/../a/gen/g.js'] },
    { pattern: '../a/**/', found: ['a/../a', 'a/../a/gen'] },
    { pattern: '../../top/a/*.js', found: ['a/../../top/a/x.js'] },
    { pattern: '**/', found: ['a/gen'] },
    { pattern: 'TOP/a', found: ['a'] },
  ])('$pattern gives $found', async ({ pattern, found }) => {
    expect(await from('a')(pattern)).toEqual(found);
  });
});

// memfs takes a `..` back by text, so this needs the disk.
test.for(APIS)('a .. after a link leads where the system takes it, $name', async ({ on }) => {
  const top = scratch({ ...TREE, 'a/l': link('../b/gen') });
  expect(texts(await on(Path.of(top, 'a')).glob('l/../*.js'))).toEqual([`${top}/a/l/../y.js`]);
});

test('matches takes /./ as glob does', () => {
  expect(Path.of('k/a').matches('k/./*')).toBe(true);
});
