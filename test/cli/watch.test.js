import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, needs, pathsum } from '../support/programs.js';
import { scratch, sha256, survey } from '../support/trees.js';
import { eventually } from '../watch/support.js';

function start(command, words, options) {
  const child = spawn(command, words, options);
  onTestFinished(() => child.kill('SIGKILL'));
  const running = { child, output: '', ended: once(child, 'close').then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (bytes) => (running.output += bytes));
  return running;
}

const startPathsum = (cwd, ...words) => start(process.execPath, [CLI, ...words], { cwd });

/** Nothing tells a pipe when the first digest is done, so the file is saved until that shows. */
async function saveUntil(file, isSeen) {
  let count = 0;
  const timer = setInterval(() => fs.writeFileSync(file, `edit ${count++}`), 100);
  await eventually(() => expect(isSeen()).toBe(true)).finally(() => clearInterval(timer));
}

test.for([[], ['--poll', '--settle', '5']])('watch %s prints each report, and Ctrl-C gives status 0', async (flags) => {
  const cwd = scratch({ a: '' });
  const running = startPathsum(cwd, 'watch', '.', ...flags);
  await saveUntil(`${cwd}/a`, () => running.output !== '');
  running.child.kill('SIGINT');
  expect(await running.ended).toBe(0);
  expect(running.output).toMatch(/^(changed {2}a\n)+$/);
});

test('watch --json prints each report as one line', async () => {
  const cwd = scratch({ a: '', b: 'same' });
  const running = startPathsum(cwd, 'watch', '.', '--json');
  await saveUntil(`${cwd}/a`, () => running.output.includes('\n'));
  expect(JSON.parse(running.output.split('\n')[0])).toMatchObject({
    changed: [{ path: 'a' }],
    unchanged: [{ path: 'b', digest: sha256('same') }],
  });
});

test('output that is sent into the watched tree is not reported', async () => {
  const cwd = scratch({ a: '' });
  const log = () => fs.readFileSync(`${cwd}/log`, 'utf8');
  const descriptor = fs.openSync(`${cwd}/log`, 'w');
  start(process.execPath, [CLI, 'watch', '.'], { cwd, stdio: ['ignore', descriptor, 'pipe'] });
  fs.closeSync(descriptor);
  await saveUntil(`${cwd}/a`, () => log().split('\n').length > 3);
  expect(log()).toMatch(/^(changed {2}a\n)+$/);
});

test('watch ends when the reader of its output has left', async () => {
  const cwd = scratch({ a: '' });
  const running = startPathsum(cwd, 'watch', '.');
  running.child.stdout.destroy();
  await saveUntil(`${cwd}/a`, () => running.child.exitCode !== null);
  expect(await running.ended).toBe(0);
});

test('watch of a missing path is trouble', () => {
  expect(pathsum(['watch', 'missing'], { cwd: scratch() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('missing'),
  });
});

test('mirror --watch prints each round, and Ctrl-C gives status 0', async () => {
  const cwd = scratch({ 'from/a': '1' });
  const running = startPathsum(cwd, 'mirror', '--watch', 'from', 'to');
  const first = 'copied   a\n1 copied, 0 deleted, 0 unchanged\n';
  await eventually(() => expect(running.output).toBe(first));
  fs.writeFileSync(`${cwd}/from/b`, '2');
  await eventually(() => expect(running.output).toBe(`${first}copied   b\n1 copied, 0 deleted, 1 unchanged\n`));
  running.child.kill('SIGINT');
  expect(await running.ended).toBe(0);
  expect(survey(`${cwd}/to`)).toEqual({ a: '1', b: '2' });
});

test('a round that is refused ends mirror --watch with status 2', async () => {
  const cwd = scratch({ 'from/a': '1', 'from/b': '2' });
  const running = startPathsum(cwd, 'mirror', '--watch', '--max-delete', '0', 'from', 'to');
  await eventually(() => expect(running.output).toContain('2 copied'));
  fs.rmSync(`${cwd}/from/b`);
  expect(await running.ended).toBe(2);
  expect(running.output).toContain('--max-delete');
});

test('--settle without --watch is refused', () => {
  expect(pathsum(['mirror', '--settle', '5', 'from', 'to'], { cwd: scratch({ 'from/a': '' }) })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('need --watch'),
  });
});

test('in a terminal, watch says when it is ready, colours its reports, and ends at Ctrl-C', async (context) => {
  needs(context, 'script');
  const cwd = scratch({ 'tree/a': '' });
  const env = { ...process.env, TERM: 'xterm', NO_COLOR: '' };
  const running = start('script', ['-qec', `exec '${process.execPath}' '${CLI}' watch tree`, '/dev/null'], {
    cwd,
    env,
  });
  await eventually(() => expect(running.output).toContain("watching 'tree'"));
  fs.writeFileSync(`${cwd}/tree/b`, '');
  await eventually(() => expect(running.output).toContain('\x1b[32madded\x1b[0m    b'));
  running.child.stdin.write('\x03');
  expect(await running.ended).toBe(0);
});
