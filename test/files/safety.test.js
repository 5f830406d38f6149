// Ordinary calls that once could lose data, or report a success that was not true.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted, systemError } from '../support/faults.js';
import { asOrdinaryUser, inProcess, needsLinux, needsXattrs, PACKAGE, scriptOf, sh } from '../support/programs.js';
import { APIS, DIRECTORY, elsewhere, fails, link, scratch, SETTINGS, survey } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('a trailing slash never names a file', async () => {
    const { root, look } = make({ f: 'x' });
    const file = on(root.join('f'));
    await fails(() => file.moveTo(`${root}/out/`), 'ERR_NOT_A_DIRECTORY', 'moveInto');
    await fails(() => file.copyTo(`${root}/a/out/`, { parents: true }), 'ERR_NOT_A_DIRECTORY', 'copyInto');
    await fails(() => file.installTo(`${root}/out/`), 'ERR_NOT_A_DIRECTORY');
    await fails(() => on(root.join('out/')).writeJson(1), 'ERR_NOT_A_DIRECTORY');
    await fails(() => on(root.join('f/')).remove(), 'ERR_NOT_A_DIRECTORY');
    expect(look()).toEqual({ f: 'x' });
  });

  test('a link to a directory is replaced by nothing but a link', async () => {
    const tree = { 'src/a': 'new', 'src/logs/x': '', 'dst/a': 'old', 'dst/logs': link('../var'), var: DIRECTORY };
    const { root, look } = make(tree);
    for (const [from, method, to] of [
      ['src', 'copyTo', 'dst'],
      ['src/logs', 'moveTo', 'dst/logs'],
      ['src/a', 'copyTo', 'dst/logs'],
    ]) {
      await fails(
        () => on(root.join(from))[method](root.join(to), { overwrite: true }),
        'ERR_DESTINATION_EXISTS',
        'dst/logs',
      );
    }
    expect(look()).toEqual(tree);
  });

  test('renameTo can refuse a name that is taken', async () => {
    const { root, look } = make({ a: 'a', b: 'b', d: DIRECTORY, e: DIRECTORY });
    await fails(() => on(root.join('a')).renameTo(root.join('b'), { overwrite: false }), 'ERR_DESTINATION_EXISTS');
    await fails(() => on(root.join('d')).renameTo(root.join('e'), { overwrite: false }), 'ERR_DESTINATION_EXISTS');
    await on(root.join('a')).renameTo(root.join('c'), { overwrite: false });
    expect(look()).toEqual({ c: 'a', b: 'b', d: DIRECTORY, e: DIRECTORY });
  });

  test('a source directory is as new as the newest entry in it', async () => {
    const { root } = make({ 'src/a/b.ts': '', out: '' });
    root.join('src').utimes(1, 1, { recursive: true });
    const out = on(root.join('out').utimes(2, 2));
    expect(await out.isUpToDate(root.join('src'))).toBe(true);
    root.join('src/a/b.ts').utimes(3, 3);
    expect(await out.isUpToDate(root.join('src'))).toBe(false);
  });

  test('a rewrite does not undo what was written meanwhile', async () => {
    const { root, look } = make({ f: 'a' });
    await fails(
      () =>
        on(root.join('f')).rewrite((text) => {
          root.join('f').append('b');
          return `${text}c`;
        }),
      'ERR_FILE_CHANGED',
    );
    expect(look()).toEqual({ f: 'ab' });
  });
});

describe.for(APIS)('$name', ({ on, name }) => {
  test('a FIFO or device is never replaced', async () => {
    const root = scratch({ f: 'x', 'd/fifo': 'x', null: link('/dev/null') });
    sh('mkdir e; mkfifo e/fifo; gzip -c f > e/fifo.gz', root);
    const file = on(Path.of(root, 'f'));
    for (const to of ['e/fifo', 'null']) {
      for (const method of ['copyTo', 'moveTo']) {
        await fails(() => file[method](`${root}/${to}`, { overwrite: true }), 'ERR_DESTINATION_EXISTS');
      }
    }
    await fails(() => file.installTo(`${root}/e/fifo`), 'ERR_DESTINATION_EXISTS', 'fifo');
    await fails(() => on(Path.of(root, 'd')).copyTo(`${root}/e`, { overwrite: true }), 'ERR_DESTINATION_EXISTS');
    await fails(() => on(Path.of(root, 'e/fifo.gz')).decompress({ overwrite: true }), 'ERR_DESTINATION_EXISTS');
    expect(survey(root)).toMatchObject({ 'e/fifo': 'special', null: link('/dev/null') });
  });

  test('a link to the standard output is written to as a stream', (context) => {
    needsLinux(context);
    const root = scratch({ log: 'first\n', 'out.json': link('/dev/stdout') });
    const body = async ({ Path }, name) => {
      const out = name === 'sync' ? Path.of('out.json') : Path.of('out.json').async;
      await out.writeJson(1);
      await out.write('2\n');
      await out.append('3\n');
    };
    const run = (stdout) =>
      spawnSync(process.execPath, scriptOf(body, name), { cwd: root, stdio: ['ignore', stdout, 'inherit'] });
    const log = fs.openSync(`${root}/log`, 'a');
    run(log);
    fs.closeSync(log);
    expect(survey(root).log).toBe('first\n1\n2\n3\nnull\n');
    expect(String(run('pipe').stdout)).toBe('1\n2\n3\nnull\n');
  });

  test.for(['/proc/version', '/sys/devices/system/cpu/online'])('copies the content of %s', (file, context) => {
    needsLinux(context);
    const root = scratch();
    const body = ({ Path }, [file, name]) =>
      void (name === 'sync' ? Path.of(file) : Path.of(file).async).copyTo('copy');
    spawnSync(process.execPath, scriptOf(body, [file, name]), { cwd: root, timeout: 10_000, killSignal: 'SIGKILL' });
    expect(survey(root)).toEqual({ copy: fs.readFileSync(file, 'utf8') });
  });

  test('a move across devices keeps hard links, holes, times, set-group-id and extended attributes', async (context) => {
    needsLinux(context);
    const [from, to] = [scratch({ 't/a': 'a', 't/d/x': '', 't/l': link('a') }), elsewhere()];
    sh('cd t; ln a d/b; truncate -s 9M sparse; echo end >> sparse; chmod 2755 a d; touch -hd @5 l d', from);
    const facts = (root) => sh("cd t; find . ! -name . -printf '%p %m %n %Ts\\n' | sort; cksum sparse", root);
    const before = facts(from);
    await on(Path.of(from, 't')).moveInto(to);
    expect(facts(to)).toEqual(before);
    expect(survey(from)).toEqual({});
    expect(fs.statSync(`${to}/t/sparse`).blocks).toBeLessThan(100);
    needsXattrs(context, to);
    await on(Path.of(to, 't/a').setXattr('user.tag', 'red')).moveInto(from);
    expect(sh('getfattr --only-values -n user.tag a', from)).toBe('red');
  });

  test('a move across devices removes only what it copied', async () => {
    const root = scratch({ 'from/t/a': 'a', 'from/t/d/b': 'b' });
    const system = intercepted((call, [path], proceed) => {
      if (call === 'rename' && path.includes('/from/')) throw systemError('EXDEV', call);
      if (call === 'rename') sh('echo new > d/new; echo more >> d/b', `${root}/from/t`);
      return proceed();
    });
    await fails(() => on(Path.withFs(system).of(root, 'from/t')).moveTo(`${root}/t`), 'ERR_FILE_CHANGED');
    expect(survey(root)).toEqual({ 't/a': 'a', 't/d/b': 'b', 'from/t/d/new': 'new\n', 'from/t/d/b': 'bmore\n' });
  });

  test('what is too large is refused at once', () => {
    const root = scratch();
    sh('truncate -s 2560M text.json; truncate -s 5G bytes', root);
    const body = async ({ Path }, name, outcome) => {
      const on = (text) => (name === 'sync' ? Path.of(text) : Path.of(text).async);
      const calls = [
        () => on('text.json').read(),
        () => on('text.json').readJson(),
        () => on('text.json').rewrite(String),
        () => on('bytes').readBytes(),
        () => on('bytes').tail(2 ** 33),
      ];
      return {
        codes: await Promise.all(calls.map(outcome)),
        tailLength: (await on('bytes').tail(2)).length,
        usedLittleMemory: process.resourceUsage().maxRSS < 300_000,
      };
    };
    expect(inProcess(body, name, { cwd: root })).toEqual({
      codes: Array(5).fill('ERR_LIMIT'),
      tailLength: 2,
      usedLittleMemory: true,
    });
  });

  test("an error names the user's path", async () => {
    const root = scratch({ 'd/sub/f': 'x', l: link('d') });
    const full = intercepted((call, _, proceed) => {
      if (call === 'write') throw systemError('ENOSPC', call);
      return proceed();
    });
    const at = (text) => on(Path.withFs(full).of(root, text));
    const errors = [
      await fails(() => at('d').copyTo(`${root}/copy`), 'ENOSPC', `${root}/copy/sub/f`),
      await fails(() => on(Path.of(root, 'd/sub/f')).copyTo(`${root}/no/f`), 'ENOENT', `${root}/no/f`),
      await fails(() => at('l').copyTo(`${root}/no/l`), 'ENOENT', `${root}/no/l`),
      await fails(() => at('a.json').writeJson(1), 'ENOSPC', `${root}/a.json`),
    ];
    expect(errors.map(({ stack, path, dest }) => `${stack}${path}${dest}`).join()).not.toContain('.pathsum-');
  });
});

test('a fault at the end of much JSON is found in the memory of a good read', () => {
  const root = scratch({ 'a.json': `[${'{"a":[1,2]},'.repeat(1_700_000)}]` });
  const body = ({ Path }, _, outcome) => outcome(() => Path.of('a.json').readJson());
  expect(inProcess(body, null, { cwd: root, flags: ['--max-old-space-size=500'] })).toBe('ERR_PARSE');
});

test('calls of chdir that overlap are refused, and those that nest are not', async () => {
  const [before, a, b] = [process.cwd(), Path.of(scratch()), Path.of(scratch())];
  const here = async () => (await new Promise((resume) => setTimeout(resume, 5)), process.cwd());
  const [first, second] = await Promise.allSettled([a.async.chdir(here), b.async.chdir(here)]);
  expect(first.value).toEqual(a.path);
  expect(second.reason?.code).toBe('ERR_UNSUPPORTED');
  const nested = await a.async.chdir(async () => [await here(), await b.async.chdir(here), await here()]);
  expect(nested).toEqual([a.path, b.path, a.path]);
  expect(process.cwd()).toEqual(before);
});

test('a worker thread knows the true working directory, also with fs-extra loaded', () => {
  const root = scratch({ 'old/from/a': '', 'old/to/keep': '', 'new/from/b': '' });
  const body = async (_, PACKAGE) => {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const source = `const { parentPort } = require('node:worker_threads');
      const { Path } = require('${PACKAGE}dist/index.js');
      require('${PACKAGE}node_modules/fs-extra');
      parentPort.postMessage(process.cwd());
      parentPort.once('message', () => Path.of('from').mirrorTo('to'));`;
    const worker = new Worker(source, { eval: true, execArgv: [] });
    worker.once('message', () => (process.chdir('../new'), worker.postMessage(0)));
    await new Promise((ended) => worker.on('exit', ended));
  };
  inProcess(body, PACKAGE, { cwd: `${root}/old` });
  expect(Object.keys(survey(root)).sort()).toEqual(['new/from/b', 'new/to/b', 'old/from/a', 'old/to/keep']);
});

test('async calls leave process.cwd as it is, and wait while descriptors are short', () => {
  const body = async ({ Path }) => {
    const { cwd } = process;
    const texts = await Promise.all(Array.from({ length: 500 }, () => Path.of('f').async.read()));
    return { length: texts.join('').length, isSameCwd: process.cwd === cwd };
  };
  const prefix = ['sh', '-c', 'ulimit -n 64; exec "$@"', '-'];
  expect(inProcess(body, null, { cwd: scratch({ f: 'x' }), prefix })).toEqual({ length: 500, isSameCwd: true });
});

describe('as a user other than root', () => {
  test('appends to a write-only file, and removes an empty directory that is closed', () => {
    const root = scratch({ log: 'a', closed: DIRECTORY, 'd/closed': DIRECTORY });
    asOrdinaryUser(root, async ({ Path }) => {
      await Path.of('log').chmod(0o200).append('b').async.append('c');
      Path.of('log').chmod(0o600);
      Path.of('closed').chmod(0).remove();
      await Path.of('d/closed').chmod(0).parent.async.remove();
    });
    expect(survey(root)).toEqual({ log: 'abc' });
  });

  test('writes in place where the directory is read-only, unless atomic is asked for', () => {
    const root = scratch({ 'ro/a.json': '0', 'ro/b': 'b', 'ro/c.json': '0' });
    const code = asOrdinaryUser(root, async ({ Path }, _, outcome) => {
      Path.of('ro').chmod(0o555).join('a.json').writeJson(1);
      await Path.of('ro/b').async.rewrite((text) => `${text}!`);
      return outcome(() => Path.of('ro/c.json').writeJson(1, { atomic: true }));
    });
    expect(code).toBe('EACCES');
    expect(survey(`${root}/ro`)).toEqual({ 'a.json': '1\n', b: 'b!', 'c.json': '0' });
  });

  test("clears the user's own read-only directories, and throws the first error", () => {
    const root = scratch({ 'src/a/f': '', 'src/z': '', 'from/f': '', 'to/mod/f': '', 'to/kept/f': '', tmp: DIRECTORY });
    const seen = asOrdinaryUser(root, async ({ Path }, root, outcome) => {
      process.env.TMPDIR = `${root}/tmp`;
      const use = (directory) => {
        directory.join('mod/f').touch({ parents: true }).parent.chmod(0o555);
        throw new Error('mine');
      };
      for (const name of ['src/a', 'to/mod', 'to/kept']) Path.of(name).chmod(0o555);
      Path.of('src/z').chmod(0);
      const calls = [
        () => Path.withTempDir(use),
        () => Path.async.withTempDir(use),
        () => Path.of('src').copyTo('tmp/copy'),
        () => Path.of('from').mirrorTo('to', { emptyDirs: true, exclude: '/kept' }),
      ];
      const codes = await Promise.all(calls.map(outcome));
      Path.of('src/z').chmod(0o600);
      return codes;
    });
    expect(seen).toEqual(['mine', 'mine', 'EACCES', 'ok']);
    expect(survey(`${root}/tmp`)).toEqual({});
    expect(survey(`${root}/to`)).toEqual({ f: '', 'kept/f': '' });
  });
});
