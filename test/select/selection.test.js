import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted } from '../support/faults.js';
import { asOrdinaryUser, PACKAGE, withMounts } from '../support/programs.js';
import { DIRECTORY, fails, gather, keys, link, scratch, SETTINGS, survey } from '../support/trees.js';

const TREE = {
  'src/a.js': 'a',
  'src/deep/b.js': 'bb',
  'lib/c.js': 'c',
  'node_modules/m/d.js': '',
  'é.txt': '',
  'e.txt': '',
  empty: DIRECTORY,
};

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const setUp = (tree = TREE) => {
    const made = make(tree);
    const relative = (paths) => paths.map((path) => path.relativeTo(made.root).path);
    return {
      ...made,
      relative,
      glob: async (...given) => relative(await on(made.root).glob(...given)),
      digest: async (options) => keys((await on(made.root).digest(options)).files),
    };
  };

  test.for(['!node_modules', '!node_modules/', '!**/m', '!node_modules/**', '!./node_modules/*'])(
    '%s leaves out a directory',
    async (exception) => {
      const { glob, digest } = setUp();
      const expected = ['lib/c.js', 'src/a.js', 'src/deep/b.js'];
      expect(await glob(['**/*.js', exception])).toEqual(expected);
      expect(await digest({ glob: ['**/*.js', exception] })).toEqual(expected);
    },
  );

  test('absolute and relative patterns hold together', async () => {
    const { glob, root } = setUp();
    const found = [
      await glob([`${root}/src/**/*.js`, '!src/deep']),
      await glob(`${root}/src/**/*.js`, { exclude: '/src/deep' }),
      await glob(['src/**/*.js', `!${root}/src/deep/**`]),
      await glob('src/**/*.js', { exclude: `${root}/src/deep` }),
    ];
    expect(found).toEqual(Array(4).fill(['src/a.js']));
    const fromInside = (...given) =>
      on(root.join('src'))
        .glob(...given)
        .then?.(String) ?? String(root.join('src').glob(...given));
    expect(await fromInside([`${root}/*/**/*.js`, '!deep', '!**/node_modules', `!${root}/lib`])).toBe(
      `${root}/src/a.js`,
    );
    expect(await fromInside(['../*/*.js', '!**/c.js'])).toBe(`${root}/src/../src/a.js`);
  });

  test('braces change nothing about a pattern', async () => {
    const { glob, digest, root } = setUp();
    const found = [
      await glob('{./src,./lib}/*.js'),
      await digest({ glob: '{./src,./lib}/*.js' }),
      await glob(`{${root}/src,${root}/lib}/*.js`),
    ];
    expect(found).toEqual(Array(3).fill(['lib/c.js', 'src/a.js']));
    await fails(() => digest({ glob: '{/a,/b}/*' }), 'ERR_INVALID_OPTION', 'relative');
  });

  test('src/**/ has src, ? is one byte for exclude, and Ruby anchors are understood', async () => {
    const { glob, digest } = setUp();
    expect(await glob('src/**/')).toEqual(['src', 'src/deep']);
    expect(await digest({ glob: '*.txt', exclude: '?.txt' })).toEqual(['é.txt']);
    expect(await digest({ filter: ['-.', '+\\Asrc/[[:alpha:]]\\.js\\z'] })).toEqual(['src/a.js']);
  });

  test('depth, letter case, type and sizes', async () => {
    const { digest, relative, root } = setUp();
    expect(await digest({ maxDepth: 2, glob: '**/*.JS', exclude: 'LIB', caseSensitive: false })).toEqual(['src/a.js']);
    expect(relative(await on(root).children({ type: 'directory', exclude: '*e*' }))).toEqual(['lib', 'src']);
    expect(await on(root).totalSize({ glob: 'src/**' })).toBe(3);
    expect(await on(root.join('src/deep/b.js')).totalSize()).toBe(2);
  });

  test('a filtered copy makes no directory for what it left out, and may go into its source', async () => {
    const { root, look } = setUp();
    await on(root).copyTo(root.join('out'), { exclude: ['[bd].js', '*.txt', '/out'] });
    expect(look('out')).toEqual({ 'src/a.js': 'a', 'lib/c.js': 'c', empty: DIRECTORY });
  });

  test('emptyDir removes what is selected, and the directories that this empties', async () => {
    const { root, look } = setUp();
    await on(root).emptyDir({ glob: ['**/*.js', '!src/a.js'] });
    expect(look()).toEqual({ 'src/a.js': 'a', 'é.txt': '', 'e.txt': '', empty: DIRECTORY });
  });

  test('a mirror that deletes nothing does not report a directory that only the destination has', async () => {
    const { root } = setUp({ 'from/a.txt': '', 'from/both/x': '', 'to/both/x': '', 'to/own/x': '' });
    const result = await on(root.join('from')).mirrorTo(root.join('to'), { glob: '*.txt', delete: false });
    expect(result.excluded).toEqual(['both']);
  });

  test.for([
    [{ glob: '{a,b}'.repeat(20) }, 'ERR_LIMIT', '100000'],
    [{ filter: ['+('] }, 'ERR_INVALID_OPTION', 'filter rule'],
    [{ gitignore: { parent: true } }, 'ERR_INVALID_OPTION', 'parents'],
    [{ signal: AbortSignal.abort(Object.assign(new Error('stop'), { code: 'STOP' })) }, 'STOP', 'stop'],
  ])('%o is an error before any change', async ([options, code, mention]) => {
    const { root, look } = setUp();
    const calls = [
      (path) => path.glob('**', options),
      (path) => gather(path.walk(options)),
      ...['children', 'emptyDir', 'totalSize', 'digest'].map((method) => (path) => path[method](options)),
      ...['copyTo', 'mirrorTo'].map((method) => (path) => path[method](root.join('out'), options)),
    ];
    for (const call of calls) await fails(() => call(on(root.join('src'))), code, mention);
    expect(look()).toEqual(TREE);
  });
});

test('matches agrees with glob about a leading ./', () => {
  const pairs = [
    ['src/a.js', './src/*.js'],
    ['./src/a.js', 'src/*.js'],
    ['src/a.js', '{./src,./lib}/*.js'],
    ['src/a.js', '!./lib/*'],
  ];
  expect(pairs.map(([text, pattern]) => Path.of(text).matches(pattern))).toEqual([true, true, true, true]);
});

test('an excluded directory is never opened', async () => {
  const opened = [];
  const system = intercepted((name, [path], proceed) => (name === 'readdir' && opened.push(path), proceed()));
  const top = scratch({ 'in/secret/x': '', 'in/a': '' });
  const root = Path.withFs(system).of(top, 'in');
  for (const options of [{ glob: '!secret/**' }, { glob: '!secret' }, { exclude: 'secret/' }, { maxDepth: 1 }]) {
    await Promise.all([
      root.async.glob('**', options),
      gather(root.async.walk(options)),
      root.async.digest(options),
      root.async.totalSize(options),
    ]);
    root.copyTo(`${top}/out`, { ...options, overwrite: true });
  }
  expect(new Set(opened)).toEqual(new Set([root.path]));
});

test('onError is told of what cannot be read, and the work goes on', () => {
  const root = scratch({ 'in/closed/x': '', 'in/hidden': '', 'in/a': 'a' });
  const seen = asOrdinaryUser(root, ({ Path }) => {
    for (const name of ['in/closed', 'in/hidden']) Path.of(name).chmod(0);
    const told = [];
    const options = { onError: ({ path }) => told.push(Path.of(path).basename) };
    const source = Path.of('in');
    const found = [
      source.glob('**/a', options).length,
      [...source.walk(options)].length,
      source.digest(options).errors.size,
    ];
    source.copyTo('out', options);
    return [found, told];
  });
  expect(seen).toEqual([
    [1, 3, 2],
    ['closed', 'closed', 'closed', 'hidden', 'closed', 'hidden'],
  ]);
  expect(survey(`${root}/out`)).toEqual({ a: 'a' });
});

test('oneFileSystem enters no mount point, and a mirror leaves one alone', (context) => {
  const root = scratch({
    'from/a': '',
    'from/disk/new': '',
    'to/disk': DIRECTORY,
    'to/bound': DIRECTORY,
    'other/x': '',
    'to/l': link('a'),
  });
  const mounts = {
    'to/disk': 'mount -t tmpfs none to/disk && touch to/disk/old',
    'to/bound': 'mount --bind other to/bound',
  };
  const body = ({ Path }) => {
    const options = { oneFileSystem: true };
    Path.of('from').mirrorTo('to', options);
    const listed = Path.of('to').glob('**', options);
    return [listed, Path.of('to').emptyDir(options).glob('**', { type: 'file' })];
  };
  expect(withMounts(context, root, mounts, body)).toEqual([
    ['to/a', 'to/bound', 'to/disk'],
    ['to/bound/x', 'to/disk/old'],
  ]);
});

test.for(['negation', 'braces', 'bytes', 'anchors'])(
  'a stored manifest whose %s have changed their meaning still verifies',
  (name) => {
    const root = Path.of(scratch(TREE));
    const stored = DirectoryDigest.read(`${PACKAGE}test/fixtures/frozen/manifest-1-${name}.json`);
    expect(root.verify(stored).toString()).toBe('');
    for (const path of stored.files.keys()) root.join(path).append('!');
    expect(keys(root.verify(stored).changed)).toEqual(keys(stored.files));
  },
);

test('an async prune is awaited under path.async, and refused in the plain walk', async () => {
  const root = Path.of(scratch({ 'kept/a': '', 'pruned/b': '' }));
  const options = { prune: async (directory) => directory.basename === 'pruned' };
  expect((await gather(root.async.walk(options))).map((path) => path.basename)).toEqual(['kept', 'a']);
  await fails(() => [...root.walk(options)], 'ERR_INVALID_OPTION', 'prune');
});
