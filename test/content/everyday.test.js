import { execFileSync } from 'node:child_process';
import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, needsRoot } from '../support/programs.js';
import { fails, link, scratch, SETTINGS } from '../support/trees.js';

const READERS =
  'read readBytes readLines load readJson readJsonLines readYaml readCsv readXml readHtml readBson readSerialized'.split(
    ' ',
  );

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for(READERS)('%s with ifMissing', async (name) => {
    const { root } = make({ 'directory.json/a': '', 'dangling.json': link('gone') });
    const read = (file, options) => on(root.join(file))[name](options);
    for (const ifMissing of [null, undefined, { a: 1 }]) {
      for (const file of ['no.json', 'no/no.json.gz', 'dangling.json']) {
        expect(await read(file, { ifMissing })).toBe(ifMissing);
      }
    }
    await fails(() => read('no.json', {}), 'ENOENT');
    await fails(() => read('directory.json', { ifMissing: null }), 'EISDIR');
  });

  test('ifMissing hides no other failure', async () => {
    const { root } = make({ 'bad.json': '{', 'a.needy': '' });
    await fails(() => on(root.join('bad.json')).readJson({ ifMissing: null }), 'ERR_PARSE');
    Path.registerLoader('needy', () => root.join('other').read());
    await fails(() => on(root.join('a.needy')).load({ ifMissing: null }), 'ENOENT', 'other');
  });

  test('comments in JSON need the option, or the extension .jsonc', async () => {
    const text = '// top\n{\n  "url": "http://a/*b*/", /* c */\n  "list": [1, 2, /* d */ ], // e\n}\n';
    const { root } = make({
      'tsconfig.json': text,
      'a.jsonc': text,
      'comma.json': '[1,\n]',
      'bad.jsonc': '/* a\n*/ [,]',
    });
    const value = { url: 'http://a/*b*/', list: [1, 2] };
    for (const name of ['tsconfig.json', 'comma.json']) {
      await fails(() => on(root.join(name)).readJson(), 'ERR_PARSE', 'comments: true');
    }
    expect(await on(root.join('tsconfig.json')).readJson({ comments: true })).toEqual(value);
    expect({ loaded: await on(root.join('a.jsonc')).load(), read: await on(root.join('a.jsonc')).readJson() }).toEqual({
      loaded: value,
      read: value,
    });
    await fails(() => on(root.join('bad.jsonc')).load(), 'ERR_PARSE', 'line 2, column 5');
  });

  test('a link is switched in one step', async () => {
    const { root, look } = make({ 'releases/1/a': '1', 'releases/2/a': '2', file: 'f' });
    const current = on(root.join('www/current'));
    await current.symlinkTo(root.join('releases/1'), { relative: true, parents: true });
    await fails(() => current.symlinkTo('../releases/2'), 'EEXIST');
    await current.symlinkTo(root.join('releases/2'), { relative: true, overwrite: true });
    expect(look('www')).toEqual({ current: link('../releases/2') });
    await fails(() => on(root.join('releases')).symlinkTo('file', { overwrite: true }), 'ERR_DESTINATION_EXISTS');
    await fails(() => on(root.join('file')).symlinkTo('file', { overwrite: true }), 'ERR_PATHS_OVERLAP');
    expect({ file: look().file, linked: root.join('www/current/a').read() }).toEqual({ file: 'f', linked: '2' });
  });

  test('a relative link starts from its real directory', async () => {
    const { root } = make({ 'deep/er/x': '', short: link('deep/er'), target: 't' });
    expect((await on(root.join('short/l')).symlinkTo(root.join('target'), { relative: true })).read()).toBe('t');
  });

  test('overwrite decides for each file, and times need not be kept', async () => {
    const { root, look } = make({ 'a/1': 'new', 'a/2': 'new', 'a/3': 'new', 'b/1': 'old', 'b/2': 'old' });
    root.join('a/3').utimes(5, 5);
    const seen = [];
    await on(root.join('a')).copyTo(root.join('b'), {
      overwrite: (from, to) => from.basename === '1' && to.read() === 'old',
      preserveTimes: false,
      onProgress: (progress) => seen.push(progress),
    });
    expect(look('b')).toEqual({ 1: 'new', 2: 'old', 3: 'new' });
    expect(root.join('b/3').mtime().getFullYear()).toBeGreaterThan(1970);
    expect(seen.at(-1)).toEqual({ phase: 'copy', files: 2, totalFiles: 2, bytes: 6 });
  });

  test('pieces are written, and a failure midway leaves the old file', async () => {
    const { root, look } = make({ f: 'old' });
    function* broken() {
      yield 'x'.repeat(1e5);
      throw Object.assign(new Error('lost'), { code: 'LOST' });
    }
    await fails(() => on(root.join('f')).write(broken(), { atomic: true }), 'LOST');
    await fails(() => on(root.join('f')).write('new', { overwrite: false }), 'ERR_DESTINATION_EXISTS');
    expect(look()).toEqual({ f: 'old' });
    await on(await on(root.join('f')).write(['a', Buffer.from('b'), '\ud83d', '\ude00'])).append(new Set(['c']));
    expect(look()).toEqual({ f: 'ab😀c' });
  });

  test('a mode may come from a status', async () => {
    const { root } = make({ a: '', b: '' });
    const { mode } = root.join('a').chmod(0o640).stat();
    expect({
      changed: (await on(root.join('b')).chmod(mode)).mode(),
      written: (await on(root.join('c')).write('', { mode })).mode(),
    }).toEqual({ changed: 0o640, written: 0o640 });
    await fails(() => on(root.join('b')).chmod(0o170644), 'ERR_INVALID_ARGUMENT');
  });

  test.for([
    ['gz', 1, 9, 10],
    ['br', 0, 11, 12],
    ['bz2', 1, 9, 0],
    ['xz', 0, 9, 10],
  ])('levels of %s', async ([format, low, high, wrong]) => {
    const text = Array.from({ length: 30_000 }, (_, index) => `${(index * index) % 9973} line\n`).join('');
    const file = make({ f: text }).root.join('f');
    const sizeAt = async (level) => {
      const packed = await on(file).compress(format, { level, overwrite: true });
      expect(packed.read({ decompress: true })).toBe(text);
      return packed.size();
    };
    expect(await sizeAt(high)).toBeLessThan(await sizeAt(low));
    await fails(() => on(file).compress(format, { level: wrong }), 'ERR_INVALID_OPTION', 'level');
  });
});

test('async takes streams of both kinds, and one that fails leaves nothing', async () => {
  const root = Path.of(scratch({ f: 'old' }));
  const file = root.join('f');
  const broken = Readable.from(
    (async function* () {
      yield 'a';
      throw Object.assign(new Error('reset'), { code: 'ECONNRESET' });
    })(),
  );
  await fails(() => file.async.write(broken, { atomic: true }), 'ECONNRESET');
  expect({ text: file.read(), children: root.children().length }).toEqual({ text: 'old', children: 1 });
  await file.async.write(new Response('web').body);
  await file.async.append(Readable.from(['+', Buffer.from('node')]));
  expect(file.read()).toBe('web+node');
  expect(
    gunzipSync((await root.join('g').async.write(file.createReadStream(), { compress: 'gz' })).readBytes()).toString(),
  ).toBe('web+node');
  await fails(() => file.write(Readable.from(['a'])), 'ERR_INVALID_ARGUMENT', 'path.async');
});

test('chown takes names', async (context) => {
  needsRoot(context);
  needs(context, 'stat');
  const file = Path.of(scratch({ f: '' }), 'f');
  const owner = () => execFileSync('stat', ['-c', '%U:%G', file.path], { encoding: 'utf8' }).trim();
  file.chown('daemon', 'bin');
  expect(owner()).toBe('daemon:bin');
  await file.async.chown(-1, 'daemon');
  await fails(() => file.chown('root', 'no-such-group'), 'ERR_INVALID_ARGUMENT', 'no-such-group');
  expect(owner()).toBe('daemon:daemon');
});
