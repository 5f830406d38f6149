import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeEach, describe, expect, inject, test } from 'vitest';
import { needs } from '../support/programs.js';
import { expectSuite, ON_ONE_THREAD, ON_WORKERS } from './expect-suite.js';
import { CHECKOUT, newProject, run } from './install.js';
import { nodeOf, windowsNodeOf } from './node-builds.js';

const { top, project } = inject('installed');

/** A program that its makers publish on npm. */
const fetched = (name) => join(newProject(join(top, name), name), 'node_modules/.bin', name);

describe.for([20, 24])('Node %i', (major) => {
  let node;
  beforeEach((context) => {
    node = nodeOf(context, major);
    expect(run(project, [node, '--version'])).toMatch(`v${major}.`);
  }, 600_000);

  test.for(['import.mjs', 'require.cjs'])('%s', (entry) => expectSuite(run(project, [node, entry]), ON_WORKERS));

  test.for([
    ['esm', 'mjs'],
    ['cjs', 'cjs'],
  ])('bundled as %s', ([format, extension]) => {
    const outfile = join(top, 'bundles', `bundle.${extension}`);
    buildSync({
      entryPoints: [join(project, 'import.mjs')],
      bundle: true,
      platform: 'node',
      format,
      outfile,
      logLevel: 'error',
    });
    expectSuite(run(top, [node, outfile]), ON_ONE_THREAD);
  });

  test('with no permission to start workers', () => {
    const temporary = join(top, `allowed${major}`);
    mkdirSync(temporary);
    const flags = [
      major < 22 ? '--experimental-permission' : '--permission',
      `--allow-fs-read=${project}`,
      `--allow-fs-read=${temporary}`,
      `--allow-fs-write=${temporary}`,
    ];
    expectSuite(run(project, [node, ...flags, 'import.mjs'], { TMPDIR: temporary }), ON_ONE_THREAD);
  });
});

test('installed from a git URL', (context) => {
  needs(context, 'git');
  // A repository of the files as they are now, committed or not.
  const repository = join(top, 'repository.git');
  const git = (...words) => run(CHECKOUT, ['git', `--git-dir=${repository}`, `--work-tree=${CHECKOUT}`, ...words]);
  run(top, ['git', 'init', '--bare', repository]);
  git('add', '--all');
  git('-c', 'user.name=pathsum', '-c', 'user.email=pathsum@example.invalid', 'commit', '--message=Smoke test');
  const fromGit = newProject(join(top, 'from-git'), `git+file://${repository}`);
  expectSuite(run(fromGit, [process.execPath, 'import.mjs']), ON_WORKERS);
});

test('Bun', () => expectSuite(run(project, [fetched('bun'), 'import.mjs']), ON_WORKERS));

test('Deno', () =>
  expectSuite(
    run(project, [fetched('deno'), 'run', '--allow-all', 'import.mjs'], {
      DENO_NO_UPDATE_CHECK: '1',
    }),
    expect.objectContaining({ failed: 0 }),
  ));

test('Windows Node under Wine', (context) => {
  needs(context, 'wine');
  const node = windowsNodeOf(context, 20);
  const variables = {
    WINEPREFIX: join(top, 'wine'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    LC_ALL: 'C.UTF-8',
  };
  const log = join(top, 'wine.log');
  // Node under Wine cannot use the sockets that Node gives a child as its standard streams.
  const wine = (...words) => {
    writeFileSync(log, '');
    run(
      project,
      ['sh', '-c', 'wine "$@" </dev/null >"$0" 2>"$0.err" || { cat "$0.err"; exit 1; }', log, ...words],
      variables,
    );
    return readFileSync(log, 'utf8');
  };
  context.onTestFinished(() => run(top, ['sh', '-c', 'wineserver -k; wineserver -w'], variables));
  wine('winecfg', '-v', 'win10');
  expectSuite(wine(node, 'import.mjs'), ON_WORKERS);
  expect(wine(node, 'windows.mjs')).toBe('done\n');
});
