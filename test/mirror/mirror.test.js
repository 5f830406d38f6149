import { memfs } from 'memfs';
import { MirrorActions, MirrorError, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { folding, intercepted } from '../support/faults.js';
import { sh } from '../support/programs.js';
import {
  APIS,
  DIRECTORY,
  fails,
  keys,
  link,
  manyFiles,
  plant,
  scratch,
  SETTINGS,
  sha256,
  survey,
} from '../support/trees.js';

const below = (prefix, tree) => ({
  [prefix]: DIRECTORY,
  ...Object.fromEntries(Object.entries(tree).map(([path, content]) => [`${prefix}/${path}`, content])),
});
const summary = ({ copied, deleted, unchanged }) => [copied, deleted, unchanged].map(keys);

describe.for(SETTINGS)('$name', ({ on, make }) => {
  function pair(from, to, others = {}) {
    const { root, look, fs } = make({ ...below('from', from), ...(to && below('to', to)), ...others });
    const [source, destination] = [root.join('from'), root.join('to')];
    return { root, look, fs, source, destination, run: (options) => on(destination).mirrorFrom(source, options) };
  }

  /** Expects a refusal, also as a dry run, with nothing changed. */
  async function refuses({ look, run }, options, code, ...mentions) {
    const before = look();
    for (const dryRun of [true, false]) {
      expect(await fails(() => run({ ...options, dryRun }), code, ...mentions)).not.toBeInstanceOf(MirrorError);
    }
    expect(look()).toEqual(before);
  }

  test.for(['mirrorFrom', 'mirrorTo', 'digests'])('copies and deletes only what differs, by %s', async (way) => {
    const from = {
      same: 's',
      edited: 'new',
      'd/added': 'a',
      l: link('../x'),
      'odd\udcff\n': 'o',
      ['n'.repeat(255)]: '',
    };
    const { source, destination, look } = pair(from, { same: 's', edited: 'old', 'e/gone': 'g' });
    const ways = {
      mirrorFrom: () => on(destination).mirrorFrom(source),
      mirrorTo: () => on(source).mirrorTo(destination),
      digests: () => on(destination.digest()).mirrorFrom(source.digest()),
    };
    const result = await ways[way]();
    expect(summary(result)).toEqual([['d/added', 'edited', 'l', 'n'.repeat(255), 'odd\udcff\n'], ['e/gone'], ['same']]);
    expect([result.copied.get('edited'), JSON.parse(JSON.stringify(result)).deleted]).toEqual([
      sha256('new'),
      [{ path: 'e/gone', digest: sha256('g') }],
    ]);
    expect(look('to')).toEqual({ ...from, e: DIRECTORY });
    expect(summary(await ways[way]()).slice(0, 2)).toEqual([[], []]);
  });

  test('makes a missing destination, but not in a dry run', async () => {
    const { source, root, look } = pair({ 'd/f': 'x' });
    expect(
      keys((await on(source).mirrorTo(root.join('a/b'), { dryRun: true, cache: root.join('cache') })).copied),
    ).toEqual(['d/f']);
    expect(look()).toEqual({ 'from/d/f': 'x' });
    await on(source).mirrorTo(root.join('a/b'), { fsync: true });
    expect(look('a/b')).toEqual({ 'd/f': 'x' });
  });

  test('keeps permissions and times, and corrects the permissions of equal files', async () => {
    const { source, destination, run } = pair({ 'private/new': 'x', equal: 'y' }, { equal: 'y' });
    source.join('private').chmod(0o700).join('new').chmod(0o4750).utimes(1, 1234);
    source.join('equal').chmod(0o600);
    await run();
    expect(['private', 'private/new', 'equal'].map((name) => destination.join(name).mode())).toEqual([
      0o700, 0o750, 0o600,
    ]);
    expect([+destination.join('private/new').mtime(), (await run()).copied.size]).toEqual([1234000, 0]);
  });

  test('a file with another name elsewhere is replaced, not changed', async () => {
    const { root, source, destination, run, look } = pair({ a: 'new', b: 'same' }, {}, { a: 'old', b: 'same' });
    for (const name of ['a', 'b']) destination.join(name).hardlinkTo(root.join(name).chmod(0o644));
    source.join('b').chmod(0o600);
    await run();
    expect([look('to'), root.join('a').read(), root.join('b').mode(), destination.join('b').mode()]).toEqual([
      { a: 'new', b: 'same' },
      'old',
      0o644,
      0o600,
    ]);
  });

  test.for(['record', 'follow', 'skip'])(
    'links in the destination are replaced, not followed, under %s',
    async (symlinks) => {
      const from = { f: 'new', 'd/f': 'new' };
      const { source, destination, look } = pair(
        from,
        { f: link('../out/f'), d: link('../out'), extra: link('../out') },
        { 'out/f': 'safe', 'out/g': 'safe' },
      );
      await on(destination.digest({ symlinks })).mirrorFrom(source.digest({ symlinks }));
      expect([look('to'), look('out')]).toEqual([
        { ...from, ...(symlinks === 'skip' && { extra: link('../out') }) },
        { f: 'safe', g: 'safe' },
      ]);
    },
  );

  test('a file becomes a directory, and the reverse', async () => {
    const from = { 'a/b/c': '1', x: '2', l: link('x') };
    const { run, look } = pair(from, { a: 'file', 'x/y/z': 'deep', 'x/e': DIRECTORY, 'l/f': '' });
    expect(summary(await run())).toEqual([['a/b/c', 'l', 'x'], ['a', 'l/f', 'x/y/z'], []]);
    expect(look('to')).toEqual(from);
  });

  test('what must stay is never cleared out of the way', async () => {
    await refuses(
      pair({ x: '', new: '' }, { 'x/keep.log': '', 'x/f': '' }),
      { exclude: '*.log' },
      'ERR_MIRROR_BLOCKED',
      'x/keep.log',
    );
    await refuses(pair({ 'x/a.c': '' }, { x: 'file' }), { glob: '**/*.c' }, 'ERR_MIRROR_BLOCKED', 'to/x');
    await refuses(pair({ x: '' }, { 'x/f': '' }), { delete: false }, 'ERR_MIRROR_BLOCKED', 'x/f');
  });

  test("what either side's selection leaves out is never touched", async () => {
    const { run, look } = pair(
      { '.gitignore': 'theirs', ours: 'new', f: '' },
      { 'd/.gitignore': '', '.gitignore': 'ours', ours: 'old', theirs: 'old' },
    );
    expect((await run({ gitignore: true })).excluded).toEqual(['ours', 'theirs']);
    expect(look('to')).toMatchObject({ ours: 'old', theirs: 'old' });
  });

  test('a selection given along with digests holds', async () => {
    const { source, destination, look } = pair({ f: '' }, { 'keep.log': '' });
    await on(destination.digest()).mirrorFrom(source.digest(), { exclude: '*.log' });
    expect(look('to')).toEqual({ f: '', 'keep.log': '' });
  });

  test('delete, maxDelete and emptyDirs', async () => {
    const trees = pair({ f: '', 'e/e': DIRECTORY }, { a: '', 'd/b': '', old: DIRECTORY });
    await refuses(trees, { maxDelete: 1 }, 'ERR_MAX_DELETE', '2 entries');
    await fails(() => trees.run({ dryrun: true }), 'ERR_UNKNOWN_OPTION', 'dryrun');
    expect(summary(await trees.run({ delete: false, maxDelete: 0 }))).toEqual([['f'], [], []]);
    expect(summary(await trees.run({ emptyDirs: true, maxDelete: 3 }))).toEqual([['e/e'], ['a', 'd/b', 'old'], ['f']]);
    expect(trees.look('to')).toEqual(trees.look('from'));
  });

  test('an empty or missing source is refused', async () => {
    const trees = pair({ 'lost+found': DIRECTORY }, { f: 'x' });
    for (const options of [{}, { emptyDirs: true }]) {
      await refuses(trees, options, 'ERR_EMPTY_SOURCE', 'allowEmptySource');
    }
    await fails(() => on(trees.destination).mirrorFrom(trees.root.join('no'), { allowEmptySource: true }), 'ENOENT');
    await fails(() => on(trees.destination.join('f')).mirrorFrom(trees.source), 'ERR_NOT_A_DIRECTORY');
    expect(keys((await trees.run({ allowEmptySource: true })).deleted)).toEqual(['f']);
  });

  test.for([
    ['d', 'd'],
    ['d', 'via'],
    ['d/src', 'd'],
    ['via/src', 'd'],
    ['d/out', 'd'],
    ['d', 'd/src'],
    ['d', 'd/not/yet'],
    ['d', 'via/not/yet'],
  ])('%s into %s is refused', async ([from, to]) => {
    const { root, look } = make({ 'd/src/f': 'x', 'd/g': 'y', via: link('d'), 'd/out': link('../else'), 'else/h': '' });
    const run = (options) => on(root.join(to)).mirrorFrom(root.join(from), options);
    for (const options of [{}, { exclude: 'other' }, { delete: false }]) {
      await refuses({ look, run }, options, 'ERR_PATHS_OVERLAP');
    }
  });

  test.for([{ exclude: '/inner' }, { filter: ['-^inner/'] }])('an inner tree is allowed under %o', async (options) => {
    const { root, look, fs } = make({ f: 'x' });
    for (let round = 0; round < 2; round++) await on(root).mirrorTo(root.join('inner'), options);
    plant(root.path, { 'inner/g': 'y', extra: '' }, fs);
    await on(root).mirrorFrom(root.join('inner'), { ...options, emptyDirs: true });
    expect(look()).toEqual({ f: 'x', g: 'y', 'inner/f': 'x', 'inner/g': 'y' });
  });

  test('a followed link into the destination is refused', () =>
    refuses(pair({ l: link('../to/d') }, { 'd/f': 'x' }), { symlinks: 'follow' }, 'ERR_PATHS_OVERLAP', 'from/l'));

  test.for(['f', 'l'])(
    'a source whose %s changed after its digest is an error, and nothing is deleted',
    async (name) => {
      const { source, destination, look } = pair({ f: 'one', l: link('one') }, { f: 'old', l: link('old'), extra: '' });
      const digest = source.digest();
      if (name === 'f') source.join('f').write('two');
      else source.join('l').unlink().symlinkTo('two');
      const error = await fails(
        () => on(destination).mirrorFrom(digest, { onError: 'collect' }),
        'ERR_MIRROR_FAILED',
        `from/${name}`,
      );
      expect([keys(error.errors), error.errors.get(name).code, error.pending, error.result.copied.size]).toEqual([
        [name],
        'ERR_FILE_CHANGED',
        ['extra', name],
        1,
      ]);
      expect(look('to')).toEqual({ f: name === 'f' ? 'old' : 'one', l: link(name === 'l' ? 'old' : 'one'), extra: '' });
    },
  );

  test('a directory that became a link after its digest is not gone through', async () => {
    const { source, destination, look } = pair({ f: '' }, { 'd/x': '' }, { 'out/x': 'safe' });
    const stale = destination.digest();
    destination.join('d').remove().symlinkTo('../out');
    await refuses({ look, run: (options) => on(stale).mirrorFrom(source, options) }, {}, 'ERR_FILE_CHANGED', 'to/d');
  });

  test('backups never overwrite older ones, or go through them', async () => {
    const { root, source, destination, run, look } = pair(
      { 'a.txt': '2', 'd/f': '2' },
      { 'a.txt': '1', d: link('../../out'), gone: 'g' },
      { out: DIRECTORY },
    );
    const backupDir = destination.join('.old');
    await run({ backupDir });
    for (const name of ['a.txt', 'd/f']) source.join(name).write('3');
    await run({ backupDir, fsync: true });
    expect(look('to/.old')).toEqual({
      'a.txt': '1',
      'a (1).txt': '2',
      d: link('../../out'),
      'd (1)/f': '2',
      gone: 'g',
    });
    expect([look('out'), destination.join('a.txt').read()]).toEqual([{}, '3']);
    for (const place of [source.join('old'), destination, root]) {
      await refuses({ look, run }, { backupDir: place }, 'ERR_PATHS_OVERLAP', 'backupDir');
    }
  });

  test("normalize keeps the destination's spelling", async () => {
    const { run, look } = pair({ '\u00e9/\u00e9': 'new', '\u00e9/n': '' }, { 'e\u0301/e\u0301': 'old' });
    expect(summary(await run({ normalize: 'NFC' }))).toEqual([['\u00e9/n', '\u00e9/\u00e9'], [], []]);
    expect(look('to')).toEqual({ 'e\u0301/e\u0301': 'new', 'e\u0301/n': '' });
  });

  test('a subclass sees every change, in order, and can withhold them all', async () => {
    const { root, run, look } = pair({ 'd/f': '', l: link('x'), swap: '' }, { gone: '', 'swap/f': '' });
    const seen = [];
    const logging = (proceeds) => {
      class Logging extends MirrorActions {}
      for (const name of ['createDirectory', 'copyFile', 'createSymlink', 'deleteFile', 'deleteDirectory']) {
        Logging.prototype[name] = function (...paths) {
          seen.push([name, ...paths].join(' ').replaceAll(`${root}/`, ''));
          // Not returned: the mirror waits for it all the same.
          if (proceeds) MirrorActions.prototype[name].apply(this, paths);
        };
      }
      return Logging;
    };
    const expected = [
      'createDirectory to/d',
      'copyFile from/d/f to/d/f',
      'createSymlink x to/l',
      'deleteFile to/swap/f',
      'deleteDirectory to/swap',
      'copyFile from/swap to/swap',
      'deleteFile to/gone',
    ];
    await run({ actions: logging(false) });
    expect([seen.splice(0), look('to')]).toEqual([expected, { gone: '', 'swap/f': '' }]);
    await run({ actions: new (logging(true))() });
    expect([seen, look('to')]).toEqual([expected, look('from')]);
    await fails(() => run({ actions: {} }), 'ERR_INVALID_OPTION', 'MirrorActions');
  });
});

test('the promises of actions are awaited when async, and refused when not', async () => {
  const root = Path.of(scratch({ 'from/f': 'x', 'to/gone': '' }));
  class Failing extends MirrorActions {
    async copyFile() {
      await new Promise((resume) => setTimeout(resume, 5));
      if (this.armed) throw new Error('late');
    }
  }
  await fails(
    () =>
      root.join('to').async.mirrorFrom(root.join('from'), { actions: Object.assign(new Failing(), { armed: true }) }),
    'ERR_MIRROR_FAILED',
    'late',
  );
  await fails(
    () => root.join('to').mirrorFrom(root.join('from'), { actions: Failing }),
    'ERR_MIRROR_FAILED',
    'path.async',
  );
  expect(survey(`${root}/to`)).toEqual({ gone: '' });
});

describe.for(APIS)('$name', ({ on }) => {
  test.for([1, 2])('a large tree, with progress, on %i threads', async (threads) => {
    const tree = { ...manyFiles(), big: 'x'.repeat(3e6), l: link('big'), 'raw\udcff/f': '' };
    const [from, to] = [scratch(tree), scratch({ gone: '' })];
    sh('chmod 640 d1/f1; touch -d @1234.5 d1/f1', from);
    const last = {};
    const result = await on(Path.of(to)).mirrorFrom(from, {
      threads,
      onProgress: (event) => (last[event.phase] = event),
    });
    expect([survey(to), [...result.copied]]).toEqual([tree, [...Path.of(from).digest().files]]);
    expect([Path.of(to, 'd1/f1').mode(), +Path.of(to, 'd1/f1').mtime()]).toEqual([0o640, 1234500]);
    expect([last.copy, last.delete]).toMatchObject([
      { files: 1503, totalFiles: 1503, bytes: 3e6 + Object.values(manyFiles()).join('').length },
      { files: 1, totalFiles: 1 },
    ]);
  });

  test.for([1, 2])(
    'stopping leaves whole files, no temporary ones, and deletes nothing, on %i threads',
    async (threads) => {
      const tree = manyFiles(3000);
      const [from, to] = [scratch(tree), scratch({ gone: 'g' })];
      const controller = new AbortController();
      const onProgress = ({ phase }) => phase === 'copy' && controller.abort();
      await fails(
        () => on(Path.of(to)).mirrorFrom(from, { threads, onProgress, signal: controller.signal }),
        DOMException.ABORT_ERR,
      );
      const { gone, ...rest } = survey(to);
      expect(gone).toBe('g');
      for (const [path, content] of Object.entries(rest)) {
        if (content !== DIRECTORY) expect(content, path).toBe(tree[path]);
      }
    },
  );

  test('between the disk and memfs, where the root is protected', async () => {
    const { fs } = memfs();
    const tree = { ...manyFiles(600), l: link('d0') };
    const [memory, back] = [Path.withFs(fs).of('/'), scratch()];
    await on(memory).mirrorFrom(Path.of(scratch(tree)));
    await on(memory).mirrorTo(Path.of(back));
    expect([survey(back), (await on(memory).changesRelativeTo(Path.of(back))).hasChanges()]).toEqual([tree, false]);
    await fails(() => on(memory).mirrorFrom(Path.of(scratch({ f: '' }))), 'ERR_PROTECTED_PATH');
    expect(survey('/', fs)).toEqual(tree);
  });

  test('special files are neither copied, replaced nor deleted', async () => {
    const root = scratch({ 'from/f': '', 'to/theirs': 'x' });
    sh('mkfifo from/theirs to/ours', root);
    await on(Path.of(root, 'to')).mirrorFrom(`${root}/from`);
    expect(survey(`${root}/to`)).toEqual({ f: '', ours: 'special', theirs: 'x' });
    plant(root, { 'from/ours': '' });
    await fails(() => on(Path.of(root, 'to')).mirrorFrom(`${root}/from`), 'ERR_MIRROR_BLOCKED', 'to/ours');
  });

  test('a temporary file is private from the start, and fsync flushes it and its directory', async () => {
    const root = scratch({ 'from/secret': 'x', to: DIRECTORY });
    const [events, names] = [[], new Map()];
    const spying = intercepted((name, [first, , mode], proceed) => {
      const result = proceed();
      if (name === 'open') names.set(result, first.replace(/\.pathsum-\w+/, '').slice(root.length));
      if (name === 'open' && first.endsWith('.tmp')) events.push(`made ${mode.toString(8)}`);
      if (name === 'fsync' || name === 'rename') events.push(`${name} ${names.get(first) ?? ''}`);
      return result;
    });
    Path.of(root, 'from/secret').chmod(0o440);
    await on(Path.withFs(spying).of(root, 'to')).mirrorFrom(`${root}/from`, { fsync: true });
    expect(events).toEqual(['made 400', 'fsync /to/.tmp', 'rename ', 'fsync /to']);
  });

  describe('where names are folded', () => {
    const run = (from, to, options) => on(Path.withFs(folding(to)).of(to)).mirrorFrom(Path.of(scratch(from)), options);

    test.for([
      [{ README: 'x' }, { readme: 'x' }],
      [
        { 'Docs/a': 'x', 'Docs/B': 'new' },
        { 'docs/a': 'x', 'docs/b': 'old' },
      ],
      [{ '\u00e9': 'x' }, { 'e\u0301': 'x' }],
      [{ 'X/f': 'x' }, { x: link('..') }],
    ])('%j survives in place of %j', async ([from, old]) => {
      const to = scratch(old);
      await run(from, to);
      expect([survey(to), (await run(from, to)).copied.size]).toEqual([from, 0]);
    });

    test.for([{ a: '1' }, { A: '2' }, { other: '' }])('a collision is refused, with %j there', async (old) => {
      const to = scratch(old);
      await fails(() => run({ a: '1', A: '2' }, to), 'ERR_NAME_COLLISION');
      expect(survey(to)).toEqual(old);
    });

    test('a collision that shows only on writing overwrites and deletes nothing', async () => {
      const to = scratch({ 1: '' });
      const error = await fails(() => run({ 'e\u0301': 'first', '\u00e9': 'second' }, to), 'ERR_MIRROR_FAILED');
      expect([error.cause.code, survey(to)]).toEqual(['ERR_NAME_COLLISION', { 1: '', 'e\u0301': 'first' }]);
    });
  });
});
