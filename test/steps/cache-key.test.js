import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { PACKAGE } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, fails, link, manyFiles, plant, scratch, SETTINGS, sha256 } from '../support/trees.js';

const REPOSITORY = {
  'lock.json': 'lock',
  'packages/app/src/main.js': 'main',
  'packages/app/src/.env': 'env',
  'packages/app/src/[id]/page.js': 'page',
  'packages/app/config.json': 'config',
  'packages/lib/src/lib.js': 'lib',
};
const SOURCES = { 'src/.env': 'env', 'src/[id]/page.js': 'page', 'src/main.js': 'main' };

/** The key of these files and links, by the specification. */
function keyOf(entries, extra = '') {
  const line = (name) => {
    const value = entries[name];
    return typeof value === 'object' ? `${sha256(value.link)} @${name}\n` : `${sha256(value)}  ${name}\n`;
  };
  return sha256(`pathsum-key 1\n${sha256(Object.keys(entries).sort().map(line).join(''))}\n${extra}\n`);
}

describe.for(SETTINGS)('$name', ({ on, make }) => {
  function app(more = {}) {
    const { root } = make({ ...REPOSITORY, ...more });
    const directory = root.join('packages/app');
    return { root, directory, key: (inputs, options) => on(directory).cacheKey(inputs, options) };
  }

  test('order, spelling and repeats do not count', async () => {
    const { root, directory, key } = app();
    const spellings = [
      ['src', '../../lock.json'],
      ['../../lock.json', './src/', 'src/main.js', 'src'],
      ['src/**', '../../*.json'],
      ['s*', root.join('lock.json')],
      [directory.join('src'), `${root}/lock.json`],
      [`${directory}/src/*`, '../../packages/../lock.json'],
      ['../app/src', '../../{lock,other}.json'],
      ['../..', '!config.json', '!../lib'],
      ['../a*/src', 'src', '../../lock.json'],
    ];
    const expected = keyOf({ ...SOURCES, '../../lock.json': 'lock' });
    for (const inputs of spellings) expect(await key(inputs), String(inputs)).toBe(expected);
  });

  test('the directory itself is one input under any name', async () => {
    const { directory, key } = app();
    const expected = keyOf({ ...SOURCES, 'config.json': 'config' });
    for (const inputs of ['.', '**', directory, '../app', '!nothing']) expect(await key(inputs)).toBe(expected);
  });

  test('a checkout that is reached through a link has the same key', async () => {
    const { root } = app({ 'links/deep/checkout': link('../..') });
    const linked = root.join('links/deep/checkout');
    const expected = keyOf({ ...SOURCES, '../../lock.json': 'lock' });
    for (const start of [root, linked]) {
      for (const other of [root, linked]) {
        const inputs = [other.join('packages/app/src'), other.join('lock.json')];
        expect(await on(start.join('packages/app')).cacheKey(inputs), `${start} with ${other}`).toBe(expected);
      }
    }
  });

  test('a path is taken literally, and a string as a glob', async () => {
    const { directory, key } = app();
    expect(await key(directory.join('src/[id]'))).toBe(keyOf({ 'src/[id]/page.js': 'page' }));
    expect(await key(pathToFileURL(`${directory}/src/[id]`).href)).toBe(keyOf({ 'src/[id]/page.js': 'page' }));
    await fails(() => key('src/[id]'), 'ERR_EMPTY_SOURCE', 'src/[id]');
  });

  test('an input that matches nothing is refused, even beside one that covers its place', async () => {
    const { key } = app({ 'packages/app/empty': DIRECTORY });
    for (const missing of ['scr', 'src/*.ts', 'config.json/', '../../lok.json', '/no/such/place']) {
      await fails(() => key(['.', missing]), 'ERR_EMPTY_SOURCE', missing, 'allowMissing');
      expect(await key(['src', missing], { allowMissing: true })).toBe(keyOf(SOURCES));
    }
    await fails(() => key([]), 'ERR_EMPTY_SOURCE', 'no input');
    await fails(() => key(['src', 'config.json'], { exclude: 'src' }), 'ERR_EMPTY_SOURCE', "'src'");
    expect(await key('empty')).toBe(keyOf({}));
    await fails(() => key('empty', { allowEmpty: false }), 'ERR_EMPTY_SOURCE');
  });

  test('a link is read through where an input names it or leads through it', async () => {
    const { root, key } = app({ 'packages/app/lock': link('../../lock.json'), 'packages/app/lib': link('../lib') });
    expect(await key('lock')).toBe(keyOf({ lock: 'lock' }));
    expect(await key(root.join('packages/app/lock'))).toBe(keyOf({ lock: 'lock' }));
    for (const input of ['lib', 'lib/src', 'l*/src/*']) {
      expect(await key(input)).toBe(keyOf({ 'lib/src/lib.js': 'lib' }));
    }
    expect(await key('l*')).toBe(keyOf({ lib: link('../lib'), lock: link('../../lock.json') }));
    expect(await key('lock', { symlinks: 'record' })).toBe(keyOf({ lock: link('../../lock.json') }));
    expect(await key('l*', { symlinks: 'follow' })).toBe(keyOf({ 'lib/src/lib.js': 'lib', lock: 'lock' }));
  });

  test('extra has one text, whatever the order of its keys', async () => {
    const { key } = app();
    const extra = { b: [1.5, undefined], 10: new Date(0), 9: { y: undefined, x: 'é"' }, ['__proto__']: true };
    const text = '{"10":"1970-01-01T00:00:00.000Z","9":{"x":"é\\""},"__proto__":true,"b":[1.5,null]}';
    expect(await key('src', { extra })).toBe(keyOf(SOURCES, text));
    expect(await key('src', { extra: null })).toBe(keyOf(SOURCES, 'null'));
  });

  test('bad inputs and options are refused', async () => {
    const { key } = app();
    const cyclic = {};
    cyclic.self = cyclic;
    for (const extra of [new Map(), { test: /a/ }, [() => 1], NaN, 1n, cyclic]) {
      await fails(() => key('src', { extra }), 'ERR_INVALID_OPTION', 'extra');
    }
    for (const inputs of [undefined, '', [1], { src: true }, '*/../src']) {
      await fails(() => key(inputs), 'ERR_INVALID_ARGUMENT');
    }
    await fails(() => key('src', { scheme: 'content' }), 'ERR_INVALID_OPTION');
    await fails(() => key(Path.withFs(memfs().fs).of('/src')), 'ERR_UNSUPPORTED');
  });

  test('a cache among the inputs is none of them', async () => {
    const { directory, key } = app();
    const cache = directory.join('src/cache');
    expect(await key('src', { cache })).toEqual(keyOf(SOURCES));
    expect(await key('src', { cache })).toEqual(keyOf(SOURCES));
    expect(cache.exists()).toBe(true);
  });

  test('with any options, a key has the entries that a digest has', async () => {
    const options = fc.record(
      {
        glob: fc.constantFrom('**/*.js', ['!**/b'], 'a/**'),
        exclude: fc.constantFrom('b', '/a/a', '*.js'),
        filter: fc.constantFrom(['-c'], (path) => path.length > 3),
        gitignore: fc.boolean(),
        dot: fc.boolean(),
        symlinks: fc.constantFrom('record', 'skip'),
        maxDepth: fc.constantFrom(1, 2),
        caseSensitive: fc.boolean(),
        oneFileSystem: fc.boolean(),
        emptyDirs: fc.boolean(),
        modes: fc.boolean(),
        normalize: fc.constant('NFD'),
        newline: fc.constant('lf'),
        threads: fc.constant(1),
        extra: fc.constantFrom(0, 'text'),
      },
      { requiredKeys: [] },
    );
    const tree = trees(['a', 'b', 'B', 'c.js', '.é', '.gitignore'], ['b\r\n', 'c.js', DIRECTORY, link('a')]);
    const property = fc.asyncProperty(tree, options, fc.nat(3), async (files, { extra, ...chosen }, spelling) => {
      const root = make(files).root;
      const inputs = ['.', '**', root, ['*', `../${root.basename}`]][spelling];
      const key = await on(root).cacheKey(inputs, { ...chosen, extra, allowMissing: true });
      expect(key).toBe(sha256(`pathsum-key 1\n${root.digest(chosen).hex}\n${JSON.stringify(extra) ?? ''}\n`));
    });
    await fc.assert(property, { numRuns: runs(150), seed: 1 });
  });

  test('the frozen keys are still the keys', async () => {
    const frozen = JSON.parse(fs.readFileSync(join(PACKAGE, 'test/fixtures/frozen/keys-1.json'), 'utf8'));
    const directory = make(frozen.tree).root.join(frozen.directory);
    expect(frozen.keys.length).toBeGreaterThan(0);
    for (const { inputs, options, key } of frozen.keys) expect(await on(directory).cacheKey(inputs, options)).toBe(key);
  });
});

test('the shell script of the specification gives the key', () => {
  const [, script] = /^```sh\n(#!\/bin\/sh\n# cache-key.*?)^```/ms.exec(
    fs.readFileSync(join(PACKAGE, 'docs/formats.md'), 'utf8'),
  );
  const odd = {
    'a b': '1',
    'new\nline': '2',
    'back\\slash': '3',
    'é/😀': '4',
    '\udcff': '5',
    '-n': '6',
    'a.b': '7',
    'a/b': '8',
  };
  const root = scratch({ ...REPOSITORY, 'packages/app/empty': DIRECTORY });
  const cwd = join(root, 'packages/app');
  plant(join(cwd, 'src'), odd);
  const cases = [
    { inputs: ['src', '../../lock.json', 'src/main.js', '../lib'], extra: { a: ['\\n', 1] } },
    { inputs: ['.'] },
    { inputs: ['empty'], extra: 'v1' },
  ];
  for (const { inputs, extra } of cases) {
    const output = execFileSync('sh', ['-c', script, 'cache-key', JSON.stringify(extra) ?? '', ...inputs], { cwd });
    expect(String(output)).toBe(`${Path.of(cwd).cacheKey(inputs, { extra })}\n`);
  }
});

test('many paths are inputs like their directory', () => {
  const root = Path.of(scratch(manyFiles()));
  expect(root.cacheKey(root.glob('*/*'))).toBe(keyOf(manyFiles()));
});
