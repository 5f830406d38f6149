// The built library loads in parts, and a program must never notice that.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PACKAGE } from '../support/programs.js';
import { scratch, sha256 } from '../support/trees.js';

/** Runs CommonJS code beside a copy of the package, and gives the value of its last line. */
function besideCopy(lines, prefix = '') {
  const root = scratch({ 'site/a.json': '[1]' });
  cpSync(`${PACKAGE}dist`, `${root}/dist`, { recursive: true, filter: (path) => !/\.map$|\.d\.c?ts$/.test(path) });
  symlinkSync(`${PACKAGE}node_modules`, `${root}/node_modules`);
  const code = [
    "const { Path, PathError } = require('./dist/index.cjs');",
    "const fs = require('node:fs');",
    ...lines.slice(0, -1),
    `console.log(JSON.stringify(${lines.at(-1)}));`,
  ].join('\n');
  const words = ['-c', `${prefix} exec "$0" -e "$1"`, process.execPath, code];
  const { status, stdout, stderr } = spawnSync('sh', words, { cwd: root, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const LOADED_PARTS =
  'Object.keys(require.cache).flatMap((file) => /part-([a-z]+)-[^/]*$/.exec(file)?.[1] ?? []).sort()';

test.for([
  ["Path.of('site').join('a.json').withExt('md').parent", []],
  ["Path.of('site').digest().hex", ['digest', 'hash', 'select']],
  ["[...Path.of('site').walk()]", ['select']],
  ["Path.of('site/a.json').read()", ['content']],
])('%s loads only the parts %j', ([call, parts]) => {
  expect(besideCopy([`${call};`, LOADED_PARTS])).toEqual(parts);
});

test('every use of a part at the top level of another points down, so any can be the first to load', () => {
  const parts = readdirSync(`${PACKAGE}dist`).filter((name) => /^part-.*\.cjs$/.test(name));
  const exportCounts = besideCopy([
    `const names = ${JSON.stringify(parts)};`,
    "const files = Object.fromEntries(names.map((name) => [name, () => require('./dist/' + name)]));",
    `function countExports(name) {
      let exports;
      const findPart = require('./dist/parts.cjs').partFinder(require('./dist/core.cjs'), files);
      findPart(name, (loaded) => (exports = loaded)).anything;
      return Object.keys(exports).length;
    }`,
    'names.map(countExports)',
  ]);
  expect(exportCounts.length).toBeGreaterThan(1);
  expect(exportCounts).not.toContain(0);
});

test.for([
  ['removed the package', "Path.of('dist').remove();"],
  ['replaced readFileSync by one that fails', "fs.readFileSync = () => { throw new Error('mocked'); };"],
  ['replaced readFileSync by one that gives nothing', "fs.readFileSync = () => '';"],
  ['emptied the cache of modules', 'for (const file of Object.keys(require.cache)) delete require.cache[file];'],
])('a program goes on after it has %s', ([, change]) => {
  const outcome = besideCopy([
    change,
    "const { copied } = Path.of('site').mirrorTo('copy');",
    'let isOurError;',
    "try { Path.of('site').mirrorTo('site'); } catch (error) { isOurError = error instanceof PathError; }",
    "({ copied: [...copied], value: Path.of('copy/a.json').readJson(), isOurError })",
  ]);
  expect(outcome).toEqual({ copied: [['a.json', sha256('[1]')]], value: [1], isOurError: true });
});

test('a library that is gone is not taken for a fault of the file', () => {
  const code = besideCopy([
    "Path.of('dist').remove();",
    'let code;',
    "try { Path.of('site/a.json').readYaml(); } catch (error) { code = error.code; }",
    'code',
  ]);
  expect(code).toBe('MODULE_NOT_FOUND');
});

test('a call that needs no descriptor works when none is left', () => {
  const exists = besideCopy(
    [
      'const held = [];',
      "try { for (;;) held.push(fs.openSync('site/a.json')); } catch {}",
      "const exists = Path.of('site').exists();",
      'held.forEach((descriptor) => fs.closeSync(descriptor));',
      'exists',
    ],
    'ulimit -n 64;',
  );
  expect(exists).toBe(true);
});
