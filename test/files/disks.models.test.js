// Copying, moving and linking on the models of other systems' disks.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DISKS, environmentOn, kindOfLink, scratchOn, TRAITS } from '../support/disks.js';
import { systemError } from '../support/faults.js';
import { inProcess } from '../support/programs.js';
import { APIS, DIRECTORY, fails, link, manyFiles, plant, scratch, survey, texts } from '../support/trees.js';

const OVERWRITE = { overwrite: true };
const NFC = 'caf\u00e9';
const NFD = 'cafe\u0301';
const modeOf = (path) => fs.statSync(String(path)).mode & 0o777;

/** An ordinary directory beside a model disk. */
const plainBeside = (root, tree) => Path.of(plant(`${root.parent}/plain`, tree));

/** A trait by which a rename out of this directory crosses devices. */
const deviceAt =
  (directory) =>
  ({ name, parameters: [from, to] }, proceed) => {
    const crosses = ['rename', 'link'].includes(name) && from.includes(directory) !== to.includes(directory);
    if (crosses) throw systemError('EXDEV', name);
    return proceed();
  };

describe.for(APIS)('$name', ({ on }) => {
  describe('on NTFS', () => {
    const onNtfs = (tree, ...traits) =>
      Path.of(scratchOn({ ...DISKS.ntfs, traits: [...traits, ...DISKS.ntfs.traits] }, tree));

    test('reparse points that are no links are listed, digested and copied as files and directories', async () => {
      const root = onNtfs({ 's/d/f.txt': 'x', 's/l': link('d') });
      const plain = plainBeside(root, { 'd/f.txt': 'x', l: link('d') });
      expect(texts(await on(root).glob('**/*.txt'))).toEqual([`${root}/s/d/f.txt`]);
      expect((await on(root.join('s')).digest()).hex).toBe(plain.digest().hex);
      await on(root.join('s')).copyTo(root.join('copy'));
      expect(survey(`${root}/copy`)).toEqual(survey(plain.path));
    });

    test('a move of reparse points across devices leaves nothing behind', async () => {
      const root = onNtfs({ 'far/s/d/f': 'x', 'far/s/g': 'y' }, deviceAt('/far/'));
      await on(root.join('far/s')).moveTo(root.join('s'));
      expect(survey(root.path)).toEqual({ far: DIRECTORY, 's/d/f': 'x', 's/g': 'y' });
    });

    test('a link to a directory stays one when it is copied before its target', async () => {
      const root = onNtfs({ 's/a': link('z'), 's/b': link('z/f'), 's/z/f': 'x', o: DIRECTORY });
      await on(root.join('s')).copyTo(root.join('o'), OVERWRITE);
      expect({ a: kindOfLink(root.path, 'o/a'), b: kindOfLink(root.path, 'o/b') }).toEqual({ a: 'dir', b: 'file' });
    });

    test('a junction is copied and moved as a junction, without the privilege for links', async () => {
      const root = onNtfs({ 'target/f': 'x', s: DIRECTORY }, TRAITS.noLinkPrivilege);
      await on(root.join('s/j')).symlinkTo('../target', { type: 'junction' });
      await on(root.join('s')).copyTo(root.join('copy'));
      expect(root.join('copy').digest().hex).toBe(root.join('s').digest().hex);
      await on(root.join('copy/j')).moveTo(root.join('moved'));
      expect(kindOfLink(root.path, 'moved')).toBe('junction');
    });

    test('symlinkTo makes the kind that it is told to, before the target exists', async () => {
      const root = onNtfs({});
      await on(root.join('l')).symlinkTo('later', { type: 'directory' });
      root.join('later').mkdir();
      expect(root.join('l').isDirectory()).toBe(true);
      await fails(() => on(root.join('m')).symlinkTo('later', { type: 'dir' }), 'ERR_INVALID_OPTION', 'directory');
    });

    test('a link to a directory is switched to another', async () => {
      const root = onNtfs({ 'v1/f': '1', 'v2/f': '2', current: link('v1') });
      await on(root.join('current')).symlinkTo('v2', OVERWRITE);
      expect(survey(root.path)).toEqual({ 'v1/f': '1', 'v2/f': '2', current: link('v2') });
    });

    test("a link's digest has slashes, while readlink gives the text as it is stored", async () => {
      const root = onNtfs({ l: link('d/f') });
      expect((await on(root).digest()).hex).toBe(plainBeside(root, { l: link('d/f') }).digest().hex);
      expect((await on(root.join('l')).readlink()).path).toBe('d\\f');
    });

    const REPLACERS = {
      copyTo: (from, to) => from.copyTo(to, OVERWRITE),
      moveTo: (from, to) => from.moveTo(to, OVERWRITE),
      installTo: (from, to) => from.installTo(to, { mode: 0o444 }),
      renameTo: (from, to) => from.renameTo(to),
    };

    test.for(Object.keys(REPLACERS))('%s replaces a read-only file', async (method) => {
      const root = onNtfs({ new: 'new', old: 'old' });
      await REPLACERS[method](on(root.join('new').chmod(0o444)), root.join('old').chmod(0o444));
      expect({ text: root.join('old').read(), mode: modeOf(root.join('old')) }).toEqual({ text: 'new', mode: 0o444 });
    });

    test('the other names of a read-only file that is replaced stay read-only', async () => {
      const root = onNtfs({ new: 'new', old: 'old' });
      root.join('twin').hardlinkTo(root.join('old').chmod(0o444));
      await on(root.join('new')).copyTo(root.join('old'), OVERWRITE);
      expect(survey(root.path)).toEqual({ new: 'new', old: 'new', twin: 'old' });
      expect(modeOf(root.join('twin'))).toBe(0o444);
    });

    test.for(['copyTo', 'moveTo'])('%s to a new name keeps the read-only attribute', async (method) => {
      const root = onNtfs({ f: 'x' });
      await on(root.join('f').chmod(0o444))[method](root.join('g'));
      expect(modeOf(root.join('g'))).toBe(0o444);
    });

    test('files whose inodes round to one number are different files', async () => {
      const root = onNtfs({ a: 'x', b: 'x' });
      const change = (text) => {
        fs.utimesSync(`${root}/b`, 5, 5);
        fs.renameSync(`${root}/b`, `${root}/a`);
        return `${text}!`;
      };
      expect(await on(root.join('a')).isSameFile(root.join('b'))).toBe(false);
      await fails(() => on(root.join('a').utimes(5, 5)).rewrite(change), 'ERR_FILE_CHANGED');
    });
  });

  describe.for(['ntfs', 'apfs', 'hfs'])('where case is ignored, on %s', (disk) => {
    test('a file does not become a link to its own name in another case', async () => {
      const root = Path.of(scratchOn(DISKS[disk], { 'README.md': 'only copy' }));
      await fails(() => on(root.join('readme.md')).symlinkTo('README.md', OVERWRITE), 'ERR_PATHS_OVERLAP');
      expect(survey(root.path)).toEqual({ 'README.md': 'only copy' });
    });

    test('a merge does not make a file a link to its own name in another case', async () => {
      const root = Path.of(scratchOn(DISKS[disk], { 's/data': link('../o/DATA'), 'o/Data': 'only copy' }));
      await fails(() => on(root.join('s')).copyTo(root.join('o'), OVERWRITE), 'ERR_PATHS_OVERLAP');
      expect(survey(`${root}/o`)).toEqual({ Data: 'only copy' });
    });
  });

  describe.for(Object.keys(DISKS))('names that are one on %s', (disk) => {
    test.for([
      ['files', { 0: 'new', 'a.txt': '1', 'A.txt': '2' }],
      ['directories', { 0: 'new', 'd/f': '1', 'D/f': '2' }],
      ['files in a new directory', { 0: 'new', 'd/a': '1', 'd/A': '2' }],
    ])('a merge of two %s is refused before any change', async ([, tree]) => {
      const root = Path.of(scratchOn(DISKS[disk], { 0: 'old' }));
      await fails(() => on(plainBeside(root, tree)).copyTo(root, OVERWRITE), 'ERR_NAME_COLLISION');
      expect(survey(root.path)).toEqual({ 0: 'old' });
    });

    test('a move of two from another device is refused before any change', async () => {
      const root = Path.of(scratchOn({ traits: [deviceAt('/plain'), ...DISKS[disk].traits] }));
      const source = plainBeside(root, { a: '1', A: '2' });
      await fails(() => on(source).moveTo(root.join('moved')), 'ERR_NAME_COLLISION');
      expect({ source: survey(source.path), disk: survey(root.path) }).toEqual({
        source: { a: '1', A: '2' },
        disk: {},
      });
    });

    test('a move by case alone changes the spelling', async () => {
      const root = Path.of(scratchOn(DISKS[disk], { readme: 'x', 'docs/f': 'y' }));
      await on(root.join('readme')).moveTo(root.join('README'));
      await on(root.join('docs')).moveTo(root.join('Docs'), OVERWRITE);
      expect(survey(root.path)).toEqual({ README: 'x', 'Docs/f': 'y' });
    });

    test('a directory does not go into itself under another case', async () => {
      const root = Path.of(scratchOn(DISKS[disk], { 'docs/in/f': 'x' }));
      await fails(() => on(root.join('docs')).copyTo(root.join('DOCS/copy')), 'ERR_PATHS_OVERLAP');
      await fails(() => on(root.join('docs/in')).moveTo(root.join('DOCS'), OVERWRITE), 'ERR_PATHS_OVERLAP');
      expect(survey(root.path)).toEqual({ 'docs/in/f': 'x' });
    });
  });

  test('two forms of one name are refused on APFS, and both copied on NTFS', async () => {
    const tree = { [NFC]: '1', [NFD]: '2' };
    const apfs = Path.of(scratchOn(DISKS.apfs));
    await fails(() => on(plainBeside(apfs, tree)).copyTo(apfs, OVERWRITE), 'ERR_NAME_COLLISION');
    const ntfs = Path.of(scratchOn(DISKS.ntfs));
    await on(plainBeside(ntfs, tree)).copyTo(ntfs, OVERWRITE);
    expect(survey(ntfs.path)).toEqual(tree);
  });

  test('realpath gives what the system would, where its own call fails', async () => {
    const tree = { 'a/b/f': '', l: link('a/b'), 'a/up': link('../l/f'), loop: link('loop') };
    const root = Path.of(scratchOn({ traits: [TRAITS.noRealpath] }, tree));
    const realOf = async (path) => (await on(Path.of(`${root}/${path}`)).realpath()).relativeTo(root).path;
    expect(await realOf('a/up')).toBe('a/b/f');
    expect(await realOf('l/..')).toBe('a');
    await fails(() => realOf('l/missing'), 'ENOENT');
    await fails(() => realOf('l/f/..'), 'ENOTDIR');
    await fails(() => realOf('loop'), 'ELOOP');
  });

  test("trees are copied, digested with a cache, moved and removed without the system's realpath", async () => {
    const root = Path.of(scratchOn({ traits: [TRAITS.noRealpath] }, { 's/f': 'x' }));
    const copy = await on(root.join('s')).copyTo(root.join('copy'));
    await on(copy).digest({ cache: root.join('s/cache') });
    await on(copy).moveTo(root.join('moved'));
    await on(root.join('s')).remove();
    expect(survey(root.path)).toEqual({ 'moved/f': 'x' });
  });

  test.for(['EACCES', 'UNKNOWN', 'EPERM'])('new names are made without a link() that fails with %s', async (code) => {
    const root = Path.of(scratchOn({ traits: [TRAITS.noHardLinks(code)] }, { f: 'x' }));
    await on(root.join('f')).copyTo(root.join('copy'));
    await on(root.join('f')).moveTo(root.join('moved'));
    await on(root.join('new')).write('y', { overwrite: false });
    expect(survey(root.path)).toEqual({ copy: 'x', moved: 'x', new: 'y' });
  });

  test('a plain directory without an inode is no mount point', async () => {
    const root = Path.of(scratchOn(DISKS.share, { d: DIRECTORY }));
    expect(await on(root.join('d')).isMountpoint()).toBe(false);
  });

  test('files without inodes are the same file only by their paths', async () => {
    const root = Path.of(scratchOn(DISKS.share, { a: 'x', b: 'x' }));
    expect(await on(root.join('a')).isSameFile(root.join('b'))).toBe(false);
    expect(await on(root.join('a')).isSameFile(`${root}/./A`)).toBe(true);
  });

  test.for(['busy', 'd/busy'])('emptyDir fails if NFS keeps %s under another name', async (path) => {
    const traits = [TRAITS.keepsOpenFile((file) => file.endsWith('busy'))];
    const root = Path.of(scratchOn({ traits }, { [path]: '', other: '' }));
    await fails(() => on(root).emptyDir(), 'EBUSY', '.nfs');
  });
});

test('on Windows, a rename that is refused is tried again for two seconds', () => {
  let paused = 0;
  const refusesRename = ({ name }, proceed) => {
    if (name === 'rename') throw systemError('EBUSY', name);
    return proceed();
  };
  const root = Path.of(scratchOn({ platform: 'win32', traits: [refusesRename] }, { f: '' }));
  const wait = vi.spyOn(Atomics, 'wait').mockImplementation((_, __, ___, milliseconds) => (paused += milliseconds));
  onTestFinished(() => wait.mockRestore());
  expect(() => root.join('f').renameTo(root.join('g'))).toThrow('EBUSY');
  expect(paused).toBe(2000);
});

test('workers replace read-only files on NTFS', () => {
  const files = manyFiles(600);
  const root = plant(`${scratch()}/disk`, {});
  plant(`${root}/new`, files);
  plant(`${root}/old`, Object.fromEntries(Object.keys(files).map((path) => [path, 'old'])));
  for (const path of Object.keys(files)) fs.chmodSync(`${root}/old/${path}`, 0o444);
  const body = async ({ Path }) => {
    const { rename } = fs;
    let renamesHere = 0;
    fs.rename = (...parameters) => {
      renamesHere++;
      rename(...parameters);
    };
    await Path.of('new').async.copyTo('old', { overwrite: true });
    return renamesHere;
  };
  expect(inProcess(body, null, { cwd: root, env: environmentOn('ntfs', root) })).toBe(0);
  expect(survey(`${root}/old`)).toEqual(files);
});
