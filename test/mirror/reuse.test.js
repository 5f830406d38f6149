// A file of the destination is relied on only while it is the one that was scanned.
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { MirrorActions, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { systemError } from '../support/faults.js';
import { APIS, fails, keys, sha256 } from '../support/trees.js';
import { afterPlanning, inodeOf, justBefore, modeOf, rewriteUnseen, twoTrees } from './moments.js';

const ROTATED = { log: 'three', 'log.1': 'two..', 'log.2': 'one..' };
const BEFORE_ROTATION = { log: 'two..', 'log.1': 'one..' };

describe.for(APIS)('$name', ({ on }) => {
  test('of two mirrors that overlap after a rotation of logs, neither mixes the files up', async () => {
    const { source, to, look } = twoTrees(ROTATED, BEFORE_ROTATION);
    afterPlanning(to, () => source.mirrorTo(to));
    const { copied } = await on(source).mirrorTo(to);
    expect(look()).toEqual(ROTATED);
    expect(Object.fromEntries(copied)).toEqual({
      log: sha256('three'),
      'log.1': sha256('two..'),
      'log.2': sha256('one..'),
    });
  });

  describe.for([
    { how: 'by a rename', options: {} },
    { how: 'by a link', options: { actions: MirrorActions } },
  ])('a donor that would be reused $how', ({ options }) => {
    const setUp = () => twoTrees({ new: 'content' }, { old: 'content' });

    test('gives its inode to the new name', async () => {
      const { source, to } = setUp();
      const inode = inodeOf(`${to}/old`);
      expect((await on(source).mirrorTo(to, options)).renamed).toEqual([{ from: 'old', to: 'new' }]);
      expect(inodeOf(`${to}/new`)).toBe(inode);
    });

    test('is passed over if it was rewritten with its size and time kept', async () => {
      const { source, to, look } = setUp();
      fs.utimesSync(`${to}/old`, 1000, 1000);
      // The scan must find the file at rest, or it would not go by its times at all.
      await setTimeout(30);
      afterPlanning(to, () => rewriteUnseen(`${to}/old`, 'CONTENT'));
      const { renamed } = await on(source).mirrorTo(to, options);
      expect({ renamed, left: look() }).toEqual({ renamed: [], left: { new: 'content' } });
    });

    test.for(['before the scan', 'after it'])('is passed over if it gets another name %s', async (moment) => {
      const { source, root, to } = setUp();
      const addName = () => fs.linkSync(`${to}/old`, `${root}/outside`);
      if (moment === 'after it') afterPlanning(to, addName);
      else addName();
      expect((await on(source).mirrorTo(to, options)).renamed).toEqual([]);
      expect(inodeOf(`${to}/new`)).not.toBe(inodeOf(`${root}/outside`));
    });

    test('is passed over if it is gone', async () => {
      const { source, to, look } = setUp();
      afterPlanning(to, () => fs.rmSync(`${to}/old`));
      const { renamed } = await on(source).mirrorTo(to, options);
      expect({ renamed, left: look() }).toEqual({ renamed: [], left: { new: 'content' } });
    });

    test('is passed over if another file takes its name at the last moment', async () => {
      const { source, root, to, look } = twoTrees({ new: 'content' }, { old: 'content' }, { other: 'another file' });
      justBefore(options.actions ? 'link' : 'rename', 'to/old', () => fs.renameSync(`${root}/other`, `${to}/old`));
      const { renamed } = await on(source).mirrorTo(to, options);
      expect({ renamed, left: look() }).toEqual({ renamed: [], left: { new: 'content' } });
    });

    test('is passed over if the digest is too short to tell files apart', async () => {
      const { source, to } = setUp();
      expect((await on(source).mirrorTo(to, { ...options, algorithm: 'crc32' })).renamed).toEqual([]);
    });

    test('is taken with a digest of 16 bytes', async () => {
      const { source, to } = setUp();
      expect((await on(source).mirrorTo(to, { ...options, algorithm: 'md5' })).renamed).toHaveLength(1);
    });

    test('does not hide that the source was rewritten after its digest', async () => {
      const { source, from, to, look } = setUp();
      fs.utimesSync(`${from}/new`, 1000, 1000);
      const digest = source.digest();
      rewriteUnseen(`${from}/new`, 'CONTENT');
      const error = await fails(() => on(Path.of(to)).mirrorFrom(digest, options), 'ERR_MIRROR_FAILED');
      expect(error.errors.get('new').code).toBe('ERR_FILE_CHANGED');
      expect(look()).toEqual({ old: 'content' });
    });

    test("is not named by a dry run if it changed after the destination's digest", async () => {
      const { source, to } = setUp();
      const digest = Path.of(to).digest();
      await setTimeout(30);
      rewriteUnseen(`${to}/old`, 'CONTENT');
      expect((await on(source).mirrorTo(digest, { ...options, dryRun: true })).renamed).toEqual([]);
    });
  });

  test.for([undefined, 'collect'])('when a rename fails, the others are taken back (onError: %s)', async (onError) => {
    const OLD = { 'old/a': 'content a', 'old/b': 'content b' };
    const { source, from, to, look } = twoTrees({ a: 'content a', b: 'content b' }, OLD);
    fs.chmodSync(`${from}/a`, 0o600);
    fs.utimesSync(`${to}/old/a`, 1000, 1000);
    const attributes = () => ({ mode: modeOf(`${to}/old/a`), time: fs.statSync(`${to}/old/a`).mtimeMs });
    const before = attributes();
    justBefore('rename', 'to/b', () => systemError('EIO', 'rename'));
    const { result, pending } = await fails(() => on(source).mirrorTo(to, { onError }), 'ERR_MIRROR_FAILED');
    expect({ deleted: keys(result.deleted), renamed: result.renamed }).toEqual({ deleted: [], renamed: [] });
    expect(look()).toEqual(onError ? { ...OLD, a: 'content a' } : OLD);
    expect(pending).toEqual([...(onError ? [] : ['a']), 'b', 'old/a', 'old/b']);
    expect(attributes()).toEqual(before);
  });

  test('a rename stays when a later deletion fails', async () => {
    const { source, to, look } = twoTrees({ new: 'content' }, { old: 'content', surplus: '' });
    justBefore('unlink', 'to/surplus', () => systemError('EIO', 'unlink'));
    const { result } = await fails(() => on(source).mirrorTo(to), 'ERR_MIRROR_FAILED');
    expect(result.renamed).toEqual([{ from: 'old', to: 'new' }]);
    expect(look()).toEqual({ new: 'content', surplus: '' });
  });

  test('after an abort during a swap, a rerun gives each file its own time', async () => {
    const { source, from, to, look } = twoTrees({ a: 'first', b: 'other' }, { a: 'other', b: 'first' });
    fs.utimesSync(`${from}/a`, 1000, 1000);
    fs.utimesSync(`${from}/b`, 2000, 2000);
    const controller = new AbortController();
    justBefore('rename', 'to/a', () => controller.abort(new Error('stopped')));
    await expect(async () => on(source).mirrorTo(to, { signal: controller.signal })).rejects.toThrow('stopped');
    await on(source).mirrorTo(to);
    expect(look()).toEqual({ a: 'first', b: 'other' });
    const timeOf = (name) => fs.statSync(`${to}/${name}`).mtimeMs / 1000;
    expect({ a: timeOf('a'), b: timeOf('b') }).toEqual({ a: 1000, b: 2000 });
  });

  test('a file whose permissions are to be corrected is copied if it was rewritten meanwhile', async () => {
    const { source, from, to, look } = twoTrees({ a: 'content' }, { a: 'content' });
    fs.chmodSync(`${from}/a`, 0o400);
    afterPlanning(to, () => rewriteUnseen(`${to}/a`, 'CONTENT'));
    await on(source).mirrorTo(to);
    expect(look()).toEqual({ a: 'content' });
  });
});
