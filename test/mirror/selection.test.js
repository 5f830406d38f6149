// What a selection protects in a mirror.
import fc from 'fast-check';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { runs, trees } from '../support/random.js';
import { fails, keys, plant, scratch, SETTINGS, survey } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for([{}, { 'from/.gitignore': 'other' }])('an ignore file that protects something stays: %j', async (more) => {
    const { root, look } = make({
      'from/f': '',
      'to/.gitignore': 'uploads',
      'to/uploads/a': 'a',
      'to/d/.gitignore': 'idle',
      ...more,
    });
    for (const deleted of [['d/.gitignore'], []]) {
      const result = await on(root.join('to')).mirrorFrom(root.join('from'), { gitignore: true });
      expect(keys(result.deleted)).toEqual(deleted);
      expect(result.kept).toEqual(['.gitignore']);
    }
    expect(look('to')).toMatchObject({ f: '', '.gitignore': 'uploads', 'uploads/a': 'a' });
  });

  test("a digest's selection holds beside the one that is given", async () => {
    const kept = { 'uploads/a': '', 'a.log': '' };
    const { root, look } = make({ 'from/f': '', 'to/uploads/a': '', 'to/a.log': '', 'to/gone': '' });
    await on(root.join('to')).mirrorFrom(root.join('from').digest({ exclude: 'uploads' }), { exclude: '*.log' });
    expect(look('to')).toEqual({ f: '', ...kept });
  });

  test.for([{ glob: ['**', '!uploads'] }, { glob: '!uploads/' }, { exclude: 'ROOT/to/uploads' }])(
    '%j protects a directory',
    async (options) => {
      const { root, look } = make({ 'from/f': '', 'to/uploads/a': '' });
      await on(root.join('to')).mirrorFrom(
        root.join('from'),
        JSON.parse(JSON.stringify(options).replace('ROOT', root)),
      );
      expect(look('to')).toEqual({ f: '', 'uploads/a': '' });
    },
  );

  test('verify with no listed file selected is an error', async () => {
    const { root } = make({ 'd/a.txt': '' });
    const list = root.join('SUMS').write(root.join('d').digest().toChecksums());
    await fails(
      () => on(root.join('d')).verify(list, { glob: '*.zip' }),
      'ERR_INVALID_OPTION',
      'nothing would be checked',
    );
  });

  test('each digest that a list has for a file is checked', async () => {
    const { root } = make({ 'd/a': 'a', 'd/b': 'b' });
    const lines = (algorithm) => root.join('d').digest({ algorithm }).toChecksums({ tag: true });
    const list = root.join('SUMS').write(lines('md5').replace('= 0', '= 1') + lines('sha256'));
    const { changed, unchanged } = await on(root.join('d')).verify(list);
    expect(keys(changed)).toEqual(['a']);
    expect(keys(unchanged)).toEqual(['b']);
  });
});

test('with random ignore files on both sides, nothing ignored is touched and a second run changes nothing', () => {
  const tree = trees(['a', 'b', '.gitignore'], ['a', 'b', '!a', '/a/b', '*\n!*/', ''], { size: 8 }).filter(
    (found) => !Object.keys(found).some((path) => path.includes('.gitignore/')),
  );
  const top = scratch();
  let count = 0;
  const holds = (from, to) => {
    const [source, destination] = [plant(`${top}/${count}from`, from), Path.of(plant(`${top}/${count++}to`, to))];
    const selected = destination.digest({ gitignore: true }).files;
    const run = () => destination.mirrorFrom(source, { gitignore: true, allowEmptySource: true });
    try {
      run();
    } catch (error) {
      expect(error.code).toBe('ERR_MIRROR_BLOCKED');
      expect(survey(destination.path)).toEqual(to);
      return;
    }
    const again = run();
    expect(keys(again.copied)).toEqual([]);
    expect(keys(again.deleted)).toEqual([]);
    expect(survey(destination.path)).toMatchObject(
      Object.fromEntries(Object.entries(to).filter(([path]) => !selected.has(path))),
    );
  };
  fc.assert(fc.property(tree, tree, holds), { seed: 13, numRuns: runs(300) });
});
