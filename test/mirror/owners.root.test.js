// Owners, also where the destination does not take them.
import fs from 'node:fs';
import { MirrorActions } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { becoming, needs, needsRoot, NOBODY, sh, withMounts } from '../support/programs.js';
import { APIS, DIRECTORY, link, scratch } from '../support/trees.js';
import { modeOf, twoTrees } from './moments.js';

const ownerOf = (path) => fs.lstatSync(path).uid;

describe.for(APIS)('$name', ({ on }) => {
  test('no directory behind a link in the destination changes its owner', async (context) => {
    needsRoot(context);
    const shared = { 'shared/logs/f': '' };
    const { source, root, to } = twoTrees({ a: '', 'storage/logs': DIRECTORY }, { storage: link('../shared') }, shared);
    sh('chown -R 33 from', root);
    await on(source).mirrorTo(to, { owners: true, delete: false });
    expect(sh("find shared -printf '%U\\n' | sort -u", root)).toBe('0\n');
  });

  test('a directory that the destination ignores keeps its owner', async (context) => {
    needsRoot(context);
    const { source, root, to } = twoTrees(
      { 'uploads/f': '', 'src/f': '' },
      { '.gitignore': 'uploads', 'uploads/g': '', 'src/f': '' },
    );
    sh('chown -R 33 from', root);
    await on(source).mirrorTo(to, { owners: true, gitignore: true });
    expect({ uploads: ownerOf(`${to}/uploads`), src: ownerOf(`${to}/src`) }).toEqual({ uploads: 0, src: 33 });
  });

  test("a change of a directory's owner is an action, which can be declined", async (context) => {
    needsRoot(context);
    const { source, root, to } = twoTrees({ 'd/f': '' }, { 'd/f': '' });
    sh('chown 33 from/d', root);
    const asked = [];
    class Declining extends MirrorActions {
      createDirectory(path) {
        asked.push(path);
      }
    }
    await on(source).mirrorTo(to, { owners: true, actions: Declining });
    expect({ asked, owner: ownerOf(`${to}/d`) }).toEqual({ asked: [`${to}/d`], owner: 0 });
  });

  test('a file that takes the place of a link gets no owner from behind it', async (context) => {
    needsRoot(context);
    const { source, root, to } = twoTrees({ 'd/f': 'new' }, { d: link('../outside') }, { 'outside/f': 'theirs' });
    sh('chown -R 33 outside', root);
    await on(source).mirrorTo(to);
    expect(ownerOf(`${to}/d/f`)).toBe(0);
  });
});

test('under oneFileSystem, a mount point in the destination keeps its owner', (context) => {
  const root = scratch({ 'from/mount/f': '', 'from/a': '', 'to/mount': DIRECTORY });
  const body = ({ Path }) => {
    Path.of('from/mount').chown(33, 33);
    Path.of('from').mirrorTo('to', { owners: true, oneFileSystem: true, exclude: 'f' });
    return Path.of('to/mount').stat().uid;
  };
  expect(withMounts(context, root, { 'to/mount': 'mount -t tmpfs none to/mount' }, body)).toBe(0);
});

test.for(['--chown-deny --chgrp-deny', '--chown-ignore --chgrp-ignore'])(
  'where root may not give owners (bindfs %s), a second run changes nothing',
  (flags, context) => {
    needsRoot(context);
    needs(context, 'bindfs');
    const root = scratch({ 'from/a': 'a', 'from/d/l': link('a'), backing: DIRECTORY, disk: DIRECTORY });
    sh('chown -hR 33:33 from', root);
    const body = ({ Path }) => {
      const run = () => Path.of('from').mirrorTo('disk/to', { owners: true, backupDir: 'disk/attic' }).copied.size;
      return { first: run(), second: run(), hasBackups: Path.of('disk/attic').exists() };
    };
    const outcome = withMounts(context, root, { disk: `bindfs ${flags} backing disk` }, body);
    expect(outcome).toEqual({ first: 2, second: 0, hasBackups: false });
  },
);

test('a file of another user on a share does not make it a disk without modes', (context) => {
  needsRoot(context);
  needs(context, 'bindfs');
  const root = scratch({ 'from/key': '', 'from/script': '', 'from/a': '', 'backing/a': '', disk: DIRECTORY });
  sh(`chmod 755 . from/script; chmod 600 from/key; chown -R ${NOBODY} from; chown ${NOBODY} backing`, root);
  const body = ({ Path }) => Path.of('from').mirrorTo('disk').copied.size;
  withMounts(context, root, { disk: 'bindfs backing disk' }, body, { before: becoming() });
  const modes = { key: modeOf(`${root}/backing/key`), script: modeOf(`${root}/backing/script`) };
  expect(modes).toEqual({ key: 0o600, script: 0o755 });
});
