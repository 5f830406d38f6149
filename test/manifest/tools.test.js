// Lists as other tools write them.
import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { fails, keys, link, scratch, SETTINGS, sha256 } from '../support/trees.js';

const TREE = { 'a.txt': 'one', 'sub/b (1) é.bin': 'two', empty: '' };
const FILES = 'a.txt sub/* empty';

test.for([
  ['SHA256SUMS', `sha256sum ${FILES}`],
  ['B2SUMS', `b2sum ${FILES}`],
  ['list', `b2sum --tag ${FILES}`],
  ['list', `cksum -a sha384 ${FILES}`],
  ['B3SUMS', `b3sum ${FILES}`],
  ['release.b3', `b3sum ${FILES}`],
  ['SHA512256SUMS', `shasum -a 512256 ${FILES}`],
  ['list', `shasum -a 512256 --tag ${FILES}`],
  ['SHA3-256SUMS', `openssl dgst -sha3-256 -r ${FILES}`],
  ['list', `xxhsum ${FILES}`],
  ['list.xxh32', `xxhsum -H0 ${FILES}`],
  ['list.xxh128', `xxhsum -H2 ${FILES}`],
  ['list', `xxhsum -H3 ${FILES}`],
  ['list', `xxhsum -H2 --tag ${FILES}`],
  ['list', `xxhsum --tag --little-endian ${FILES}`],
  ['list.sfv', `rhash --sfv ${FILES}`],
  ['list', `rhash --crc32 --simple ${FILES}`],
  ['list', `rhash --bsd --md5 --sha1 --crc32 --sha3-256 --ripemd160 --blake2b ${FILES}`],
  ['list', `rhash --crc32 --md5 --sha256 ${FILES}`],
  ['list', `rhash --all --bsd ${FILES}`],
  ['list', `openssl dgst -sha256 -c ${FILES}`],
  ['list', `hashdeep -l -c md5,sha256,tiger ${FILES}`],
  ['list', `md5sum a.txt; sha1sum sub/*; xxhsum --tag empty`],
])('%s from %s', ([name, command], context) => {
  needs(context, ...command.split('; ').map((part) => part.split(' ')[0]));
  const root = Path.of(scratch(TREE));
  const list = root.join(name).write(sh(`{ ${command}; } 2>/dev/null`, root.path));
  expect(keys(root.verify(list, { strict: true }).unchanged)).toEqual(Object.keys(TREE).sort());
  root.join('sub/b (1) é.bin').write('twn');
  expect(root.verify(list).toString()).toBe('changed  sub/b (1) é.bin');
  expect(['a.txt', 'sub/b (1) é.bin'].map((file) => root.join(file).verify(list).hasChanges())).toEqual([false, true]);
});

test('only the signed text of a clear-signed list is read', async (context) => {
  needs(context, 'gpg');
  const root = Path.of(scratch({ '-a': 'one' }));
  const gpg = `gpg --homedir ${scratch()} --batch --quiet --passphrase '' --pinentry-mode loopback`;
  const signed = sh(
    `${gpg} --quick-gen-key test@example.invalid ed25519 2>/dev/null; sha256sum --tag -- -a | ${gpg} --clearsign; ${gpg.replace(/^gpg (\S+ \S+).*/, 'gpgconf $1')} --kill all`,
    root.path,
  );
  const report = root.verify(root.join('SUMS').write(`${sha256('')}  before\n${signed}${sha256('')}  after\n`));
  expect({ unchanged: keys(report.unchanged), differs: report.hasChanges(), notes: report.notes }).toEqual({
    unchanged: ['-a'],
    differs: false,
    notes: [expect.stringContaining('signature was not checked')],
  });
  await fails(() => DirectoryDigest.parse(signed.slice(0, -40)), 'ERR_INVALID_MANIFEST', 'cut short');
});

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const [ONE, UPPER] = [sha256('one'), sha256('one').toUpperCase()];
  const verify = (tree, name, text, options) => {
    const { root } = make({ ...tree, [name]: text });
    return on(root).verify(root.join(name), options);
  };

  test.for([
    ['app.zip.sha256', `${ONE}\r\n`],
    ['app.zip.sha256.txt', `sha256:${UPPER}`],
    ['list', `; made by hand\n${ONE} ?SHA256*app.zip\n`],
    ['list', `${ONE}  app.zip  \n`],
    ['list.sfv', ';\r\napp.zip 7A6C86F1\r\n'],
    [
      'RECORD',
      `app.zip,sha256=${createHash('sha256').update('one').digest('base64url')},3\r\nx.dist-info/RECORD,,\r\n`,
    ],
    [
      'list',
      `\r\nAlgorithm       Hash${' '.repeat(67)}Path\r\n---------       ----${' '.repeat(67)}----\r\nSHA256          ${UPPER}       C:\\dl\\app.zip   \r\n`,
    ],
    ['list', `\r\nAlgorithm : SHA256\r\nHash      : ${UPPER}\r\nPath      : C:\\dl\\app.zip\r\n`],
  ])('%s: %j', async ([name, text]) => {
    expect(keys((await verify({ 'app.zip': 'one' }, name, text, { base: 'C:\\dl' })).unchanged)).toEqual(['app.zip']);
    expect((await verify({ 'app.zip': 'onf' }, name, text, { base: 'C:\\dl' })).toString()).toBe('changed  app.zip');
  });

  test.for([
    ['list', `Algorithm Hash Path\n--------- ---- ----\nSHA256 ${UPPER} C:\\Users\\a...`, 'line 3', 'cut short'],
    ['list', `${ONE}\n`, 'line 1', 'names no file'],
    ['list', `# a\n${ONE}  b\0${ONE}  app.zip`, 'line 1', 'NUL'],
    ['RECORD', 'app.zip,,\n', 'line 1', 'no digest'],
    ['list', `${ONE}  app.zip\nand so on\n`, 'line 2', 'no known form'],
  ])('%s is refused: %j', ([name, text, ...mentions]) =>
    fails(() => verify({ 'app.zip': 'one' }, name, text), 'ERR_INVALID_MANIFEST', ...mentions),
  );

  test("BagIt's escapes, unless a file has that very name", async () => {
    const report = await verify(
      { '100%': 'one', 'a\nb': 'one', 'c%25': 'one', 'c%': 'other' },
      'list',
      `${ONE}  100%25\n${ONE}  a%0Ab\n${ONE}  c%25\n`,
    );
    expect({ unchanged: keys(report.unchanged), differs: report.hasChanges() }).toEqual({
      unchanged: ['100%', 'a\nb', 'c%25'],
      differs: false,
    });
  });

  test('if all differ, a note names the other algorithms of that length', async () => {
    const text = `${createHash('blake2b512').update('one').digest('hex')}  a\n`;
    expect((await verify({ a: 'one' }, 'list', text)).notes).toEqual([expect.stringContaining('blake2b512')]);
    expect((await verify({ a: 'one' }, 'SHA512SUMS', text)).notes).toEqual([]);
  });

  test('algorithm chooses among digests that name none', async () => {
    const text = `a  ${'0'.repeat(32)}  ${ONE}\n`;
    expect(keys((await verify({ a: 'one' }, 'list', text, { algorithm: 'sha256' })).unchanged)).toEqual(['a']);
    expect(keys((await verify({ a: 'one' }, 'list', text, { algorithm: 'md5' })).changed)).toEqual(['a']);
    const lacking = `${ONE}  a\n${'0'.repeat(32)}  b\n`;
    await fails(() => verify({ a: 'one' }, 'list', lacking, { algorithm: 'sha256' }), 'ERR_INVALID_MANIFEST', "'b'");
  });

  test('ignoreMissing checks the files that are there, and needs one', async () => {
    const text = `${ONE}  a\n${ONE}  b\n`;
    expect((await verify({ a: 'one' }, 'list', text, { ignoreMissing: true })).hasChanges()).toBe(false);
    expect((await verify({ a: 'two' }, 'list', text, { ignoreMissing: true })).toString()).toBe('changed  a');
    await fails(() => verify({}, 'list', text, { ignoreMissing: true }), 'ERR_EMPTY_SOURCE', 'none of the 2');
  });

  test('one file, against a list of many, a sidecar or a manifest', async () => {
    const { root } = make({
      'dl/app.zip': 'one',
      'dl/SUMS': `${sha256('x')}  /build/other.zip\n${ONE}  /build/app.zip\n`,
      'dl/app.zip.sha256': `${ONE}  app-1.0.zip\n`,
      both: `${sha256('x')}  app.zip\n${ONE}  dl/app.zip\n`,
      digest: ONE,
    });
    const file = root.join('dl/app.zip');
    const lists = [
      ...['dl/SUMS', 'dl/app.zip.sha256', 'both', 'digest'].map((name) => root.join(name)),
      root.digest({ scheme: 'git' }),
    ];
    for (const list of lists) expect(keys((await on(file).verify(list)).unchanged)).toEqual(['app.zip']);
    file.append('!');
    for (const list of lists) expect((await on(file).verify(list)).toString()).toBe('changed  app.zip');
    await fails(() => on(root.join('both')).verify(lists[0]), 'ERR_INVALID_MANIFEST', "no digest for 'both'");
  });

  test('one file gets its own line when it is reached through a link', async () => {
    const { root } = make({ 'dl/app.zip': 'top', 'dl/v2/app.zip': 'one', latest: link('dl/v2') });
    const text = `${sha256('top')}  app.zip\n${ONE}  v2/app.zip\n`;
    const lists = [root.join('dl/SUMS').write(text), root.join('SUMS').write(text), root.join('dl').digest()];
    const file = root.join('latest/app.zip');
    for (const list of lists) expect(keys((await on(file).verify(list)).unchanged)).toEqual(['app.zip']);
    file.write('top');
    for (const list of lists) expect((await on(file).verify(list)).toString()).toBe('changed  app.zip');
  });

  test('a link that leads out is not followed, and the report says why', async () => {
    const { root } = make({ secret: 'one', 'in/out': link('../secret'), list: `${ONE}  out\n` });
    const report = await on(root.join('in')).verify(root.join('list'));
    expect({ lines: report.toString(), message: report.errors.get('out').message }).toEqual({
      lines: 'unread   out',
      message: expect.stringContaining('was not followed'),
    });
    expect((await on(root.join('in')).verify(root.join('list'), { symlinks: 'follow' })).hasChanges()).toBe(false);
  });

  test("the gem's files_excluded are no additions", async () => {
    const text = JSON.stringify({
      directory: '.',
      directory_digest: ONE,
      file_digests: { '/a': ONE },
      files_excluded: ['/b.log'],
    });
    expect(keys((await verify({ a: 'one', 'b.log': '', c: '' }, '.gem.json', text, { strict: true })).added)).toEqual([
      'c',
    ]);
  });
});

test('an empty directory does not pass for an empty file', () => {
  const root = scratch({ list: '' });
  Path.of(root, 'a').mkdir();
  appendFileSync(`${root}/list`, `${sha256('')}  a\n`);
  expect(Path.of(root).verify(`${root}/list`).toString()).toBe('removed  a');
});

test.for(['rhash --sfv', 'rhash --md5 --sha1', 'gpg --print-md sha1', 'gpg --print-md sha512', 'gpg --print-mds'])(
  'a name that starts as a comment does is checked in a list of %s',
  (command, context) => {
    needs(context, command.split(' ')[0]);
    const names = ['#a#', '#dir/b', ';c', 'd'];
    const root = Path.of(scratch(Object.fromEntries(names.map((name) => [name, name]))));
    const text = sh(`GNUPGHOME=${scratch()} ${command} '${names.join("' '")}' 2>/dev/null`, root.path);
    const list = root.join('list').write(text);
    expect(keys(root.verify(list).unchanged)).toEqual(names);
    for (const name of names) root.join(name).append('!');
    expect(keys(root.verify(list).changed)).toEqual(names);
  },
);

describe.for(SETTINGS)('a line that starts with # or ;, $name', ({ on, make }) => {
  const RECORD_DIGEST = createHash('sha256').update('one').digest('base64url');

  test.for([
    ['#a', `#a ${sha256('one')}\n#gone ${sha256('')}\n`],
    [';a', `;a,sha256=${RECORD_DIGEST},3\n`],
  ])('is for %s if that file is there, and is otherwise a comment', async ([name, text]) => {
    const { root } = make({ [name]: 'one', list: text });
    for (const path of [root, root.join(name)]) {
      const report = await on(path).verify(root.join('list'));
      expect([keys(report.unchanged), report.hasChanges()]).toEqual([[name], false]);
    }
  });
});

test.for(['-U', '-0'])('a list of shasum %s is refused, and no good file is called removed', async (mode, context) => {
  needs(context, 'shasum');
  const root = Path.of(scratch({ 'a.txt': 'one' }));
  const list = root.join('list').write(sh(`shasum ${mode} a.txt`, root.path));
  await fails(() => root.verify(list), 'ERR_INVALID_MANIFEST', "one is called 'a.txt'");
});

test('a note gives the directory that the names of a list start from', () => {
  const root = Path.of(scratch({ 'out/dist/a': 'one', list: `${sha256('one')}  out/dist/a\n` }));
  const list = root.join('list');
  const [note] = root.join('out/dist').verify(list).notes;
  expect(keys(Path.of(/verify '(.+)' instead/.exec(note)[1]).verify(list).unchanged)).toEqual(['out/dist/a']);
  root.join('out/dist/a').moveTo(root.join('out/dist/b'));
  expect(root.join('out/dist').verify(list).notes).toEqual([]);
});
