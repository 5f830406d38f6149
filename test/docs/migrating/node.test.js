import fs from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { expect } from 'vitest';
import { link } from '../../support/trees.js';
import {
  beside,
  describeTable,
  differenceOf,
  expectOnlyOursToFail,
  expectSameChanges,
  expectSameValue,
  expectValues,
  TREE,
} from './guide.js';

const NAMES = Object.keys(TREE);

/** Expects two functions to agree on each path of the tree. */
function expectSameForEachName(theirs, ours) {
  return expectSameValue(
    () => NAMES.map((name) => theirs(name)),
    () => NAMES.map((name) => ours(Path.of(name))),
  );
}

describeTable('node:path', (row) => {
  row('join(a, b)', 'joins plain parts alike', (recipe) =>
    expectSameForEachName(
      (name) => path.join('top', name),
      (b) => recipe({ a: 'top', b }),
    ),
  );
  row('join(a, b)', 'an absolute part starts afresh', (recipe) =>
    expectValues(
      { theirs: '/a/b', ours: '/b' },
      () => path.join('/a', '/b'),
      () => recipe({ a: '/a', b: '/b' }),
    ),
  );
  row('join(a, b)', 'does not clean', (recipe) =>
    expectValues(
      { theirs: 'a/c', ours: 'a/b/../c' },
      () => path.join('a', 'b/../c'),
      () => recipe({ a: 'a', b: 'b/../c' }),
    ),
  );
  row('resolve(a, b)', 'takes the start as its argument', (recipe) =>
    expectSameForEachName(
      (name) => path.resolve('src', name),
      (b) => recipe({ a: Path.of('src'), b }),
    ),
  );
  row('normalize', 'cleans alike, but drops a trailing slash', (recipe) =>
    expectValues(
      { theirs: 'a/c/', ours: 'a/c' },
      () => path.normalize('./a//b/../c/'),
      () => recipe({ p: Path.of('./a//b/../c/') }),
    ),
  );
  row('relative(from, to)', 'finds the same way', (recipe) =>
    expectSameForEachName(
      (name) => path.relative('src/deep', name),
      (to) => recipe({ from: 'src/deep', to }),
    ),
  );
  row('relative(from, to)', 'gives a dot for equal paths', (recipe) =>
    expectValues(
      { theirs: '', ours: '.' },
      () => path.relative('a', 'a'),
      () => recipe({ from: 'a', to: Path.of('a') }),
    ),
  );
  row('relative(from, to)', 'refuses an absolute path with a relative one', (recipe) =>
    expectOnlyOursToFail(
      'ERR_NO_RELATIVE_PATH',
      () => path.relative('/a', 'a'),
      () => recipe({ from: '/a', to: Path.of('a') }),
    ),
  );
  row('dirname, basename, extname', 'split alike', () =>
    expectSameForEachName(
      (name) => ({ dirname: path.dirname(name), basename: path.basename(name), ext: path.extname(name) }),
      ({ dirname, basename, ext }) => ({ dirname, basename, ext }),
    ),
  );
  row('dirname, basename, extname', 'differ for a root and for leading dots', () =>
    expectValues(
      { theirs: { basename: '', ext: '.a' }, ours: { basename: '/', ext: '' } },
      () => ({ basename: path.basename('/'), ext: path.extname('..a') }),
      () => ({ basename: Path.of('/').basename, ext: Path.of('..a').ext }),
    ),
  );
  row('parse, format', 'take apart and put together alike', () =>
    expectSameForEachName(
      (name) => {
        const { root, name: stem } = path.parse(path.resolve(name));
        return { root, renamed: path.format({ dir: 'out', name: stem, ext: '.new' }) };
      },
      (p) => ({ root: p.resolve().root, renamed: p.with({ dir: 'out', stem: p.stem, ext: '.new' }) }),
    ),
  );
  row('isAbsolute, matchesGlob', 'answer alike', () =>
    expectSameForEachName(
      (name) => ({ isAbsolute: path.isAbsolute(name), matches: path.matchesGlob(name, '**/*.{log,png}') }),
      (p) => ({ isAbsolute: p.isAbsolute(), matches: p.matches('**/*.{log,png}') }),
    ),
  );
  row('posix, win32', 'join alike', () =>
    expectSameValue(
      () => ({ posix: path.posix.join('/a', 'b'), win32: path.win32.join('C:\\a', 'b') }),
      () => ({ posix: Path.posix.of('/a', 'b'), win32: Path.win32.of('C:\\a', 'b') }),
    ),
  );
  row('fileURLToPath, pathToFileURL', 'convert alike', () =>
    expectSameForEachName(
      (name) => ({ url: pathToFileURL(name), back: fileURLToPath(pathToFileURL(name)) }),
      (p) => ({ url: p.toURL(), back: Path.of(p.toURL()) }),
    ),
  );
  row('__filename, __dirname', 'name this file and its directory', () => {
    const file = fileURLToPath(import.meta.url);
    expect({ file: Path.file(import.meta).path, dir: Path.dir(import.meta).path }).toEqual({
      file,
      dir: path.dirname(file),
    });
  });
});

describeTable('node:fs', (row) => {
  const modeOf = (name) => fs.lstatSync(name).mode & 0o777;
  const allows = (name, mode) =>
    fs.promises.access(name, mode).then(
      () => true,
      () => false,
    );

  row('readFile', 'reads the same text and bytes', () =>
    expectSameValue(
      () => ({ text: fs.readFileSync('latest', 'utf8'), bytes: fs.readFileSync('latest') }),
      () => ({ text: Path.of('latest').read(), bytes: Path.of('latest').readBytes() }),
    ),
  );
  row('readFile', 'drops a byte-order mark', () =>
    expectValues(
      { theirs: '\ufeffa', ours: 'a' },
      () => fs.readFileSync('f', 'utf8'),
      () => Path.of('f').read(),
      { f: '\ufeffa' },
    ),
  );
  row('readFile', 'refuses bytes that do not fit', () =>
    expectOnlyOursToFail(
      'ERR_ENCODING',
      () => fs.readFileSync('f', 'utf8'),
      () => Path.of('f').read(),
      { f: Buffer.of(0x61, 0xff) },
    ),
  );
  row('writeFile, appendFile', 'write through a link alike', () =>
    expectSameChanges(
      async () => {
        fs.writeFileSync('latest', 'a');
        fs.appendFileSync('latest', 'b');
      },
      () => Path.of('latest').write('a').append('b'),
    ),
  );
  row('writeFile, appendFile', 'sets the mode exactly', () =>
    expectValues(
      { theirs: 0o777 & ~process.umask(), ours: 0o777 },
      () => fs.promises.writeFile('new', '', { mode: 0o777 }).then(() => modeOf('new')),
      () => modeOf(Path.of('new').write('', { mode: 0o777 }).path),
    ),
  );
  row('existsSync, access', 'answer alike', async () => {
    for (const name of ['a.txt', 'src', 'latest', 'missing']) {
      const p = Path.of(name);
      await expectSameValue(
        async () => ({
          exists: fs.existsSync(name),
          read: await allows(name, fs.constants.R_OK),
          write: await allows(name, fs.constants.W_OK),
          execute: await allows(name, fs.constants.X_OK),
        }),
        () => ({ exists: p.exists(), read: p.isReadable(), write: p.isWritable(), execute: p.isExecutable() }),
      );
    }
  });
  row('readdir', 'lists the same children', () =>
    expectSameValue(
      () =>
        fs
          .readdirSync('src')
          .sort()
          .map((name) => `src/${name}`),
      () => Path.of('src').children(),
    ),
  );
  row('readdir', 'walks through no link', async () => {
    const { theirs, ours } = await beside(
      () => fs.readdirSync('.', { recursive: true }),
      () => [...Path.of('.').walk()],
    );
    expect(differenceOf(theirs.value, ours.value)).toEqual({ onlyTheirs: ['src/shared/s.png'], onlyOurs: [] });
  });
  row('mkdir with recursive', 'makes the same directories', () =>
    expectSameChanges(
      () => fs.mkdirSync('src/shared/x/y', { recursive: true }),
      () => Path.of('src/shared/x/y').mkpath(),
    ),
  );
  row('mkdtemp', 'makes a private directory', () =>
    expectValues(
      { theirs: 0o700, ours: 0o700 },
      () => modeOf(fs.mkdtempSync('x-')),
      () => modeOf(Path.tempDir({ prefix: 'x-', dir: '.' }).path),
    ),
  );
  row('rm with recursive and force', 'removes the same', () =>
    expectSameChanges(
      () => fs.rmSync('src', { recursive: true, force: true }),
      () => Path.of('src').remove(),
    ),
  );
  row('rm with recursive and force', 'refuses a root', () => {
    expect(() => Path.withFs(memfs().fs).of('/').remove()).toThrow("file system's root");
  });
  row('copyFile, cp', 'copies a tree as with verbatimSymlinks', () =>
    expectSameChanges(
      () => fs.cpSync('src', 'out', { recursive: true, verbatimSymlinks: true }),
      () => Path.of('src').copyTo('out'),
    ),
  );
  row('copyFile, cp', 'copies a link as a link', async () => {
    const { theirs, ours } = await beside(
      () => fs.copyFileSync('latest', 'b'),
      () => Path.of('latest').copyTo('b'),
    );
    expect({ theirs: theirs.written.b, ours: ours.written.b }).toEqual({ theirs: TREE['a.txt'], ours: link('a.txt') });
  });
  row('copyFile, cp', 'keeps times', () => {
    const keepsTime = (copy) => () => {
      fs.utimesSync('a.txt', 1000, 1000);
      copy('a.txt', 'b');
      return fs.statSync('b').mtimeMs === 1_000_000;
    };
    return expectValues(
      { theirs: false, ours: true },
      keepsTime(fs.copyFileSync),
      keepsTime((a, b) => Path.of(a).copyTo(b)),
    );
  });
  row('copyFile, cp', 'refuses to overwrite', () =>
    expectOnlyOursToFail(
      'ERR_DESTINATION_EXISTS',
      () => fs.copyFileSync('a.txt', '.env'),
      () => Path.of('a.txt').copyTo('.env'),
    ),
  );
  row('rename', 'moves alike', async () => {
    await expectSameChanges(
      () => fs.renameSync('src', 'lib'),
      () => Path.of('src').renameTo('lib'),
    );
    await expectSameChanges(
      () => fs.renameSync('src', 'lib'),
      () => Path.of('src').moveTo('lib'),
    );
  });
  row('rename', 'renameTo overwrites alike', () =>
    expectSameChanges(
      () => fs.renameSync('a.txt', '.env'),
      () => Path.of('a.txt').renameTo('.env'),
    ),
  );
  row('rename', 'moveTo refuses to overwrite', () =>
    expectOnlyOursToFail(
      'ERR_DESTINATION_EXISTS',
      () => fs.renameSync('a.txt', '.env'),
      () => Path.of('a.txt').moveTo('.env'),
    ),
  );
  row('symlink(target, path), link(target, path)', 'make the receiver the link', async (recipe) => {
    await expectSameChanges(
      () => fs.symlinkSync('a.txt', 'src/l'),
      () => recipe({ p: Path.of('src/l'), target: 'a.txt' }),
    );
    await expectSameChanges(
      () => fs.linkSync('a.txt', 'src/l'),
      () => Path.of('src/l').hardlinkTo('a.txt'),
    );
  });
  row('lchmod, lchown, lutimes', 'change the link and not its target', () => {
    const changed = () => ({ link: fs.lstatSync('latest').mtimeMs, sparesTarget: fs.statSync('latest').mtimeMs > 1e9 });
    const [date, options] = [new Date(5000), { followSymlinks: false }];
    return expectSameValue(
      () => {
        fs.lchownSync('latest', process.getuid(), process.getgid());
        fs.lutimesSync('latest', date, date);
        return changed();
      },
      () => {
        Path.of('latest').chown(process.getuid(), process.getgid(), options).utimes(date, date, options);
        return changed();
      },
    );
  });
  row('createReadStream, createWriteStream', 'read the same part', () =>
    expectSameValue(
      () => text(fs.createReadStream('a.txt', { start: 2, end: 4 })),
      () => text(Path.of('a.txt').createReadStream({ offset: 2, length: 3 })),
    ),
  );
  row('createReadStream, createWriteStream', 'write alike', () =>
    expectSameChanges(
      () => finished(fs.createWriteStream('latest').end('x')),
      () => finished(Path.of('latest').createWriteStream().end('x')),
    ),
  );

  const SAME = 'stat, lstat, realpath, readlink, open, opendir, truncate, unlink, rmdir';
  row(SAME, 'give the same values', () => {
    const p = Path.of('latest');
    const readAndClose = (descriptor) => {
      const content = fs.readFileSync(descriptor, 'utf8');
      fs.closeSync(descriptor);
      return content;
    };
    return expectSameValue(
      () => ({
        size: fs.statSync('latest').size,
        ownSize: fs.lstatSync('latest').size,
        real: fs.realpathSync('latest'),
        target: fs.readlinkSync('latest'),
        content: readAndClose(fs.openSync('latest')),
        entries: fs.readdirSync('logs').map((name) => `logs/${name}`),
      }),
      () => ({
        size: p.stat().size,
        ownSize: p.lstat().size,
        real: p.realpath(),
        target: p.readlink(),
        content: readAndClose(p.open()),
        entries: [...Path.of('logs').opendir()],
      }),
    );
  });
  row(SAME, 'make the same changes', async () => {
    await expectSameChanges(
      () => fs.truncateSync('latest', 2),
      () => Path.of('latest').truncate(2),
    );
    await expectSameChanges(
      () => fs.unlinkSync('latest'),
      () => Path.of('latest').unlink(),
    );
    await expectSameChanges(
      () => fs.rmdirSync('src/empty'),
      () => Path.of('src/empty').rmdir(),
    );
  });
});
