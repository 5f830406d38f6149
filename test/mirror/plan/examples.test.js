// Single decisions of the plan that the random tests meet too seldom, or do not judge.
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { DIRECTORY, fails, keys, link, plant, survey } from '../../support/trees.js';

function inMemory(from, to) {
  const { fs } = memfs();
  plant('/from', from, fs);
  plant('/to', to, fs);
  const mirror = (options) => Path.withFs(fs).of('/from').mirrorTo('/to', options);
  return { fs, mirror, look: () => survey('/to', fs) };
}

test.for([
  { what: 'both sides select it', options: {}, owner: 7 },
  { what: 'a glob selects only files', options: { glob: '**/*.js' }, owner: process.getuid() },
])("under owners, an empty directory gets the source's owner or not when $what", ({ options, owner }) => {
  const { fs, mirror } = inMemory({ 'a.js': '', empty: DIRECTORY }, { 'a.js': '', empty: DIRECTORY });
  fs.chownSync('/from/empty', 7, 7);
  mirror({ owners: true, ...options });
  expect(fs.statSync('/to/empty').uid).toBe(owner);
});

test('under owners, a directory that no glob selects gets its owner if it holds a file that one does', () => {
  const { fs, mirror } = inMemory({ 'd/a.js': '' }, { 'd/a.js': '' });
  fs.chownSync('/from/d', 7, 7);
  mirror({ owners: true, glob: '**/*.js' });
  expect(fs.statSync('/to/d').uid).toBe(7);
});

test.for([
  { count: 1, words: 'delete 1 entry,' },
  { count: 2, words: 'delete 2 entries,' },
])('a refusal counts $count in words', ({ count, words }) => {
  const surplus = Object.fromEntries(Array.from({ length: count }, (_, index) => [`gone${index}`, 'x']));
  return fails(() => inMemory({ a: '' }, surplus).mirror({ maxDelete: 0 }), 'ERR_MAX_DELETE', words);
});

test('exactly maxDelete deletions are allowed', () => {
  expect(keys(inMemory({ a: '' }, { gone: 'x' }).mirror({ maxDelete: 1 }).deleted)).toEqual(['gone']);
});

test('a source that has only directories counts as empty', () =>
  fails(() => inMemory({ d: DIRECTORY }, { a: '' }).mirror({ emptyDirs: true }), 'ERR_EMPTY_SOURCE'));

test.for([
  { algorithm: 'md5', renamed: 1 },
  { algorithm: 'crc32', renamed: 0 },
])('$algorithm is trusted for $renamed of one renamed file', ({ algorithm, renamed }) => {
  expect(inMemory({ new: 'content' }, { old: 'content' }).mirror({ algorithm }).renamed).toHaveLength(renamed);
});

test('a link is no donor for a file that holds its text', () => {
  const { mirror, look } = inMemory({ file: 'target' }, { old: link('target') });
  expect(mirror().renamed).toEqual([]);
  expect(look()).toEqual({ file: 'target' });
});

test('of two new names for one donor, the one that waits for no obstacle is the rename', () => {
  const { mirror } = inMemory({ 'a/late': 'content', early: 'content' }, { a: 'obstacle', old: 'content' });
  expect(mirror().renamed).toMatchObject([{ from: 'old', to: 'early' }]);
});

test('under hardLinks, a file with further names is made from its donor without sharing it', () => {
  const { fs, mirror } = inMemory({ a: 'content' }, { old: 'content' });
  fs.linkSync('/from/a', '/from/b');
  const donor = fs.statSync('/to/old').ino;
  mirror({ hardLinks: true });
  expect(fs.statSync('/to/a').ino).toBe(fs.statSync('/to/b').ino);
  expect(fs.statSync('/to/a').ino).not.toBe(donor);
});

test('with delete: false, a link gives way to a directory, and a file does not', async () => {
  const linked = inMemory({ 'd/a': '' }, { d: link('elsewhere') });
  linked.mirror({ delete: false });
  expect(linked.look()).toEqual({ 'd/a': '' });
  const mirror = () => inMemory({ 'd/a': '' }, { d: 'only copy' }).mirror({ delete: false });
  await fails(mirror, 'ERR_MIRROR_BLOCKED', "'delete: false'");
});

test.for([
  { options: {}, left: { 'a.js': '', emptied: DIRECTORY, empty: DIRECTORY } },
  { options: { pruneDirs: true }, left: { 'a.js': '' } },
  { options: { emptyDirs: true }, left: { 'a.js': '' } },
  { options: { pruneDirs: true, glob: '**/*.js' }, left: { 'a.js': '', empty: DIRECTORY } },
  { options: { pruneDirs: true, exclude: '/empty' }, left: { 'a.js': '', empty: DIRECTORY } },
  { options: { pruneDirs: true, delete: false }, left: { 'a.js': '', 'emptied/b.js': 'x', empty: DIRECTORY } },
])('the directories that are left with $options', ({ options, left }) => {
  const { mirror, look } = inMemory({ 'a.js': '' }, { 'emptied/b.js': 'x', empty: DIRECTORY });
  mirror(options);
  expect(look()).toEqual(left);
});
