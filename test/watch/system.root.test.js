// The limits of inotify, and mounts.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { inProcess, needsLinux, requires, withMounts } from '../support/programs.js';
import { DIRECTORY, manyFiles, scratch } from '../support/trees.js';

/** A user namespace has a limit of its own, so that the machine's stays as it is. */
function withWatchLimit(context, limit) {
  const script = `echo ${limit} > /proc/sys/user/max_inotify_watches && exec "$@"`;
  const prefix = ['unshare', '--user', '--map-root-user', 'sh', '-c', script, '-'];
  const { status } = spawnSync(prefix[0], [...prefix.slice(1), 'true']);
  requires(context, status === 0, 'this user cannot make a user namespace');
  return prefix;
}

test.for([
  { when: 'at the start', limit: 5 },
  { when: 'later', limit: 16 },
])('when the limit on watches is reached $when, the tree is polled and notes say so', ({ limit }, context) => {
  const body = async ({ Path }, root) => {
    const watcher = Path.of(root).watch();
    await watcher.ready;
    const file = Path.of(root, 'a/b/c/d/file').write('1', { parents: true });
    const lines = [];
    for await (const report of watcher) {
      lines.push(String(report));
      if (lines.length === 2) return { lines, notes: watcher.notes, notesOfReport: report.notes };
      file.write('2');
    }
  };
  const notes = [expect.stringContaining('max_user_watches')];
  expect(inProcess(body, scratch(manyFiles(13)), { prefix: withWatchLimit(context, limit) })).toEqual({
    lines: ['added    a/b/c/d/file', 'changed  a/b/c/d/file'],
    notes,
    notesOfReport: notes,
  });
});

test('a change whose event is lost in a full queue is in the next report', (context) => {
  needsLinux(context);
  const body = async ({ Path }, root) => {
    const watcher = Path.of(root).watch();
    await watcher.ready;
    const length = Number(Path.of('/proc/sys/fs/inotify/max_queued_events').read());
    // Equal events in a row count as one, so two files take turns.
    for (let count = 0; count <= length; count++) fs.utimesSync(`${root}/${count % 2}`, count, count);
    // The sweep would find a file by itself. It does not look at the targets of links.
    fs.unlinkSync(`${root}/d/link`);
    fs.symlinkSync('after', `${root}/d/link`);
    for await (const report of watcher) return String(report);
  };
  expect(inProcess(body, scratch({ 0: '', 1: '', 'd/link': { link: 'before' } }))).toBe('changed  d/link');
});

test('a source that is unmounted deletes nothing, whatever lies under the mount', (context) => {
  const root = scratch({ 'from/under': 'lies under the mount', disk: DIRECTORY, 'disk/a': '1' });
  const body = async ({ Path }, _, outcome) => {
    const { execSync } = process.getBuiltinModule('node:child_process');
    const names = () => fs.readdirSync('to');
    const watcher = Path.of('from').watchAndMirrorTo('to');
    await watcher.ready;
    execSync('umount from');
    const unmounted = { code: await outcome(() => watcher.flush()), names: names() };
    fs.writeFileSync('disk/b', '2');
    execSync('mount --bind disk from');
    for await (const { copied } of watcher) if (copied.has('b')) break;
    return { unmounted, mounted: names() };
  };
  expect(withMounts(context, root, { from: 'mount --bind disk from' }, body)).toEqual({
    unmounted: { code: 'ERR_FILE_CHANGED', names: ['a'] },
    mounted: ['a', 'b'],
  });
});

test.for(['before', 'after'])(
  'a disk above the source, mounted %s the start, deletes nothing when it goes',
  (when, context) => {
    const root = scratch({ 'point/from/a': 'lies under the mount', 'disk/from/a': '1', 'disk/from/b': '2' });
    const body = async ({ Path }, isLate, outcome) => {
      const { execSync } = process.getBuiltinModule('node:child_process');
      if (isLate) execSync('umount point');
      const watcher = Path.of('point/from').watchAndMirrorTo('to');
      await watcher.ready;
      if (isLate) execSync('mount --bind disk point');
      await watcher.flush();
      execSync('umount --lazy point');
      const code = await outcome(() => watcher.flush());
      await watcher.close();
      return { code, files: Path.of('to').readTree() };
    };
    expect(
      withMounts(context, root, { point: 'mount --bind disk point' }, body, { argument: when === 'after' }),
    ).toEqual({
      code: 'ERR_FILE_CHANGED',
      files: { a: '1', b: '2' },
    });
  },
);

test.for(['point', 'point/to'])(
  'nothing is written under the mount when the disk of %s goes',
  (destination, context) => {
    const root = scratch({ 'from/a': '1', 'point/under': 'only copy', disk: DIRECTORY });
    const body = async ({ Path }, to, outcome) => {
      const { execSync } = process.getBuiltinModule('node:child_process');
      const watcher = Path.of('from').watchAndMirrorTo(to);
      await watcher.ready;
      execSync('umount --lazy point');
      const code = await outcome(() => watcher.flush());
      await watcher.close();
      return { code, files: Path.of('point').readTree() };
    };
    expect(withMounts(context, root, { point: 'mount --bind disk point' }, body, { argument: destination })).toEqual({
      code: 'ERR_FILE_CHANGED',
      files: { under: 'only copy' },
    });
  },
);

test('under oneFileSystem, a directory is watched once it is no mount point any more', (context) => {
  const root = scratch({ 'tree/point/under': '', disk: DIRECTORY });
  const body = async ({ Path }) => {
    const { execSync } = process.getBuiltinModule('node:child_process');
    // The signal only ends a test that fails.
    const watcher = Path.of('tree').watch({ oneFileSystem: true, signal: AbortSignal.timeout(60_000) });
    await watcher.ready;
    execSync('umount tree/point');
    for await (const report of watcher) return String(report);
  };
  expect(withMounts(context, root, { 'tree/point': 'mount --bind disk tree/point' }, body)).toBe(
    'added    point/under',
  );
});

test('a FUSE disk is polled, so a change from behind it is seen', (context) => {
  const root = scratch({ 'behind/link': { link: 'before' }, view: DIRECTORY });
  const body = async ({ Path }) => {
    const watcher = Path.of('view').watch();
    await watcher.ready;
    fs.unlinkSync('behind/link');
    for await (const report of watcher) return String(report);
  };
  expect(withMounts(context, root, { view: 'bindfs behind view' }, body)).toBe('removed  link');
});
