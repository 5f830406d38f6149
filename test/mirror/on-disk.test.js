// Mirrors that need the real disk: large trees, special files, temporary files and folded names.
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { folding, intercepted } from '../support/faults.js';
import { sh } from '../support/programs.js';
import { APIS, DIRECTORY, fails, link, manyFiles, plant, scratch, survey } from '../support/trees.js';

describe.for(APIS)('$name', ({ on }) => {
  test.for([1, 2])('a large tree, with progress, on %i threads', async (threads) => {
    const tree = { ...manyFiles(), big: 'x'.repeat(3e6), l: link('big'), 'raw\udcff/f': '' };
    const [from, to] = [scratch(tree), scratch({ gone: '' })];
    sh('chmod 640 d1/f1; touch -d @1234.5 d1/f1', from);
    const last = {};
    const result = await on(Path.of(to)).mirrorFrom(from, {
      threads,
      onProgress: (event) => (last[event.phase] = event),
    });
    expect(survey(to)).toEqual(tree);
    expect([...result.copied]).toEqual([...Path.of(from).digest().files]);
    expect(Path.of(to, 'd1/f1').mode()).toBe(0o640);
    expect(+Path.of(to, 'd1/f1').mtime()).toBe(1234500);
    expect(last.copy).toMatchObject({
      files: 1503,
      totalFiles: 1503,
      bytes: 3e6 + Object.values(manyFiles()).join('').length,
    });
    expect(last.delete).toMatchObject({ files: 1, totalFiles: 1 });
  });

  test.for([1, 2])(
    'stopping leaves whole files, no temporary ones, and deletes nothing, on %i threads',
    async (threads) => {
      const tree = manyFiles(3000);
      const [from, to] = [scratch(tree), scratch({ gone: 'g' })];
      const controller = new AbortController();
      const onProgress = ({ phase }) => phase === 'copy' && controller.abort();
      await fails(
        () => on(Path.of(to)).mirrorFrom(from, { threads, onProgress, signal: controller.signal }),
        DOMException.ABORT_ERR,
      );
      const { gone, ...rest } = survey(to);
      expect(gone).toBe('g');
      for (const [path, content] of Object.entries(rest)) {
        if (content !== DIRECTORY) expect(content, path).toBe(tree[path]);
      }
    },
  );

  test('between the disk and memfs, where the root is protected', async () => {
    const { fs } = memfs();
    const tree = { ...manyFiles(600), l: link('d0') };
    const [memory, back] = [Path.withFs(fs).of('/'), scratch()];
    await on(memory).mirrorFrom(Path.of(scratch(tree)));
    await on(memory).mirrorTo(Path.of(back));
    expect(survey(back)).toEqual(tree);
    expect((await on(memory).changesRelativeTo(Path.of(back))).hasChanges()).toBe(false);
    await fails(() => on(memory).mirrorFrom(Path.of(scratch({ f: '' }))), 'ERR_PROTECTED_PATH');
    expect(survey('/', fs)).toEqual(tree);
  });

  test('special files are neither copied, replaced nor deleted', async () => {
    const root = scratch({ 'from/f': '', 'to/theirs': 'x' });
    sh('mkfifo from/theirs to/ours', root);
    await on(Path.of(root, 'to')).mirrorFrom(`${root}/from`);
    expect(survey(`${root}/to`)).toEqual({ f: '', ours: 'special', theirs: 'x' });
    plant(root, { 'from/ours': '' });
    await fails(() => on(Path.of(root, 'to')).mirrorFrom(`${root}/from`), 'ERR_MIRROR_BLOCKED', 'to/ours');
  });

  test('a temporary file is private from the start, and fsync flushes it and its directory', async () => {
    const root = scratch({ 'from/secret': 'x', to: DIRECTORY });
    const [events, names] = [[], new Map()];
    const spying = intercepted((name, [first, , mode], proceed) => {
      const result = proceed();
      if (name === 'open') names.set(result, first.replace(/\.pathsum-\w+/, '').slice(root.length));
      if (name === 'open' && first.endsWith('.tmp')) events.push(`made ${mode.toString(8)}`);
      if (name === 'fsync' || name === 'rename') events.push(`${name} ${names.get(first) ?? ''}`);
      return result;
    });
    Path.of(root, 'from/secret').chmod(0o440);
    await on(Path.withFs(spying).of(root, 'to')).mirrorFrom(`${root}/from`, { fsync: true });
    expect(events).toEqual(['made 400', 'fsync /to/.tmp', 'rename ', 'fsync /to']);
  });

  describe('where names are folded', () => {
    const run = (from, to, options) => on(Path.withFs(folding(to)).of(to)).mirrorFrom(Path.of(scratch(from)), options);

    test.for([
      [{ README: 'x' }, { readme: 'x' }],
      [
        { 'Docs/a': 'x', 'Docs/B': 'new' },
        { 'docs/a': 'x', 'docs/b': 'old' },
      ],
      [{ '\u00e9': 'x' }, { 'e\u0301': 'x' }],
      [{ 'X/f': 'x' }, { x: link('..') }],
    ])('%j survives in place of %j', async ([from, old]) => {
      const to = scratch(old);
      await run(from, to);
      expect(survey(to)).toEqual(from);
      expect((await run(from, to)).copied.size).toBe(0);
    });

    test.for([{ a: '1' }, { A: '2' }, { other: '' }])('a collision is refused, with %j there', async (old) => {
      const to = scratch(old);
      await fails(() => run({ a: '1', A: '2' }, to), 'ERR_NAME_COLLISION');
      expect(survey(to)).toEqual(old);
    });

    test('a collision that shows only on writing overwrites and deletes nothing', async () => {
      const to = scratch({ 1: '' });
      const error = await fails(() => run({ 'e\u0301': 'first', '\u00e9': 'second' }, to), 'ERR_MIRROR_FAILED');
      expect(error.cause.code).toBe('ERR_NAME_COLLISION');
      expect(survey(to)).toEqual({ 1: '', 'e\u0301': 'first' });
    });
  });
});
