// A link in the source that leads to what it would replace in the destination.
import { describe, expect, test } from 'vitest';
import { fails, link, SETTINGS } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test.for([
    { what: 'a file', tree: { 's/data': link('../o/data'), 'o/data': 'only copy' } },
    { what: 'a directory', tree: { 's/data': link('../o/data'), 'o/data/f': 'only copy' } },
    { what: 'a directory on its way', tree: { 's/data': link('../o/data/f'), 'o/data/f': 'only copy' } },
    { what: 'a file, through a link', tree: { 's/data': link('../l/data'), l: link('o'), 'o/data': 'only copy' } },
    { what: 'a file, in a swap', tree: { 's/x': link('../o/y'), 's/y': link('../o/x'), 'o/x': '1', 'o/y': '2' } },
  ])('a link that would replace $what and lead to itself is refused before any change', async ({ tree }) => {
    const before = { 's/a': 'new', 'o/a': 'old', ...tree };
    const { root, look } = make(before);
    for (const dryRun of [true, false]) {
      await fails(() => on(root.join('s')).mirrorTo(root.join('o'), { dryRun }), 'ERR_PATHS_OVERLAP', 'link to itself');
    }
    expect(look()).toEqual(before);
  });

  test('a link may replace a file if it leads to another in the destination', async () => {
    const { root, look } = make({ 's/a': link('../o/b'), 's/b': 'x', 'o/a': 'old', 'o/b': 'x' });
    await on(root.join('s')).mirrorTo(root.join('o'));
    expect(look('o')).toEqual({ a: link('../o/b'), b: 'x' });
  });

  test('a link that is excluded is no obstacle', async () => {
    const { root, look } = make({ 's/data': link('../o/data'), 's/a': 'new', 'o/data': 'only copy' });
    await on(root.join('s')).mirrorTo(root.join('o'), { exclude: 'data' });
    expect(look('o')).toEqual({ a: 'new', data: 'only copy' });
  });
});
