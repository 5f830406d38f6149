// How a file is seen to hold its digest just before it is relied on.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { systemError } from '../support/faults.js';
import { fails, link } from '../support/trees.js';
import { afterPlanning, justBefore, onEachCall, rewriteUnseen, twoTrees } from './moments.js';

const RENAMED = [{ from: 'old', to: 'new' }];

test.for([{}, { scheme: 'git' }])('with %j, a donor that was only touched is read again, and then used', (options) => {
  const { source, to } = twoTrees({ new: 'one\r\n' }, { old: 'one\r\n' });
  afterPlanning(to, () => fs.utimesSync(`${to}/old`, 5, 5));
  expect(source.mirrorTo(to, options).renamed).toMatchObject(RENAMED);
});

test('a donor that was rewritten with its size and time put back is not used', () => {
  const { source, to, look } = twoTrees({ new: 'content' }, { old: 'content' });
  fs.utimesSync(`${to}/old`, 1000, 1000);
  afterPlanning(to, () => rewriteUnseen(`${to}/old`, 'CONTENT'));
  expect(source.mirrorTo(to).renamed).toEqual([]);
  expect(look()).toEqual({ new: 'content' });
});

test('a donor that has rested since before the scan is not read again', async () => {
  const { source, to } = twoTrees({ new: 'content' }, { old: 'content' });
  await new Promise((resolve) => setTimeout(resolve, 100));
  const opened = [];
  afterPlanning(to, () => onEachCall((syscall, [path]) => void (syscall === 'open' && opened.push(path))));
  expect(source.mirrorTo(to).renamed).toMatchObject(RENAMED);
  expect(opened).not.toContain(`${to}/old`);
});

test('a followed link in the source is matched with a donor too', () => {
  const { source, to } = twoTrees({ new: link('../real') }, { old: 'content' }, { real: 'content' });
  expect(source.mirrorTo(to, { symlinks: 'follow' }).renamed).toMatchObject(RENAMED);
});

test('a donor whose second reading fails is not used', () => {
  const { source, to, look } = twoTrees({ new: 'content' }, { old: 'content' });
  afterPlanning(to, () => {
    fs.utimesSync(`${to}/old`, 5, 5);
    onEachCall((syscall, [path]) =>
      syscall === 'open' && path === `${to}/old` ? systemError('EIO', syscall) : undefined,
    );
  });
  expect(source.mirrorTo(to).renamed).toEqual([]);
  expect(look()).toEqual({ new: 'content' });
});

test('a rename that was made before a later failure counts its donor as deleted', async () => {
  const { source, to } = twoTrees({ new: 'content' }, { gone: 'x', old: 'content' });
  justBefore('unlink', '/gone', () => systemError('EIO', 'unlink'));
  const { result, pending } = await fails(() => source.mirrorTo(to), 'ERR_MIRROR_FAILED');
  expect({ deleted: [...result.deleted.keys()], pending }).toEqual({ deleted: ['old'], pending: ['gone'] });
});

test('under live, a file in a directory that changes as it is copied is taken as read', () => {
  const { source, from, to, look } = twoTrees({ 'd/a': 'one' }, {});
  afterPlanning(to, () => fs.writeFileSync(`${from}/d/a`, 'two'));
  expect(source.mirrorTo(to, { live: true }).unsteady).toEqual(['d/a']);
  expect(look()).toEqual({ 'd/a': 'two' });
});
