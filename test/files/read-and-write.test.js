// Reading and writing files, and making directories, links and temporary paths.
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, gather, link, SETTINGS, sha256, texts } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  describe('reading', () => {
    const TEXT = 'one\r\ntwo\n\nthree';
    const file = () => on(make({ f: TEXT }).root.join('f'));

    test('read keeps line endings unless newline is given', async () => {
      expect(await file().read()).toBe(TEXT);
      expect(await file().read({ newline: 'lf' })).toBe('one\ntwo\n\nthree');
    });

    test('readLines and lines drop the endings and keep a blank line', async () => {
      expect(await file().readLines()).toEqual(['one', 'two', '', 'three']);
      expect(await gather(file().lines())).toEqual(['one', 'two', '', 'three']);
    });

    test('chunks gives pieces of the size asked for', async () => {
      expect(texts(await gather(file().chunks(5)))).toEqual(['one\r\n', 'two\n\n', 'three']);
    });

    test('head and tail give at most so many bytes', async () => {
      expect(String(await file().head(2))).toBe('on');
      expect(String(await file().tail(2))).toBe('ee');
      expect(String(await file().tail(99))).toBe(TEXT);
      expect(String(await file().tail(0))).toBe('');
    });

    test('readBytes and createReadStream start at an offset', async () => {
      expect(String(await file().readBytes({ offset: 5, length: 3 }))).toBe('two');
      expect(texts(await gather(file().createReadStream({ offset: 10 })))).toEqual(['three']);
    });

    test('grep tries a global RegExp on each line anew', async () => {
      expect(await file().grep(/^t/g)).toEqual(['two', 'three']);
    });

    test('grep takes a string literally', async () => {
      expect(await file().grep('.')).toEqual([]);
    });

    test('hash is SHA-256 in hex by default', async () => {
      expect(await file().hash()).toBe(sha256(TEXT));
    });
  });

  test('write makes the directories only with parents', async () => {
    const { root, look } = make({});
    const file = root.join('x/y/f');
    await fails(() => on(file).write('a'), 'ENOENT', file);
    await fails(() => on(file).write('a', { atomic: true }), 'ENOENT', file);
    expect(await on(file).write('a', { parents: true })).toBe(file);
    expect(look()).toEqual({ 'x/y/f': 'a' });
  });

  test('append adds bytes, and keeps the mode that write set', async () => {
    const { root, look } = make({});
    const file = root.join('x/f');
    await on(file).write('a', { parents: true, mode: 0o640 });
    await on(file).append(Buffer.from('b'));
    expect(look()).toEqual({ 'x/f': 'ab' });
    expect(file.mode()).toBe(0o640);
  });

  test("appendLine ends the last line, and uses the file's line ending", async () => {
    const { root, look } = make({ crlf: 'a\r\nb' });
    await on(root.join('crlf')).appendLine('c');
    expect(look()).toEqual({ crlf: 'a\r\nb\r\nc\r\n' });
  });

  test('truncate cuts a file', async () => {
    const { root, look } = make({ long: 'abcdef' });
    await on(root.join('long')).truncate(2);
    expect(look()).toEqual({ long: 'ab' });
  });

  test('touch makes an empty file', async () => {
    const { root, look } = make({});
    await on(root.join('t/new')).touch({ parents: true });
    expect(look()).toEqual({ 't/new': '' });
  });

  test('a write with bad arguments leaves the file as it is', async () => {
    const { root, look } = make({ f: 'ab' });
    const file = root.join('f');
    await fails(() => on(file).write(undefined), 'ERR_INVALID_ARGUMENT', file);
    await fails(() => on(file).write('lost', { parent: true }), 'ERR_UNKNOWN_OPTION', 'parents');
    expect(look()).toEqual({ f: 'ab' });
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

  test('mkdir makes a new directory with its mode, and refuses one that exists', async () => {
    const directory = make({}).root.join('one');
    await on(directory).mkdir({ mode: 0o700 });
    await fails(() => on(directory).mkdir(), 'EEXIST');
    expect(directory.mode()).toBe(0o700);
  });

  test('mkpath makes the missing directories, and leaves the others as they are', async () => {
    const { root, look } = make({});
    root.join('one').mkdir({ mode: 0o700 });
    await on(root.join('one/two/three')).mkpath();
    expect(look()).toEqual({ 'one/two/three': DIRECTORY });
    expect(root.join('one').mode()).toBe(0o700);
  });

  test('rmdir refuses a directory that is not empty', async () => {
    await fails(() => on(make({ 'full/a/b': '' }).root.join('full')).rmdir(), 'ENOTEMPTY');
  });

  test('emptyDir leaves only the directory', async () => {
    const { root, look } = make({ 'full/a/b': '' });
    await on(root.join('full')).emptyDir();
    expect(look()).toEqual({ full: DIRECTORY });
  });

  test('a symbolic and a hard link outlast the unlinking of their file', async () => {
    const { root, look } = make({ f: 'x' });
    await on(root.join('soft')).symlinkTo('f');
    await on(root.join('hard')).hardlinkTo(root.join('f'));
    await on(root.join('f')).unlink();
    expect(look()).toEqual({ soft: link('f'), hard: 'x' });
  });

  test('withTempDir removes the directory when the callback throws', async () => {
    const { Factory } = make();
    let seen;
    const failing = (path) => {
      seen = path;
      path.join('f').write('x');
      throw Object.assign(new Error('mine'), { code: 'MINE' });
    };
    await fails(() => on(Factory).withTempDir(failing), 'MINE');
    expect(seen.exists()).toBe(false);
  });

  test("withTempFile keeps a private file until the callback's promise is fulfilled", async () => {
    const { Factory } = make();
    let seen;
    const later = async (path) => {
      await new Promise((resume) => setTimeout(resume, 5));
      seen = path;
      return { ext: path.ext, mode: path.mode() };
    };
    expect(await on(Factory).withTempFile(later, { ext: 'json' })).toEqual({ ext: '.json', mode: 0o600 });
    expect(seen.exists()).toBe(false);
  });

  test('tempDir is private, and goes when it is disposed of', async () => {
    const directory = await on(make().Factory).tempDir();
    expect(directory.mode()).toBe(0o700);
    await directory[Symbol.asyncDispose]();
    expect(directory.exists()).toBe(false);
  });

  test('a temporary path equals a plain one, and its parent cannot be disposed of', async () => {
    const { Factory } = make();
    const directory = await on(Factory).tempDir();
    await directory[Symbol.asyncDispose]();
    expect(directory).toStrictEqual(Factory.of(directory.path));
    expect(directory.parent[Symbol.dispose]).toBeUndefined();
  });
});
