// A root that leads to another tree than the one that was scanned.
import fs from 'node:fs';
import { MirrorActions, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { APIS, fails, link, plant, survey } from '../support/trees.js';
import { afterPlanning, justBefore, twoTrees } from './moments.js';

const OTHER = { a: 'live', l: 'live', surplus: 'live' };

describe.for(APIS)('$name', ({ on }) => {
  describe('a destination that is a link, and is switched', () => {
    function setUp(sourceTree) {
      const trees = twoTrees(sourceTree, { surplus: '' }, { current: link('to') });
      plant(`${trees.root}/other`, OTHER);
      const current = `${trees.root}/current`;
      function flip() {
        fs.rmSync(current);
        fs.symlinkSync('other', current);
      }
      return { ...trees, current, flip, lookAtOther: () => survey(`${trees.root}/other`) };
    }

    test.for([
      { what: 'a small copy', tree: { a: 'new' } },
      { what: 'a copy that is flushed', tree: { a: 'new' }, options: { fsync: true } },
      { what: 'a link', tree: { l: link('new') } },
    ])('before $what leaves the other tree as it is', async ({ tree, options }) => {
      const { source, to, current, flip, lookAtOther } = setUp(tree);
      afterPlanning(to, flip);
      await fails(() => on(source).mirrorTo(current, options), 'ERR_MIRROR_FAILED', 'unmounted or replaced');
      expect(lookAtOther()).toEqual(OTHER);
    });

    test('as a copy begins leaves the other tree as it is', async () => {
      const { source, current, flip, lookAtOther } = setUp({ a: 'new' });
      class Flipping extends MirrorActions {
        copyFile(from, to) {
          flip();
          return super.copyFile(from, to);
        }
      }
      await fails(() => on(source).mirrorTo(current, { actions: Flipping }), 'ERR_MIRROR_FAILED');
      expect(lookAtOther()).toEqual(OTHER);
    });

    test('between two deletions deletes nothing in the other tree', async () => {
      const { source, to, current, flip, lookAtOther } = setUp({ same: '' });
      plant(to, { same: '', early: '' });
      justBefore('unlink', 'current/early', flip);
      await fails(() => on(source).mirrorTo(current), 'ERR_MIRROR_FAILED');
      expect(lookAtOther()).toEqual(OTHER);
    });

    test('after its digest is refused', async () => {
      const { source, current, flip, lookAtOther } = setUp({ a: 'new' });
      const digest = Path.of(current).digest();
      flip();
      await fails(() => on(source).mirrorTo(digest), 'ERR_FILE_CHANGED', current);
      expect(lookAtOther()).toEqual(OTHER);
    });
  });

  test('nothing is deleted by the digest of a source whose root has been replaced', async () => {
    const { source, from, to, look } = twoTrees({ a: '' }, { a: '', surplus: '' });
    const digest = source.digest();
    fs.renameSync(from, `${from}-away`);
    plant(from, { a: '' });
    await fails(() => on(Path.of(to)).mirrorFrom(digest), 'ERR_MIRROR_FAILED', 'unmounted or replaced');
    expect(look()).toEqual({ a: '', surplus: '' });
  });

  test('under live, no file is read through a link that has replaced its directory', async () => {
    const { source, from, to, look } = twoTrees({ a: '', 'd/f': 'new' }, { 'd/f': 'old' }, { 'outside/f': 'outside' });
    afterPlanning(to, () => {
      fs.rmSync(`${from}/d`, { recursive: true });
      fs.symlinkSync('../outside', `${from}/d`);
    });
    const { unsteady } = await on(source).mirrorTo(to, { live: true });
    expect({ unsteady, left: look() }).toEqual({ unsteady: ['d/f'], left: { a: '', 'd/f': 'old' } });
  });

  test('under live, a file stays if the directory that was to replace it is a file again', async () => {
    const { source, from, to, look } = twoTrees({ a: '', 'p/f': 'new' }, { p: 'old' });
    justBefore('rename', 'to/a', () => {
      fs.rmSync(`${from}/p`, { recursive: true });
      fs.writeFileSync(`${from}/p`, 'old');
    });
    await on(source).mirrorTo(to, { live: true, threads: 1 });
    expect(look()).toEqual({ a: '', p: 'old' });
  });

  test('a file is renamed out of a directory that becomes a link to itself', async () => {
    const { source, to, look } = twoTrees({ new: 'content', d: link('d') }, { 'd/old': 'content' });
    await on(source).mirrorTo(to);
    expect(look()).toEqual({ new: 'content', d: link('d') });
  });

  test.for([
    { option: 'backupDir', kind: 'file', content: '' },
    { option: 'backupDir', kind: 'link', content: link('../outside') },
    { option: 'cache', kind: 'link', content: link('../outside') },
  ])('a $kind is refused where $option needs a directory', async ({ option, content }) => {
    const { source, to, look } = twoTrees({ a: 'new', p: content }, { a: 'old' });
    await fails(() => on(source).mirrorTo(to, { [option]: `${to}/p/inner` }), 'ERR_MIRROR_BLOCKED');
    expect(look()).toEqual({ a: 'old' });
  });

  test('the backups stay together although a link on the way to them is deleted', async () => {
    const { source, root, to } = twoTrees({ a: '' }, { p: link('../outside'), z: 'old' }, { 'outside/f': '' });
    await on(source).mirrorTo(to, { backupDir: `${to}/p/attic` });
    expect(survey(`${root}/outside/attic`)).toEqual({ p: link('../outside'), z: 'old' });
  });

  describe.for([
    { form: 'NFC', name: 'cafe\u0301' },
    { form: 'NFD', name: 'caf\u00e9' },
  ])('under normalize: $form, a pattern in the other form', ({ form, name }) => {
    test.for([{ exclude: name }, { gitignore: [name] }, { glob: `!${name}/**` }, { filter: [`-${name}`] }])(
      'protects what it names: %j',
      async (options) => {
        const { source, to } = twoTrees({ a: '' }, { [`${name}/photo`]: '' });
        expect((await on(source).mirrorTo(to, { ...options, normalize: form })).deleted.size).toBe(0);
      },
    );

    test('protects what it names when the form comes from a digest', async () => {
      const { source, to } = twoTrees({ a: '' }, { [`${name}/photo`]: '' });
      const digest = source.digest({ normalize: form });
      expect((await on(Path.of(to)).mirrorFrom(digest, { exclude: name })).deleted.size).toBe(0);
    });
  });
});
