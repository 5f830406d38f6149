import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import cpy from 'cpy';
import { convertPathToPattern, globby, globbyStream } from 'globby';
import { Path } from 'pathsum';
import { rimraf } from 'rimraf';
import tmp from 'tmp';
import { expect } from 'vitest';
import { inProcess, PACKAGE } from '../../support/programs.js';
import { DIRECTORY, gather, link, scratch } from '../../support/trees.js';
import {
  beside,
  DANGLING,
  describeTable,
  differenceOf,
  expectOnlyOursToFail,
  expectSameChanges,
  expectSameValue,
  expectValues,
  outcomeOf,
} from './guide.js';

describeTable('cpy', (row) => {
  // By default, cpy works in the directory that was current when it was imported.
  const copy = (source, options) => cpy(source, 'dist', { cwd: process.cwd(), ...options });
  const NO_FILE_LINK = { 'src/alias.png': 'plain' };
  const TREE_ROW = "cpy('src/**', 'dist')";

  row(TREE_ROW, 'copies the same, and also junk and empty directories', async (recipe) => {
    const { theirs, ours } = await beside(() => copy('src/**'), recipe, { ...NO_FILE_LINK, 'dist/main.js': 'old' });
    expect(ours.written).toEqual({ ...theirs.written, 'dist/Thumbs.db': 'junk', 'dist/empty': DIRECTORY });
  });
  row(TREE_ROW, 'copies a link to a file, on which cpy fails', async (recipe) => {
    const { theirs, ours } = await beside(() => copy('src/alias.*'), recipe);
    expect({ theirs: theirs.error, ours: ours.written['dist/alias.png'] }).toEqual({ theirs: 'EISDIR', ours: 'a' });
  });
  row(TREE_ROW, 'refuses a dangling link', (recipe) =>
    expectOnlyOursToFail('ENOENT', () => copy('src/**'), recipe, { ...NO_FILE_LINK, ...DANGLING }),
  );
  row(TREE_ROW, 'passes over a dangling link with onError', () => {
    const options = { glob: '**/*.png', dot: false, symlinks: 'follow', onError: () => undefined };
    return expectSameChanges(
      () => copy('src/**/*.png'),
      () => Path.of('src').copyTo('dist', options),
      { ...NO_FILE_LINK, ...DANGLING },
    );
  });
  row(TREE_ROW, 'copies dotfiles without dot: false', async () => {
    const ours = await outcomeOf(() => Path.of('src').copyTo('dist', { glob: '**' }));
    expect(ours.written).toMatchObject({ 'dist/.env': 'secret', 'dist/.git/HEAD': 'nested' });
  });
  row("cpy('a.txt', 'dist')", 'copies a file alike', (recipe) => expectSameChanges(() => copy('a.txt'), recipe));
  row("cpy('a.txt', 'dist')", 'takes the last name alone', async () => {
    const { theirs, ours } = await beside(
      () => copy('src/main.js'),
      () => Path.of('src/main.js').copyInto('dist', { parents: true }),
    );
    expect({ theirs: theirs.written, ours: ours.written }).toEqual({
      theirs: { 'dist/src/main.js': 'main' },
      ours: { 'dist/main.js': 'main' },
    });
  });
  row('flat, rename', 'are one function', (recipe) =>
    expectSameChanges(
      () =>
        copy('src/**/*.png', {
          flat: true,
          rename: (source, destination) => {
            destination.name = `new-${source.name}`;
          },
        }),
      recipe,
      NO_FILE_LINK,
    ),
  );
  row('onProgress', 'ends at the same counts', () => {
    const lastOf = (action) => async () => {
      const reports = [];
      await action((progress) => reports.push(progress));
      const { completedFiles, files = completedFiles, totalFiles } = reports.at(-1);
      return { files, totalFiles };
    };
    return expectSameValue(
      lastOf((onProgress) => copy('src/**/*.png', { onProgress })),
      lastOf((onProgress) => Path.of('src').copyTo('dist', { glob: '**/*.png', symlinks: 'follow', onProgress })),
      NO_FILE_LINK,
    );
  });
});

describeTable('rimraf', (row) => {
  const GLOB_ROW = 'rimraf(pattern, { glob: true })';
  const FILES_ROW = "rimraf('**/*.log', { glob: true }), for files";
  const removeMatches = (pattern) => () => rimraf(pattern, { glob: true });
  const differenceIn = async (pattern, ourCall) => {
    const { theirs, ours } = await beside(removeMatches(pattern), ourCall);
    return differenceOf(theirs.removed, ours.removed);
  };

  row("rimraf('src')", 'removes the same', (recipe) => expectSameChanges(() => rimraf('src'), recipe, DANGLING));
  row("rimraf('src')", 'refuses a path that ends in a dot', () =>
    expectOnlyOursToFail(
      'ERR_PROTECTED_PATH',
      () => rimraf('src/.'),
      () => Path.of('src/.').remove(),
    ),
  );
  row(GLOB_ROW, 'removes the same', async (recipe) => {
    for (const pattern of ['**/*.log', '.cache/*.log', '**/deep', '**/*.png', 'src/*', 'src/*/*.png', '{logs,.git}']) {
      await expectSameChanges(removeMatches(pattern), () => recipe({ pattern }), DANGLING);
    }
  });
  row(GLOB_ROW, 'refuses what lies outside', (recipe) => {
    const pattern = '../*.log';
    const inSource = (call) => () => {
      process.chdir('src');
      return call();
    };
    return expectOnlyOursToFail(
      'ERR_PATH_ESCAPES',
      inSource(removeMatches(pattern)),
      inSource(() => recipe({ pattern })),
    );
  });
  row(GLOB_ROW, '** goes through no link', async (recipe) => {
    const pattern = 'src/**/*.png';
    expect(await differenceIn(pattern, () => recipe({ pattern }))).toEqual({
      onlyTheirs: ['shared/s.png'],
      onlyOurs: [],
    });
  });
  row(GLOB_ROW, 'src/** leaves src and its dotfiles', async (recipe) => {
    const pattern = 'src/**';
    expect(await differenceIn(pattern, () => recipe({ pattern }))).toEqual({
      onlyTheirs: ['src/.env', 'src/.git/HEAD'],
      onlyOurs: [],
    });
  });
  row(FILES_ROW, 'leaves a directory that holds something', async (recipe) => {
    expect(await differenceIn('**/*.log', recipe)).toEqual({ onlyTheirs: ['dir.log/inner.txt'], onlyOurs: [] });
  });
  row(FILES_ROW, 'removes a directory that it empties', async (recipe) => {
    const { theirs, ours } = await beside(removeMatches('**/*.log'), recipe);
    expect({ theirs: theirs.written, ours: ours.written }).toEqual({ theirs: { logs: DIRECTORY }, ours: {} });
  });
  row(FILES_ROW, 'takes .cache/*.log only without dot: false', async () => {
    const glob = '.cache/*.log';
    expect(await differenceIn(glob, () => Path.of('.').emptyDir({ glob }))).toEqual({ onlyTheirs: [], onlyOurs: [] });
    expect(await differenceIn(glob, () => Path.of('.').emptyDir({ glob, dot: false }))).toEqual({
      onlyTheirs: ['.cache/old.log'],
      onlyOurs: [],
    });
  });
});

describeTable('tmp', (row) => {
  const factsOf = (name) => ({ dir: dirname(name), start: basename(name).slice(0, 4), mode: fs.statSync(name).mode });

  row('tmp.dirSync({ prefix, tmpdir })', 'makes a like directory', (recipe) =>
    expectSameValue(
      () => {
        const { name, removeCallback } = tmp.dirSync({ prefix: 'job', tmpdir: process.cwd() });
        const facts = factsOf(name);
        removeCallback();
        return facts;
      },
      () => {
        const directory = recipe({ prefix: 'job-', dir: Path.cwd() });
        const facts = factsOf(directory.path);
        directory.join('left').write('');
        directory[Symbol.dispose]();
        return facts;
      },
    ),
  );
  row('tmp.fileSync({ postfix })', 'makes a like file', (recipe) =>
    expectSameValue(
      () => {
        const { name, removeCallback } = tmp.fileSync({ postfix: '.txt' });
        const facts = { ext: extname(name), mode: fs.statSync(name).mode };
        removeCallback();
        return facts;
      },
      () => {
        const file = recipe({ ext: '.txt' });
        const facts = { ext: file.ext, mode: file.stat().mode };
        file.remove();
        return facts;
      },
    ),
  );
  row('removeCallback, setGracefulCleanup', 'withTempDir removes its directory', (recipe) => {
    expect(recipe({ use: (directory) => directory.join('f').write('').parent }).exists()).toBe(false);
  });
  row('removeCallback, setGracefulCleanup', 'nothing is removed at exit', () => {
    const [theirs, ours] = [scratch(), scratch()];
    const script = "const tmp = require('tmp'); tmp.setGracefulCleanup(); tmp.dirSync({ tmpdir: process.argv[1] });";
    expect(spawnSync(process.execPath, ['-e', script, theirs], { cwd: PACKAGE }).status).toBe(0);
    inProcess(({ Path }, dir) => Path.tempDir({ dir }), ours);
    expect({ theirs: fs.readdirSync(theirs).length, ours: fs.readdirSync(ours).length }).toEqual({
      theirs: 0,
      ours: 1,
    });
  });
});

describeTable('globby', (row) => {
  const MAIN_ROW = 'globby(patterns, { cwd })';
  const cwd = Path.of('.');
  const theirs = (patterns, options) => async () => (await globby(patterns, options)).sort();
  const ours = (patterns, options) => () => cwd.glob(patterns, { type: 'file', symlinks: 'follow', ...options });
  const expectDifference = async (expected, theirCall, ourCall, extra) => {
    const outcomes = await beside(theirCall, ourCall, extra);
    expect(differenceOf(outcomes.theirs.value, outcomes.ours.value)).toEqual({
      onlyTheirs: [],
      onlyOurs: [],
      ...expected,
    });
  };

  row(MAIN_ROW, 'finds the same files', async (recipe) => {
    for (const patterns of [
      '**',
      '**/*.{png,log}',
      '.*',
      '.git/*',
      'src/*/*',
      ['**/*.png', '!src/deep', '!**/alias.*'],
    ]) {
      await expectSameValue(theirs(patterns), () => recipe({ cwd, patterns }));
    }
  });
  row(MAIN_ROW, 'gives paths that start with cwd', (recipe) =>
    expectValues({ theirs: ['old.log'], ours: ['logs/old.log'] }, theirs('*', { cwd: 'logs' }), () =>
      recipe({ cwd: Path.of('logs'), patterns: '*' }),
    ),
  );
  row(MAIN_ROW, 'refuses a missing cwd', (recipe) =>
    expectOnlyOursToFail('ENOENT', theirs('*', { cwd: 'missing' }), () =>
      recipe({ cwd: Path.of('missing'), patterns: '*' }),
    ),
  );
  row(MAIN_ROW, 'refuses a dangling link, unless onError is given', async () => {
    await expectOnlyOursToFail('ENOENT', theirs('**'), ours('**'), DANGLING);
    await expectSameValue(theirs('**'), ours('**', { onError: () => undefined }), DANGLING);
  });
  row(MAIN_ROW, 'refuses a cycle', () =>
    expectOnlyOursToFail('ERR_SYMLINK_CYCLE', theirs('logs/**'), ours('logs/**'), { 'logs/loop': link('.') }),
  );
  row('followSymbolicLinks: false', 'finds the same files', async () => {
    for (const pattern of ['**', 'src/*/*']) {
      await expectSameValue(
        theirs(pattern, { followSymbolicLinks: false }),
        ours(pattern, { symlinks: 'record' }),
        DANGLING,
      );
    }
  });
  row('src, for a directory', 'is src/**', () => expectSameValue(theirs('src'), ours('src/**')));
  row('src, for a directory', 'is the directory alone here', async () => {
    expect((await outcomeOf(() => cwd.glob('src'))).value).toEqual(['src']);
  });
  row('!/src/**', 'is !src/**', () => expectSameValue(theirs(['**', '!/src/**']), ours(['**', '!src/**'])));
  row('!/src/**', 'is an absolute path here', () => expectSameValue(theirs('**'), ours(['**', '!/src/**'])));
  row('!*.log alone', 'leaves out what is in a directory that it matches', () =>
    expectDifference({ onlyTheirs: ['dir.log/inner.txt'] }, theirs('!*.log'), ours('!*.log')),
  );
  const AGAIN = "['**', '!src/**', 'src/main.js']";
  row(AGAIN, 'is an exclude with !', () =>
    expectSameValue(theirs(['**', '!src/**', 'src/main.js']), ours('**', { exclude: ['/src/**', '!/src/main.js'] })),
  );
  row(AGAIN, 'lets nothing back in here', () => {
    const patterns = ['**', '!src/**', 'src/main.js'];
    return expectDifference({ onlyTheirs: ['src/main.js'] }, theirs(patterns), ours(patterns));
  });
  row('ignore', 'is an exception', () =>
    expectSameValue(theirs('**', { ignore: ['*.txt', 'src/deep'] }), ours(['**', '!*.txt', '!src/deep'])),
  );
  row('ignore', 'matches at any depth as an exclude', () =>
    expectDifference(
      { onlyTheirs: ['dir.log/inner.txt'] },
      theirs('**', { ignore: ['*.txt'] }),
      ours('**', { exclude: '*.txt' }),
    ),
  );
  const gitignore = { parents: true };
  row('gitignore: true', 'ignores the same files', () =>
    expectSameValue(theirs('**', { gitignore: true }), ours('**', { gitignore })),
  );
  row('gitignore: true', 'obeys the files above cwd alike', () =>
    expectValues(
      { theirs: ['new.txt'], ours: ['logs/new.txt'] },
      theirs('*', { gitignore: true, cwd: 'logs' }),
      () => Path.of('logs').glob('*', { gitignore }),
      { 'logs/new.txt': '' },
    ),
  );
  row('gitignore: true', 'also obeys .git/info/exclude, and leaves out .git', () =>
    expectDifference(
      { onlyTheirs: ['.env', '.git/HEAD', '.git/info/exclude', 'src/.git/HEAD'] },
      theirs('**', { gitignore: true, dot: true }),
      ours('**', { gitignore, dot: true }),
      { '.git/info/exclude': '/.env\n' },
    ),
  );
  row('deep', 'is the same from cwd', () => expectSameValue(theirs('**', { deep: 2 }), ours('**', { maxDepth: 2 })));
  row('deep', 'also counts the names before the wildcard', () =>
    expectSameValue(theirs('src/**', { deep: 1 }), ours('src/**', { maxDepth: 2 })),
  );
  row('dot, onlyDirectories, caseSensitiveMatch', 'mean the same', async () => {
    await expectSameValue(theirs('**', { dot: true }), ours('**', { dot: true }));
    await expectSameValue(theirs('**', { onlyDirectories: true }), ours('**', { type: 'directory' }));
    await expectSameValue(
      theirs('**/*.PNG', { caseSensitiveMatch: false }),
      ours('**/*.PNG', { caseSensitive: false }),
    );
  });
  row('globbyStream', 'includes dotfiles', () =>
    expectDifference(
      { onlyOurs: ['.cache/old.log', '.git/gc.log'] },
      () => gather(globbyStream('**/*.log')),
      () => gather(cwd.async.walk({ glob: '**/*.log', type: 'file' })),
    ),
  );
  row('convertPathToPattern', 'finds the same file', () =>
    expectSameValue(theirs(convertPathToPattern('src/a (1).png')), ours(Path.escapeGlob('src/a (1).png'))),
  );
});
