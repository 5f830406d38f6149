// What only the real machine has.
import fs from 'node:fs';
import { createServer } from 'node:net';
import os from 'node:os';
import { Path, PurePath } from 'pathsum';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { recorded, REFERENCES } from '../references/references.js';
import { intercepted } from '../support/faults.js';
import { asOrdinaryUser, needsLinux, needsXattrs, sh } from '../support/programs.js';
import { APIS, fails, gather, link, scratch } from '../support/trees.js';

function expectLikeChmod(cases) {
  const root = Path.of(scratch({ 'd/.keep': '', f: '' }));
  const umask = process.umask(0o022);
  onTestFinished(() => void (process.umask(umask), root.join('d').chmod(0o700)));
  for (const [[mode, before, isDirectory], after] of cases) {
    const path = root.join(isDirectory ? 'd' : 'f').chmod(before);
    expect(path.chmod(mode).mode().toString(8), `${mode} on ${path.basename} ${before.toString(8)}`).toBe(
      after.toString(8),
    );
  }
}

test('symbolic modes agree with GNU chmod, recorded', () => expectLikeChmod(recorded('chmod')));

test('symbolic modes agree with GNU chmod, live', (context) => {
  needsLinux(context);
  expectLikeChmod(REFERENCES.chmod(400));
});

describe.for(APIS)('$name', ({ on, name }) => {
  test('a FIFO and a socket are known as such', async () => {
    const root = Path.of(scratch());
    sh('mkfifo fifo', root.path);
    const server = createServer();
    await new Promise((listening) => server.listen(`${root}/socket`, listening));
    onTestFinished(() => server.close());
    expect(await on(root.join('fifo')).isFifo()).toBe(true);
    expect(await on(root.join('socket')).isSocket()).toBe(true);
    expect(await on(root.join('fifo')).isEmpty()).toBe(false);
  });

  test('exists throws for a link to itself', async () => {
    const root = Path.of(scratch({ loop: link('loop') }));
    await fails(() => on(root.join('loop')).exists(), 'ELOOP');
  });

  test('a FIFO is not copied', async () => {
    const root = Path.of(scratch());
    sh('mkfifo fifo', root.path);
    await fails(() => on(root.join('fifo')).copyTo(root.join('x')), 'ERR_NOT_A_FILE', 'fifo');
  });

  test('files whose size is wrong are read to the end', async (context) => {
    needsLinux(context);
    expect(await on(Path.of('/proc/self/status')).read()).toContain('Pid:');
    expect(await on(Path.of('/proc/version')).isEmpty()).toBe(false);
  });

  test('/proc is a mount point', async (context) => {
    needsLinux(context);
    expect(await on(Path.of('/proc')).isMountpoint()).toBe(true);
  });

  test('leaving a loop early closes the handle', async (context) => {
    needsLinux(context);
    const root = Path.of(scratch({ f: 'a\n'.repeat(100_000), 'd/x': '' }));
    root.join('f').compress();
    const held = () =>
      fs
        .readdirSync('/proc/self/fd')
        .filter(
          (fd) => fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(root.path),
        );
    const sequences = [
      on(root.join('f')).lines(),
      on(root.join('f')).chunks(1),
      on(root).opendir(),
      on(root).walk(),
      on(root.join('f.gz')).lines({ decompress: true }),
    ];
    for (const sequence of sequences) {
      await sequence.next();
      if (sequence === sequences[0]) expect(held()).toHaveLength(1);
      await sequence.return();
      expect(held()).toEqual([]);
    }
  });

  test('open closes after the callback', async () => {
    const file = Path.of(scratch({ f: 'abc' }), 'f');
    const descriptor = await on(file).open('r', async (handle) => {
      await new Promise((resume) => setTimeout(resume, 5));
      expect(fs.fstatSync(handle.fd ?? handle).size).toBe(3);
      expect(typeof handle).toBe(name === 'sync' ? 'number' : 'object');
      return handle.fd ?? handle;
    });
    await fails(() => fs.fstatSync(descriptor), 'EBADF');
  });

  test('chdir goes back, also on a throw', async () => {
    const [before, root] = [process.cwd(), Path.of(scratch())];
    expect(await on(root).chdir(async () => (await null, process.cwd()))).toBe(root.path);
    await fails(() => on(root).chdir(() => fs.statSync('missing')), 'ENOENT');
    expect(process.cwd()).toBe(before);
  });

  test('which finds the first executable file on PATH', async () => {
    const root = Path.of(scratch({ 'a/tool': '', 'b/tool/x': '', 'c/tool': '' }));
    root.join('c/tool').chmod('+x');
    vi.stubEnv('PATH', ['a', 'b', 'c'].map((directory) => root.join(directory)).join(':'));
    onTestFinished(vi.unstubAllEnvs);
    expect((await on(Path).which('tool')).path).toEqual(`${root}/c/tool`);
    expect(await on(Path).which('other')).toBeUndefined();
  });

  test("home and expand find a user's home directory", async () => {
    const { username, homedir } = os.userInfo();
    expect((await on(Path).home()).path).toBe(os.homedir());
    expect((await on(Path.of(`~${username}/x`)).expand()).path).toBe(`${homedir}/x`);
    await fails(() => on(Path.of('~no-such-user')).expand(), 'ERR_INVALID_PATH', 'no-such-user');
  });

  test('extended attributes agree with getfattr and setfattr', async (context) => {
    const root = scratch({ f: '' });
    needsXattrs(context, root);
    sh('setfattr -n user.theirs -v 0x00ff f', root);
    const file = on(Path.of(root, 'f'));
    await file.setXattr('user.ours', 'é');
    expect(sh('getfattr --only-values -n user.ours f', root)).toBe('é');
    expect([...(await file.xattrs())].filter(([key]) => key.startsWith('user.'))).toEqual([
      ['user.ours', Buffer.from('é')],
      ['user.theirs', Buffer.of(0, 255)],
    ]);
    await file.removeXattr('user.theirs');
    expect(sh('getfattr f', root)).not.toContain('theirs');
    await fails(() => file.removeXattr('user.theirs'), 'ENODATA', root);
    await fails(() => on(Path.of(root, 'no')).xattrs(), 'ENOENT');
  });
});

test('a question that may not be asked throws', () => {
  const answers = asOrdinaryUser(scratch({ 'closed/f': '', fixed: 'old' }), ({ Path }, root) => {
    const code = (action) => {
      try {
        return action();
      } catch (error) {
        return error.code;
      }
    };
    const [closed, fixed] = [Path.of(root, 'closed').chmod(0), Path.of(root, 'fixed').chmod(0o444)];
    const found = {
      existsInClosed: code(() => closed.join('f').exists()),
      closedIsReadable: closed.isReadable(),
      fixedIsWritable: fixed.isWritable(),
      write: code(() => fixed.write('new', { atomic: true })),
      chown: code(() => fixed.chown(0, 0)),
    };
    closed.chmod(0o700);
    return found;
  });
  expect(answers).toEqual({
    existsInClosed: 'EACCES',
    closedIsReadable: false,
    fixedIsWritable: false,
    write: 'EACCES',
    chown: 'EPERM',
  });
});

describe('the async view', () => {
  const methodsOf = (value) =>
    value === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(value), ...methodsOf(Object.getPrototypeOf(value))];

  test('has every method that a pure path lacks', () => {
    const disk = methodsOf(Path.prototype).filter((name) => !(name in PurePath.prototype) && name !== 'async');
    expect(methodsOf(Path.of('a').async).sort()).toEqual([...disk, 'constructor'].sort());
  });

  test('rejects instead of throwing', async () => {
    await expect(Path.of('a').async.copyTo('')).rejects.toThrow(/empty/);
  });

  test('makes no blocking call', async () => {
    const strict = Object.fromEntries(
      Object.entries(intercepted((_, __, proceed) => proceed())).map(([key, value]) => [
        key,
        key.endsWith('Sync') ? () => expect.fail(key) : value,
      ]),
    );
    const root = Path.withFs(strict).of(scratch({ 'a/f.json': '[1]', 'a/l': link('f.json') }));
    const copy = await root.join('a').async.copyTo(root.join('b'));
    await copy.join('f.json').async.writeJson([2]);
    await (await copy.join('f.json').async.compress()).async.moveInto(root);
    expect(await root.join('f.json.gz').async.load()).toEqual([2]);
    expect(
      (await copy.async.mirrorFrom(root.join('a'), { cache: root.join('cache'), backupDir: root.join('old') })).copied
        .size,
    ).toBe(1);
    expect((await gather(root.async.walk())).length).toBe((await root.async.glob('**')).length);
    await root.async.emptyDir();
    expect(await root.async.children()).toEqual([]);
  });
});
