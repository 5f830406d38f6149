// Renames, and the options for real sources.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { MirrorActions, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted, systemError } from '../support/faults.js';
import { asOrdinaryUser, needs, scriptOf, sh } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { APIS, DIRECTORY, fails, keys, manyFiles, plant, scratch, SETTINGS, survey } from '../support/trees.js';

const TO = {
  'old/a': 'A',
  'old/b': 'B',
  x: 'X',
  y: 'Y',
  one: '1',
  two: '2',
  three: '3',
  log: 'L',
  gone: 'G',
  box: 'F',
};
const FROM = {
  'new/a': 'A',
  'new/b': 'B',
  x: 'Y',
  y: 'X',
  one: '3',
  two: '1',
  three: '2',
  log: 'fresh',
  'log.1': 'L',
  'box/f': 'F',
};
const RENAMED = 'box>box/f log>log.1 old/a>new/a old/b>new/b one>two three>one two>three x>y y>x';
const pairs = ({ renamed }) => renamed.map(({ from, to }) => `${from}>${to}`).join(' ');
const files = (root) =>
  Object.fromEntries(
    Object.entries(survey(root)).filter(([path, value]) => value !== DIRECTORY && !path.includes('.pathsum-')),
  );
const shared = (root) => sh('find . -type f -links +1', root);
const setUp = (top = scratch()) => [plant(`${top}/from`, FROM), plant(`${top}/to`, TO), top];

/** Counts the bytes written. `around` may make a call fail. */
function watched(hasLinks, around = () => {}) {
  const seen = { bytes: 0 };
  const system = intercepted((name, parameters, proceed) => {
    around(name);
    if (name === 'link' && !hasLinks) throw systemError('EPERM', name);
    if (name === 'write') seen.bytes += parameters[3];
    return proceed();
  });
  return [Path.withFs(system), seen];
}

describe.for(APIS)('$name', ({ on }) => {
  test.for([
    [true, 'fresh'.length],
    [false, 'fresh'.length + 7],
  ])('moves, swaps and circles; with hard links: %s', async ([hasLinks, bytes]) => {
    const [from, to, top] = setUp();
    sh('touch -d @77 new/a x; chmod 600 new/b', from);
    const [Watched, seen] = watched(hasLinks);
    const foretold = await on(Watched.of(to)).mirrorFrom(from, { dryRun: true });
    const result = await on(Watched.of(to)).mirrorFrom(from);
    expect(pairs(result)).toEqual(RENAMED);
    expect(seen.bytes).toEqual(bytes);
    expect(files(to)).toEqual(FROM);
    expect(shared(top)).toBe('');
    expect(result.toJSON()).toEqual(foretold.toJSON());
    expect(keys(result.deleted)).toEqual(['box', 'gone', 'old/a', 'old/b']);
    expect(sh("stat -c '%Y' new/a x; stat -c %a new/b", to)).toBe('77\n77\n600\n');
  });

  test('the backups are whole, and files of their own', async () => {
    const [from, to, top] = setUp();
    expect(pairs(await on(Path.of(to)).mirrorFrom(from, { backupDir: `${top}/old` }))).toBe(RENAMED);
    expect(files(to)).toEqual(FROM);
    expect(files(`${top}/old`)).toEqual(TO);
    expect(shared(top)).toBe('');
  });

  test('actions see a copy and a deletion, and may decline the deletion', async () => {
    const top = scratch({ 'from/new': 'A', 'to/old': 'A' });
    const calls = [];
    class Keeping extends MirrorActions {
      copyFile(from, to) {
        calls.push(['copy', from, to]);
        return super.copyFile(from, to);
      }
      deleteFile(path) {
        calls.push(['delete', path]);
      }
    }
    await on(Path.of(top, 'to')).mirrorFrom(`${top}/from`, { actions: Keeping });
    expect(calls).toEqual([
      ['copy', `${top}/from/new`, `${top}/to/new`],
      ['delete', `${top}/to/old`],
    ]);
    expect(files(`${top}/to`)).toEqual({ old: 'A', new: 'A' });
    expect(shared(top)).toBe('');
  });

  test.for([
    [true, {}],
    [false, { pruneDirs: true, live: true }],
    [true, { hardLinks: true, owners: true, permissions: false, onError: 'collect' }],
  ])('at each call, each file is old or new, and a fault there loses nothing: %s %j', async ([hasLinks, options]) => {
    const top = scratch();
    for (let nth = 1, count = 1; count >= nth - 1; nth++) {
      const [from, to] = setUp(`${top}/${nth}`);
      const expectOldOrNew = () => {
        const found = files(to);
        for (const [path, content] of Object.entries(found)) expect([FROM[path], TO[path]]).toContain(content);
        for (const path of Object.keys(TO)) if (path in FROM) expect(found).toHaveProperty([path]);
        for (const name of ['a', 'b']) expect(found[`old/${name}`] ?? found[`new/${name}`]).toBe(TO[`old/${name}`]);
        if (!found.gone) expect(found).toMatchObject(FROM);
      };
      count = 0;
      const [Faulty] = watched(hasLinks, (name) => {
        if (/^(?:l?stat|fstat|read|close|realpath|readdir)$/.test(name) || ++count !== nth) return;
        expectOldOrNew();
        throw systemError('EIO', name);
      });
      await Promise.resolve()
        .then(() => on(Faulty.of(to)).mirrorFrom(from, options))
        .catch((error) => expect((error.cause ?? error).code).toBe('EIO'));
      expectOldOrNew();
      Path.of(to).mirrorFrom(from, options);
      expect(files(to)).toEqual(FROM);
      expect(shared(to)).toBe('');
    }
  });

  test('a source in use needs live', async () => {
    const run = async (options, phase) => {
      const top = scratch({ 'from/a': 'a', 'from/log': 'one', 'from/tmp': 'new', 'to/tmp': 'old' });
      let used = false;
      const onProgress = (progress) => {
        if (!used && progress.phase === phase) sh('rm tmp; printf two >> log', `${top}/from`);
        used ||= progress.phase === phase;
      };
      const Counting = class extends MirrorActions {};
      return [
        await on(Path.of(top, 'to')).mirrorFrom(`${top}/from`, { ...options, onProgress, actions: Counting }),
        files(`${top}/to`),
      ];
    };
    for (const [phase, unsteady] of [
      ['scan', ['tmp']],
      ['copy', ['log', 'tmp']],
    ]) {
      await fails(() => run({}, phase), phase === 'scan' ? 'ENOENT' : 'ERR_MIRROR_FAILED', 'live');
      const [result, found] = await run({ live: true }, phase);
      expect(result.unsteady).toEqual(unsteady);
      expect(keys(result.deleted)).toEqual(['tmp']);
      expect(found).toEqual({ a: 'a', log: 'onetwo' });
      expect(result.copied.get('log')).toBe(Path.of(scratch({ log: 'onetwo' }), 'log').hash());
    }
  });

  test('holes stay', async () => {
    const top = scratch({ from: DIRECTORY });
    sh('truncate -s 20M from/image; echo middle >> from/image; truncate -s 40M from/image', top);
    await on(Path.of(top, 'from')).mirrorTo(`${top}/to`);
    expect(sh('cmp from/image to/image', top)).toBe('');
    expect(fs.statSync(`${top}/to/image`).blocks).toBeLessThan(100);
  });

  test.for([undefined, MirrorActions])('nothing is put in place after an abort in a write', async (actions) => {
    const top = scratch({ 'from/f': 'x', to: DIRECTORY });
    const controller = new AbortController();
    const [Slow] = watched(
      true,
      (name) => name === 'write' && controller.abort(Object.assign(new Error(), { code: 'STOP' })),
    );
    await fails(() => on(Slow.of(top, 'to')).mirrorFrom(`${top}/from`, { signal: controller.signal, actions }), 'STOP');
    expect(survey(`${top}/to`)).toEqual({});
  });
});

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('pruneDirs removes what the source lacks and the selection does not protect', async () => {
    const { root, look } = make({
      'from/kept': DIRECTORY,
      'from/a.js': '',
      'to/kept/b.js': 'b',
      'to/x/y/c.js': 'c',
      'to/z/d.txt': '',
    });
    await on(root.join('to')).mirrorFrom(root.join('from'), { pruneDirs: true, glob: '**/*.js' });
    expect(look('to')).toEqual({ kept: DIRECTORY, 'a.js': '', 'z/d.txt': '' });
  });

  test('without permissions, they are neither compared nor set', async () => {
    const { root } = make({
      'from/same': '',
      'from/edited': 'new',
      'from/new': 'n',
      'to/same': '',
      'to/edited': 'old',
      plain: '',
    });
    root.join('from').chmod(0o700, { recursive: true });
    root.join('to/edited').chmod(0o640);
    const { copied } = await on(root.join('to')).mirrorFrom(root.join('from'), { permissions: false });
    expect(keys(copied)).toEqual(['edited', 'new']);
    expect(root.join('to/edited').mode()).toBe(0o640);
    expect(root.join('to/new').mode()).toBe(0o600);
  });
});

// On a busy machine the pool may stop waiting for its workers and copy by itself, which is another case.
test('a worker that is slow to write puts nothing in place after an abort', { retry: 3 }, () => {
  const top = scratch({
    'slow.cjs': `const fs = require('node:fs'), { writeSync } = fs;
    fs.writeSync = (...given) => { fs.mkdirSync('writing', { recursive: true }); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300); return writeSync(...given); };`,
  });
  plant(`${top}/from`, manyFiles(600));
  const before = `const threads = process.getBuiltinModule('node:worker_threads');
    threads.Worker = class extends threads.Worker { constructor(file, options) { super(file, { ...options, execArgv: ['-r', './slow.cjs'] }); } };`;
  const body = async ({ Path }) => {
    const controller = new AbortController();
    const timer = setInterval(() => Path.of('writing').exists() && controller.abort(), 1);
    await Path.of('from')
      .async.mirrorTo('to', { signal: controller.signal })
      .catch(() => clearInterval(timer));
  };
  spawnSync(process.execPath, scriptOf(body, null, before), { cwd: top, timeout: 30_000 });
  expect(fs.existsSync(`${top}/writing`)).toBe(true);
  expect(files(`${top}/to`)).toEqual({});
});

test('with delete: false, what the source lacks is never read', () => {
  const root = scratch({ 'from/d/a': 'a', 'to/closed/x': '', 'to/d/secret': '' });
  const counts = asOrdinaryUser(root, async ({ Path }) => {
    for (const name of ['to/closed', 'to/d/secret']) Path.of(name).chmod(0);
    const first = Path.of('from').mirrorTo('to', { delete: false });
    const second = await Path.of('from').async.mirrorTo('to', { delete: false });
    return { copiedAtFirst: first.copied.size, unchangedThen: second.unchanged.size };
  });
  expect(counts).toEqual({ copiedAtFirst: 1, unchangedThen: 1 });
});

test('the cache knows the files of a renamed directory, and sees a change in one', async () => {
  const top = scratch({ 'tree/old/a': 'a', 'tree/old/b': 'b' });
  const opened = [];
  const Watched = Path.withFs(
    intercepted((name, [path], proceed) => {
      if (name === 'open' && path.includes('/tree/')) opened.push(path);
      return proceed();
    }),
  );
  const digest = () => Watched.of(top, 'tree').digest({ cache: `${top}/cache` }).hex;
  digest();
  sh('mv old new; cp -p new/b ref; printf B > new/b; touch -r ref new/b; rm ref', `${top}/tree`);
  opened.length = 0;
  const expected = Path.of(top, 'tree').digest().hex;
  expect(digest()).toBe(expected);
  expect(digest()).toBe(expected);
  expect(opened).toEqual([`${top}/tree/new/b`]);
});

test('owners, hardLinks and pruneDirs give what rsync -aH --delete does', (context) => {
  needs(context, 'rsync');
  const top = scratch();
  let count = 0;
  const tree = trees(['a', 'b', 'c'], ['one', 'two', 'twin', 'twin', 'pair', 'pair', { link: 'a' }]);
  const agrees = (from, to, linked) => {
    const root = `${top}/${count++}`;
    const joining = (side, contents, text) =>
      Object.keys(contents)
        .filter((path) => contents[path] === text)
        .map((path, index, all) => (index ? `ln -f ${side}/${all[0]} ${side}/${path}` : ''));
    for (const [side, contents] of [
      ['from', from],
      ['ours', to],
      ['theirs', to],
    ]) {
      plant(`${root}/${side}`, contents);
    }
    const owning =
      process.getuid() === 0
        ? 'find from -name a -exec chown -h 5:6 {} +; find ours theirs -name b -exec chown -h 7:8 {} +'
        : '';
    sh(
      [
        ...joining('from', from, 'twin'),
        ...joining('from', from, 'pair'),
        ...(linked ? joining('ours', to, 'twin') : []),
        owning,
        'rsync -aHc --delete from/ theirs/',
      ].join('\n'),
      root,
    );
    const run = (dryRun) =>
      Path.of(root, 'ours')
        .mirrorFrom(`${root}/from`, { owners: true, hardLinks: true, pruneDirs: true, allowEmptySource: true, dryRun })
        .toJSON();
    expect(run(true)).toEqual(run(false));
    const facts = (side) => [
      survey(`${root}/${side}`),
      sh("find . -printf '%p %U:%G %m %n\\n' | sort", `${root}/${side}`),
    ];
    expect(facts('ours')).toEqual(facts('theirs'));
    expect(run(false)).toMatchObject({ copied: [], deleted: [] });
  };
  fc.assert(fc.property(tree, tree, fc.boolean(), agrees), { seed: 14, numRuns: runs(40) });
});
