import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import extra from 'fs-extra';
import { Path } from 'pathsum';
import { expect } from 'vitest';
import { asOrdinaryUser } from '../../support/programs.js';
import { DIRECTORY, link, scratch } from '../../support/trees.js';
import {
  beside,
  describeTable,
  expectOnlyOursToFail,
  expectSameChanges,
  expectSameValue,
  expectValues,
  outcomeOf,
  TREE,
} from './guide.js';

const paths = (a, b) => ({ a: Path.of(a), b: Path.of(b) });

/** A call that gives whether `name` has the time that `a.txt` had before `action`. */
const hasOldTime = (name, action) => async () => {
  fs.utimesSync('a.txt', 1000, 1000);
  await action();
  return fs.statSync(name).mtimeMs === 1_000_000;
};

describeTable('fs-extra', (row) => {
  row('copy(a, b)', 'copies a tree, a file and a link alike', async (recipe) => {
    for (const [a, b] of [
      ['src', 'new/out'],
      ['src', 'logs'],
      ['a.txt', '.env'],
      ['latest', 'new/b'],
    ]) {
      await expectSameChanges(
        () => extra.copy(a, b),
        () => recipe(paths(a, b)),
      );
    }
  });
  row('copy(a, b)', 'keeps times', (recipe) =>
    expectValues(
      { theirs: false, ours: true },
      hasOldTime('b', () => extra.copy('a.txt', 'b')),
      hasOldTime('b', () => recipe(paths('a.txt', 'b'))),
    ),
  );
  row('copy(a, b)', 'refuses a FIFO', async (recipe) => {
    const ours = await outcomeOf(() => {
      execFileSync('mkfifo', ['fifo']);
      recipe(paths('fifo', 'b'));
    });
    expect(ours).toEqual({ error: 'ERR_NOT_A_FILE', written: { fifo: 'special' }, removed: [] });
  });
  row('copy with overwrite: false', 'skips what is there', () =>
    expectSameChanges(
      () => extra.copy('src', 'out', { overwrite: false }),
      () => Path.of('src').copyTo('out', { overwrite: () => false }),
      { 'out/main.js': 'own' },
    ),
  );
  row('copy with overwrite: false', 'throws for a plain false', () =>
    expectOnlyOursToFail(
      'ERR_DESTINATION_EXISTS',
      () => extra.copy('a.txt', '.env', { overwrite: false }),
      () => Path.of('a.txt').copyTo('.env', { overwrite: false }),
    ),
  );
  row('copy with filter', 'copies the same files, and no empty directories', async () => {
    const filter = (name) => !name.endsWith('.png');
    const { theirs, ours } = await beside(
      () => extra.copy('src', 'out', { filter }),
      () => Path.of('src').copyTo('out', { filter }),
    );
    expect(theirs.written).toEqual({ ...ours.written, 'out/deep': DIRECTORY, 'out/empty': DIRECTORY });
  });
  row('copy with filter', 'asks about the relative paths of files', () => {
    const askedBy = (copy) => async () => {
      const asked = [];
      await copy({ filter: (name) => asked.push(name) > 0 });
      return asked;
    };
    return expectValues(
      { theirs: ['logs', 'logs/old.log'], ours: ['old.log'] },
      askedBy((options) => extra.copy('logs', 'out', options)),
      askedBy((options) => Path.of('logs').copyTo('out', options)),
    );
  });
  row('copy with filter', 'refuses an async function', () => {
    const filter = async () => false;
    return expectOnlyOursToFail(
      'ERR_INVALID_OPTION',
      () => extra.copy('src', 'out', { filter }),
      () => Path.of('src').async.copyTo('out', { filter }),
    );
  });
  row('copy with filter', 'copies a single file without asking', async () => {
    const filter = () => false;
    const { theirs, ours } = await beside(
      () => extra.copy('a.txt', 'b', { filter }),
      () => Path.of('a.txt').copyTo('b', { filter }),
    );
    expect({ theirs: theirs.written, ours: ours.written }).toEqual({ theirs: {}, ours: { b: TREE['a.txt'] } });
  });
  row('copy with dereference', 'reads through links alike', async () => {
    for (const a of ['src', 'latest']) {
      await expectSameChanges(
        () => extra.copy(a, 'out', { dereference: true }),
        () => Path.of(a).copyTo('out', { symlinks: 'follow' }),
      );
    }
  });
  row('move(a, b)', 'moves alike', (recipe) =>
    expectSameChanges(
      () => extra.move('src', 'new/out'),
      () => recipe(paths('src', 'new/out')),
    ),
  );
  row('move(a, b)', 'replaces a directory alike', () =>
    expectSameChanges(
      () => extra.move('src', 'logs', { overwrite: true }),
      () => Path.of('src').moveTo('logs', { overwrite: true }),
    ),
  );
  row('remove', 'removes a tree and a link alike', async () => {
    for (const name of ['src', 'src/shared']) {
      await expectSameChanges(
        () => extra.remove(name),
        () => Path.of(name).remove(),
      );
    }
  });
  row('remove', 'refuses a path that ends in a dot', async () => {
    expect(await outcomeOf(() => Path.of('src/.').remove())).toEqual({
      error: 'ERR_PROTECTED_PATH',
      written: {},
      removed: [],
    });
  });
  row('emptyDir, emptydir', 'empties or makes a directory alike', async () => {
    for (const name of ['src', 'src/shared', 'new/out']) {
      await expectSameChanges(
        () => extra.emptyDir(name),
        () => Path.of(name).emptyDir(),
      );
    }
  });
  row('ensureDir, mkdirp, mkdirs', 'makes a directory with the same mode', () =>
    expectSameValue(
      () => extra.ensureDir('new/out', { mode: 0o750 }).then(() => fs.statSync('new/out').mode),
      () => Path.of('new/out').mkpath({ mode: 0o750 }).stat().mode,
    ),
  );
  row('ensureFile, createFile', 'makes a missing file alike', () =>
    expectSameChanges(
      () => extra.ensureFile('new/f'),
      () => Path.of('new/f').append('', { parents: true }),
    ),
  );
  row('ensureFile, createFile', 'leaves a file that is there as it is', () =>
    expectSameValue(
      hasOldTime('a.txt', () => extra.ensureFile('a.txt')),
      hasOldTime('a.txt', () => Path.of('a.txt').append('', { parents: true })),
    ),
  );
  row('ensureFile, createFile', 'needs that file to be writable', () => {
    const code = asOrdinaryUser(scratch({ f: '' }), ({ Path }, _, outcome) =>
      outcome(() => Path.of('f').chmod(0o444).append('', { parents: true })),
    );
    expect(code).toBe('EACCES');
  });
  row('ensureLink(a, b), createLink', 'makes the same link', (recipe) =>
    expectSameValue(
      () => extra.ensureLink('a.txt', 'new/b').then(() => fs.statSync('a.txt').nlink),
      () => recipe(paths('a.txt', 'new/b')).join('b').hardlinkTo('a.txt').stat().nlink,
    ),
  );
  row('ensureLink(a, b), createLink', 'throws the second time', async () => {
    const { theirs, ours } = await beside(
      () => extra.ensureLink('a.txt', 'b').then(() => extra.ensureLink('a.txt', 'b')),
      () => Path.of('b').hardlinkTo('a.txt').hardlinkTo('a.txt'),
    );
    expect({ theirs: theirs.error, ours: ours.error }).toEqual({ theirs: undefined, ours: 'EEXIST' });
  });
  row('ensureSymlink(a, b), createSymlink', 'makes the same link', (recipe) =>
    expectSameChanges(
      () => extra.ensureSymlink('a.txt', 'b'),
      () => recipe(paths('a.txt', 'b')),
    ),
  );
  row('ensureSymlink(a, b), createSymlink', 'starts from the link unless relative is set', async (recipe) => {
    const theirCall = () => extra.ensureSymlink('a.txt', 'new/b');
    await expectSameChanges(theirCall, () => Path.of('new/b').symlinkTo('a.txt', { parents: true, relative: true }));
    const ours = await outcomeOf(() => recipe(paths('a.txt', 'new/b')));
    expect(ours.written).toEqual({ 'new/b': link('a.txt') });
  });
  row('ensureSymlink(a, b), createSymlink', 'replaces a file, and needs no target', async (recipe) => {
    const { theirs, ours } = await beside(
      () => extra.ensureSymlink('missing', '.env'),
      () => recipe(paths('missing', '.env')),
    );
    expect({ theirs: theirs.error, ours: ours.written }).toEqual({
      theirs: 'ENOENT',
      ours: { '.env': link('missing') },
    });
  });
  row('outputFile', 'writes alike', () =>
    expectSameChanges(
      () => extra.outputFile('new/f', 'x'),
      () => Path.of('new/f').write('x', { parents: true }),
    ),
  );
  row('writeJson, writeJSON', 'indents by 2', () =>
    expectSameChanges(
      () => extra.writeJson('latest', { a: [1] }, { spaces: 2 }),
      () => Path.of('latest').writeJson({ a: [1] }),
    ),
  );
  row('writeJson, writeJSON', 'takes indent for spaces', () =>
    expectSameChanges(
      () => extra.writeJson('f', { a: [1] }),
      () => Path.of('f').writeJson({ a: [1] }, { indent: 0 }),
    ),
  );
  row('writeJson, writeJSON', 'refuses what JSON would lose', async () => {
    for (const value of [NaN, new Map([[1, 2]]), new Set([1])]) {
      await expectOnlyOursToFail(
        'ERR_SERIALIZE',
        () => extra.writeJson('f', { value }),
        () => Path.of('f').writeJson({ value }),
      );
    }
  });
  row('outputJson, outputJSON', 'writes alike', () =>
    expectSameChanges(
      () => extra.outputJson('new/f', [1], { spaces: 2 }),
      () => Path.of('new/f').writeJson([1], { parents: true }),
    ),
  );
  row('readJson, readJSON', 'reads alike', () =>
    expectSameValue(
      () => extra.readJson('data.json'),
      () => Path.of('data.json').readJson(),
    ),
  );
  row('readJson, readJSON', 'ifMissing covers no malformed file', () =>
    expectOnlyOursToFail(
      'ERR_PARSE',
      () => extra.readJson('a.txt', { throws: false }),
      () => Path.of('a.txt').readJson({ ifMissing: null }),
    ),
  );
  row('readJson, then writeJson', 'keeps the layout', async () => {
    const change = (json) => ({ ...json, a: 2 });
    const { theirs, ours } = await beside(
      async () => extra.writeJson('data.json', change(await extra.readJson('data.json'))),
      () => Path.of('data.json').rewriteJson(change),
    );
    expect({ theirs: theirs.written['data.json'], ours: ours.written['data.json'] }).toEqual({
      theirs: '{"a":2}\n',
      ours: '{\n\t"a": 2\n}\n',
    });
  });
  row('pathExists', 'answers alike', () => {
    const names = ['a.txt', 'latest', 'gone', 'missing', 'a.txt/below'];
    return expectSameValue(
      () => Promise.all(names.map((name) => extra.pathExists(name))),
      () => names.map((name) => Path.of(name).exists()),
      { gone: link('nowhere') },
    );
  });
  row('pathExists', 'throws if it may not look', () => {
    const code = asOrdinaryUser(scratch({ 'closed/f': '' }), ({ Path }, _, outcome) =>
      outcome(() => Path.of('closed').chmod(0).join('f').exists()),
    );
    expect(code).toBe('EACCES');
  });
  row('gracefulify', 'a refused chown is an error', () => {
    const code = asOrdinaryUser(scratch({ f: '' }), ({ Path }, _, outcome) =>
      outcome(() => Path.of('f').async.chown(0, 0)),
    );
    expect(code).toBe('EPERM');
  });
});
