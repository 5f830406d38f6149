import { expect, test } from 'vitest';
import { CLI, pathsum, sh } from '../support/programs.js';
import { scratch, survey } from '../support/trees.js';

test.for(['www/up[1]', './www/up[1]/'])('the exclude %s, as a shell completes it, protects that path', (exclude) => {
  const cwd = scratch({ 'site/a': '', 'www/up[1]/photo': 'only copy', 'www/old': '' });
  const { status, stderr } = pathsum(['mirror', 'site', 'www', '--exclude', exclude], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('from the working directory') });
  expect(survey(`${cwd}/www`)).toEqual({ a: '', 'up[1]/photo': 'only copy' });
});

test('an exclude that names something from the root of a tree keeps that meaning alone', () => {
  const cwd = scratch({ 'site/a': '', 'site/site/a': '' });
  expect(pathsum(['mirror', 'site', 'www', '--exclude', 'site/a'], { cwd }).stderr).toBe('');
  expect(survey(`${cwd}/www`)).toEqual({ a: '' });
});

test('a log that the shell writes into the destination is not deleted', () => {
  const cwd = scratch({ 'site/a': '', 'www/old': '' });
  sh(`'${process.execPath}' '${CLI}' mirror site www > www/log`, cwd);
  expect(survey(`${cwd}/www`)).toEqual({ a: '', log: expect.stringContaining('deleted  old') });
});
