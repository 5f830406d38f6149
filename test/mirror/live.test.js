// A source that changes, or goes away, while it is mirrored.
import fs from 'node:fs';
import { MirrorActions } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { APIS, fails, keys, link, plant, sha256 } from '../support/trees.js';
import { afterPlanning, justBefore, twoTrees } from './moments.js';

describe.for(APIS)('$name', ({ on }) => {
  describe.for([true, false])("when the source's root goes, with live: %s", (live) => {
    const BACKUP = { 'd/a': 'old a', 'd/b': 'old b', surplus: 'only here' };
    const setUp = () => twoTrees({ 'd/a': 'a', 'd/b': 'b', same: '' }, { ...BACKUP, same: '' });
    const WAYS = {
      renamed: ({ from }) => fs.renameSync(from, `${from}-away`),
      'swapped for another directory': ({ from }) => {
        fs.renameSync(from, `${from}-away`);
        plant(from, { same: '' });
      },
    };

    test.for(Object.keys(WAYS))('%s during the scan, nothing changes', async (way) => {
      const trees = setUp();
      justBefore('readdir', 'from/d', () => WAYS[way](trees));
      await expect(async () => on(trees.source).mirrorTo(trees.to, { live })).rejects.toThrow(trees.from);
      expect(trees.look()).toEqual({ ...BACKUP, same: '' });
    });

    test.for(Object.keys(WAYS))('%s before the copies, nothing is deleted', async (way) => {
      const trees = setUp();
      afterPlanning(trees.to, () => WAYS[way](trees));
      const error = await fails(() => on(trees.source).mirrorTo(trees.to, { live }), 'ERR_MIRROR_FAILED');
      expect(keys(error.result.deleted)).toEqual([]);
      expect(trees.look()).toEqual({ ...BACKUP, same: '' });
    });

    test('swapped when only deletions are planned, the error says so', async () => {
      const trees = twoTrees({ same: '' }, { same: '', surplus: 'only here' });
      afterPlanning(trees.to, () => WAYS['swapped for another directory'](trees));
      const mirror = () => on(trees.source).mirrorTo(trees.to, { live });
      const error = await fails(mirror, 'ERR_MIRROR_FAILED', 'unmounted or replaced');
      expect(error.pending).toEqual(['surplus']);
      expect(trees.look()).toEqual({ same: '', surplus: 'only here' });
    });
  });

  describe('the old copy of a file that vanishes under live', () => {
    async function mirrorLosing(paths, options, more = {}) {
      const trees = twoTrees({ a: 'new', b: 'new', c: 'new' }, { a: 'old', b: 'old', c: 'old', ...more });
      afterPlanning(trees.to, () => paths.forEach((path) => fs.rmSync(`${trees.from}/${path}`)));
      const result = await on(trees.source).mirrorTo(trees.to, { live: true, ...options });
      return { deleted: keys(result.deleted), unsteady: result.unsteady, left: trees.look() };
    }

    test('is deleted', async () => {
      expect(await mirrorLosing(['a'])).toEqual({ deleted: ['a'], unsteady: ['a'], left: { b: 'new', c: 'new' } });
    });

    test('stays under delete: false', async () => {
      expect(await mirrorLosing(['a'], { delete: false })).toMatchObject({ deleted: [], left: { a: 'old' } });
    });

    test('stays if its deletion would pass maxDelete, while the planned ones go ahead', async () => {
      const outcome = await mirrorLosing(['a', 'b'], { maxDelete: 2 }, { surplus: '' });
      expect(outcome).toMatchObject({ deleted: ['surplus'], left: { a: 'old', b: 'old', c: 'new' } });
    });

    test('is deleted if that just reaches maxDelete', async () => {
      const { deleted } = await mirrorLosing(['a'], { maxDelete: 2 }, { surplus: '' });
      expect(deleted).toEqual(['a', 'surplus']);
    });

    test('stays if the source has no file left', async () => {
      const outcome = await mirrorLosing(['a', 'b', 'c']);
      expect(outcome).toMatchObject({ deleted: [], left: { a: 'old', b: 'old', c: 'old' } });
    });

    test('is deleted with the last file under allowEmptySource', async () => {
      expect((await mirrorLosing(['a', 'b', 'c'], { allowEmptySource: true })).left).toEqual({});
    });

    test('stays if the file is back by the time of the deletions', async () => {
      const { source, from, to, look } = twoTrees({ a: 'new', z: 'new' }, { a: 'old' });
      afterPlanning(to, () => fs.rmSync(`${from}/a`));
      justBefore('rename', 'to/z', () => fs.writeFileSync(`${from}/a`, 'saved again'));
      const { unsteady } = await on(source).mirrorTo(to, { live: true, actions: MirrorActions });
      expect({ unsteady, left: look() }).toEqual({ unsteady: ['a'], left: { a: 'old', z: 'new' } });
    });
  });

  test('planned deletions are refused once all files have vanished under live', async () => {
    const { source, from, to, look } = twoTrees({ 'd/a': 'new' }, { surplus: '' });
    afterPlanning(to, () => fs.rmSync(`${from}/d/a`));
    const error = await fails(() => on(source).mirrorTo(to, { live: true, emptyDirs: true }), 'ERR_MIRROR_FAILED');
    expect(error.errors.get('.').code).toBe('ERR_EMPTY_SOURCE');
    expect(look()).toHaveProperty('surplus');
  });

  test('a file that vanishes during the scan and comes back keeps its copy', async () => {
    const { source, from, to, look } = twoTrees({ a: 'saved', b: '' }, { a: 'old', b: '' });
    justBefore('open', 'from/a', () => fs.renameSync(`${from}/a`, `${from}-a`));
    afterPlanning(to, () => fs.renameSync(`${from}-a`, `${from}/a`));
    const { unsteady } = await on(source).mirrorTo(to, { live: true });
    expect({ unsteady, left: look() }).toEqual({ unsteady: ['a'], left: { a: 'old', b: '' } });
  });

  test('the files of a new directory that vanishes are all unsteady', async () => {
    const { source, from, to, look } = twoTrees({ 'd/a': 'a', 'd/e/b': 'b', other: '' }, {});
    afterPlanning(to, () => fs.rmSync(`${from}/d`, { recursive: true }));
    const { unsteady } = await on(source).mirrorTo(to, { live: true });
    expect(unsteady).toEqual(expect.arrayContaining(['d/a', 'd/e/b']));
    expect(look()).toEqual({ other: '' });
  });

  test('a file that changes under live is copied as it is now, under its new digest', async () => {
    const { source, from, to, look } = twoTrees({ a: 'first', l: link('first') }, {});
    afterPlanning(to, () => {
      fs.rmSync(`${from}/l`);
      plant(from, { a: 'second', l: link('second') });
    });
    const { copied, unsteady } = await on(source).mirrorTo(to, { live: true });
    expect(Object.fromEntries(copied)).toEqual({ a: sha256('second'), l: sha256('second') });
    expect({ unsteady, left: look() }).toEqual({ unsteady: ['a', 'l'], left: { a: 'second', l: link('second') } });
  });

  describe.for([
    { kind: 'directory', successor: { 'a/inner': '' } },
    { kind: 'link', successor: { a: link('b') } },
  ])('a file that becomes a $kind', ({ successor }) => {
    function setUp(moment) {
      const trees = twoTrees({ a: 'new', b: 'new' }, { a: 'old' });
      const change = () => {
        fs.rmSync(`${trees.from}/a`);
        plant(trees.from, successor);
      };
      if (moment === 'during the scan') justBefore('open', 'from/a', change);
      else afterPlanning(trees.to, change);
      return trees;
    }

    test.for(['during the scan', 'before its copy'])('%s counts as changed under live', async (moment) => {
      const { source, to, look } = setUp(moment);
      const { unsteady } = await on(source).mirrorTo(to, { live: true });
      expect({ unsteady, left: look() }).toEqual({ unsteady: ['a'], left: { a: 'old', b: 'new' } });
    });

    test.for(['during the scan', 'before its copy'])('%s is an error that names live otherwise', async (moment) => {
      const { source, to } = setUp(moment);
      await expect(async () => on(source).mirrorTo(to)).rejects.toThrow(/from\/a.*live: true/s);
    });
  });
});
