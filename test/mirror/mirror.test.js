import { MirrorActions, MirrorError, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, keys, link, plant, scratch, SETTINGS, sha256, survey } from '../support/trees.js';

const below = (prefix, tree) => ({
  [prefix]: DIRECTORY,
  ...Object.fromEntries(Object.entries(tree).map(([path, content]) => [`${prefix}/${path}`, content])),
});
const summary = ({ copied, deleted, unchanged }) => ({
  copied: keys(copied),
  deleted: keys(deleted),
  unchanged: keys(unchanged),
});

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
    expect(summary(result)).toEqual({
      copied: ['d/added', 'edited', 'l', 'n'.repeat(255), 'odd\udcff\n'],
      deleted: ['e/gone'],
      unchanged: ['same'],
    });
    expect(result.copied.get('edited')).toEqual(sha256('new'));
    expect(JSON.parse(JSON.stringify(result)).deleted).toEqual([{ path: 'e/gone', digest: sha256('g') }]);
    expect(look('to')).toEqual({ ...from, e: DIRECTORY });
    expect(summary(await ways[way]())).toMatchObject({ copied: [], deleted: [] });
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
    expect(destination.join('private').mode()).toBe(0o700);
    expect(destination.join('private/new').mode()).toBe(0o750);
    expect(destination.join('equal').mode()).toBe(0o600);
    expect(+destination.join('private/new').mtime()).toBe(1234000);
    expect((await run()).copied.size).toBe(0);
  });

  test('a file with another name elsewhere is replaced, not changed', async () => {
    const { root, source, destination, run, look } = pair({ a: 'new', b: 'same' }, {}, { a: 'old', b: 'same' });
    for (const name of ['a', 'b']) destination.join(name).hardlinkTo(root.join(name).chmod(0o644));
    source.join('b').chmod(0o600);
    await run();
    expect(look('to')).toEqual({ a: 'new', b: 'same' });
    expect(root.join('a').read()).toBe('old');
    expect(root.join('b').mode()).toBe(0o644);
    expect(destination.join('b').mode()).toBe(0o600);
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
      expect(look('to')).toEqual({ ...from, ...(symlinks === 'skip' && { extra: link('../out') }) });
      expect(look('out')).toEqual({ f: 'safe', g: 'safe' });
    },
  );

  test('a file becomes a directory, and the reverse', async () => {
    const from = { 'a/b/c': '1', x: '2', l: link('x') };
    const { run, look } = pair(from, { a: 'file', 'x/y/z': 'deep', 'x/e': DIRECTORY, 'l/f': '' });
    expect(summary(await run())).toEqual({
      copied: ['a/b/c', 'l', 'x'],
      deleted: ['a', 'l/f', 'x/y/z'],
      unchanged: [],
    });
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

  const withSurplus = () => pair({ f: '', 'e/e': DIRECTORY }, { a: '', 'd/b': '', old: DIRECTORY });

  test('more deletions than maxDelete are refused', () =>
    refuses(withSurplus(), { maxDelete: 1 }, 'ERR_MAX_DELETE', '2 entries'));

  test('a misspelt option is refused', () =>
    fails(() => withSurplus().run({ dryrun: true }), 'ERR_UNKNOWN_OPTION', 'dryrun'));

  test('delete: false only copies', async () => {
    const result = await withSurplus().run({ delete: false, maxDelete: 0 });
    expect(summary(result)).toEqual({ copied: ['f'], deleted: [], unchanged: [] });
  });

  test('emptyDirs copies and deletes empty directories too', async () => {
    const { run, look } = withSurplus();
    await run({ delete: false });
    const result = await run({ emptyDirs: true, maxDelete: 3 });
    expect(summary(result)).toEqual({ copied: ['e/e'], deleted: ['a', 'd/b', 'old'], unchanged: ['f'] });
    expect(look('to')).toEqual(look('from'));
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
      expect(keys(error.errors)).toEqual([name]);
      expect(error.errors.get(name).code).toBe('ERR_FILE_CHANGED');
      expect(error.pending).toEqual(['extra', name]);
      expect(error.result.copied.size).toBe(1);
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
    expect(look('out')).toEqual({});
    expect(destination.join('a.txt').read()).toBe('3');
    for (const place of [source.join('old'), destination, root]) {
      await refuses({ look, run }, { backupDir: place }, 'ERR_PATHS_OVERLAP', 'backupDir');
    }
  });

  test("normalize keeps the destination's spelling", async () => {
    const { run, look } = pair({ '\u00e9/\u00e9': 'new', '\u00e9/n': '' }, { 'e\u0301/e\u0301': 'old' });
    expect(summary(await run({ normalize: 'NFC' }))).toEqual({
      copied: ['\u00e9/n', '\u00e9/\u00e9'],
      deleted: [],
      unchanged: [],
    });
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
    expect(seen.splice(0)).toEqual(expected);
    expect(look('to')).toEqual({ gone: '', 'swap/f': '' });
    await run({ actions: new (logging(true))() });
    expect(seen).toEqual(expected);
    expect(look('to')).toEqual(look('from'));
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
