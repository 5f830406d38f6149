// fs-extra as the back end of async calls, and a process that is short of descriptors.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { expect, onTestFinished, test, vi } from 'vitest';
import { inProcess, needs, PACKAGE } from '../support/programs.js';
import { scratch } from '../support/trees.js';

const FEW_DESCRIPTORS = ['sh', '-c', 'ulimit -n 64; exec "$@"', '-'];

test('each async call waits until a descriptor is free', (context) => {
  needs(context, 'sh');
  const body = async ({ Path }, _, outcome) => {
    const at = (name) => Path.of(name).async;
    await at('f').read();
    const held = [];
    await outcome(() => {
      for (;;) held.push(fs.openSync('f', 'r'));
    });
    setTimeout(() => held.forEach((descriptor) => fs.closeSync(descriptor)), 200);
    const calls = {
      open: () => at('f').open('r', () => undefined),
      truncate: () => at('t').truncate(),
      isEmpty: () => at('d').isEmpty(),
      opendir: async () => (await at('d').opendir().next()).value.path,
      children: () => at('d').children(),
      read: () => at('f').read(),
      write: () => at('w').write('x'),
      writeJson: () => at('j').writeJson(1),
      copyTo: () => at('d').copyTo('copy'),
      digest: () => at('d').digest(),
      remove: () => at('gone').remove(),
    };
    const pending = Object.entries(calls).map(async ([name, call]) => [name, await outcome(call)]);
    return (await Promise.all(pending)).filter(([, code]) => code !== 'ok');
  };
  const cwd = scratch({ f: 'x', t: 'x', 'd/f': 'x', 'gone/f': 'x' });
  expect(inProcess(body, null, { cwd, prefix: FEW_DESCRIPTORS })).toEqual([]);
});

test('hundreds of calls that each need two descriptors do not wait for each other for ever', (context) => {
  needs(context, 'sh');
  const body = async ({ Path }) => {
    const calls = Array.from({ length: 150 }, (_, index) => Path.of(`copy${index}`));
    await Promise.all(calls.map((copy) => Path.of('f').async.copyTo(copy)));
    await Promise.all(calls.map((copy) => copy.async.compress()));
    const answers = await Promise.all(calls.map((copy) => copy.async.hasSameContents('f')));
    return answers.filter(Boolean).length;
  };
  expect(inProcess(body, null, { cwd: scratch({ f: 'x' }), prefix: FEW_DESCRIPTORS })).toBe(150);
});

test('async calls go through fs-extra, which a sync script never loads', () => {
  const body = async ({ Path }, PACKAGE) => {
    const require = process.getBuiltinModule('node:module').createRequire(PACKAGE);
    Path.of('d').copyTo('copy').mirrorTo('mirror');
    const isLoadedBySync = require.resolve('fs-extra') in require.cache;
    const fsExtra = require('fs-extra');
    const seen = [];
    for (const name of ['mkdir', 'stat', 'chmod', 'rename']) {
      const original = fsExtra[name];
      fsExtra[name] = (...parameters) => {
        seen.push(name);
        original(...parameters);
      };
    }
    await Path.of('new').async.mkdir();
    await Path.of('new').async.chmod(0o700);
    await Path.of('new').async.renameTo('newer');
    return { isLoadedBySync, seen };
  };
  const env = { ...process.env, NODE_OPTIONS: '' };
  const result = inProcess(body, PACKAGE, { cwd: scratch({ 'd/f': '' }), env });
  expect(result).toEqual({ isLoadedBySync: false, seen: ['mkdir', 'stat'] });
});

test('a spy on node:fs sees an async call after fs-extra has loaded', async () => {
  const root = Path.of(scratch({ f: '' }));
  await root.join('f').async.read();
  const spy = vi.spyOn(fs, 'mkdir');
  onTestFinished(() => spy.mockRestore());
  await root.join('d').async.mkdir();
  expect(spy).toHaveBeenCalledOnce();
});
