// A mirror into an empty destination takes the digests from its copies, and reads an old file only once.
import fs from 'node:fs';
import { MirrorActions, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needsExactStamps, skipAhead } from '../support/clock.js';
import { systemError } from '../support/faults.js';
import { APIS, fails, keys, manyFiles, scratch, sha256, survey } from '../support/trees.js';
import { justBefore, onEachCall, rewriteUnseen, twoTrees } from './moments.js';

const LARGE = 'large '.repeat(300_000);
const pathOf = (descriptor) => fs.readlinkSync(`/proc/self/fd/${descriptor}`);

/** Trees whose files are a minute old. `reads()` counts the times that each file of the source was read from its start. */
function oldTrees(context, sourceTree, destinationTree = {}) {
  const trees = twoTrees(sourceTree, destinationTree);
  needsExactStamps(context, trees.from);
  skipAhead(60_000);
  const counts = {};
  onEachCall((syscall, [descriptor, , , , position]) => {
    const path = syscall === 'read' && position === 0 ? pathOf(descriptor) : '';
    const name = path.slice(trees.from.length + 1);
    if (path.startsWith(`${trees.from}/`)) counts[name] = (counts[name] ?? 0) + 1;
  });
  return { ...trees, reads: () => counts };
}

/** Each way of copying: the pool's job with its straight-line form, and one file at a time. */
const WAYS = [{ name: 'by the pool' }, { name: 'one at a time', backupDir: true }];
const optionsFor = ({ backupDir }, { root }) => ({ threads: 1, ...(backupDir && { backupDir: `${root}/attic` }) });

describe.for(APIS)('$name', ({ on }) => {
  test.for(['missing', 'empty'])('into a destination that is %s, each file is read once', async (state, context) => {
    const trees = oldTrees(context, { a: 'a', 'd/large': LARGE });
    if (state === 'missing') fs.rmdirSync(trees.to);
    const { copied, unsteady } = await on(trees.source).mirrorTo(trees.to, { threads: 1 });
    expect(trees.reads()).toEqual({ a: 1, 'd/large': 1 });
    expect(Object.fromEntries(copied)).toEqual({ a: sha256('a'), 'd/large': sha256(LARGE) });
    expect(unsteady).toEqual([]);
    expect(trees.look()).toEqual({ a: 'a', 'd/large': LARGE });
  });

  test('a file that has just changed is hashed first, so to save it again unchanged does no harm', async (context) => {
    const trees = oldTrees(context, { 'd/a': 'a' });
    skipAhead(1000);
    justBefore('mkdir', 'to/d', () => fs.writeFileSync(`${trees.from}/d/a`, 'a'));
    expect((await on(trees.source).mirrorTo(trees.to)).copied.get('d/a')).toBe(sha256('a'));
  });

  test('a file that cannot be opened is refused before any change', async (context) => {
    const trees = oldTrees(context, { a: 'a', z: 'z' });
    fs.rmdirSync(trees.to);
    onEachCall((syscall, [path]) => syscall === 'open' && path === `${trees.from}/z` && systemError('EACCES', 'open'));
    await fails(() => on(trees.source).mirrorTo(trees.to), 'EACCES');
    expect(fs.existsSync(trees.to)).toBe(false);
  });

  test('a file that comes into the destination after a first look is compared', async (context) => {
    const trees = oldTrees(context, { a: 'a' });
    let listings = 0;
    onEachCall((syscall, [path]) => {
      if (syscall === 'readdir' && path === trees.to && ++listings === 2) {
        fs.copyFileSync(`${trees.from}/a`, `${path}/a`);
      }
    });
    const { unchanged } = await on(trees.source).mirrorTo(trees.to);
    expect(Object.fromEntries(unchanged)).toEqual({ a: sha256('a') });
  });

  test('actions that decline a copy still leave its true digest in the result', async (context) => {
    const trees = oldTrees(context, { a: 'a' });
    class Declining extends MirrorActions {
      copyFile() {}
    }
    const { copied } = await on(trees.source).mirrorTo(trees.to, { actions: Declining });
    expect(Object.fromEntries(copied)).toEqual({ a: sha256('a') });
  });

  test('a cache learns the true digests', async (context) => {
    const trees = oldTrees(context, { a: 'a' });
    const cache = `${trees.root}/cache`;
    await on(trees.source).mirrorTo(trees.to, { cache });
    expect(trees.source.digest({ cache }).files.get('a')).toBe(sha256('a'));
  });

  describe.for(WAYS)('copied $name', (way) => {
    const MOMENTS = {
      'before its copy': (act) => justBefore('mkdir', 'to/d', act),
      'while it is read': (act) => {
        let hasActed = false;
        onEachCall((syscall, [descriptor]) => {
          if (hasActed || syscall !== 'read' || !pathOf(descriptor).endsWith('from/d/a')) return;
          hasActed = true;
          act();
        });
      },
    };
    const CASES = Object.keys(MOMENTS).flatMap((moment) => [
      { moment, size: 'small', text: 'old' },
      { moment, size: 'large', text: LARGE },
    ]);

    async function settledTrees(context, text) {
      const trees = oldTrees(context, { 'd/a': text });
      fs.utimesSync(`${trees.from}/d/a`, 1000, 1000);
      // The clock of the disk has not skipped ahead, so its tick must pass.
      await new Promise((resume) => setTimeout(resume, 30));
      return trees;
    }

    /** The file keeps its size and its modification time. */
    async function changingTrees(context, { moment, text }) {
      const trees = await settledTrees(context, text);
      MOMENTS[moment](() => rewriteUnseen(`${trees.from}/d/a`, text.toUpperCase()));
      return trees;
    }

    const HARMLESS = {
      'new permissions': (file) => fs.chmodSync(file, 0o600),
      'a further name': (file, root) => fs.linkSync(file, `${root}/snapshot`),
    };

    test.for(Object.keys(HARMLESS))('a file that gets %s before its copy is copied', async (change, context) => {
      const trees = await settledTrees(context, 'old');
      MOMENTS['before its copy'](() => HARMLESS[change](`${trees.from}/d/a`, trees.root));
      const { copied } = await on(trees.source).mirrorTo(trees.to, optionsFor(way, trees));
      expect(copied.get('d/a')).toBe(sha256('old'));
    });

    test('a rewrite of a file that has several names is an error too', async (context) => {
      const trees = await changingTrees(context, { moment: 'before its copy', text: 'old' });
      fs.linkSync(`${trees.from}/d/a`, `${trees.root}/snapshot`);
      await fails(() => on(trees.source).mirrorTo(trees.to, optionsFor(way, trees)), 'ERR_MIRROR_FAILED');
    });

    test.for(CASES)('a $size file that changes $moment is an error', async (change, context) => {
      const trees = await changingTrees(context, change);
      const error = await fails(() => on(trees.source).mirrorTo(trees.to, optionsFor(way, trees)), 'ERR_MIRROR_FAILED');
      expect(error.errors.get('d/a').code).toBe('ERR_FILE_CHANGED');
      expect(fs.readdirSync(`${trees.to}/d`)).toEqual([]);
    });

    test.for(CASES)('under live, a $size file that changes $moment is copied anew', async (change, context) => {
      const trees = await changingTrees(context, change);
      const result = await on(trees.source).mirrorTo(trees.to, { ...optionsFor(way, trees), live: true });
      const text = change.text.toUpperCase();
      expect(result.unsteady).toEqual(['d/a']);
      expect(result.copied.get('d/a')).toBe(sha256(text));
      expect(sha256(trees.look()['d/a'])).toBe(sha256(text));
    });
  });

  test('workers report the digests of what they copy', async () => {
    const source = Path.of(scratch(manyFiles()));
    const destination = `${scratch()}/to`;
    skipAhead(60_000);
    const { copied } = await on(source).mirrorTo(destination, { threads: 2 });
    const written = survey(destination);
    expect(written).toEqual(manyFiles());
    expect([...copied.values()]).toEqual(keys(copied).map((path) => sha256(written[path])));
  });
});
