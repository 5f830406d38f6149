// What a mirror meets on removable disks, and what differs between versions of Node.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { becoming, needsRoot, NOBODY, sh, withMounts } from '../support/programs.js';
import { APIS, DIRECTORY, manyFiles, plant, scratch } from '../support/trees.js';

test("a user mirrors to and from a mount's root, past the directories that Windows and macOS left there", (context) => {
  const root = scratch({ 'from/a': '', disk: DIRECTORY });
  sh('chmod 777 .', root);
  const unreadable = "'disk/System Volume Information' disk/.Spotlight-V100";
  const mounts = {
    disk: `mount -t tmpfs none disk && mkdir -m 700 ${unreadable} && install -o ${NOBODY} from/a disk/gone`,
  };
  const body = ({ Path }) => ({
    deleted: [...Path.of('from').mirrorTo('disk', { pruneDirs: true }).deleted.keys()],
    copiedBack: [...Path.of('disk').mirrorTo('back').copied.keys()],
  });
  const result = withMounts(context, root, mounts, body, { before: becoming() });
  expect(result).toEqual({ deleted: ['gone'], copiedBack: ['a'] });
});

describe.for(APIS)('$name', ({ on }) => {
  const SIZES = { small: 'x', large: 'x'.repeat(300_000) };

  test('without owners, new files of any size belong to whoever made them', async (context) => {
    needsRoot(context);
    const root = scratch();
    plant(`${root}/from`, SIZES);
    sh(`chown ${NOBODY}:7 from/*`, root);
    await on(Path.of(root, 'from')).mirrorTo(`${root}/to`);
    expect(sh("stat -c '%u %g' to/small to/large", root)).toBe('0 0\n0 0\n');
  });

  test("copies have their sources' whole seconds to the nanosecond, also when workers make them", async () => {
    const root = scratch();
    const files = { ...SIZES, ...manyFiles(600) };
    plant(`${root}/from`, files);
    for (const path of Object.keys(files)) fs.utimesSync(`${root}/from/${path}`, 1_700_000_000, 1_700_000_000);
    await on(Path.of(root, 'from')).mirrorTo(`${root}/to`);
    const times = Object.keys(files).map((path) => fs.statSync(`${root}/to/${path}`, { bigint: true }).mtimeNs);
    expect(new Set(times)).toEqual(new Set([1_700_000_000_000_000_000n]));
  });
});
