import { spawn } from 'node:child_process';
import { once } from 'node:events';
import nodeFs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Path } from 'pathsum';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PACKAGE } from '../support/programs.js';
import { runs } from '../support/random.js';
import { DIRECTORY, fails, scratch, SETTINGS, survey } from '../support/trees.js';

const TREE = { 'src/a': 'one', 'src/b': 'two' };
const FAILURE = Object.assign(new Error('the build fails'), { code: 'BUILD' });

function fail() {
  throw FAILURE;
}

describe.for(SETTINGS)('$name', ({ on, make, name }) => {
  function project(fields = {}, tree = TREE) {
    const made = make(tree);
    const { root } = made;
    const stamp = root.join(fields.stamp ?? '.cache/stamp');
    const step = { inputs: 'src', outputs: 'dist', ...fields, stamp };
    const build = () => root.join('src').copyTo(root.join('dist').remove());
    const run = (work = build, more = {}) => on(root).runIfChanged({ ...step, ...more }, work);
    return { ...made, stamp, build, run };
  }

  test('in any history it runs exactly when a model that remembers the contents does', async () => {
    const change = fc.record({
      kind: fc.constantFrom('edit', 'editKeepingTimes', 'remove', 'touch', 'checkOut'),
      side: fc.constantFrom('src', 'dist'),
      file: fc.constantFrom('a', 'b', 'sub/.c'),
      text: fc.constantFrom('one', 'two'),
    });
    const round = fc.record({
      changes: fc.array(change, { maxLength: 2 }),
      ending: fc.constantFrom('good', 'good', 'good', 'throwsFirst', 'throwsLast', 'editsInput'),
      extra: fc.constantFrom(1, 1, 1, 1, 1, 2),
    });
    const options = fc.record(
      {
        stamp: fc.constantFrom('stamp', 'src/stamp', '.cache/deep/stamp'),
        algorithm: fc.constant('sha1'),
        scheme: fc.constant('git'),
        gitignore: fc.constant(true),
        exclude: fc.constant('dist'),
        modes: fc.boolean(),
        newline: fc.constant('lf'),
        cache: fc.constant('cache'),
        inputs: fc.constantFrom('src/**', ['.', '!dist']),
      },
      { requiredKeys: [] },
    );
    const history = fc.array(round, { minLength: 8, maxLength: 8 });
    const property = fc.asyncProperty(options, history, async ({ cache, ...fields }, rounds) => {
      const { root, fs, look, run } = project(fields, { ...TREE, 'src/kept': '', 'dist/kept': '' });
      const inputs = () =>
        Object.entries(look('src')).filter(([path, value]) => path !== 'stamp' && value !== DIRECTORY);
      const contents = (extra) => JSON.stringify([inputs().sort(), Object.entries(look('dist')).sort(), extra]);
      const actions = {
        edit: (path, { text }) => path.write(text, { parents: true }),
        editKeepingTimes(path, { text }) {
          const old = path.stat({ ifMissing: undefined });
          if (old) fs.utimesSync(path.write(text).path, old.atimeMs / 1000, old.mtimeMs / 1000);
        },
        remove: (path) => path.remove(),
        touch: (path) => path.exists() && path.touch(),
        checkOut: (path) => path.exists() && path.write(path.read(), { atomic: true }),
      };
      let remembered;
      for (const { changes, ending, extra } of rounds) {
        for (const change of changes) actions[change.kind](root.join(change.side, change.file), change);
        const isDue = contents(extra) !== remembered;
        let calls = 0;
        const work = () => {
          calls++;
          if (ending === 'throwsFirst') fail();
          root.join('dist').emptyDir().writeTree(Object.fromEntries(inputs()));
          if (ending === 'throwsLast') fail();
          if (ending === 'editsInput') root.join('src/kept').append('more');
        };
        const call = () => run(work, { extra, cache: cache && root.join(cache) });
        if (isDue && ending.startsWith('throws')) await fails(call, 'BUILD');
        else expect(await call()).toBe(isDue);
        expect(calls).toBe(Number(isDue));
        if (isDue) remembered = ending === 'good' ? contents(extra) : undefined;
      }
    });
    await fc.assert(property, { numRuns: runs(20), seed: 2 });
  });

  test('an edit during a run counts even if it is undone afterwards', async () => {
    const { root, run, build } = project();
    await run(() => {
      root.join('src/a').write('edited');
      build();
    });
    root.join('src/a').write('one');
    expect(await run()).toBe(true);
    expect(await run()).toBe(false);
  });

  test('an edit counts even if it is undone within the run', async () => {
    const { root, run, build } = project();
    await run(() => {
      root.join('src/a').write('edited');
      build();
      root.join('src/a').write('one');
    });
    expect(await run()).toBe(true);
    expect(await run()).toBe(false);
  });

  test('an edit counts even if a backup with the old times is put back within the run', async () => {
    const { root, fs, run, build } = project();
    const file = root.join('src/a');
    fs.utimesSync(file.path, 5000, 5000);
    await run(() => {
      file.write('two');
      build();
      fs.utimesSync(file.write('one').path, 5000, 5000);
    });
    expect([await run(), await run()]).toEqual([true, false]);
  });

  test('the cache may name the stamp', async () => {
    const { root, run, build } = project();
    const again = () => run(build, { cache: root.join('src/../.cache/stamp') });
    expect([await again(), await again()]).toEqual([true, false]);
  });

  test('a step that writes an input as it was comes to rest', async () => {
    const { root, run, build } = project();
    function work() {
      root.join('src/a').write('one');
      build();
    }
    expect(await run(work)).toBe(true);
    expect(await run(work)).toBe(true);
    expect(await run(work)).toBe(false);
    root.join('src/b').write('edited');
    expect(await run(work)).toBe(true);
    expect(await run(work)).toBe(false);
  });

  test('a failed run makes it forget the good one, also without outputs', async () => {
    const { root, run } = project({ outputs: undefined });
    expect(await run()).toBe(true);
    expect(await run()).toBe(false);
    root.join('src/a').write('edited');
    await fails(() => run(fail), 'BUILD');
    root.join('src/a').write('one');
    expect(await run()).toBe(true);
  });

  test('a mistyped input is refused, and a mistyped output never lets it skip', async () => {
    const { run, look } = project();
    await fails(() => run(fail, { inputs: ['src', 'scr'] }), 'ERR_EMPTY_SOURCE', 'scr');
    expect(look()).toEqual(TREE);
    const again = (more) => run(undefined, { outputs: ['dist', 'dsit'], ...more });
    expect(await again()).toBe(true);
    expect(await again()).toBe(true);
    expect(await again({ allowMissing: true })).toBe(true);
    expect(await again({ allowMissing: true })).toBe(false);
  });

  test('an output that loses its executable bit has changed', async () => {
    const { root, run } = project();
    root.join('src/a').chmod(0o755);
    await run();
    root.join('dist/a').chmod(0o644);
    expect(await run()).toBe(true);
  });

  test('the stamp may lie among outputs that the step removes', async () => {
    const { run } = project({ stamp: 'dist/meta/stamp' });
    expect(await run()).toBe(true);
    expect(await run()).toBe(false);
  });

  test('a damaged stamp means a run', async () => {
    const { run, stamp } = project();
    await run();
    const flip = (offset) => (bytes) => Uint8Array.from(bytes).with(offset, bytes.at(offset) ^ 1);
    const cut = (length) => (bytes) => bytes.subarray(0, length);
    for (const damage of [cut(0), cut(9), cut(50), cut(150), cut(-1), flip(20), flip(120), flip(-1)]) {
      stamp.write(damage(stamp.readBytes()));
      expect(await run()).toBe(true);
      expect(await run()).toBe(false);
    }
  });

  test('what is no stamp, or a newer one, is refused and stays', async () => {
    const tree = { ...TREE, newer: 'pathsum-stamp 2\n' };
    const { root, run, look } = project({}, tree);
    await fails(() => run(fail, { stamp: root.join('src/a') }), 'ERR_NOT_A_CACHE', 'stamp');
    await fails(() => run(fail, { stamp: root.join('src') }), 'ERR_NOT_A_CACHE');
    await fails(() => run(fail, { stamp: root.join('newer') }), 'ERR_NEWER_FORMAT');
    await fails(() => run(fail, { stamp: undefined }), 'ERR_INVALID_OPTION', 'stamp');
    await fails(() => run(fail, { inputs: undefined }), 'ERR_INVALID_OPTION', 'inputs');
    await fails(() => run(fail, { output: 'dist' }), 'ERR_UNKNOWN_OPTION', "did you mean 'outputs'");
    expect(look()).toEqual(tree);
  });

  test('the frozen stamp still lets a fresh checkout skip', async () => {
    const { run, stamp, root } = project({ extra: 'frozen' }, { ...TREE, 'dist/a': 'one', 'dist/b': 'two' });
    stamp.write(nodeFs.readFileSync(join(PACKAGE, 'test/fixtures/frozen/stamp-1.bin')), { parents: true });
    expect(await run(fail)).toBe(false);
    root.join('dist/b').write('altered');
    expect(await run()).toBe(true);
  });

  test('a promise is awaited under async, and refused otherwise', async () => {
    const { run, build } = project();
    if (name.endsWith('async')) {
      await fails(() => run(() => Promise.reject(FAILURE)), 'BUILD');
      expect(await run(() => Promise.resolve().then(build))).toBe(true);
      expect(await run()).toBe(false);
    } else {
      await fails(() => run(async () => fail()), 'ERR_INVALID_ARGUMENT', 'path.async');
      await fails(() => run(() => Promise.resolve(build())), 'ERR_INVALID_ARGUMENT', 'path.async');
      expect(await run()).toBe(true);
    }
  });
});

test('after a touch, a skip reads that file once, and then only the stamp', () => {
  const root = Path.of(scratch(TREE));
  const step = { inputs: 'src', stamp: root.join('stamp') };
  root.runIfChanged(step, () => {});
  root.join('src/a').touch();
  const open = vi.spyOn(nodeFs, 'openSync');
  onTestFinished(() => open.mockRestore());
  function inputsRead() {
    open.mockClear();
    expect(root.runIfChanged(step, fail)).toBe(false);
    return [...new Set(open.mock.calls.map(([path]) => path).filter((path) => path.includes('/src/')))];
  }
  expect(inputsRead()).toEqual([`${root}/src/a`]);
  expect(inputsRead()).toEqual([]);
});

test('a step may change the working directory', () => {
  const [root, before] = [scratch(TREE), process.cwd()];
  onTestFinished(() => process.chdir(before));
  function run() {
    process.chdir(root);
    return Path.of('.').runIfChanged({ inputs: Path.of('src'), stamp: 'stamp' }, () => process.chdir('src'));
  }
  expect(run()).toBe(true);
  expect(run()).toBe(false);
});

describe('several processes', () => {
  // The build reads its input. Then it writes its output and returns, each when a byte on its standard input says so.
  const SCRIPT = `
    const fs = require('node:fs');
    const { Path } = require(${JSON.stringify(join(PACKAGE, 'dist/index.cjs'))});
    const pause = () => { fs.writeSync(1, '.'); fs.readSync(0, Buffer.alloc(1)); };
    Path.of('.').runIfChanged({ inputs: 'in', outputs: 'out', stamp: 'stamp' }, () => {
      const text = fs.readFileSync('in');
      pause();
      fs.writeFileSync('out', text);
      pause();
    });`;

  /** A build in another process. `advance` lets it go on to its next pause or its end. */
  async function start(cwd) {
    const child = spawn(process.execPath, ['-e', SCRIPT], { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
    onTestFinished(() => child.kill('SIGKILL'));
    const ended = once(child, 'exit');
    const next = () => Promise.race([once(child.stdout, 'data'), ended]);
    await next();
    return {
      async advance() {
        if (child.exitCode !== null || child.signalCode !== null) return;
        child.stdin.write('.');
        await next();
        expect(child.exitCode ?? 0).toBe(0);
      },
      async kill() {
        child.kill('SIGKILL');
        await ended;
      },
    };
  }

  function runHere(root) {
    const step = { inputs: 'in', outputs: 'out', stamp: join(root, 'stamp') };
    return Path.of(root).runIfChanged(step, () => Path.of(root, 'out').write(Path.of(root, 'in').read()));
  }

  test('a run that is killed after it wrote its outputs is no good run', async () => {
    const root = scratch({ in: 'one' });
    const build = await start(root);
    await build.advance();
    await build.kill();
    expect(survey(root).out).toBe('one');
    expect(runHere(root)).toBe(true);
    expect(runHere(root)).toBe(false);
  });

  test('two runs with the same inputs both run, and are remembered', async () => {
    const root = scratch({ in: 'one' });
    const builds = [await start(root), await start(root)];
    for (const build of [...builds, ...builds]) await build.advance();
    expect(runHere(root)).toBe(false);
  });

  test('an older run that writes last and is then killed spoils the newer one', async () => {
    const root = scratch({ in: 'one' });
    const older = await start(root);
    Path.of(root, 'in').write('two');
    const newer = await start(root);
    await newer.advance();
    await older.advance();
    await older.kill();
    await newer.advance();
    expect(survey(root).out).toBe('one');
    expect(runHere(root)).toBe(true);
    expect(runHere(root)).toBe(false);
  });

  test('however two runs, edits and kills interleave, no stale output is kept', async () => {
    const event = fc.record({
      kind: fc.constantFrom('advance', 'advance', 'advance', 'advance', 'kill', 'edit', 'edit'),
      which: fc.nat(1),
    });
    const property = fc.asyncProperty(fc.array(event, { minLength: 12, maxLength: 12 }), async (events) => {
      const root = scratch({ in: 'text 0' });
      const builds = [];
      for (const { kind, which } of events) {
        if (kind === 'edit') Path.of(root, 'in').write(`text ${which}`);
        else if (builds[which]) await builds[which][kind]();
        else builds[which] = await start(root);
      }
      for (const build of builds) await build?.kill();
      runHere(root);
      expect(survey(root).out).toBe(survey(root).in);
      expect(runHere(root)).toBe(false);
    });
    await fc.assert(property, { numRuns: runs(20), seed: 3 });
  });
});
