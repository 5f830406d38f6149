// Mirrors on the models of other systems' disks.
import fs from 'node:fs';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DISKS, environmentOn, kindOfLink, scratchOn, TRAITS } from '../support/disks.js';
import { inProcess } from '../support/programs.js';
import { APIS, DIRECTORY, fails, keys, link, manyFiles, plant, scratch, survey } from '../support/trees.js';

const NFC = 'caf\u00e9';
const NFD = 'cafe\u0301';
const NOTHING = { copied: [], deleted: [] };
const changesOf = ({ copied, deleted }) => ({ copied: keys(copied), deleted: keys(deleted) });
const modeOf = (path) => fs.statSync(String(path)).mode & 0o777;

/** A source on an ordinary disk, and an empty destination on a model. */
function onto(disk, tree) {
  const destination = Path.of(scratchOn(disk));
  return { source: Path.of(plant(`${destination.parent}/plain`, tree)), destination };
}

describe.for(APIS)('$name', ({ on }) => {
  describe('on NTFS', () => {
    const onNtfs = (tree, ...traits) =>
      Path.of(scratchOn({ ...DISKS.ntfs, traits: [...traits, ...DISKS.ntfs.traits] }, tree));
    const mirror = (root, options) => on(root.join('from')).mirrorTo(root.join('to'), options);

    test('reparse points that are no links are mirrored as files and directories', async () => {
      const root = onNtfs({ 'from/d/f': 'x', 'to/gone/g': 'y' });
      expect(changesOf(await mirror(root, { pruneDirs: true }))).toEqual({ copied: ['d/f'], deleted: ['gone/g'] });
      expect(survey(`${root}/to`)).toEqual({ 'd/f': 'x' });
    });

    test('a link to a directory stays one when it is made before its target', async () => {
      const root = onNtfs({ 'from/a': link('z'), 'from/b': link('z/f'), 'from/z/f': 'x' });
      await mirror(root, { backupDir: root.join('old') });
      expect({ a: kindOfLink(root.path, 'to/a'), b: kindOfLink(root.path, 'to/b') }).toEqual({ a: 'dir', b: 'file' });
    });

    test('a junction is mirrored once, as a junction, without the privilege for links', async () => {
      const root = onNtfs({ 'target/f': 'x', from: DIRECTORY }, TRAITS.noLinkPrivilege);
      root.join('from/j').symlinkTo('../target', { type: 'junction' });
      await mirror(root);
      expect(kindOfLink(root.path, 'to/j')).toBe('junction');
      expect(changesOf(await mirror(root))).toEqual(NOTHING);
    });

    test('a link to a directory is switched to another', async () => {
      const root = onNtfs({ 'from/v2/f': '2', 'from/current': link('v2'), 'to/v1/f': '1', 'to/current': link('v1') });
      await mirror(root, { pruneDirs: true });
      expect(survey(`${root}/to`)).toEqual({ 'v2/f': '2', current: link('v2') });
    });

    test('a read-only file is replaced, and its other names stay read-only', async () => {
      const root = onNtfs({ 'from/f': 'new', 'to/f': 'old' });
      root.join('from/f').chmod(0o444);
      const twin = root.join('twin').hardlinkTo(root.join('to/f').chmod(0o444));
      await mirror(root);
      expect(survey(root.path)).toEqual({ 'from/f': 'new', 'to/f': 'new', twin: 'old' });
      expect({ copy: modeOf(root.join('to/f')), twin: modeOf(twin) }).toEqual({ copy: 0o444, twin: 0o444 });
    });

    test('a read-only file is deleted, and its other names stay read-only', async () => {
      const root = onNtfs({ 'from/f': 'x', 'to/gone': 'old' });
      const twin = root.join('twin').hardlinkTo(root.join('to/gone').chmod(0o444));
      await mirror(root);
      expect(modeOf(twin)).toBe(0o444);
    });

    test('the backups of read-only files are read-only', async () => {
      const root = onNtfs({ 'from/f': 'new', 'to/f': 'old', 'to/gone': 'gone' });
      for (const file of root.join('to').children()) file.chmod(0o444);
      await mirror(root, { backupDir: root.join('old') });
      expect(root.join('old').children().map(modeOf)).toEqual([0o444, 0o444]);
    });

    test('read-only files that swap names stay read-only', async () => {
      const root = onNtfs({ 'from/a': '1', 'from/b': '2', 'to/a': '2', 'to/b': '1' });
      for (const file of root.glob('*/*')) file.chmod(0o444);
      await mirror(root);
      expect(survey(`${root}/to`)).toEqual({ a: '1', b: '2' });
      expect(root.join('to').children().map(modeOf)).toEqual([0o444, 0o444]);
    });

    test('under hardLinks, files whose inodes round to one number stay apart', async () => {
      const root = onNtfs({ 'from/a': 'x', 'from/b': 'x' });
      root.join('from/c').hardlinkTo(root.join('from/a'));
      await mirror(root, { hardLinks: true });
      const linkCounts = Object.fromEntries(['a', 'b', 'c'].map((name) => [name, root.join('to', name).stat().nlink]));
      expect(linkCounts).toEqual({ a: 2, b: 1, c: 2 });
    });
  });

  describe.for(['ntfs', 'apfs', 'hfs'])('where case is ignored, on %s', (disk) => {
    test.for([
      { what: 'file', tree: { 'from/data': link('../to/DATA'), 'to/Data': 'only copy' } },
      { what: 'directory', tree: { 'from/d/data': link('../../to/d/data'), 'to/D/data': 'only copy' } },
    ])('a file does not become a link to itself by way of a $what in another case', async ({ tree }) => {
      const root = Path.of(scratchOn(DISKS[disk], tree));
      await fails(() => on(root.join('from')).mirrorTo(root.join('to')), 'ERR_PATHS_OVERLAP', 'link to itself');
      expect(survey(root.path)).toEqual(tree);
    });
  });

  describe('on HFS+, which lists names decomposed', () => {
    const TREE = { [NFC]: '1', [`d${NFC}/plain`]: '2', [`d${NFC}/${NFC}`]: '3', [`d${NFD}2/${NFC}`]: '4', cafez: '5' };

    test.for([{}, { dryRun: true }, { delete: false }, { emptyDirs: true }, { hardLinks: true, owners: true }])(
      'a second run changes nothing, with %j',
      async (options) => {
        const { source, destination } = onto(DISKS.hfs, TREE);
        source.mirrorTo(destination);
        const before = survey(destination.path);
        const result = await on(source).mirrorTo(destination, options);
        expect(changesOf(result)).toEqual(NOTHING);
        expect(keys(result.unchanged)).toEqual(keys(source.digest().files));
        expect(survey(destination.path)).toEqual(before);
      },
    );

    test("changes are made, and reported under the source's paths", async () => {
      const { source, destination } = onto(DISKS.hfs, { [NFC]: 'old', [`d${NFC}/gone`]: 'x', [`d${NFC}/stays`]: 'y' });
      source.mirrorTo(destination);
      source.join(`d${NFC}/gone`).unlink();
      plant(source.path, { [NFC]: 'new', [`d${NFC}/${NFC}`]: 'added' });
      const result = await on(source).mirrorTo(destination);
      expect(changesOf(result)).toEqual({ copied: [NFC, `d${NFC}/${NFC}`], deleted: [`d${NFC}/gone`] });
      expect(survey(destination.path)).toEqual({ [NFD]: 'new', [`d${NFD}/${NFD}`]: 'added', [`d${NFD}/stays`]: 'y' });
    });

    test('what the source excludes by its composed name is not deleted', async () => {
      const { source, destination } = onto(DISKS.hfs, { [`${NFC}/f`]: 'x', other: 'y' });
      source.mirrorTo(destination);
      expect(changesOf(await on(source).mirrorTo(destination, { exclude: NFC }))).toEqual(NOTHING);
    });

    test('backups within an accented directory are left alone', async () => {
      const { source, destination } = onto(DISKS.hfs, { [`${NFC}/f`]: '1' });
      const options = { backupDir: destination.join(NFC, 'old'), pruneDirs: true };
      for (const text of ['1', '2', '2']) {
        source.join(NFC, 'f').write(text);
        await on(source).mirrorTo(destination, options);
      }
      expect(survey(destination.path)).toEqual({ [`${NFD}/f`]: '2', [`${NFD}/old/${NFD}/f`]: '1' });
    });

    test('a second form of a name that is there is refused', async () => {
      const { source, destination } = onto(DISKS.hfs, { [NFC]: '1' });
      source.mirrorTo(destination);
      plant(source.path, { [NFD]: '2' });
      await fails(() => on(source).mirrorTo(destination), 'ERR_NAME_COLLISION');
      expect(survey(destination.path)).toEqual({ [NFD]: '1' });
    });
  });

  test('with delete: false, a file still gives way to its own new spelling', async () => {
    const { source, destination } = onto(DISKS.apfs, { README: 'new' });
    plant(destination.path, { readme: 'old' });
    await on(source).mirrorTo(destination, { delete: false });
    expect(survey(destination.path)).toEqual({ README: 'new' });
  });

  test.for(['apfs', 'ntfs'])("on %s, a decomposed name is given the source's form", async (disk) => {
    const { source, destination } = onto(DISKS[disk], { [NFC]: 'x' });
    plant(destination.path, { [NFD]: 'x' });
    await on(source).mirrorTo(destination);
    expect(survey(destination.path)).toEqual({ [NFC]: 'x' });
  });

  test("a mirror with a cache and backups needs no system's realpath", async () => {
    const root = Path.of(scratchOn({ traits: [TRAITS.noRealpath] }, { 'from/f': 'new', 'to/f': 'old' }));
    await on(root.join('from')).mirrorTo(root.join('to'), {
      cache: root.join('cache'),
      backupDir: root.join('to/old'),
    });
    expect(survey(`${root}/to`)).toEqual({ f: 'new', 'old/f': 'old' });
  });

  describe('on a disk without inodes, when the source changes after its scan', () => {
    /** `timesOf(hasChanged)` gives the times of the source's root, which changes at the first copy. */
    async function mirrorWith(timesOf) {
      let hasChanged = false;
      function changing({ name, parameters: [path], root }, proceed) {
        if (name === 'rename') hasChanged = true;
        const result = proceed();
        return name === 'stat' && result && path === `${root}/from`
          ? Object.assign(result, timesOf(hasChanged))
          : result;
      }
      const root = Path.of(scratchOn({ traits: [changing, TRAITS.noInodes] }, { 'from/a': 'new', 'to/surplus': 'x' }));
      const mirror = async () => on(root.join('from')).mirrorTo(root.join('to'), { live: true });
      const { code } = await mirror().catch((error) => error);
      return { code, tree: survey(`${root}/to`) };
    }

    test('another directory at its path is known by its time of birth, and nothing is deleted', async () => {
      const outcome = await mirrorWith((hasChanged) => ({ birthtimeNs: hasChanged ? 2n : 1n, ctimeNs: 3n }));
      expect(outcome).toEqual({ code: 'ERR_MIRROR_FAILED', tree: { a: 'new', surplus: 'x' } });
    });

    test('a time of birth that is only the change time means nothing', async () => {
      const timesOf = (hasChanged) =>
        hasChanged ? { birthtimeNs: 2n, ctimeNs: 2n } : { birthtimeNs: 1n, ctimeNs: 1n };
      expect(await mirrorWith(timesOf)).toEqual({ code: undefined, tree: { a: 'new' } });
    });
  });

  describe.for(['EACCES', 'UNKNOWN', 'EPERM'])('where link() fails with %s', (code) => {
    const disk = { traits: [TRAITS.noHardLinks(code)] };

    test('files swap names', async () => {
      const root = Path.of(scratchOn(disk, { 'from/a': '1', 'from/b': '2', 'to/a': '2', 'to/b': '1' }));
      await on(root.join('from')).mirrorTo(root.join('to'));
      expect(survey(`${root}/to`)).toEqual({ a: '1', b: '2' });
    });

    test('backups are copies', async () => {
      const root = Path.of(scratchOn(disk, { 'from/f': 'new', 'to/f': 'old', 'to/gone': 'gone' }));
      await on(root.join('from')).mirrorTo(root.join('to'), { backupDir: root.join('old') });
      expect(survey(`${root}/old`)).toEqual({ f: 'old', gone: 'gone' });
    });

    test('hardLinks is an error that names the option', async () => {
      const { source, destination } = onto(disk, { a: 'x' });
      source.join('b').hardlinkTo(source.join('a'));
      const { errors } = await fails(() => on(source).mirrorTo(destination, { hardLinks: true }), 'ERR_MIRROR_FAILED');
      expect(errors.get('b')).toMatchObject({ code: 'ERR_UNSUPPORTED', option: 'hardLinks' });
    });
  });

  describe("at a drive's root", () => {
    const SYSTEM = { 'System Volume Information/id': '1', '$RECYCLE.BIN/old': '2', '.Trashes/501/old': '3' };
    function driveWith(tree) {
      const { fs: drive } = memfs();
      plant('/', tree, drive);
      return { root: Path.withFs(drive).of('/'), look: () => survey('/', drive) };
    }

    test("the system's directories are not copied from it", async () => {
      const destination = scratch();
      await on(driveWith({ ...SYSTEM, f: 'x' }).root).mirrorTo(Path.of(destination));
      expect(survey(destination)).toEqual({ f: 'x' });
    });

    test("the system's directories are neither deleted from it nor copied over", async () => {
      const { root, look } = driveWith(SYSTEM);
      await on(root).mirrorFrom(Path.of(scratch({ f: 'x', '.Trashes/mine': 'y' })), { pruneDirs: true });
      expect(look()).toEqual({ ...SYSTEM, f: 'x' });
    });

    test('the refusal to delete says what to do', async () => {
      const { root } = driveWith({ gone: '' });
      const source = Path.of(scratch({ f: '' }));
      await fails(() => on(root).mirrorFrom(source), 'ERR_PROTECTED_PATH', 'delete: false', 'into a directory on it');
    });

    test('and nowhere else, those names are special', async () => {
      const root = Path.of(scratch());
      await on(Path.of(plant(`${root}/from`, SYSTEM))).mirrorTo(root.join('to'));
      expect(survey(`${root}/to`)).toEqual(SYSTEM);
    });
  });
});

test.for(Object.keys(DISKS))('on %s, workers replace read-only files, and a second run changes nothing', (disk) => {
  const files = { ...manyFiles(600), [`${NFC}/${NFC}`]: 'accented' };
  const top = scratch();
  plant(`${top}/from`, files);
  const held = Object.keys(files).map(DISKS[disk].stored);
  plant(`${top}/disk`, Object.fromEntries(held.map((path) => [path, 'old'])));
  for (const path of held) fs.chmodSync(`${top}/disk/${path}`, 0o444);
  const body = async ({ Path }, top) => {
    const run = async () =>
      (await Path.of(top, 'from').async.mirrorTo(`${top}/disk`, { cache: `${top}/cache` })).copied;
    return { first: (await run()).size, second: (await run()).size };
  };
  expect(inProcess(body, top, { env: environmentOn(disk, `${top}/disk`) })).toEqual({ first: 601, second: 0 });
  expect(survey(`${top}/disk`)).toEqual(Object.fromEntries(Object.values(files).map((text, i) => [held[i], text])));
});
