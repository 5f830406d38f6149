// The slips that are likely in a build script. test/path/arguments.test.js has those that any method can meet.
import { describe, expect, test } from 'vitest';
import { fails, SETTINGS } from '../support/trees.js';

const TREE = { 'src/a': 'a', 'dist/a': 'old' };
const work = () => expect.unreachable();

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for([
    { meant: 'dryRun', call: (root) => on(root).removeMatching('dist', { dryrun: true }) },
    { meant: 'exclude', call: (root) => on(root).removeMatching('dist', { excludes: 'a' }) },
    { meant: 'extra', call: (root) => on(root).cacheKey('src', { extras: 1 }) },
    { meant: 'allowMissing', call: (root) => on(root).cacheKey('src', { allowmissing: true }) },
    { meant: 'inputs', call: (root) => on(root).runIfChanged({ input: 'src', stamp: root.join('stamp') }, work) },
    { meant: 'overwrite', call: (root) => on(root).writeTree({ new: '' }, { overwite: true }) },
    { meant: 'exclude', call: (root) => on(root).readTree({ exlude: 'dist' }) },
    { meant: 'rename', call: (root) => on(root.join('src')).copyTo(root.join('new'), { renames: String }) },
    { meant: 'transform', call: (root) => on(root.join('src')).copyTo(root.join('new'), { tranform: String }) },
    { meant: 'ifMissing', call: (root) => on(root.join('new')).rewrite(String, { ifmissing: '' }) },
    { meant: 'ifMissing', call: (root) => on(root.join('new')).hash('md5', { ifMising: '' }) },
    { meant: 'ifMissing', call: (root) => on(root.join('new')).stat({ ifMising: null }) },
  ])('a misspelt $meant is named, before any change', async ({ meant, call }) => {
    const { root, look } = make(TREE);
    await fails(() => call(root), 'ERR_UNKNOWN_OPTION', meant);
    expect(look()).toEqual(TREE);
  });

  test.for([
    { slip: 'an exception outside the list', call: (root) => on(root).removeMatching('dist', '!dist/a') },
    { slip: 'an input outside the list', call: (root) => on(root).cacheKey('src', 'dist') },
    { slip: 'a pattern from an unset variable', call: (root) => on(root).removeMatching(['dist', undefined]) },
    { slip: 'an empty pattern', call: (root) => on(root).removeMatching(['dist', '']) },
    { slip: 'a list of names for a tree', call: (root) => on(root).writeTree(['new']) },
    { slip: 'a map for a tree', call: (root) => on(root).writeTree(new Map([['new', '']])) },
    { slip: 'the work before the step', call: (root) => on(root).runIfChanged(work, { inputs: 'src' }) },
    {
      slip: 'a step without work',
      call: (root) => on(root).runIfChanged({ inputs: 'src', stamp: root.join('stamp') }),
    },
    {
      slip: 'a table for rename',
      call: (root) => on(root.join('src')).copyTo(root.join('new'), { rename: { a: 'b' } }),
    },
  ])('$slip is refused, before any change', async ({ call }) => {
    const { root, look } = make(TREE);
    await expect(async () => call(root)).rejects.toHaveProperty(
      'code',
      expect.stringMatching(/^ERR_INVALID_(ARGUMENT|OPTION)$/),
    );
    expect(look()).toEqual(TREE);
  });
});
