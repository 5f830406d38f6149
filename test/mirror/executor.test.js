// What the executor does around the actions: progress, flushing, and the cleaning up after a failure.
import fs from 'node:fs';
import { MirrorActions } from 'pathsum';
import { expect, test } from 'vitest';
import { systemError } from '../support/faults.js';
import { DIRECTORY, fails, keys, link, manyFiles, plant, survey } from '../support/trees.js';
import { afterPlanning, justBefore, onEachCall, twoTrees } from './moments.js';

/** Logs each flush of a directory and each deletion, by the path in the destination. */
function flushesAndDeletions(to, failure) {
  const log = [];
  const isOwn = (path) => String(path).startsWith(to) && !String(path).includes('.pathsum-');
  const nameOf = (path) => String(path).slice(to.length) || '/';
  let opened;
  onEachCall((syscall, [path]) => {
    if (syscall === 'open') opened = path;
    if (syscall === 'unlink' && isOwn(path)) log.push(`delete ${nameOf(path)}`);
    if (syscall !== 'fsync' || !isOwn(opened)) return undefined;
    log.push(`flush ${nameOf(opened)}`);
    return failure?.();
  });
  return log;
}

test('under fsync, each changed directory is flushed once before the deletions, and again after them', () => {
  const { source, to } = twoTrees({ 'd/a': '1', 'd/b': '2', same: '' }, { 'd/a': 'old', 'e/gone': 'x', same: '' });
  const log = flushesAndDeletions(to);
  source.mirrorTo(to, { fsync: true });
  expect(log).toEqual(['flush /d', 'delete /e/gone', 'flush /e']);
});

test('without fsync, nothing is flushed', () => {
  const { source, to } = twoTrees({ a: '1' }, { gone: 'x' });
  const log = flushesAndDeletions(to);
  source.mirrorTo(to);
  expect(log).toEqual(['delete /gone']);
});

test.for(['throw', 'collect'])('a flush that fails keeps all deletions back, with onError %s', async (onError) => {
  const { source, to, look } = twoTrees({ a: '1' }, { gone: 'x' });
  flushesAndDeletions(to, () => systemError('EIO', 'fsync'));
  const error = await fails(() => source.mirrorTo(to, { fsync: true, onError }), 'ERR_MIRROR_FAILED', 'EIO');
  expect(keys(error.errors)).toEqual(['.']);
  expect(look()).toEqual({ a: '1', gone: 'x' });
});

test('an abort stops the flushing between two directories', () => {
  const { source, to } = twoTrees({ 'd/a': '1', 'e/a': '2' }, { 'd/a': 'old', 'e/a': 'older' });
  const controller = new AbortController();
  const log = flushesAndDeletions(to, () => controller.abort(new Error('enough')));
  expect(() => source.mirrorTo(to, { fsync: true, signal: controller.signal })).toThrow('enough');
  expect(log).toHaveLength(1);
});

test.for([
  { how: 'by the pool', options: () => ({}) },
  { how: 'one at a time', options: (root) => ({ backupDir: `${root}/attic` }) },
])('progress counts each file and byte that is copied $how', ({ options }) => {
  const files = manyFiles(20);
  const { root, source, to } = twoTrees(files, { gone: 'x' });
  const last = {};
  source.mirrorTo(to, { ...options(root), onProgress: (progress) => (last[progress.phase] = progress) });
  expect(last.copy).toMatchObject({ files: 20, totalFiles: 20, bytes: Object.values(files).join('').length });
  expect(last.delete).toMatchObject({ files: 1, totalFiles: 1 });
});

test('a large file that is copied by itself reports its bytes on the way, and can be aborted there', () => {
  const { root, source, to, look } = twoTrees({ large: Buffer.alloc(2 ** 23, 1) }, {});
  const controller = new AbortController();
  const onProgress = ({ phase, bytes }) => {
    if (phase === 'copy' && bytes > 0) controller.abort(new Error('enough'));
  };
  const options = { backupDir: `${root}/attic`, onProgress, signal: controller.signal };
  expect(() => source.mirrorTo(to, options)).toThrow('enough');
  expect(look()).toEqual({});
});

test('a rename that cannot be taken back is reported beside the failure that came first', async () => {
  const { source, to } = twoTrees({ a: 'moved', b: 'also moved' }, { 'old-a': 'moved', 'old-b': 'also moved' });
  let renames = 0;
  onEachCall((syscall) => (syscall === 'rename' && ++renames > 1 ? systemError('EIO', syscall) : undefined));
  const { errors } = await fails(() => source.mirrorTo(to), 'ERR_MIRROR_FAILED');
  expect(keys(errors).sort()).toEqual(['.', 'b']);
});

test('a deletion that fails does not take the renames back', async () => {
  const { source, to, look } = twoTrees({ a: 'moved' }, { old: 'moved', gone: 'x' });
  justBefore('unlink', '/gone', () => systemError('EIO', 'unlink'));
  await fails(() => source.mirrorTo(to), 'ERR_MIRROR_FAILED');
  expect(look()).toEqual({ a: 'moved', gone: 'x' });
});

test('a directory in which a deletion failed is not tried', async () => {
  const { source, to } = twoTrees({ a: '1' }, { a: '1', 'd/gone': 'x' });
  justBefore('unlink', '/gone', () => systemError('EIO', 'unlink'));
  const mirror = () => source.mirrorTo(to, { pruneDirs: true, onError: 'collect' });
  expect(keys((await fails(mirror, 'ERR_MIRROR_FAILED')).errors)).toEqual(['d/gone']);
});

test('what belongs in a directory that could not be made is not tried, and the rest is', async () => {
  const { source, to, look } = twoTrees({ 'd/a': '1', 'd/l': { link: 'a' }, e: '2' }, {});
  justBefore('mkdir', '/to/d', () => systemError('EIO', 'mkdir'));
  const { errors } = await fails(() => source.mirrorTo(to, { onError: 'collect' }), 'ERR_MIRROR_FAILED');
  expect(keys(errors)).toEqual(['d']);
  expect(look()).toEqual({ e: '2' });
});

test('a source that is swapped after the plan is no error if nothing is to be deleted', () => {
  const { root, source, from, to } = twoTrees({ a: '1' }, { a: '1' });
  afterPlanning(to, () => {
    fs.renameSync(from, `${root}/away`);
    fs.mkdirSync(from);
  });
  expect(keys(source.mirrorTo(to).unchanged)).toEqual(['a']);
});

test('under live, a directory stays if a file in it is back for a moment, and the link that was to replace it waits', () => {
  const { source, from, to, look } = twoTrees({ same: '', d: { link: 'same' } }, { same: '', 'd/a': '1', 'd/b': '2' });
  afterPlanning(to, () => {
    fs.unlinkSync(`${from}/d`);
    plant(from, { 'd/b': '2' });
  });
  let hasSeenFile = false;
  onEachCall((_, [path]) => {
    if (hasSeenFile) fs.rmSync(`${from}/d`, { recursive: true, force: true });
    hasSeenFile ||= path === `${from}/d/b`;
  });
  expect(source.mirrorTo(to, { live: true }).unsteady).toContain('d');
  expect(look()).toEqual({ same: '', 'd/b': '2' });
});

test('under live, a directory is not made where the file that it was to replace has stayed', () => {
  const { source, from, to, look } = twoTrees({ same: '', 'd/a': '1' }, { same: '', d: 'file' });
  afterPlanning(to, () => {
    fs.rmSync(`${from}/d`, { recursive: true });
    plant(from, { d: 'file' });
  });
  let hasSeenFile = false;
  onEachCall((_, [path]) => {
    if (hasSeenFile && fs.statSync(`${from}/d`).isFile()) {
      fs.rmSync(`${from}/d`);
      plant(from, { 'd/a': '1' });
    }
    hasSeenFile ||= path === `${from}/d` && fs.statSync(path).isFile();
  });
  expect(source.mirrorTo(to, { live: true }).unsteady).toContain('d');
  expect(look()).toEqual({ same: '', d: 'file' });
});

test('under live, a source of which only an empty directory is left counts as empty', async () => {
  const { source, from, to, look } = twoTrees({ a: 'new', empty: DIRECTORY }, { gone: 'x', empty: DIRECTORY });
  afterPlanning(to, () => fs.rmSync(`${from}/a`));
  await fails(() => source.mirrorTo(to, { live: true, emptyDirs: true }), 'ERR_MIRROR_FAILED', 'no selected files');
  expect(look()).toEqual({ gone: 'x', empty: DIRECTORY });
});

test('under live, the old copy of a file stays if the file vanished because the source was swapped', async () => {
  const { root, source, from, to, look } = twoTrees({ a: 'new', same: '' }, { a: 'old', same: '' });
  afterPlanning(to, () => {
    fs.renameSync(from, `${root}/away`);
    plant(from, { same: '' });
  });
  await fails(() => source.mirrorTo(to, { live: true }), 'ERR_MIRROR_FAILED', 'unmounted or replaced');
  expect(look()).toEqual({ a: 'old', same: '' });
});

test('under live, a directory replaces a file although one of its own files vanishes', () => {
  const { source, from, to, look } = twoTrees({ 'd/a': '1', 'd/b': '2' }, { d: 'file' });
  afterPlanning(to, () => fs.rmSync(`${from}/d/a`));
  source.mirrorTo(to, { live: true });
  expect(look()).toEqual({ 'd/b': '2' });
});

test('under live, a followed link replaces a file although a file elsewhere vanishes', () => {
  const { source, from, to, look } = twoTrees({ brief: '', d: link('../real') }, { d: 'file' }, { 'real/a': '1' });
  afterPlanning(to, () => fs.rmSync(`${from}/brief`));
  source.mirrorTo(to, { live: true, symlinks: 'follow' });
  expect(look()).toEqual({ 'd/a': '1' });
});

test('an action may call its base method for paths of its own', () => {
  const { root, source, to } = twoTrees({ a: '1' }, {});
  class Doubling extends MirrorActions {
    copyFile(from, target) {
      super.copyFile(from, target);
      super.copyFile(from, `${root}/second`);
    }
  }
  source.mirrorTo(to, { actions: Doubling });
  expect(survey(root)).toEqual({ 'from/a': '1', 'to/a': '1', second: '1' });
});

test('after an error, what waits for an obstacle is not tried', async () => {
  const { source, to, look } = twoTrees({ a: '1', 'd/b': '2' }, { d: 'file' });
  onEachCall((syscall, [, path]) =>
    syscall === 'rename' && path === `${to}/a` ? systemError('EIO', syscall) : undefined,
  );
  const { errors } = await fails(() => source.mirrorTo(to, { onError: 'collect' }), 'ERR_MIRROR_FAILED');
  expect(keys(errors)).toEqual(['a']);
  expect(look()).toEqual({ d: 'file' });
});

test('under fsync, what replaced an obstacle is flushed before the last deletions', () => {
  const { source, to } = twoTrees({ 'd/a': '1' }, { d: 'file', gone: 'x' });
  const log = flushesAndDeletions(to);
  source.mirrorTo(to, { fsync: true });
  expect(log).toEqual(['delete /d', 'flush /', 'flush /d', 'delete /gone', 'flush /']);
});

test('a file that another program puts at the old name of a renamed one is not deleted', () => {
  const { source, to, look } = twoTrees({ new: 'content' }, { gone: 'x', old: 'content' });
  justBefore('unlink', '/gone', () => fs.writeFileSync(`${to}/old`, 'theirs'));
  source.mirrorTo(to);
  expect(look()).toEqual({ new: 'content', old: 'theirs' });
});

test('a failure to clean up does not hide the failure that came first', async () => {
  const { source, to } = twoTrees({ a: 'moved' }, { old: 'moved', gone: 'x' });
  let hasFailed = false;
  onEachCall((syscall) => {
    hasFailed ||= syscall === 'fsync' && fs.existsSync(`${to}/a`);
    return hasFailed && ['fsync', 'rename'].includes(syscall) ? systemError('EIO', syscall) : undefined;
  });
  const { errors } = await fails(() => source.mirrorTo(to, { fsync: true }), 'ERR_MIRROR_FAILED');
  expect(errors.get('.').syscall).toBe('fsync');
});

test('a large file that is copied by itself arrives whole', () => {
  const bytes = Buffer.alloc(2 ** 23, 1);
  const { root, source, to } = twoTrees({ large: bytes }, {});
  source.mirrorTo(to, { backupDir: `${root}/attic` });
  expect(fs.readFileSync(`${to}/large`).equals(bytes)).toBe(true);
});

test('a link that the disk cannot hold is an error that says so', async () => {
  const { source, to } = twoTrees({ l: link('a') }, {});
  onEachCall((syscall) => (syscall === 'symlink' ? systemError('EPERM', syscall) : undefined));
  await fails(() => source.mirrorTo(to), 'ERR_MIRROR_FAILED', 'cannot hold symbolic links');
});

test('an obstacle that cannot be read is refused with that cause', async () => {
  const { source, to } = twoTrees({ d: 'file' }, { 'd/e/a': '1' });
  onEachCall((syscall, [path]) =>
    syscall === 'readdir' && path === `${to}/d/e` ? systemError('EIO', syscall) : undefined,
  );
  const { cause } = await fails(() => source.mirrorTo(to, { onError: 'collect' }), 'ERR_MIRROR_BLOCKED', 'EIO');
  expect(cause.code).toBe('EIO');
});

test('a file of the destination that cannot be read is not replaced', async () => {
  const { source, to } = twoTrees({ a: 'new' }, { a: 'unread' });
  const { ino } = fs.statSync(`${to}/a`);
  onEachCall((syscall, [path]) => (syscall === 'open' && path === `${to}/a` ? systemError('EIO', syscall) : undefined));
  await fails(() => source.mirrorTo(to, { onError: 'collect' }), 'ERR_MIRROR_FAILED');
  expect(fs.statSync(`${to}/a`).ino).toBe(ino);
});
