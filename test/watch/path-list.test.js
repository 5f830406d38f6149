import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PathList } from '../../src/watch/path-list.js';
import { runs } from '../support/random.js';

const pathAt = (number) => `${number % 7}${number % 3 === 0 ? '-' : '/'}${number}`;
/** Runs of paths, so that chunks fill, split and empty. */
const paths = fc
  .tuple(fc.nat(1500), fc.nat(700))
  .map(([start, length]) => Array.from({ length }, (_, index) => pathAt(start + index)));
const sorted = (items) => [...items].sort((left, right) => (left.path < right.path ? -1 : 1));

test('after any updates, a list agrees with a map, and knows what differs from the version before', () => {
  const property = fc.property(fc.array(fc.record({ added: paths, removed: paths }), { maxLength: 5 }), (updates) => {
    const model = new Map();
    let list = new PathList();
    for (const [version, update] of updates.entries()) {
      const added = update.added.map((path) => ({ path, version }));
      const older = list;
      list = older.with(added, update.removed);
      for (const path of update.removed) model.delete(path);
      for (const item of added) model.set(item.path, item);
      const all = sorted(model.values());
      expect(list.toArray()).toEqual(all);
      expect(list.without(older)).toEqual(sorted(added));
      expect([...list.below('3')]).toEqual(all.filter(({ path }) => path.startsWith('3/')));
      expect(update.removed.map((path) => list.get(path))).toEqual(update.removed.map((path) => model.get(path)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: runs(50) });
});
