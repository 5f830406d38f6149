// Mounts inside a mirror's destination.
import { expect, test } from 'vitest';
import { sh, withMounts } from '../support/programs.js';
import { DIRECTORY, scratch, survey } from '../support/trees.js';
import { modeOf } from './moments.js';

test.for([
  { what: 'other content', tree: { 'from/config': 'new' } },
  { what: 'another mode', tree: { 'from/config': 'mounted' } },
  { what: 'no such file', tree: {} },
])('under oneFileSystem, a mounted file is left alone when the source has $what', ({ tree }, context) => {
  const root = scratch({ ...tree, 'from/a': '', 'to/config': '', outside: 'mounted' });
  sh('chmod 600 outside', root);
  const body = ({ Path }) => Path.of('from').mirrorTo('to', { oneFileSystem: true }).excluded;
  expect(withMounts(context, root, { 'to/config': 'mount --bind outside to/config' }, body)).toEqual(['config']);
  expect({ text: survey(root).outside, mode: modeOf(`${root}/outside`) }).toEqual({ text: 'mounted', mode: 0o600 });
});

test.for(['mount -t tmpfs none to/mount', 'mount --bind backing to/mount'])(
  'a dry run foretells a file that moves across a mount: %s',
  (command, context) => {
    const root = scratch({
      'from/mount/new': 'content',
      'to/old': 'content',
      'to/mount': DIRECTORY,
      backing: DIRECTORY,
    });
    const body = ({ Path }) => ({
      foretold: Path.of('from').mirrorTo('to', { dryRun: true }),
      done: Path.of('from').mirrorTo('to'),
    });
    const { foretold, done } = withMounts(context, root, { 'to/mount': command }, body);
    expect(done).toEqual(foretold);
    expect(done.copied).toHaveLength(1);
  },
);

test('a directory that has become the source under another name since its digest is not emptied', (context) => {
  const root = scratch({ 'from/a': 'only copy', 'to/view/a': 'only copy' });
  const body = async ({ Path }, _, outcome) => {
    const { execFileSync } = process.getBuiltinModule('node:child_process');
    const digest = Path.of('to').digest();
    // The mount comes after the mirror has read the table of mounts, as when it is made during the scan.
    const filter = () => {
      if (!Path.of('to/view/a').isSameFile('from/a')) {
        execFileSync('mount', ['--bind', 'from', 'to/view']);
      }
      return true;
    };
    return outcome(() => Path.of('from').mirrorTo(digest, { filter }));
  };
  expect(withMounts(context, root, { 'to/view': 'true' }, body)).toBe('ERR_PATHS_OVERLAP');
  expect(survey(`${root}/from`)).toEqual({ a: 'only copy' });
});

test('pruneDirs empties a mount point that the source lacks, and leaves it', (context) => {
  const root = scratch({ 'from/a': '', 'to/d/mount': DIRECTORY });
  const body = ({ Path }) => {
    Path.of('to/d/mount/f').write('');
    Path.of('from').mirrorTo('to', { pruneDirs: true });
    return Path.of('to').glob('**');
  };
  const left = withMounts(context, root, { 'to/d/mount': 'mount -t tmpfs none to/d/mount' }, body);
  expect(left).toEqual(['to/a', 'to/d', 'to/d/mount']);
});

test('a mount point where a file must go is refused before its files are deleted', (context) => {
  const root = scratch({ 'from/mount': '', 'to/mount': DIRECTORY, 'backing/f': '' });
  const body = ({ Path }, _, outcome) => outcome(() => Path.of('from').mirrorTo('to'));
  expect(withMounts(context, root, { 'to/mount': 'mount --bind backing to/mount' }, body)).toBe('ERR_MIRROR_BLOCKED');
  expect(survey(`${root}/backing`)).toEqual({ f: '' });
});

test('backups that a mount shows inside the destination are left alone', (context) => {
  const root = scratch({ 'from/a': '', 'to/attic/earlier': '', view: DIRECTORY });
  const body = ({ Path }) => Path.of('from').mirrorTo('to', { backupDir: 'view' }).deleted.size;
  expect(withMounts(context, root, { view: 'mount --bind to/attic view' }, body)).toBe(0);
});

test("a backup on another mount keeps its file's owner", (context) => {
  const root = scratch({ 'from/a': '', 'to/surplus': '', attic: DIRECTORY });
  const body = ({ Path }) => {
    Path.of('to/surplus').chown(33, 33);
    Path.of('from').mirrorTo('to', { backupDir: 'attic' });
    return Path.of('attic/surplus').stat().uid;
  };
  expect(withMounts(context, root, { attic: 'mount -t tmpfs none attic' }, body)).toBe(33);
});
