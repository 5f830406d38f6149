// Paths that lead through the very directory that a call moves or removes.
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/programs.js';
import { APIS, elsewhere, link, scratch, survey } from '../support/trees.js';

describe.for(APIS)('$name', ({ name, on }) => {
  const BUILD = { 'build/a': 'a', 'build/in/b': 'b', 'build/z': 'z' };
  const DIST = { 'dist/a': 'a', 'dist/in/b': 'b', 'dist/z': 'z' };
  /** Links that are listed before, between and after the other entries. */
  const linksTo = (target) => ({ 'build/0': link(target), 'build/m': link(target), 'build/zz': link(target) });

  test.for([
    ['build', 'build/../dist'],
    ['dist/../build', 'dist'],
    ['build/in/../../build', 'dist/../dist'],
  ])('a move of %s over %s leaves nothing else behind', async ([from, to]) => {
    const root = scratch({ ...BUILD, 'dist/old': '' });
    await on(Path.of(`${root}/${from}`)).moveTo(`${root}/${to}`, { overwrite: true });
    expect(survey(root)).toEqual(DIST);
  });

  test('a move of the working directory leaves nothing of what it replaces', () => {
    const root = scratch({ ...BUILD, 'out/dist/old': '' });
    const body = async ({ Path }, name) => {
      const own = Path.of('../build');
      await (name === 'sync' ? own : own.async).moveTo('../out/dist', { overwrite: true });
    };
    inProcess(body, name, { cwd: `${root}/build` });
    expect(survey(`${root}/out`)).toEqual(DIST);
  });

  test('a move across devices removes all of its source', async () => {
    const root = scratch(BUILD);
    const other = elsewhere();
    await on(Path.of(`${root}/build/in/../../build`)).moveTo(`${other}/dist`);
    expect([survey(root), survey(other)]).toEqual([{}, DIST]);
  });

  test('remove takes the directory itself too', async () => {
    const root = scratch(BUILD);
    await on(Path.of(`${root}/build/in/../../build`)).remove();
    expect(survey(root)).toEqual({});
  });

  test.for(['0', 'm', 'zz'])('remove takes all, by way of the link %s in there', async (way) => {
    const root = scratch({ ...BUILD, ...linksTo('..') });
    await on(Path.of(root, 'build', way, 'build')).remove();
    expect(survey(root)).toEqual({});
  });

  test.for([{}, { exclude: 'none' }])('emptyDir with %j takes all, by way of a link in there', async (options) => {
    for (const way of ['0', 'm', 'zz']) {
      const root = scratch({ ...BUILD, ...linksTo('.') });
      await on(Path.of(root, 'build', way)).emptyDir(options);
      expect(survey(`${root}/build`)).toEqual({});
    }
  });
});
