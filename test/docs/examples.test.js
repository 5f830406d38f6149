// Runs each example of the README, the docs and the doc comments in a small tree of its own.
// In JavaScript, `expression; // => text` must print as that text. In a console block, each command must give its output.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import * as pathsum from 'pathsum';
import { expect, onTestFinished, test } from 'vitest';
import { quoted } from '../bench/measure.js';
import { CLI, needsXattrs, PACKAGE } from '../support/programs.js';
import { mp3 } from '../support/samples.js';
import { link, scratch } from '../support/trees.js';

const TREE = {
  'notes.txt': 'one\ntwo\nthree\n',
  latest: link('notes.txt'),
  'site/index.md': '# Home\n',
  'site/blog/first.md': '# First\n',
  'site/style.css': 'h1 { color: teal }\n',
  'song.mp3': mp3({ TIT2: 'Quiet' }),
};

const read = (file) => readFileSync(join(PACKAGE, file), 'utf8');
const filesIn = (directory, ending, recursive) =>
  readdirSync(join(PACKAGE, directory), { recursive })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(directory, name));
const PAGES = ['README.md', ...filesIn('docs', '.md', false)];

function examplesIn(files, pattern, clean = (code) => code) {
  return files.flatMap((file) => {
    const text = read(file);
    return Array.from(text.matchAll(pattern), (match) => ({
      place: `${file}:${text.slice(0, match.index).split('\n').length}`,
      code: clean(match[1]),
    }));
  });
}

const fenced = (language) => examplesIn(PAGES, new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'));
const commented = examplesIn(filesIn('src', '.ts', true), /@example\n(.*?)\n *\*(?: @|\/)/gs, (code) =>
  code.replace(/^ *\* ?/gm, '').replaceAll('*\\/', '*/'),
);

function shows(value, text) {
  expect(inspect(value, { depth: null }).replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
}

test.for([...fenced('js'), ...commented])('$place', async ({ code }, context) => {
  const [root, before] = [scratch(TREE), process.cwd()];
  process.chdir(root);
  onTestFinished(() => process.chdir(before));
  if (code.includes('Xattr')) needsXattrs(context, root);
  const body = code
    .replace(/^import (.+) from ('.+');$/gm, 'const $1 = await load($2);')
    .replaceAll('import.meta', 'meta')
    .replace(
      /^( *)(.+); \/\/ => (.+)$/gm,
      (_, indent, value, text) => `${indent}shows(${value}, ${JSON.stringify(text)});`,
    );
  const scope = { ...pathsum, shows, load: (name) => import(name), meta: { url: import.meta.url } };
  await new Function(...Object.keys(scope), `return (async () => { ${body}\n })();`)(...Object.values(scope));
  expect(expect.getState().assertionCalls, 'an example must show a result').toBeGreaterThan(0);
});

test.for(fenced('console'))('$place', ({ code }) => {
  const commands = code.match(/(?<=^\$ ).*/gm);
  const script = [
    `pathsum() { ${quoted(process.execPath)} ${quoted(CLI)} "$@"; }; exec 2>&1`,
    ...commands.map((command) => `printf '$ %s\\n' ${quoted(command)}; ${command}`),
  ];
  expect(spawnSync('sh', ['-c', script.join('\n')], { cwd: scratch(TREE), encoding: 'utf8' }).stdout).toBe(code);
});

test('no example is passed over', () => {
  expect(commented).toHaveLength(examplesIn(filesIn('src', '.ts', true), /(@example)/g).length);
  expect(examplesIn(PAGES, /^```(ts|javascript|typescript|shell)$/gm)).toEqual([]);
});

test('links between the pages lead somewhere', () => {
  const links = examplesIn(PAGES, /\]\(([^):#]+)[^):]*\)/g);
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter(({ place, code }) => !existsSync(join(PACKAGE, dirname(place), code)))).toEqual([]);
});

test('each error code and flag is explained', () => {
  for (const code of read('src/errors.ts').match(/ERR_\w+/g)) expect(read('docs/paths.md')).toContain(`\`${code}\``);
  for (const flag of read('test/package/api-report.txt').match(/--[\w-]+/g)) {
    expect(read('docs/command-line.md')).toContain(flag);
  }
});
