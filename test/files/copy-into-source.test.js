// A copy may go into its source if the selection leaves it out, also where only the disk can tell that it does.
import { describe, expect, test } from 'vitest';
import { fails, SETTINGS } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const TREE = { '.gitignore': 'dist/\n', a: 'a', 'pkg/.gitignore': '/out\n' };
  const options = { gitignore: true, parents: true, overwrite: true };

  test.for(['dist', 'dist/copy', 'pkg/out'])('a copy goes to %s, which an ignore file leaves out', async (inner) => {
    const { root, look } = make(TREE);
    await on(root).copyTo(root.join(inner), options);
    await on(root).copyTo(root.join(inner), options);
    expect(look(inner)).toEqual(TREE);
  });

  test.for(['out', 'pkg'])('a copy to %s, which none leaves out, is refused', async (inner) => {
    const { root, look } = make(TREE);
    await fails(() => on(root).copyTo(root.join(inner), options), 'ERR_PATHS_OVERLAP');
    expect(look()).toEqual(TREE);
  });
});
