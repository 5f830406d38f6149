// A walk of one part of a tree, under the selection of the whole.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeOf } from '../../src/io/place.js';
import { runAsync, runSync } from '../../src/io/task.js';
import { Selection } from '../../src/select/selection.js';
import { Subtrees } from '../../src/select/subtrees.js';
import { Walker } from '../../src/select/walker.js';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, link, plant, scratch } from '../support/trees.js';

function fail(_, error) {
  throw error;
}

function* pathsOf(walker) {
  const paths = [];
  yield* walker.each(({ path }) => paths.push(path));
  return paths;
}

test.for([runSync, runAsync])('a confined walk gives what a whole walk gives, under %o', async (run) => {
  const top = scratch();
  let count = 0;
  let leftOut = 0;
  const names = ['a', 'b', '.gitignore'];
  const tree = trees(names, ['a', '/b', '!a', 'a/b', '*\n!*/', DIRECTORY, link('.')], { size: 12 });
  const path = fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('/'));
  const chosen = fc.record(
    { exclude: fc.constantFrom('b/', '/a/a'), glob: fc.constantFrom('a/**', '**/b', '!b/a'), maxDepth: fc.nat(3) },
    { requiredKeys: [] },
  );
  const agrees = async (planted, paths, options) => {
    const root = placeOf(plant(`${top}/${count++}`, planted));
    const selection = await run(Selection.of(root, [{ ...options, gitignore: true }]));
    const walking = { selection, order: 'path', fail };
    const whole = await run(pathsOf(new Walker(root, walking)));
    const part = await run(pathsOf(new Walker(root, { ...walking, within: new Subtrees(paths) })));
    const isAtOrBelow = (inner, outer) => `${inner}/`.startsWith(`${outer}/`);
    const isRelated = (other) => paths.some((own) => isAtOrBelow(other, own) || isAtOrBelow(own, other));
    expect(part).toEqual(whole.filter(isRelated));
    if (paths.some((own) => own in planted && !part.includes(own))) leftOut++;
  };
  await fc.assert(fc.asyncProperty(tree, fc.array(path, { minLength: 1, maxLength: 3 }), chosen, agrees), {
    seed: 44,
    numRuns: runs(200),
  });
  expect(leftOut).toBeGreaterThan(0);
});

test('a confined walk reads no other directory', () => {
  const root = placeOf(scratch({ 'a/b/c': '', 'a/d/e': '' }));
  const listed = [];
  // eslint-disable-next-line require-yield
  function* list(directory) {
    listed.push(directory);
    return [];
  }
  runSync(pathsOf(new Walker(root, { selection: new Selection([]), within: new Subtrees(['a/b']), list, fail })));
  expect(listed).toEqual(['a/b']);
});

test('a walk leaves its selection as it was, and gives what it has learnt as a new one', () => {
  const root = placeOf(scratch({ 'd/.gitignore': 'x' }));
  const selection = runSync(Selection.of(root, [{ gitignore: true }]));
  const walker = new Walker(root, { selection, fail });
  runSync(pathsOf(walker));
  const answers = { before: selection.selects('d/x'), after: walker.selectionSoFar().selects('d/x') };
  expect(answers).toEqual({ before: true, after: false });
});
