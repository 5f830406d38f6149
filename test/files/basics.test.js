import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, gather, link, scratch, SETTINGS, sha256, texts } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const relative = (root, paths) => texts(paths.map((path) => path.relativeTo(root)));

  test('questions', async () => {
    const { root } = make({ file: 'x', empty: '', dir: DIRECTORY, good: link('file'), bad: link('gone') });
    const yes = async (question) => {
      const names = ['.', 'bad', 'dir', 'empty', 'file', 'file/below', 'good', 'missing'];
      const answers = await Promise.all(names.map((name) => on(root.join(name))[question]()));
      return names.filter((_, index) => answers[index]);
    };
    expect(await yes('exists')).toEqual(['.', 'dir', 'empty', 'file', 'good']);
    expect(await yes('isFile')).toEqual(['empty', 'file', 'good']);
    expect(await yes('isDirectory')).toEqual(['.', 'dir']);
    expect(await yes('isSymlink')).toEqual(['bad', 'good']);
    expect(await yes('isBrokenSymlink')).toEqual(['bad']);
    expect(await yes('isEmpty')).toEqual(['dir', 'empty']);
    expect(await yes('isReadable')).toEqual(await yes('exists'));
    expect(await yes('isOwned')).toEqual(await yes('exists'));
    for (const never of [
      'isFifo',
      'isSocket',
      'isBlockDevice',
      'isCharDevice',
      'isSetuid',
      'isSetgid',
      'isSticky',
      'isMountpoint',
    ]) {
      expect(await yes(never)).toEqual([]);
    }
  });

  test('comparing two files', async () => {
    const long = 'x'.repeat(200_000);
    const { root } = make({ a: `${long}1`, b: `${long}1`, c: `${long}2`, d: long, l: link('a') });
    const [a, b, c] = ['a', 'b', 'c'].map((name) => root.join(name));
    const ask = (question) => Promise.all(['b', 'c', 'd', 'l', 'no'].map((name) => on(a)[question](root.join(name))));
    expect(await ask('hasSameContents')).toEqual([true, false, false, true, false]);
    expect(await ask('isSameFile')).toEqual([false, false, false, true, false]);
    [a, b, c].forEach((path, index) => path.utimes(1, 100 * index));
    expect([await on(b).isUpToDate(a), await on(b).isUpToDate(a, c), await on(b).isUpToDate(root.join('no'))]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('facts and attributes', async () => {
    const { root, fs } = make({ 'd/f': 'abc', 'd/l': link('../outside'), outside: '' });
    const file = root.join('d/f');
    expect(await on(file).utimes(5, new Date(7000))).toBe(file);
    expect([await on(file).size(), +(await on(file).atime()), +(await on(file).mtime())]).toEqual([3, 5000, 7000]);
    expect([await on(file).type(), await on(root.join('d/l')).type()]).toEqual(['file', 'symlink']);
    fs.chmodSync(root.join('outside').path, 0o644);
    await on(root.join('d')).chmod('u=rwX,go=', { recursive: true });
    expect([await on(file).mode(), root.join('d').mode(), root.join('outside').mode()]).toEqual([0o600, 0o700, 0o644]);
    await fails(() => on(file).chmod('u+q'), 'ERR_INVALID_ARGUMENT', 'u+q', file);
    expect((await fails(() => on(root.join('no')).size(), 'ENOENT')).path).toBe(root.join('no').path);
  });

  test('resolving', async () => {
    const { root } = make({ 'real/f': '', via: link('real'), 'real/out': link('..'), dangling: link('real/new') });
    expect((await on(root.join('via/f')).realpath()).path).toBe(`${root}/real/f`);
    expect((await on(root.join('dangling/x')).realpath({ allowMissing: true })).path).toBe(`${root}/real/new/x`);
    await fails(() => on(root.join('via/no')).realpath(), 'ENOENT');
    expect((await on(root.join('via')).readlink()).path).toBe('real');
    const real = on(root.join('real'));
    expect([
      await real.contains(`${root}/real/out/x`),
      await real.contains(`${root}/real/out/x`, { real: true }),
    ]).toEqual([true, false]);
    expect([await real.contains(`${root}/via/x`), await real.contains(`${root}/via/x`, { real: true })]).toEqual([
      false,
      true,
    ]);
  });

  test('listing is sorted by bytes', async () => {
    const { root } = make({ '😀': '', '～': '', a0: '', 'a.txt': '', 'a/b': '', '.x': '' });
    const sorted = ['.x', 'a', 'a.txt', 'a0', '～', '😀'];
    expect(relative(root, await on(root).children())).toEqual(sorted);
    expect(relative(root, await on(root).glob('*', { dot: true }))).toEqual(sorted);
    expect(relative(root, await on(root.join('a')).siblings())).toEqual(sorted.toSpliced(1, 1));
    expect(relative(root, await gather(on(root).opendir())).sort()).toEqual(sorted.toSorted());
    expect(relative(root, await gather(on(root).walk()))).toEqual(sorted.toSpliced(2, 0, 'a/b'));
  });

  test('glob', async () => {
    const { root: top } = make({
      'P (1) [x]/a.c': '',
      'P (1) [x]/s/b.c': '',
      'P (1) [x]/s/t/c.h': '',
      'P (1) [x]/.h/d.c': '',
      'P (1) [x]/l': link('s'),
      'up.c': '',
    });
    const root = top.join('P (1) [x]');
    const glob = async (...parameters) => relative(root, await on(root).glob(...parameters));
    expect(await glob('**/*.c')).toEqual(['a.c', 's/b.c']);
    expect(await glob('**/*.{c,h}', { dot: true, exclude: 't', type: 'file' })).toEqual(['.h/d.c', 'a.c', 's/b.c']);
    expect(await glob(['**/*.c', '*.c', '!s/**'])).toEqual(['a.c']);
    expect(await glob('l/*.c')).toEqual(['l/b.c']);
    expect(await glob('*/')).toEqual(['l', 's']);
    expect(await glob('**', { type: 'directory' })).toEqual(['s', 's/t']);
    expect(await glob('../*.c')).toEqual(['../up.c']);
    expect(await glob(`${top}/*.c`)).toEqual(['../up.c']);
    expect(await glob('nothing/*')).toEqual([]);
    await fails(() => on(root.join('no')).glob('*'), 'ENOENT');
  });

  test('walk', async () => {
    const { root } = make({ 'a/b/c': '', 'skip/x': '', z: link('a') });
    const walk = async (options) => relative(root, await gather(on(root).walk(options)));
    expect(await walk({ maxDepth: 1 })).toEqual(['a', 'skip', 'z']);
    expect(await walk({ prune: (path) => path.basename === 'skip' })).toEqual(['a', 'a/b', 'a/b/c', 'z']);
    expect(await walk({ followSymlinks: true })).toContain('z/b/c');
    root.join('a/b/up').symlinkTo(root);
    await fails(() => walk({ followSymlinks: true }), 'ERR_SYMLINK_CYCLE', 'a/b/up');
  });

  test('backfind', async () => {
    const { root } = make({ 'p/.git/x': '', 'p/package.json': '', 'p/a/b/f': '' });
    const start = on(root.join('p/a/b'));
    expect((await start.backfind('package.json')).path).toBe(`${root}/p/package.json`);
    expect((await start.backfind('.[.git]')).path).toBe(`${root}/p`);
    expect(await start.backfind('no such name 4f1c')).toBeUndefined();
  });

  test('reading', async () => {
    const file = on(make({ f: 'one\r\ntwo\n\nthree' }).root.join('f'));
    expect([await file.read(), await file.read({ newline: 'lf' })]).toEqual([
      'one\r\ntwo\n\nthree',
      'one\ntwo\n\nthree',
    ]);
    expect(await file.readLines()).toEqual(['one', 'two', '', 'three']);
    expect(await gather(file.lines())).toEqual(['one', 'two', '', 'three']);
    expect(texts(await gather(file.chunks(5)))).toEqual(['one\r\n', 'two\n\n', 'three']);
    expect(
      texts([
        await file.head(2),
        await file.tail(2),
        await file.tail(99),
        await file.tail(0),
        await file.readBytes({ offset: 5, length: 3 }),
      ]),
    ).toEqual(['on', 'ee', 'one\r\ntwo\n\nthree', '', 'two']);
    expect([await file.grep(/^t/g), await file.grep('.')]).toEqual([['two', 'three'], []]);
    expect(texts(await gather(file.createReadStream({ offset: 10 })))).toEqual(['three']);
    expect(await file.hash()).toBe(sha256('one\r\ntwo\n\nthree'));
  });

  test('writing', async () => {
    const { root, look } = make({ crlf: 'a\r\nb', long: 'abcdef' });
    const file = root.join('x/y/f');
    await fails(() => on(file).write('a'), 'ENOENT', file);
    await fails(() => on(file).write('a', { atomic: true }), 'ENOENT', file);
    expect(await on(file).write('a', { parents: true, mode: 0o640 })).toBe(file);
    await on(file).append(Buffer.from('b'));
    await on(root.join('crlf')).appendLine('c');
    await on(root.join('long')).truncate(2);
    await on(root.join('t/new')).touch({ parents: true });
    await fails(() => on(file).write(undefined), 'ERR_INVALID_ARGUMENT', file);
    await fails(() => on(file).write('lost', { parent: true }), 'ERR_UNKNOWN_OPTION', 'parents');
    expect(look()).toEqual({ 'x/y/f': 'ab', crlf: 'a\r\nb\r\nc\r\n', long: 'ab', 't/new': '' });
    expect(file.mode()).toBe(0o640);
  });

  test('an atomic write keeps the mode and goes through a link', async () => {
    const { root, look } = make({ 'real/f': 'old', l: link('real/f') });
    root.join('real/f').chmod(0o640);
    await on(root.join('l')).write('new', { atomic: true });
    await on(root.join('l')).rewrite((text) => `${text}er`);
    await fails(() => on(root.join('l')).rewrite(() => undefined), 'ERR_INVALID_ARGUMENT');
    expect(look()).toEqual({ 'real/f': 'newer', l: link('real/f') });
    expect(root.join('real/f').mode()).toBe(0o640);
  });

  test('directories and links', async () => {
    const { root, look } = make({ 'full/a/b': '', f: 'x' });
    await on(root.join('one')).mkdir({ mode: 0o700 });
    await fails(() => on(root.join('one')).mkdir(), 'EEXIST');
    await on(root.join('one/two/three')).mkpath();
    await fails(() => on(root.join('full')).rmdir(), 'ENOTEMPTY');
    await on(root.join('full')).emptyDir();
    await on(root.join('soft')).symlinkTo('f');
    await on(root.join('hard')).hardlinkTo(root.join('f'));
    await on(root.join('f')).unlink();
    expect(look()).toEqual({ 'one/two/three': DIRECTORY, full: DIRECTORY, soft: link('f'), hard: 'x' });
    expect(root.join('one').mode()).toBe(0o700);
  });

  test('temporary paths are private, and go however the callback ends', async () => {
    const { Factory } = make();
    let seen;
    const failing = (path) => {
      seen = path;
      path.join('f').write('x');
      throw Object.assign(new Error('mine'), { code: 'MINE' });
    };
    await fails(() => on(Factory).withTempDir(failing), 'MINE');
    expect(seen.exists()).toBe(false);
    const later = async (path) => {
      await new Promise((resume) => setTimeout(resume, 5));
      return [(seen = path).ext, path.mode()];
    };
    expect(await on(Factory).withTempFile(later, { ext: 'json' })).toEqual(['.json', 0o600]);
    expect(seen.exists()).toBe(false);
    const directory = await on(Factory).tempDir();
    expect([directory.mode(), directory.parent[Symbol.dispose]]).toEqual([0o700, undefined]);
    expect(directory).toStrictEqual(Factory.of(directory.path));
    await directory[Symbol.asyncDispose]();
    expect(directory.exists()).toBe(false);
  });
});

test('async.walk answers calls at once in order, and reads a directory only when it comes to it', async () => {
  const root = Path.of(scratch({ 'a/1': '', 'b/2': '', c: '' }));
  const walk = root.async.walk();
  const results = await Promise.all([walk.next(), walk.next(), walk.next()]);
  root.join('b').remove();
  results.push(...(await Promise.all([walk.next(), walk.return(), walk.next()])));
  expect(results.map(({ value }) => value?.basename)).toEqual(['a', '1', 'b', 'c', undefined, undefined]);
});
