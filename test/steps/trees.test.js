import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, fails, link, scratch, SETTINGS } from '../support/trees.js';

const asFiles = (tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, value]) => [path, value === DIRECTORY ? null : value]));

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('readTree gives back what writeTree was given, sorted', async () => {
    const { root } = make();
    const files = {
      text: '\ufeffone\r\n',
      'a/b.txt': '',
      logo: Buffer.of(0xff, 0),
      latest: link('a'),
      'a.b': null,
      'constructor/toString': 'method',
    };
    const directory = await on(root.join('new/deep')).writeTree(files);
    expect(directory.path).toBe(`${root}/new/deep`);
    const read = await on(directory).readTree();
    expect(read).toEqual(files);
    expect(Object.keys(read)).toEqual(Object.keys(files).sort());
    expect(await on(directory).readTree({ glob: '**/*.txt' })).toEqual({ 'a/b.txt': '' });
  });

  test('__proto__ is a name like any other', async () => {
    const { root, fs } = make();
    await on(root).writeTree({ ['__proto__']: link('a') });
    expect(fs.readlinkSync(`${root}/__proto__`)).toBe('a');
    const read = await on(root).readTree();
    expect(Object.entries(read)).toEqual([['__proto__', link('a')]]);
    expect(Object.getPrototypeOf(read)).toBe(Object.prototype);
  });

  const BEFORE = {
    'in/old': 'old',
    'in/d/f': 'f',
    'in/out': link('../out'),
    'in/gone': link('../gone'),
    'in/alias': link('d'),
    'out/x': 'x',
  };
  test.for([
    { code: 'ERR_PATH_ESCAPES', files: { '../x': '' } },
    { code: 'ERR_PATH_ESCAPES', files: { 'a/../../x': '' } },
    { code: 'ERR_PATH_ESCAPES', files: { 'out/x': '' } },
    { code: 'ERR_PATH_ESCAPES', files: { 'out/new/deep': null } },
    { code: 'ERR_PATH_ESCAPES', files: { 'gone/x': '' } },
    { code: 'ERR_PATH_ESCAPES', files: { 'new/x': '', new: link('../out') } },
    { code: 'ERR_PATH_ESCAPES', files: { 'alias/new': link('../../out'), 'd/new/x': '' } },
    { code: 'ERR_NAME_COLLISION', files: { a: '', './a': '' } },
    { code: 'ERR_NAME_COLLISION', files: { a: '', 'a/b': '' } },
    { code: 'ERR_NAME_COLLISION', files: { 'd/a': '', 'alias/a': '' } },
    { code: 'ERR_DESTINATION_EXISTS', files: { d: '' } },
    { code: 'ERR_DESTINATION_EXISTS', files: { 'old/a': '' } },
    { code: 'ERR_DESTINATION_EXISTS', files: { old: '' }, overwrite: false },
    { code: 'ERR_PATHS_OVERLAP', files: { old: link('old') } },
    { code: 'ERR_NOT_A_DIRECTORY', files: { 'a/': '' } },
    { code: 'ERR_INVALID_PATH', files: { '': '' } },
    { code: 'ERR_INVALID_PATH', files: { 'a\0': '' } },
    { code: 'ERR_INVALID_ARGUMENT', files: { a: { b: '' } } },
    { code: 'ERR_INVALID_ARGUMENT', files: { a: undefined } },
    { code: 'ERR_INVALID_ARGUMENT', files: { a: { link: 'b', type: 'file' } } },
  ])('$files is $code, before any change', async ({ code, files, overwrite = true }) => {
    const { root, look } = make(BEFORE);
    await fails(() => on(root.join('in')).writeTree({ first: 'first', ...files }, { overwrite }), code);
    expect(look()).toEqual(BEFORE);
  });

  test('a nested object is told the way, and a faulty link is not taken for one', async () => {
    const { root } = make();
    await fails(() => on(root).writeTree({ a: { b: '' } }), 'ERR_INVALID_ARGUMENT', "'a/name'");
    const error = await fails(() => on(root).writeTree({ a: { link: 1 } }), 'ERR_INVALID_ARGUMENT');
    expect(error.message).not.toContain('a/name');
  });

  test('an absolute name is refused, even if it is inside', async () => {
    const { root, look } = make();
    await fails(() => on(root).writeTree({ first: '', [`${root}/x`]: '' }), 'ERR_PATH_ESCAPES');
    expect(look()).toEqual({});
  });

  test('overwrite keeps the mode of a file, and replaces a link without writing through it', async () => {
    const { root, look } = make({ 'in/tool': 'old', 'in/link': link('../outside'), outside: 'kept' });
    root.join('in/tool').chmod(0o750);
    await on(root.join('in')).writeTree({ tool: 'new', link: 'file' }, { overwrite: true });
    expect(look()).toEqual({ 'in/tool': 'new', 'in/link': 'file', outside: 'kept' });
    expect(root.join('in/tool').mode()).toBe(0o750);
  });

  test('a link that stays inside is written through', async () => {
    const { root, look } = make({ d: DIRECTORY, alias: link('d') });
    await on(root).writeTree({ 'alias/a': 'a', alias: null });
    expect(look()).toEqual({ 'd/a': 'a', alias: link('d') });
  });

  test('one tree over another is written whole or not at all, and nothing outside changes', async () => {
    const tree = trees(['a', 'b', 'c', 'd'], ['one', 'two', DIRECTORY, link('../outside')], { size: 4 });
    const property = fc.asyncProperty(tree, tree, fc.boolean(), async (old, given, overwrite) => {
      const { root, look } = make({ 'outside/a': 'kept' });
      const directory = root.join('in').writeTree(asFiles(old));
      expect(look('in')).toEqual(old);
      expect(await on(directory).readTree()).toEqual(asFiles(old));
      const write = async () => on(directory).writeTree(asFiles(given), { overwrite });
      const error = await write().then(
        () => undefined,
        (thrown) => thrown,
      );
      expect(look('outside')).toEqual({ a: 'kept' });
      if (error) {
        expect(error.code, error.stack).toMatch(/^ERR_(DESTINATION_EXISTS|PATH_ESCAPES|NAME_COLLISION)$/);
        expect(look('in')).toEqual(old);
        return;
      }
      for (const [path, value] of Object.entries(given)) {
        const entry = directory.join(path);
        if (value === DIRECTORY) expect(entry.isDirectory()).toBe(true);
        else if (entry.isSymlink()) expect(link(entry.readlink().path.replaceAll('\\', '/'))).toEqual(value);
        else expect(entry.read()).toEqual(value);
      }
    });
    await fc.assert(property, { numRuns: runs(150), seed: 4 });
  });
});

test('readTree refuses a FIFO, or tells onError of it', async () => {
  const root = Path.of(scratch({ a: 'a' }));
  execFileSync('mkfifo', [`${root}/pipe`]);
  await fails(() => root.readTree(), 'ERR_NOT_A_FILE', 'pipe');
  const errors = [];
  expect(root.readTree({ onError: (error) => errors.push(error.code) })).toEqual({ a: 'a' });
  expect(errors).toEqual(['ERR_NOT_A_FILE']);
});
