// Entries that are made in a directory which a link names. memfs by itself refuses these, or loses them.
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, link, SETTINGS } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const TREE = { file: 'data', 'real/kept': 'kept', current: link('real') };

  test.for(['moveTo', 'renameTo', 'copyTo'])('%s puts a file there', async (method) => {
    const { root, look } = make(TREE);
    await on(root.join('file'))[method](root.join('current/new'));
    expect(look('real')).toEqual({ kept: 'kept', new: 'data' });
  });

  test('a tree is copied there, and moved within it', async () => {
    const { root, look } = make({ ...TREE, 'tree/in/a': 'a' });
    await on(root.join('tree')).copyTo(root.join('current/copy'));
    await on(root.join('current/copy')).moveTo(root.join('current/moved'));
    expect(look('real')).toEqual({ kept: 'kept', 'moved/in/a': 'a' });
  });

  test('links, directories and atomic writes arrive there', async () => {
    const { root, look } = make(TREE);
    await on(root.join('current/hard')).hardlinkTo(root.join('file'));
    await on(root.join('current/soft')).symlinkTo('kept');
    await on(root.join('current/made')).mkdir();
    await on(root.join('current/json')).writeJson(1);
    expect(look('real')).toEqual({ kept: 'kept', hard: 'data', soft: link('kept'), made: DIRECTORY, json: '1\n' });
  });

  test.for(['real/inner', 'current/inner'])('a directory is not renamed into itself as %s', async (inner) => {
    const { root, look } = make(TREE);
    await fails(() => on(root.join('real')).renameTo(root.join(inner)), 'EINVAL');
    expect(look()).toEqual(TREE);
  });
});
