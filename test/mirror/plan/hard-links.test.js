// Which name of a file leads, and which are linked to it, from the verdicts alone.
import { expect, test } from 'vitest';
import { runSync } from '../../../src/io/task.ts';
import { planLinks, withHardLinks } from '../../../src/mirror/plan/hard-links.ts';

/** All names are one file in the source. `file` numbers the one that the destination has under that name. */
function linksOf(names) {
  const verdicts = names.map(({ path, need = 'nothing', protection, kind = 'file', hex = 'aa' }) => {
    return { entry: { path, spelling: path, kind, hex }, need, protection };
  });
  const ids = {
    source: new Map(names.map(({ path }) => [path, 'one'])),
    destination: new Map(names.map(({ path, file }) => [path, String(file)])),
  };
  const links = runSync(planLinks(verdicts, ids));
  return {
    leaders: Object.fromEntries(Array.from(links.leaders, ([path, leader]) => [path, leader.entry.path])),
    needs: links.verdicts.map(({ need }) => need),
    unsteady: links.unsteady,
  };
}

test('a name that is another file is linked anew', () => {
  expect(
    linksOf([
      { path: 'a', file: 1 },
      { path: 'b', file: 2 },
    ]),
  ).toEqual({ leaders: { b: 'a' }, needs: ['nothing', 'content'], unsteady: [] });
});

test('a protected name is never linked anew', () => {
  expect(
    linksOf([
      { path: 'a', file: 1 },
      { path: 'b', file: 2, protection: 'kept' },
    ]),
  ).toMatchObject({ needs: ['nothing', 'nothing'] });
});

test('a protected name with other content leads no others', () => {
  const names = [
    { path: 'a', need: 'content', protection: 'excluded' },
    { path: 'b', need: 'content' },
    { path: 'c', need: 'content' },
  ];
  expect(linksOf(names).leaders).toEqual({ c: 'b' });
});

test('a leader that lacks only its attributes is not copied again', () => {
  const names = [
    { path: 'a', file: 1, need: 'attributes' },
    { path: 'b', file: 1, need: 'attributes' },
  ];
  expect(linksOf(names)).toMatchObject({ leaders: { b: 'a' }, needs: ['attributes', 'attributes'] });
});

test('the names of one symbolic link stay apart', () => {
  expect(linksOf(['a', 'b'].map((path) => ({ path, kind: 'symlink', need: 'content' }))).leaders).toEqual({});
});

test('names that were hashed in two states of their file are unsteady, and stay apart', () => {
  const names = [
    { path: 'a', need: 'content' },
    { path: 'b', need: 'content', hex: 'bb' },
  ];
  expect(linksOf(names)).toMatchObject({ leaders: {}, unsteady: ['a', 'b'] });
});

test.for([
  { what: 'is written', written: [{ type: 'copy', path: 'a', spelling: 'new' }], old: undefined, spelling: 'new' },
  { what: 'stays', written: [], old: { spelling: 'old' }, spelling: 'old' },
])('a leader that $what goes by its spelling in the destination', ({ written, old, spelling }) => {
  const leaders = new Map([['b', { entry: { path: 'a', spelling: 'source' }, old }]]);
  const writes = withHardLinks([...written, { type: 'copy', path: 'b', spelling: 'b' }], leaders);
  expect(writes.at(-1)).toMatchObject({ type: 'hardLink', leader: { path: 'a', spelling } });
});
