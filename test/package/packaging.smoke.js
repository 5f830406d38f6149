import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { CHECKOUT, run } from './install.js';

const { tarball, project } = inject('installed');
const tool = (name) => join(CHECKOUT, 'node_modules/.bin', name);
const script = (source) =>
  run(project, [process.execPath, '--input-type=module', '-e', `import { Path } from 'pathsum'; ${source}`]);

test('publint', () => expect(run(project, [tool('publint'), 'run', '--strict', tarball])).toContain('All good'));

test('are the types wrong', () => expect(run(project, [tool('attw'), tarball])).toContain('No problems found'));

test('a plain install has at most 10 MB and no install script', () => {
  const modules = join(project, 'node_modules');
  const size = readdirSync(modules, { recursive: true }).reduce(
    (sum, name) => sum + lstatSync(join(modules, name)).size,
    0,
  );
  console.log(`installed size: ${(size / 1e6).toFixed(1)} MB`);
  expect(size).toBeLessThan(10e6);
  const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter((name) => packages[name].hasInstallScript)).toEqual([]);
});

test('no library ships both in dist and as a dependency', () => {
  const modules = join(project, 'node_modules');
  const vendored = readdirSync(join(modules, 'pathsum/dist/vendor/licences'));
  expect(vendored).toContain('yaml');
  expect(readdirSync(modules).filter((name) => vendored.includes(name))).toEqual([]);
});

test('the command is installed', () => {
  const { version } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
  expect(run(project, ['npx', '--no', '--', 'pathsum', '--version'])).toBe(`${version}\n`);
});

test('importing it loads no dependency', () => {
  const loaded = script(`import { createRequire } from 'node:module';
    console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'));`);
  expect(loaded.trim().split('\n')).toEqual(
    ['exports', 'core', 'parts'].map((name) => join(project, `node_modules/pathsum/dist/${name}.cjs`)),
  );
});

test.for([
  ["hash('blake3')", '@napi-rs/blake-hash'],
  ["hash('xxh3')", '@node-rs/xxhash'],
  ['readHtml()', 'node-html-parser'],
  ['readBson()', 'bson'],
  ["compress('xz')", '@napi-rs/lzma'],
  ["compress('bz2')", 'bzip2-wasm'],
  ["read({ decompress: 'bz2' })", 'seek-bzip'],
  ['sniff()', 'file-type'],
  ['audioTags()', 'music-metadata'],
  ['xattrs()', '@napi-rs/xattr'],
])('%s says how to install %s', ([call, name]) => {
  for (const view of ['', '.async']) {
    const said = script(
      `try { await Path.of('package.json')${view}.${call}; } catch (error) { console.log(error.code, error.message); }`,
    );
    expect(said).toMatch(new RegExp(`^ERR_MISSING_DEPENDENCY 'package.json.*npm install ${name}\n$`));
  }
});
