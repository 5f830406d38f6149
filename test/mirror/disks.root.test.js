// Mirrors to real file systems of other kinds.
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { becoming, needs, needsRoot, sh, withMounts } from '../support/programs.js';
import { APIS, DIRECTORY, link, manyFiles, plant, scratch } from '../support/trees.js';

// The loop device is marked to go when its last user does.
const EXFAT =
  'truncate -s 32M image && mkfs.exfat image && loop=$(losetup -f --show image) && { mount.exfat-fuse $loop disk; losetup -d $loop; mountpoint disk; }';
const BINDFS = 'mkdir backing && bindfs --chmod-ignore --perms=0777 backing disk';

test.for([
  ['exFAT', EXFAT],
  ['bindfs', BINDFS],
])('on %s, a second run changes nothing, and a rename copies nothing', ([, command], context) => {
  needs(context, 'mkfs.exfat', 'mount.exfat-fuse', 'bindfs');
  const root = scratch({ 'from/d/a': 'a', 'from/x': 'x', 'from/y': 'y', disk: DIRECTORY });
  const body = async ({ Path }) => {
    const run = async (options) => {
      const { copied, renamed } = await Path.of('from').async.mirrorTo('disk/to', {
        backupDir: 'disk/old',
        ...options,
      });
      return [copied.size, renamed.length];
    };
    const seen = [await run(), await run({ dryRun: true }), await run(), Path.of('disk/old').exists()];
    Path.of('from/d').moveTo('from/e');
    for (const [name, text] of [
      ['x', 'y'],
      ['y', 'x'],
    ]) {
      Path.of('from', name).write(text);
    }
    return [...seen, await run(), Path.of('from').changesRelativeTo('disk/to').hasChanges()];
  };
  expect(withMounts(context, root, { disk: command }, body)).toEqual([[3, 0], [0, 0], [0, 0], false, [3, 3], false]);
});

test('what exFAT cannot hold is said, with the option that helps', (context) => {
  needs(context, 'mkfs.exfat', 'mount.exfat-fuse');
  const root = scratch({
    'links/l': link('f'),
    'links/f': '',
    'names/a:b': '',
    'names/why?/f': '',
    'names/ok': '',
    disk: DIRECTORY,
  });
  const body = ({ Path }) => {
    const said = (call) => {
      try {
        call();
      } catch (error) {
        return [...(error.errors?.values() ?? [error])].map(({ code, option }) => `${code} ${option}`);
      }
    };
    return [
      said(() => Path.of('links').mirrorTo('disk/a')),
      said(() => Path.of('names').mirrorTo('disk/b', { onError: 'collect' })),
      said(() => Path.of('links').copyTo('disk/c')),
      said(() => Path.of('links').mirrorTo('disk/a', { symlinks: 'follow' })),
    ];
  };
  const [links, names] = ['ERR_UNSUPPORTED symlinks', 'ERR_UNSUPPORTED exclude'];
  expect(withMounts(context, root, { disk: EXFAT }, body)).toEqual([[links], [names, names], [links], null]);
});

test('a renamed directory needs no room on a disk that is nearly full', (context) => {
  const root = scratch({ 'from/old/a': 'a'.repeat(1.4e6), 'from/old/b': 'b'.repeat(1.4e6), disk: DIRECTORY });
  const body = ({ Path }) => {
    Path.of('from').mirrorTo('disk');
    Path.of('from/old').moveTo('from/new');
    return [Path.of('from').mirrorTo('disk', { pruneDirs: true }).renamed.length, Path.of('disk').glob('**')];
  };
  expect(withMounts(context, root, { disk: 'mount -t tmpfs -o size=3m none disk' }, body)).toEqual([
    2,
    ['disk/new', 'disk/new/a', 'disk/new/b'],
  ]);
});

test("lost+found at a mount's root is passed over", (context) => {
  const root = scratch({ 'from/a': '', disk: DIRECTORY });
  sh('chmod 755 .', root);
  const mounts = { disk: 'mount -t tmpfs none disk && mkdir -m 700 disk/lost+found' };
  const body = ({ Path }) => [
    Path.of('from').mirrorTo('disk', { pruneDirs: true }).copied.size,
    Path.of('disk').children(),
  ];
  expect(withMounts(context, root, mounts, body, { before: becoming() })).toEqual([1, ['disk/a', 'disk/lost+found']]);
});

test.for(APIS)('a replaced file keeps its owner unless owners is set, $name', async ({ on }, context) => {
  needsRoot(context);
  const root = scratch({ 'from/l': link('new'), 'to/l': link('old') });
  plant(`${root}/from`, manyFiles(600));
  sh('cp -r from/d* to; find to -type f -exec truncate -s 1 {} +; chown -hR 33:34 to', root);
  const owners = () => sh("find to -printf '%U:%G\\n' | sort -u", root);
  expect((await on(Path.of(root, 'from')).mirrorTo(`${root}/to`)).copied.size).toBe(601);
  expect(owners()).toBe('33:34\n');
  await on(Path.of(root, 'from')).mirrorTo(`${root}/to`, { owners: true });
  expect(owners()).toBe('0:0\n');
});
