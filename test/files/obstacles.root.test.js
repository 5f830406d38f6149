// A move or merge that could not be finished is refused before its first change.
import { describe, expect, test } from 'vitest';
import { asOrdinaryUser, becoming, inProcess, needsRoot, NOBODY, sh, withMounts } from '../support/programs.js';
import { APIS, DIRECTORY, elsewhere, scratch, survey } from '../support/trees.js';

const move = ({ Path }, { name, from, to }, outcome) =>
  outcome(() => (name === 'sync' ? Path.of(from) : Path.of(from).async).moveTo(to, { overwrite: true }));

describe.for(APIS)('$name', ({ name }) => {
  const TREE = { 'new/a': 'new', 'old/a': 'old', 'old/in/volume': DIRECTORY, 'old/file': '', 'data/db': 'db' };
  const VOLUME = { 'old/in/volume': 'mount --bind data old/in/volume' };
  const FILE = { 'old/file': 'mount --bind data/db old/file' };

  test.for([VOLUME, FILE])('a move does not replace a directory that holds a mount: %j', (mounts, context) => {
    const root = scratch(TREE);
    const code = withMounts(context, root, mounts, move, { argument: { name, from: 'new', to: 'old' } });
    expect([code, survey(root)]).toEqual(['EBUSY', TREE]);
  });

  test.for(['old', 'old/in/volume', 'old/file'])('a move across devices takes no mount along: %s', (from, context) => {
    const root = scratch(TREE);
    const other = elsewhere();
    const argument = { name, from, to: `${other}/moved` };
    const code = withMounts(context, root, { ...VOLUME, ...FILE }, move, { argument });
    expect([code, survey(root), survey(other)]).toEqual(['EBUSY', TREE, {}]);
  });

  test('a mount that another has hidden is no obstacle', (context) => {
    const root = scratch({ ...TREE, 'cover/in/volume/x': '' });
    const mounts = { ...VOLUME, old: 'mount --bind cover old' };
    withMounts(context, root, mounts, move, { argument: { name, from: 'new', to: 'old/in' } });
    expect(survey(`${root}/cover`)).toEqual({ 'in/a': 'new' });
  });

  describe("with another user's directory", () => {
    const OWNED = { 'new/a': 'new', 'old/a': 'old', 'old/theirs/b': 'b', 'old/z': 'z' };
    const setUp = (context, mode) => {
      needsRoot(context);
      const root = scratch(OWNED);
      sh(`chown -R ${NOBODY} .; chown -R 0 old/theirs; chmod ${mode} old/theirs`, root);
      return { root, options: { before: becoming(), cwd: root } };
    };

    test('a move does not replace the tree that holds it', (context) => {
      const { root, options } = setUp(context, 755);
      expect([inProcess(move, { name, from: 'new', to: 'old' }, options), survey(root)]).toEqual(['EACCES', OWNED]);
    });

    test('that tree does not move across devices', (context) => {
      const { root, options } = setUp(context, 755);
      const other = elsewhere();
      sh(`chown ${NOBODY} .`, other);
      const code = inProcess(move, { name, from: 'old', to: `${other}/moved` }, options);
      expect([code, survey(root), survey(other)]).toEqual(['EACCES', OWNED, {}]);
    });

    test('one that all may write to is replaced', (context) => {
      const { root, options } = setUp(context, 777);
      inProcess(move, { name, from: 'new', to: 'old' }, options);
      expect(survey(root)).toEqual({ 'old/a': 'new' });
    });

    test('one that may not be read stays, and the error says where', (context) => {
      const { root, options } = setUp(context, 700);
      const body = async ({ Path }, name) => {
        try {
          return await (name === 'sync' ? Path.of('new') : Path.of('new').async).moveTo('old', { overwrite: true });
        } catch (error) {
          return error.message;
        }
      };
      const [, rest] = /the rest of the old one is in '(.*)'/.exec(inProcess(body, name, options));
      expect([survey(`${root}/old`), survey(`${root}/${rest}`)]).toEqual([{ a: 'new' }, { 'theirs/b': 'b' }]);
    });
  });
});

test('a merge that comes to a read-only directory changes nothing', () => {
  const tree = { 'new/a': 'new', 'new/locked/b': 'new', 'old/a': 'old', 'old/locked/b': 'old' };
  const root = scratch(tree);
  sh('chmod 555 old/locked', root);
  const codes = asOrdinaryUser(root, async ({ Path }, _, outcome) => [
    await outcome(() => Path.of('new').copyTo('old', { overwrite: true })),
    await outcome(() => Path.of('new').async.copyTo('old', { overwrite: true })),
  ]);
  expect([codes, survey(root)]).toEqual([['EACCES', 'EACCES'], tree]);
});

test('with oneFileSystem, a copy goes to a disk that is mounted in its source', (context) => {
  const root = scratch({ 'tree/a': 'a', 'tree/mnt': DIRECTORY, disk: DIRECTORY });
  const body = ({ Path }) => Path.of('tree').copyTo('tree/mnt/backup', { oneFileSystem: true });
  withMounts(context, root, { 'tree/mnt': 'mount --bind disk tree/mnt' }, body);
  expect(survey(`${root}/disk`)).toEqual({ 'backup/a': 'a' });
});
