// Other algorithms, line endings, and parts of a digest.
import { createHash, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { Digest, DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, fails, keys, link, manyFiles, scratch, SETTINGS, sha256 } from '../support/trees.js';

test.for([
  ['crc32', 'rhash --crc32 --simple'],
  ['blake3', 'b3sum'],
  ['xxh32', 'xxhsum -H0'],
  ['xxh64', 'xxhsum -H1'],
  ['xxh3', 'xxhsum -H3'],
  ['xxh128', 'xxhsum -H2'],
])('%s agrees with %s', async ([algorithm, command], context) => {
  needs(context, command.split(' ')[0]);
  const sizes = [0, 1, 240, 241, 1024, 2 ** 18, 2 ** 18 + 1, 2 ** 24 + 1, 2 ** 24 + 2 ** 18 + 1024];
  const root = Path.of(
    scratch({ ...manyFiles(600), ...Object.fromEntries(sizes.map((size) => [`size${size}`, randomBytes(size)])) }),
  );
  const theirs = DirectoryDigest.parse(sh(`${command} size* d*/* 2>/dev/null`, root.path), { algorithm });
  expect(root.digest({ algorithm, threads: 2 }).files).toEqual(theirs.files);
  expect((await root.async.digest({ algorithm })).hex).toEqual(theirs.hex);
  const running = Digest.of(algorithm).update(root.join('size241').head(100));
  expect(running.hex()).not.toBe(theirs.files.get('size241'));
  expect(running.clone().update(root.join('size241').tail(141)).hex()).toBe(theirs.files.get('size241'));
  expect(
    Digest.of(algorithm)
      .file(root.join(`size${2 ** 24 + 1}`))
      .hex(),
  ).toBe(theirs.files.get(`size${2 ** 24 + 1}`));
});

test('a program may still register one of those names', () => {
  Digest.register('xxh32', () => createHash('md5'));
  expect(
    Path.of(scratch(manyFiles(600)))
      .digest({ algorithm: 'xxh32' })
      .files.get('d0/f0'),
  ).toBe(Digest.hash('md5', 'file 0\n'));
});

describe("newline: 'lf'", () => {
  test("gives git's id for text=auto", async (context) => {
    needs(context, 'git');
    const contents = fc.sample(
      fc.string({
        unit: fc.constantFrom('a'.repeat(100), 'é', '\r\n', '\r\n', '\n', '\r', '\0', '\x01', '\x1a', '\x1b'),
        maxLength: 6,
      }),
      { seed: 16, numRuns: 400 },
    );
    const root = Path.of(
      scratch({
        ...contents,
        split: `${'a'.repeat(2 ** 18 - 1)}\r\nb`,
        late: `${'a\r\n'.repeat(1e5)}\0`,
        '.gitattributes': '* text=auto\n',
      }),
    );
    const theirs = sh('git init -q; git add -Af 2>/dev/null; git write-tree', root.path).trim();
    const options = { scheme: 'git', newline: 'lf' };
    expect(root.digest(options).hex).toEqual(theirs);
    expect((await root.async.digest(options)).hex).toEqual(theirs);
    expect(root.digest({ scheme: 'git' }).hex).not.toBe(theirs);
  });

  test.for(['manifest', 'git', 'content'])('makes two checkouts equal in the %s scheme, with a cache too', (scheme) => {
    const root = Path.of(scratch({ 'windows/a': 'a\r\nb\r\n', 'linux/a': 'a\nb\n' }));
    const hexOf = (name, newline) => root.join(name).digest({ scheme, newline, cache: root.join('cache') }).hex;
    const same = [undefined, 'lf', undefined, 'lf'].map((newline) => hexOf('windows', newline) === hexOf('linux'));
    expect(same).toEqual([false, true, false, true]);
  });

  test('is refused by the mirror', () =>
    fails(() => Path.of(scratch({ a: '' })).mirrorTo(scratch(), { newline: 'lf' }), 'ERR_INVALID_OPTION', 'newline'));
});

test('a manifest is version 2 only if it needs to be', () => {
  const root = Path.of(scratch({ 'a/b': 'x\r\n' }));
  const later = [
    { newline: 'lf' },
    { maxDepth: 1 },
    { caseSensitive: false },
    { oneFileSystem: true },
    { gitignore: { parents: true } },
  ];
  for (const options of [
    ...later,
    { newline: 'keep', maxDepth: Infinity, caseSensitive: true, gitignore: {}, allowEmpty: false },
  ]) {
    const saved = JSON.stringify(root.digest(options));
    expect(JSON.parse(saved).version).toEqual(later.includes(options) ? 2 : 1);
    expect(root.verify(DirectoryDigest.parse(saved)).hasChanges()).toBe(false);
  }
});

test('the frozen manifest of version 2 opens', () => {
  const root = Path.of(scratch({ 'a.TXT': 'one\r\n', 'sub/b.txt': 'two\n', 'sub/deep/c.txt': '', 'd.log': '' }));
  const report = root.verify(new URL('../fixtures/frozen/manifest-2.json', import.meta.url));
  expect(report.hasChanges()).toBe(false);
  expect([...report.unchanged]).toEqual([
    ['a.TXT', sha256('one\n')],
    ['sub/b.txt', sha256('two\n')],
  ]);
});

test('h1 with a prefix is what Go computes', async () => {
  const digest = Path.of(scratch({ 'go.mod': 'm', 'a\\b.go': 'p' }))
    .chmod('u+x', { recursive: true })
    .digest({ modes: true });
  const lines = `${sha256('p')}  x.org/m@v1.0.0/a\\b.go\n${sha256('m')}  x.org/m@v1.0.0/go.mod\n`;
  expect(digest.encode('h1', { prefix: 'x.org/m@v1.0.0' })).toBe(
    `h1:${createHash('sha256').update(lines).digest('base64')}`,
  );
  await fails(() => digest.encode('hex', { prefix: 'm' }), 'ERR_INVALID_OPTION');
});

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('allowEmpty: false refuses a selection without files', async () => {
    const { root } = make({ 'a/b': '' });
    await fails(() => on(root).digest({ glob: '*.js', allowEmpty: false }), 'ERR_EMPTY_SOURCE', 'nothing is selected');
    await fails(
      () => on(root.join('a')).mirrorTo(root.join('c'), { glob: '*.js', allowEmpty: false }),
      'ERR_EMPTY_SOURCE',
    );
    expect((await on(root).digest({ allowEmpty: false })).files.size).toBe(1);
  });

  test('a subtree has the digest of its directory', async () => {
    const options = fc.constantFrom({}, { scheme: 'git' }, { emptyDirs: true }, { exclude: 'b' }, { dot: false });
    const check = async (tree, chosen) => {
      const { root } = make({
        'a/a-': 'beside',
        'a/a/kept': '',
        ...Object.fromEntries(Object.entries(tree).map(([path, value]) => [`a/a/${path}`, value])),
      });
      const whole = await on(root).digest(chosen);
      for (const digest of [whole, DirectoryDigest.parse(JSON.stringify(whole))]) {
        expect(digest.subtree('./a/a/').toJSON()).toEqual(root.join('a/a').digest(chosen).toJSON());
      }
    };
    await fc.assert(fc.asyncProperty(trees(['a', 'b', '.c'], ['x', DIRECTORY, link('y')]), options, check), {
      seed: 21,
      numRuns: runs(30),
    });
  });

  test('a subtree is verified and mirrored with the selection that it had', async () => {
    const { root, look } = make({ 'site/a/x': '1', 'site/a/up/y': '2', 'www/up/z': '3' });
    const anchored = root.join('site').digest({ exclude: '/a/up' }).subtree('a');
    expect((await on(root.join('site/a')).verify(anchored)).hasChanges()).toBe(false);
    await fails(() => on(root.join('www')).mirrorFrom(anchored), 'ERR_INVALID_ARGUMENT', 'subtree');
    expect(
      keys((await on(root.join('www')).mirrorFrom(root.join('site').digest({ exclude: 'up' }).subtree('a'))).copied),
    ).toEqual(['x']);
    expect(look('www')).toEqual({ x: '1', 'up/z': '3' });
    for (const [path, code] of [
      ['site/a/x', 'ERR_NOT_A_DIRECTORY'],
      ['none', 'ERR_NOT_A_DIRECTORY'],
      ['..', 'ERR_PATH_ESCAPES'],
    ]) {
      await fails(() => root.digest().subtree(path), code);
    }
    await fails(() => root.digest({ scheme: 'content' }).subtree('site'), 'ERR_DIGEST_MISMATCH');
  });
});
