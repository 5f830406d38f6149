// The packed package inside other people's tools.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { expectSuite, ON_ONE_THREAD, ON_WORKERS } from './expect-suite.js';
import { CHECKOUT, newProject, run } from './install.js';
import { nodeOf } from './node-builds.js';

const { top, tarball, project } = inject('installed');
const node = process.execPath;
const installed = (name, ...words) => newProject(join(top, name), tarball, ...words);
const bin = (directory, name) => join(directory, 'node_modules/.bin', name);
const CHECK = [
  '-e',
  "require('./optional.cjs')(require('pathsum')).then((failures) => console.log(JSON.stringify(failures)))",
];

/** The optional packages by the table in the docs: column 0 is the oldest version, and 1 the newest. */
function optional(column, ...without) {
  const rows = readFileSync(join(CHECKOUT, 'docs/platforms.md'), 'utf8').matchAll(
    /^\| `(\S+)` \| ([\d.]+) \| ([\d.]+)/gm,
  );
  return [...rows]
    .filter(([, name]) => !without.includes(name))
    .map(([, name, ...versions]) => `${name}@${versions[column]}`);
}

test('both module forms are one library', () => {
  const script = `import * as esm from 'pathsum'; import { createRequire } from 'node:module';
    const cjs = createRequire(import.meta.url)('pathsum');
    console.log(Object.keys(esm).length, Object.keys(esm).every((name) => esm[name] === cjs[name]));`;
  expect(run(project, [node, '--input-type=module', '-e', script])).toBe('8 true\n');
});

describe('optional packages', () => {
  test('the oldest', () =>
    expect(run(installed('oldest', ...optional(0, 'lzma-native')), [node, ...CHECK])).toBe('[]\n'));

  test('the newest, on Node 24', (context) => {
    const other = nodeOf(context, 24);
    const directory = newProject(join(top, 'newest'));
    // npm leaves out a package's binary if it is for a newer Node than the one that runs.
    run(directory, ['npm', 'install', tarball, ...optional(1, 'lzma-native')], {
      PATH: `${dirname(other)}:${process.env.PATH}`,
    });
    expect(run(directory, [other, ...CHECK])).toBe('[]\n');
  });

  test('one that is too old blocks no install, and is named at first use', () => {
    const directory = installed('too-old', 'bson@4', 'file-type@16', 'fast-xml-parser@4', 'lzma-native@8');
    const failures = JSON.parse(run(directory, [node, ...CHECK])).join('\n');
    expect(failures).toMatch(/needs bson 5.0 or later, and the installed 4\./);
    expect(failures).toMatch(/needs file-type 17.0 or later, and the installed 16\./);
    expect(failures).not.toMatch(/^xz/m);
  });
});

describe('test runners and webpack', () => {
  let directory;
  beforeAll(() => {
    directory = installed('tools', 'jest', 'vitest@4', 'memfs', 'webpack', ...optional(0, '@napi-rs/lzma'));
  }, 600_000);

  test.for(['plain', 'mock', 'late'])('Jest with no config: %s', (name) => {
    copyFileSync(join(directory, `${name}.jest.cjs`), join(directory, `${name}.test.js`));
    expect(JSON.parse(run(directory, [bin(directory, 'jest'), '--json', `${name}.test.js`]))).toMatchObject({
      success: true,
      numPassedTestSuites: 1,
    });
  });

  test('vitest with a mock', () => {
    writeFileSync(
      join(directory, 'vitest.config.mjs'),
      "export default { test: { include: ['*.vitest.mjs'], server: { deps: { inline: ['pathsum'] } } } };",
    );
    expect(JSON.parse(run(directory, [bin(directory, 'vitest'), 'run', '--reporter=json']))).toMatchObject({
      success: true,
      numPassedTests: 1,
    });
  });

  test.for(['production', 'development'])('webpack for %s', (mode) => {
    const config = { mode, target: 'node', entry: { suite: './import.mjs', optional: './webpack-entry.mjs' } };
    const script = `require('webpack')(${JSON.stringify(config)}, (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`;
    expect(run(directory, [node, '-e', script])).toBe('webpack compiled successfully\n');
    expectSuite(run(directory, [node, 'dist/suite.js']), ON_ONE_THREAD);
    expect(run(directory, [node, 'dist/optional.js'])).toBe('[]\n');
  });
});

describe('package managers', () => {
  function fresh(name, manager) {
    const program = bin(newProject(join(top, `${name}-itself`), manager), name);
    const directory = newProject(join(top, name));
    rmSync(join(directory, 'package-lock.json'), { force: true });
    const registry = run(top, ['npm', 'config', 'get', 'registry']).trim();
    const variables = {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_GLOBAL_CACHE: '0',
      YARN_GLOBAL_FOLDER: join(top, 'yarn-global'),
      npm_config_store_dir: join(top, 'pnpm-store'),
    };
    return [directory, (...words) => run(directory, [program, ...words], variables)];
  }

  test('pnpm', () => {
    const [directory, pnpm] = fresh('pnpm', 'pnpm@10');
    pnpm('add', tarball, ...optional(0, 'lzma-native'));
    for (const entry of ['import.mjs', 'require.cjs']) expectSuite(run(directory, [node, entry]), ON_WORKERS);
    expect(run(directory, [node, ...CHECK])).toBe('[]\n');
  });

  test("Yarn with Plug'n'Play", () => {
    const [directory, yarn] = fresh('yarn', '@yarnpkg/cli-dist@4');
    writeFileSync(join(directory, 'yarn.lock'), '');
    // Yarn looks up a native package's binary for every platform, which not every registry has.
    yarn('add', `pathsum@${tarball}`, ...optional(0).filter((name) => !/^@|native/.test(name)));
    for (const entry of ['import.mjs', 'require.cjs']) expectSuite(yarn('node', entry), ON_WORKERS);
    expect(JSON.parse(yarn('node', ...CHECK)).filter((failure) => !/npm install @/.test(failure))).toEqual([]);
  });
});

test.for([
  ['5.2', '20.1.0'],
  ['latest', 'latest'],
])('TypeScript %s with @types/node %s', ([version, types]) => {
  const directory = installed(`typescript-${version}`, `typescript@${version}`, `@types/node@${types}`);
  copyFileSync(join(directory, 'types.mts'), join(directory, 'types.ts'));
  const settings = [
    ['nodenext', 'nodenext', 'types.mts'],
    ['node16', 'node16', 'types.ts'],
    ['esnext', 'bundler', 'types.ts'],
    ...(version === '5.2' ? [['commonjs', 'node10', 'types.ts']] : []),
  ];
  for (const [module, resolution, file] of settings) {
    const flags = `--noEmit --strict --exactOptionalPropertyTypes --skipLibCheck false --target es2022 --module ${module} --moduleResolution ${resolution}`;
    expect(run(directory, [bin(directory, 'tsc'), ...flags.split(' '), file])).toBe('');
  }
  expect(run(directory, ['npm', 'ls', '--all', '--parseable', '@types/node']).trim().split('\n')).toHaveLength(1);
});
