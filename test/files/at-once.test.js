// Several async calls on one tree, with the order of their steps varied.
import fc from 'fast-check';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { shuffled } from '../support/faults.js';
import { runs } from '../support/random.js';
import { elsewhere, link, plant, scratch, survey } from '../support/trees.js';

/** Runs `calls(root)` in many orders, and gives `check` their codes and the tree. */
async function inManyOrders(tree, calls, check) {
  const top = scratch();
  for (let seed = 1; seed <= runs(30); seed++) {
    const root = plant(`${top}/${seed}`, tree);
    const outcomes = await Promise.allSettled(calls((name) => Path.withFs(shuffledFor(seed)).of(root, name)));
    check(outcomes.map(({ reason }) => reason?.code ?? 'ok').sort(), survey(root));
  }
}

const systems = new Map();
const shuffledFor = (seed) => systems.get(seed) ?? systems.set(seed, shuffled(seed)).get(seed);

test.for([{}, { 'dist/old': '' }])('two copies into one directory both merge: %j', (present) =>
  inManyOrders(
    { 'a/js/lib/a': 'a', 'b/js/lib/b': 'b', here: link('.'), ...present },
    // Copies to one path would take turns, so the second comes by another name, as one from another process does.
    (at) => [
      at('a').async.copyTo(at('dist'), { overwrite: true }),
      at('b').async.copyTo(at('here/dist'), { overwrite: true }),
    ],
    (codes, tree) =>
      expect({ codes, tree }).toEqual({
        codes: ['ok', 'ok'],
        tree: {
          'a/js/lib/a': 'a',
          'b/js/lib/b': 'b',
          'dist/js/lib/a': 'a',
          'dist/js/lib/b': 'b',
          here: link('.'),
          ...present,
        },
      }),
  ),
);

test.for([{ f: 'x' }, { f: link('x') }, { 'f/g': 'x' }])('of two moves of %j, one succeeds', (source) =>
  inManyOrders(
    source,
    (at) => ['a', 'b'].map((name) => at('f').async.moveTo(at(name))),
    (codes, tree) => expect({ codes, files: Object.keys(tree).length }).toEqual({ codes: ['ENOENT', 'ok'], files: 1 }),
  ),
);

test('of two moves to another device, one succeeds', async () => {
  const [file, far] = [Path.of(scratch({ f: 'x' }), 'f'), elsewhere()];
  const outcomes = await Promise.allSettled(['a', 'b'].map((name) => file.async.moveTo(`${far}/${name}`)));
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual([undefined, 'ENOENT']);
  expect(survey(far)).toEqual({ a: 'x' });
});

test('rewrites of one file all count', () =>
  inManyOrders(
    { n: '0' },
    (at) => [1, 2, 3].map(() => at('n').async.rewrite((text) => `${Number(text) + 1}`)),
    (_, tree) => expect(tree).toEqual({ n: '3' }),
  ));

test('no content is lost unless a call was told to overwrite that very file', async () => {
  const TREE = { f: '<f>', g: '<g>', l: link('<l>'), 'd/f': '<d/f>', 'e/g': '<e/g>' };
  const name = fc.constantFrom('f', 'g', 'l', 'd', 'e', 'x', 'x', 'd/x', 'x/x');
  const CALLS = {
    copy: (from, to) => from.copyTo(to),
    move: (from, to) => from.moveTo(to),
    rename: (from, to) => from.renameTo(to, { overwrite: false }),
    backup: (from) => from.backup(),
    create: (_, to, mark) => to.async.write(mark, { overwrite: false }),
    append: (_, to, mark) => to.async.append(mark),
  };
  const top = scratch();
  let count = 0;
  const holds = async (calls, seed) => {
    const root = plant(`${top}/${count++}`, TREE);
    const at = Path.withFs(shuffled(seed));
    const outcomes = await Promise.allSettled(
      calls.map(([verb, from, to], index) => CALLS[verb](at.of(root, from).async, at.of(root, to), `<${index}>`)),
    );
    const written = calls.flatMap(([verb], index) =>
      /create|append/.test(verb) && outcomes[index].status === 'fulfilled' ? `<${index}>` : [],
    );
    const found = JSON.stringify(Object.entries(survey(root)).filter(([path]) => !path.includes('.pathsum-')));
    for (const mark of ['<f>', '<g>', '<l>', '<d/f>', '<e/g>', ...written]) expect(found).toContain(mark);
  };
  const calls = fc.array(fc.tuple(fc.constantFrom(...Object.keys(CALLS)), name, name), { minLength: 2, maxLength: 5 });
  await fc.assert(fc.asyncProperty(calls, fc.nat(), holds), { seed: 31, numRuns: runs(400) });
});
