// Single decisions of the plan that the random tests meet too seldom, or do not judge.
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { DIRECTORY, fails, keys, link, plant, survey } from '../../support/trees.js';
import { LEFTOVER } from './draw.js';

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

test('a temporary name stays if the source has it too, or if it lies among the backups', () => {
  const kept = { [LEFTOVER]: '', [`attic/${LEFTOVER}`]: '' };
  const { mirror, look } = inMemory({ a: '', [LEFTOVER]: '' }, { ...kept, [`d/${LEFTOVER}`]: '' });
  mirror({ backupDir: '/to/attic' });
  expect(look()).toEqual({ a: '', ...kept, d: DIRECTORY });
});

test('a refusal names the path of the source that needs the place', () =>
  fails(
    () => inMemory({ d: '' }, { 'd/x.log': '' }).mirror({ exclude: '*.log' }),
    'ERR_MIRROR_BLOCKED',
    "source's 'd'",
  ));

test('with delete: false, an ignore file that would stay anyway is not listed as kept', () => {
  const { mirror } = inMemory({ a: '', 'x.log': '' }, { '.gitignore': '*.log', 'x.log': 'own' });
  expect(mirror({ gitignore: true, delete: false }).kept).toEqual([]);
});

test('a dry run under live lists no old copy as deleted', () => {
  expect(keys(inMemory({ a: 'new' }, { a: 'old' }).mirror({ live: true, dryRun: true }).deleted)).toEqual([]);
});

test('a dry run with an unreadable entry foretells the copies, and no deletion', async () => {
  const { mirror } = inMemory({ a: '1', broken: link('nowhere') }, { gone: 'x' });
  const dryRun = () => mirror({ symlinks: 'follow', onError: 'collect', dryRun: true });
  const { result } = await fails(dryRun, 'ERR_MIRROR_FAILED');
  expect({ copied: keys(result.copied), deleted: keys(result.deleted) }).toEqual({ copied: ['a'], deleted: [] });
});

test.for([
  { what: 'is replaced', own: { '.gitignore': '' }, options: {}, isCopied: true },
  { what: 'is replaced under delete: false', own: { '.gitignore': '' }, options: { delete: false }, isCopied: true },
  { what: 'is deleted', own: {}, options: {}, isCopied: true },
  { what: 'may not be deleted', own: {}, options: { delete: false }, isCopied: false },
  { what: 'is not selected', own: { '.gitignore': '' }, options: { glob: '*.log' }, isCopied: false },
])("a file that only the destination's ignore file names, when that $what", ({ own, options, isCopied }) => {
  const { mirror } = inMemory({ 'x.log': '', ...own }, { '.gitignore': '*.log' });
  expect(mirror({ gitignore: true, ...options }).copied.has('x.log')).toBe(isCopied);
});

test('an ignore file is replaced if the new one protects the same', () => {
  const { mirror, look } = inMemory({ '.gitignore': 'x.*' }, { '.gitignore': '*.log', 'x.log': 'own' });
  mirror({ gitignore: true });
  expect(look()).toEqual({ '.gitignore': 'x.*', 'x.log': 'own' });
});

test.for([{ symlinks: 'skip' }, { exclude: 'gone/' }])('a surplus file is deleted under %j', (options) => {
  expect(keys(inMemory({ a: '' }, { gone: 'x' }).mirror(options).deleted)).toEqual(['gone']);
});

test('under owners, the root gets its owner whatever the glob', () => {
  const { fs, mirror } = inMemory({ 'a.txt': '' }, {});
  fs.chownSync('/from', 7, 7);
  mirror({ owners: true, glob: '*.js' });
  expect(fs.statSync('/to').uid).toBe(7);
});

test.for([
  { what: 'the leader', names: ['a/late', 'z'], obstacle: 'a' },
  { what: 'the further name', names: ['a', 'z/late'], obstacle: 'z' },
])('under hardLinks, two names become one file when $what waits for an obstacle', ({ names, obstacle }) => {
  const { fs, mirror } = inMemory({ [names[0]]: 'content', [names[1]]: '' }, { [obstacle]: 'obstacle' });
  fs.unlinkSync(`/from/${names[1]}`);
  fs.linkSync(`/from/${names[0]}`, `/from/${names[1]}`);
  mirror({ hardLinks: true });
  expect(fs.statSync(`/to/${names[0]}`).ino).toBe(fs.statSync(`/to/${names[1]}`).ino);
});

test('a leftover that the selection leaves out is no obstacle, and is not listed as excluded', () => {
  const { mirror, look } = inMemory({ d: 'file' }, { [`d/${LEFTOVER}`]: '' });
  expect(mirror({ dot: false }).excluded).toEqual([]);
  expect(look()).toEqual({ d: 'file' });
});

test('a source of which nothing can be read is reported as that, and not as empty', () => {
  const { mirror } = inMemory({ broken: link('nowhere') }, { gone: 'x' });
  return fails(() => mirror({ symlinks: 'follow', onError: 'collect' }), 'ERR_MIRROR_FAILED', 'broken');
});

test('under owners, a directory that became a link since its digest is refused', async () => {
  const { fs } = inMemory({ 'd/a': '' }, { 'd/a': '' });
  const Memory = Path.withFs(fs);
  const digest = Memory.of('/to').digest();
  fs.renameSync('/to/d', '/outside');
  fs.symlinkSync('/outside', '/to/d');
  fs.chownSync('/from/d', 7, 7);
  await fails(() => Memory.of('/from').mirrorTo(digest, { owners: true }), 'ERR_FILE_CHANGED', '/to/d');
  expect(fs.statSync('/outside').uid).toBe(process.getuid());
});

test('under owners, a file that differs only in its owner gets it', () => {
  const { fs, mirror } = inMemory({ a: 'same' }, { a: 'same' });
  fs.chownSync('/from/a', 7, 7);
  mirror({ owners: true });
  expect(fs.statSync('/to/a').uid).toBe(7);
});

test("under emptyDirs, the source's empty directory is unchanged where the destination's loses its files", () => {
  const { mirror, look } = inMemory({ a: '', d: DIRECTORY }, { a: '', 'd/gone': 'x' });
  expect(keys(mirror({ emptyDirs: true }).unchanged)).toEqual(['a', 'd']);
  expect(look()).toEqual({ a: '', d: DIRECTORY });
});

test("under emptyDirs, a directory that the destination's ignore file names is not made", () => {
  const { mirror, look } = inMemory({ a: '', d: DIRECTORY }, { '.gitignore': 'd/' });
  mirror({ emptyDirs: true, gitignore: true, delete: false });
  expect(look()).toEqual({ '.gitignore': 'd/', a: '' });
});
