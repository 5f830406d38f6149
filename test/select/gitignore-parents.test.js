import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { intercepted, systemError } from '../support/faults.js';
import { keys, scratch } from '../support/trees.js';

test('an ignore file above the tree that vanishes as it is read counts as empty', () => {
  const root = scratch({ '.git/HEAD': '', '.gitignore': '*.log', 'tree/a.log': '' });
  const losing = intercepted((name, [path], proceed) => {
    if (/^(open|readFile)$/.test(name) && path === `${root}/.gitignore`) throw systemError('ENOENT', name);
    return proceed();
  });
  const { files } = Path.withFs(losing)
    .of(root, 'tree')
    .digest({ gitignore: { parents: true } });
  expect(keys(files)).toEqual(['a.log']);
});
