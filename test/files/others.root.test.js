// Other people's files, and mounts.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { becoming, inProcess, needsRoot, NOBODY, sh, withMounts } from '../support/programs.js';
import { APIS, DIRECTORY, elsewhere, scratch, survey } from '../support/trees.js';

describe.for(APIS)('$name', ({ name, on }) => {
  const asGuest = (context, script, body, groups) => {
    needsRoot(context);
    const root = scratch({ f: 'old' });
    sh(`chmod 777 .; touch -d @5 f; ${script}`, root);
    const before = `${becoming(groups)} globalThis.file = pathsum.Path.of('f')${name === 'sync' ? '' : '.async'};`;
    const result = inProcess(body, null, { before, cwd: root });
    return { result, tree: survey(root), stats: fs.statSync(`${root}/f`) };
  };

  test('a refused chmod is an error, and comes before the content is lost', (context) => {
    const { result, tree, stats } = asGuest(context, 'chmod 666 f', async (_, __, outcome) => [
      await outcome(() => globalThis.file.chmod(0o600)),
      await outcome(() => globalThis.file.chown(0, 1)),
      await outcome(() => globalThis.file.write('new', { mode: 0o600 })),
    ]);
    expect(result).toEqual(['EPERM', 'EPERM', 'EPERM']);
    expect(tree).toEqual({ f: 'old' });
    expect(stats.mode & 0o777).toBe(0o666);
  });

  test('touches a file that may be written to, and no other', (context) => {
    const touch = (_, __, outcome) => outcome(() => globalThis.file.touch());
    const { result, tree, stats } = asGuest(context, 'chmod 666 f', touch);
    expect(result).toBe('ok');
    expect(tree).toEqual({ f: 'old' });
    expect(stats.mtimeMs).toBeGreaterThan(5000);
    expect(asGuest(context, 'chmod 644 f', touch).result).toBe('EACCES');
  });

  test('an atomic write by a member of the group keeps the group', (context) => {
    const write = async () => void (await globalThis.file.write('new', { atomic: true }));
    const { tree, stats } = asGuest(context, 'chown 1:77 f; chmod 660 f', write, [77]);
    expect(tree).toEqual({ f: 'new' });
    expect(stats.gid).toBe(77);
    expect(stats.mode & 0o777).toBe(0o660);
  });

  test("another's file in a sticky directory is written in place", (context) => {
    const { tree, stats } = asGuest(
      context,
      'chmod 1777 .; chmod 666 f',
      async () => void (await globalThis.file.writeJson(1)),
    );
    expect(tree).toEqual({ f: '1\n' });
    expect(stats.uid).toBe(0);
  });

  test('a move across devices keeps owners', async (context) => {
    needsRoot(context);
    const [from, to] = [scratch({ 't/f': '', 't/l': { link: 'f' } }), elsewhere()];
    sh(`chown -hR ${NOBODY}:7 t; chmod 4755 t/f`, from);
    await on(Path.of(from, 't')).moveInto(to);
    expect(sh("stat -c '%u %g %a' t t/f t/l", to)).toBe(`${NOBODY} 7 755\n${NOBODY} 7 4755\n${NOBODY} 7 777\n`);
  });

  test('a file that is a mount point is written in place, unless atomic is asked for', (context) => {
    const root = scratch({ 'real.json': '0', 'a.json': '' });
    const body = async ({ Path }, name, outcome) => {
      const file = name === 'sync' ? Path.of('a.json') : Path.of('a.json').async;
      await file.writeJson(1);
      await file.rewrite((text) => `${text}2`);
      return outcome(() => file.writeJson(3, { atomic: true }));
    };
    const code = withMounts(context, root, { 'a.json': 'mount --bind real.json a.json' }, body, { argument: name });
    expect(code).toBe('EBUSY');
    expect(survey(root)).toEqual({ 'real.json': '1\n2', 'a.json': '' });
  });

  test('a bind mount does not hide that two trees overlap', (context) => {
    const tree = { 'src/f': 'f', 'src/in/g': 'g', 'src/in/deep/h': 'h', view: DIRECTORY, 'other/part': DIRECTORY };
    const root = scratch(tree);
    const mounts = { view: 'mount --bind src/in view', 'other/part': 'mount --bind src/in other/part' };
    const body = async ({ Path }, name, outcome) => {
      const at = (text) => (name === 'sync' ? Path.of(text) : Path.of(text).async);
      const calls = [
        ...['view', 'view/deep', 'view/new', 'other'].map((to) => () => at('src').mirrorTo(to)),
        () => at('view').mirrorTo('src'),
        () => at('src').copyTo('view/copy'),
        () => at('view/deep').moveTo('src', { overwrite: true }),
      ];
      const codes = [];
      for (const call of calls) codes.push(await outcome(call));
      return codes;
    };
    expect(withMounts(context, root, mounts, body, { argument: name })).toEqual(Array(7).fill('ERR_PATHS_OVERLAP'));
    expect(survey(root)).toEqual(tree);
  });
});

describe.for(APIS)('a file that is a mount point, $name', ({ name }) => {
  const MOUNTED = { 'to/f': 'mount --bind real to/f' };
  const TREE = { real: 'old and longer', 'to/f': 'hidden', 'from/f': 'new' };
  const before = `globalThis.at = (text) => pathsum.Path.of(text)${name === 'sync' ? '' : '.async'};`;
  const WRITERS = {
    copyTo: () => globalThis.at('from/f').copyTo('to/f', { overwrite: true }),
    'a merge': () => globalThis.at('from').copyTo('to', { overwrite: true }),
    installTo: () => globalThis.at('from/f').installTo('to/f'),
  };

  test.for(Object.keys(WRITERS))('is written in place by %s', (writer, context) => {
    const root = scratch(TREE);
    withMounts(context, root, MOUNTED, WRITERS[writer], { before });
    expect(survey(root)).toEqual({ ...TREE, real: 'new' });
  });

  test('is written in place in a directory that is read-only', (context) => {
    const root = scratch(TREE);
    const mounts = { to: 'mount --bind -o ro to to', ...MOUNTED };
    withMounts(context, root, mounts, WRITERS.copyTo, { before });
    expect(survey(root)).toEqual({ ...TREE, real: 'new' });
  });

  test('is written in place by moveTo', (context) => {
    const root = scratch(TREE);
    withMounts(context, root, MOUNTED, () => globalThis.at('from/f').moveTo('to/f', { overwrite: true }), { before });
    expect(survey(root)).toEqual({ real: 'new', 'to/f': 'hidden', from: DIRECTORY });
  });

  test('is written in place by decompress', (context) => {
    const root = scratch(TREE);
    sh('gzip -c from/f > to/f.gz', root);
    withMounts(context, root, MOUNTED, () => globalThis.at('to/f.gz').decompress({ overwrite: true }), { before });
    expect(survey(root).real).toBe('new');
  });

  test('keeps its content in a merge if it shows the source itself', (context) => {
    const root = scratch(TREE);
    withMounts(context, root, { 'to/f': 'mount --bind from/f to/f' }, WRITERS['a merge'], { before });
    expect(survey(root)).toEqual(TREE);
  });
});

describe.for(APIS)('a copy, $name', ({ on }) => {
  const SIZES = { small: 'x', large: 'x'.repeat(300_000) };

  test.for(Object.keys(SIZES))('of a %s file belongs to whoever made it', async (size, context) => {
    needsRoot(context);
    const root = scratch({ f: SIZES[size], shared: DIRECTORY });
    sh(`chown ${NOBODY}:7 f; chgrp 9 shared; chmod g+s shared`, root);
    await on(Path.of(root, 'f')).copyTo(`${root}/copy`);
    await on(Path.of(root, 'f')).copyTo(`${root}/shared/copy`);
    expect(sh("stat -c '%u %g' copy shared/copy", root)).toBe('0 0\n0 9\n');
  });
});
