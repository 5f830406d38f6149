// The scripts in docs/examples, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { PACKAGE } from '../support/programs.js';
import { link, scratch, sha256, survey } from '../support/trees.js';

const run = (script, cwd, ...words) =>
  execFileSync(process.execPath, [`${PACKAGE}docs/examples/${script}.js`, ...words], { cwd, encoding: 'utf8' });

test('the site build writes only what changed', () => {
  const root = scratch({
    'site/index.md': '# A & B\n\nHi\n',
    'site/blog/a.md': 'a',
    'site/a.css': 'css',
    'site/.env': '',
  });
  expect(run('build-site', root, 'site', 'out')).toBe('3 written, 0 removed\n');
  const index = '<h1>A &amp; B</h1>\n<p>Hi</p>';
  expect(survey(`${root}/out`)).toEqual({ 'index.html': index, 'blog/a.html': '<p>a</p>', 'a.css': 'css' });
  writeFileSync(`${root}/site/blog/a.md`, 'b');
  rmSync(`${root}/site/a.css`);
  expect(run('build-site', root, 'site', 'out')).toBe('1 written, 1 removed\n');
  expect(survey(`${root}/out`)).toEqual({ 'index.html': index, 'blog/a.html': '<p>b</p>' });
});

test('the release keeps the one that it replaces', () => {
  const root = scratch({ 'package.json': '{ "version": "1.2.0" }', 'dist/a.js': 'one' });
  expect(run('release', `${root}/dist`)).toBe('released 1.2.0: 1 files\n');
  expect(run('release', root)).toBe('released 1.2.0: 1 files\n');
  writeFileSync(`${root}/dist/a.js`, 'two');
  expect(run('release', root)).toBe('kept 1.2.0.bak\nreleased 1.2.0: 1 files\n');
  expect(survey(`${root}/releases`)).toEqual({
    '1.2.0/a.js': 'two',
    '1.2.0.bak/a.js': 'one',
    '1.2.0.sha256': `${sha256('two')}  a.js\n`,
  });
});

test('the clean-up goes by age', () => {
  const ages = { 'new.log': 1, 'week.log': 8, 'a/b/old.log.gz': 91, 'old.txt': 200 };
  const root = scratch(Object.fromEntries(Object.keys(ages).map((name) => [name, name])));
  const daysAgo = (days) => Math.floor(Date.now() / 1000) - days * 86_400;
  for (const [name, days] of Object.entries(ages)) utimesSync(`${root}/${name}`, 0, daysAgo(days));
  const written = statSync(`${root}/week.log`).mtime;
  expect(run('clean-up', root, '.')).toBe('removed a/b/old.log.gz\nwrote week.log.gz\n');
  expect(Object.keys(survey(root))).toEqual(['new.log', 'old.txt', 'week.log.gz']);
  expect(String(gunzipSync(readFileSync(`${root}/week.log.gz`)))).toBe('week.log');
  expect(statSync(`${root}/week.log.gz`).mtime).toEqual(written);
});

test('the logged mirror shows each kind of action', () => {
  const root = scratch({ 'from/d/f': 'f', 'from/l': link('d'), 'to/old/g': 'g' });
  expect(run('logged-mirror', root, 'from', 'to')).toBe('mkdir d\ncopy d/f\nlink l\ndelete old/g\nrmdir old\n');
  expect(survey(`${root}/to`)).toEqual(survey(`${root}/from`));
});
