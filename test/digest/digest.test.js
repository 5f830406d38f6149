import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted } from '../support/faults.js';
import { asOrdinaryUser, inProcess, needs, needsLinux, sh } from '../support/programs.js';
import { APIS, DIRECTORY, fails, keys, link, manyFiles, plant, scratch, SETTINGS, sha256 } from '../support/trees.js';

const SAMPLE = { '.env': 'three\n', 'a.txt': 'one\n', 'a/b.txt': 'two\n', a0: '' };
const ODD = Object.fromEntries(
  [
    '😀',
    '～',
    'a.txt',
    'a/x',
    'a0',
    'new\nline',
    'back\\slash',
    'cr\r',
    'raw\udcff',
    'real\ufffd',
    'dir\udcfe/f',
    '__proto__',
    'constructor',
    '10',
    '9',
    ' lead',
  ].map((name, index) => [name, `content ${index}`]),
);
const PIPELINE = "find . -type f -printf '%P\\0' | LC_ALL=C sort -z | xargs -0r sha256sum -- | sha256sum";

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const digest = (tree, options) => on(make(tree).root).digest(options);

  test('the sample tree has its known digest in each scheme', async () => {
    const tree = await digest(SAMPLE);
    expect(tree.hex).toBe('cfa1b98f0e357fe1ed7b96482bf460919b8cbe6c16fc6bd49e0fae563a3494ab');
    expect(tree.encode('h1')).toBe('h1:z6G5jw41f+Hte5ZIK/RgkZuMvmwW/GvUng+uVjo0lKs=');
    expect([...tree.files]).toEqual(Object.entries(SAMPLE).map(([path, text]) => [path, sha256(text)]));
    expect((await digest(SAMPLE, { scheme: 'git' })).hex).toBe('6aa610ecde0d7baf7667e87b9bdd90e21d5ec6dc');
    expect((await digest(SAMPLE, { scheme: 'content', dot: false })).hex).toBe(
      'd8631781422c73cad943e7823f408d936f27d1c7677c29cf2bc691f37b046b71',
    );
    expect((await digest({})).hex).toBe(sha256(''));
  });

  test('other kinds of entry have their marks', async () => {
    const { root } = make({ d: DIRECTORY, 'd.txt': '', l: link('nowhere'), x: 'run' });
    root.join('x').chmod(0o755);
    const lines = `${sha256('')} /d\n${sha256('')}  d.txt\n${sha256('nowhere')} @l\n${sha256('run')} xx\n`;
    expect((await on(root).digest({ emptyDirs: true, modes: true })).hex).toBe(sha256(lines));
  });

  test('trees that differ have different digests', async () => {
    const trees = [
      { a: 'xy', b: 'z' },
      { a: 'x', b: 'yz' },
      { a: 'xy', c: 'z' },
      { a: '' },
      { a: DIRECTORY },
      { a: 'b' },
      { a: link('b') },
      { a: link('c') },
      {},
    ];
    const digests = await Promise.all(trees.map((tree) => digest(tree, { emptyDirs: true })));
    expect(new Set(digests.map(String)).size).toBe(trees.length);
  });

  test('odd names give one digest in any order of creation, on any file system', async () => {
    expect((await digest(Object.fromEntries(Object.entries(ODD).reverse()))).hex).toBe(
      Path.of(scratch(ODD)).digest().hex,
    );
  });

  test.for([
    [{ glob: '**/*.c' }, ['.h/d.c', 'a.c', 'test/b.c']],
    [{ glob: ['test/**', '!**/*.c'] }, ['test/c.h']],
    [{ glob: '**/*.c', dot: false }, ['a.c', 'test/b.c']],
    [{ filter: ['-.', '+test'] }, ['test/b.c', 'test/c.h']],
    [{ filter: ['-^/test', '-^\\.'] }, ['a.c']],
    [{ filter: (path) => path.endsWith('.h') }, ['test/c.h']],
    [{ exclude: ['*.c', '!/a.c'] }, ['a.c', 'test/c.h']],
    [{ exclude: './test' }, ['.h/d.c', 'a.c']],
  ])('selects with %o', async ([options, expected]) => {
    expect(keys((await digest({ 'a.c': '', 'test/b.c': '', 'test/c.h': '', '.h/d.c': '' }, options)).files)).toEqual(
      expected,
    );
  });

  const LINKED = { 'd/f': 'x', dl: link('d'), fl: link('d/f') };

  test('a link that is followed counts as its target', async () => {
    expect(Object.fromEntries((await digest(LINKED, { symlinks: 'follow' })).files)).toEqual({
      'd/f': sha256('x'),
      'dl/f': sha256('x'),
      fl: sha256('x'),
    });
  });

  test('a link that is skipped is listed as excluded', async () => {
    expect(await digest(LINKED, { symlinks: 'skip' })).toMatchObject({
      excluded: ['dl', 'fl'],
      hex: (await digest({ 'd/f': 'x' })).hex,
    });
  });

  test('following a dangling link or a circle is an error', async () => {
    await fails(() => digest({ gone: link('nowhere') }, { symlinks: 'follow' }), 'ENOENT', 'gone');
    await fails(() => digest({ 'd/up': link('..') }, { symlinks: 'follow' }), 'ERR_SYMLINK_CYCLE', 'd/up');
  });

  test('a link that is excluded is not followed', async () => {
    expect((await digest({ gone: link('nowhere') }, { symlinks: 'follow', exclude: 'gone' })).excluded).toEqual([
      'gone',
    ]);
  });

  test('normalize gives both Unicode forms of a name one digest', async () => {
    const [composed, decomposed] = ['\u00e9', 'e\u0301'];
    const mac = await digest({ [`${decomposed}/${decomposed}`]: 'x', f: '' }, { normalize: 'NFC' });
    expect(mac.hex).toBe((await digest({ [`${composed}/${composed}`]: 'x', f: '' })).hex);
    await fails(() => digest({ [composed]: '', [decomposed]: '' }, { normalize: 'NFC' }), 'ERR_NAME_COLLISION');
  });

  test.for([
    [{ algorithm: 'sha257' }, 'ERR_UNKNOWN_ALGORITHM', 'sha257'],
    [{ filter: ['test'] }, 'ERR_INVALID_OPTION', 'test'],
    [{ filter: ['+('] }, 'ERR_INVALID_OPTION', '+('],
    [{ filter: async () => false }, 'ERR_INVALID_OPTION', 'async'],
    [{ glob: '../*' }, 'ERR_INVALID_OPTION', '../*'],
    [{ excludes: ['a'] }, 'ERR_UNKNOWN_OPTION', 'excludes'],
    [{ threads: 0 }, 'ERR_INVALID_OPTION', 'threads'],
    [{ scheme: 'git', algorithm: 'md5' }, 'ERR_INVALID_OPTION', 'md5'],
  ])('refuses %o', ([options, code, mention]) => fails(() => digest(SAMPLE, options), code, mention));

  test('refuses a missing root, and a file', async () => {
    const { root } = make(SAMPLE);
    await fails(() => on(root.join('no')).digest(), 'ENOENT', root.join('no'));
    await fails(() => on(root.join('a0')).digest(), 'ERR_NOT_A_DIRECTORY', 'a0', 'hash()');
  });
});

describe.for(APIS)('$name', ({ on }) => {
  test.for([1, 2, 5])('equals the coreutils pipeline on %i threads', async (threads, context) => {
    needs(context, 'sha256sum');
    const large = Object.fromEntries(
      [2 ** 18 - 1, 2 ** 18, 2 ** 18 + 1, 5e6].map((size) => [`large${size}`, Buffer.alloc(size, 'abc')]),
    );
    for (const tree of [
      { ...ODD, ...large },
      { ...ODD, ...large, ...manyFiles() },
    ]) {
      const root = plant(`${scratch()}/Photos (2024) [raw]`, tree);
      expect((await on(Path.of(root)).digest({ threads, glob: '**' })).hex).toBe(sh(PIPELINE, root).slice(0, 64));
    }
  });

  test.for(['sha1', 'sha256'])('equals git write-tree with %s', async (algorithm, context) => {
    needs(context, 'git');
    const root = scratch({
      ...ODD,
      ...manyFiles(600),
      'x/y/z/run': '#!',
      l: link('a.txt'),
      e: DIRECTORY,
      big: Buffer.alloc(6e5, 'x'),
      '.gitignore': 'a0',
    });
    const id = sh(
      `chmod +x x/y/z/run; git init -q --object-format=${algorithm}; git -c core.autocrlf=false add -Af; git write-tree`,
      root,
    );
    expect((await on(Path.of(root)).digest({ scheme: 'git', algorithm })).hex).toBe(id.trim());
  });

  test('obeys .gitignore as git does', async (context) => {
    needs(context, 'git');
    const files = [
      'a.log',
      'keep.log',
      'A.LOG',
      'top',
      's/top',
      's/b.log',
      's/t/c.log',
      's/build/x',
      's/build/y.o',
      'build/x',
      'u/build',
      'sp ace',
      '#hash',
    ];
    const rules = {
      '.gitignore': '\ufeff*.log\r\n!keep.log\r\n/top\nbuild/\n*.o\n\\#hash\n# note\n',
      's/.gitignore': '!b.log\n!build/\n',
    };
    const root = scratch({ ...Object.fromEntries(files.map((name) => [name, ''])), ...rules });
    const listed = sh('git init -q; git -c core.excludesFile= ls-files -z --others --exclude-standard', root);
    expect(keys((await on(Path.of(root)).digest({ gitignore: true })).files)).toEqual(listed.split('\0').slice(0, -1));
  });

  test.for(['.venv', '.venv/'])('does not enter what %s excludes', async (pattern) => {
    const listed = [];
    const spying = intercepted((name, [path], proceed) => (name === 'readdir' && listed.push(path), proceed()));
    const root = scratch({ '.venv/lib/x': '', f: '' });
    expect((await on(Path.withFs(spying).of(root)).digest({ exclude: [pattern] })).excluded).toEqual(['.venv']);
    expect(listed).toEqual([root]);
  });

  test.for([{}, { modes: true }])(
    'skips special files, also those that appear during the scan, with %o',
    async (options) => {
      const root = scratch({ f: '', late: 'x' });
      sh('mkfifo early', root);
      const onProgress = ({ phase }) => phase === 'scan' && sh('rm late; mkfifo late', root);
      const tree = await on(Path.of(root)).digest({ ...options, onProgress });
      expect(keys(tree.files)).toEqual(['f']);
      expect(tree.skipped).toEqual(['early', 'late']);
    },
  );

  test.for([1, 2])('a file that vanishes is an error, on %i threads', async (threads) => {
    const root = scratch({ ...manyFiles(), z: '' });
    const filter = (path) => (path === 'z' && fs.unlinkSync(`${root}/z`), true);
    await fails(() => on(Path.of(root)).digest({ filter, threads }), 'ENOENT', `${root}/z`);
    plant(root, { z: '' });
    const tree = await on(Path.of(root)).digest({ filter, threads, onError: 'collect' });
    expect(tree.files.size).toBe(1500);
    expect(keys(tree.errors)).toEqual(['z']);
    expect(tree.errors.get('z').code).toBe('ENOENT');
  });

  test('copes with no entry types, wrong sizes and short reads', async () => {
    const root = scratch({ ...SAMPLE, l: link('a'), big: Buffer.alloc(3e5, 'xyz') });
    const poor = intercepted((name, parameters, proceed) => {
      if (name === 'readdir') return proceed(parameters[0]);
      if (name === 'read') return proceed(...parameters.with(3, Math.min(parameters[3], 1000)));
      const result = proceed();
      return /stat$/.test(name) && typeof result.size === 'number' ? Object.assign(result, { size: 1 }) : result;
    });
    for (const scheme of ['manifest', 'git']) {
      expect((await on(Path.withFs(poor).of(root)).digest({ scheme })).hex).toBe(Path.of(root).digest({ scheme }).hex);
    }
  });

  test('reads the files of /proc to their end', async (context) => {
    needsLinux(context);
    const root = scratch({ l: link('/proc/filesystems') });
    for (const modes of [false, true]) {
      expect((await on(Path.of(root)).digest({ symlinks: 'follow', modes })).files.get('l')).toBe(
        sha256(fs.readFileSync('/proc/filesystems')),
      );
    }
  });

  test.for([1, 2])('reports progress and can be stopped, on %i threads', async (threads) => {
    const tree = manyFiles();
    const root = Path.of(scratch(tree));
    const events = [];
    await on(root).digest({ threads, onProgress: (event) => event.phase === 'hash' && events.push(event) });
    expect(events.at(-1)).toEqual({
      phase: 'hash',
      files: 1500,
      totalFiles: 1500,
      bytes: Object.values(tree).join('').length,
    });
    expect(events.map(({ files }) => files)).toEqual(events.map(({ files }) => files).sort((a, b) => a - b));
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === 'hash' && controller.abort();
    await fails(() => on(root).digest({ threads, onProgress, signal: controller.signal }), DOMException.ABORT_ERR);
  });
});

test('what cannot be read is an error that names it', () => {
  const root = scratch({ 'd/f': 'x', ok: '', secret: 'x' });
  const found = asOrdinaryUser(root, async ({ Path }, directory) => {
    const tree = Path.of(directory);
    tree.join('secret').chmod(0);
    const first = await tree.async.digest().catch((error) => [error.code, error.path]);
    tree.join('d').chmod(0);
    const { errors, files } = tree.digest({ onError: 'collect' });
    tree.join('d').chmod(0o700);
    return [first, [...errors.keys()], [...files.keys()]];
  });
  expect(found).toEqual([['EACCES', `${root}/secret`], ['d', 'secret'], ['ok']]);
});

describe('workers', () => {
  const digestBothWays = async ({ Path }, directory) => [
    Path.of(directory).digest({ threads: 3 }).hex,
    (await Path.of(directory).async.digest({ threads: 3 })).hex,
  ];
  const replacingWorker = (body) => `const threads = process.getBuiltinModule('node:worker_threads');
    threads.Worker = class extends threads.Worker { constructor(file, options) { ${body} } };`;

  test.for([
    ['cannot start', "throw new Error('no threads');"],
    ['die at once', "super('process.exit(1)', { eval: true });"],
    [
      'die in the middle of a file',
      `super('let left = 50; const fs = require("fs"), open = fs.openSync; fs.openSync = (...all) => --left ? open(...all) : process.exit(1); import(' + JSON.stringify(file) + ')', { ...options, eval: true });`,
    ],
  ])('that %s leave the result right', ([, body]) => {
    const root = scratch({
      ...manyFiles(),
      ...Object.fromEntries([1, 2, 3].map((index) => [`a${index}`, Buffer.alloc(4e7)])),
    });
    const { hex } = Path.of(root).digest({ threads: 1 });
    expect(inProcess(digestBothWays, root, { before: replacingWorker(body) })).toEqual([hex, hex]);
  });

  test('start only for much work, and never with one thread', () => {
    const counts = inProcess(
      ({ Path }, [small, large]) =>
        [
          [small, 4],
          [large, 1],
          [large, 2],
        ].map(([directory, threads]) => (Path.of(directory).digest({ threads }), globalThis.started)),
      [scratch(SAMPLE), scratch(manyFiles())],
      { before: `globalThis.started = 0; ${replacingWorker('super(file, options); globalThis.started++;')}` },
    );
    expect(counts).toEqual([0, 0, 1]);
  });

  test('do with few descriptors', () => {
    const root = scratch(manyFiles(3000));
    const { hex } = Path.of(root).digest();
    expect(inProcess(digestBothWays, root, { prefix: ['sh', '-c', 'ulimit -n 48; exec "$@"', 'sh'] })).toEqual([
      hex,
      hex,
    ]);
  });

  test('serve several digests at once', async () => {
    const roots = [700, 900, 1100].map((count) => Path.of(scratch(manyFiles(count))));
    const together = await Promise.all(roots.map((root) => root.async.digest({ threads: 2 })));
    expect(together.map(String)).toEqual(roots.map((root) => root.digest({ threads: 1 }).hex));
  });
});
