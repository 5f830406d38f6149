// Outside programs, and pathsum in a process of its own.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${PACKAGE}dist/cli/main.js`;
const INDEX = new URL('../../dist/index.js', import.meta.url).href;

/** Skips the test unless `condition` holds. CI sets PATHSUM_NO_SKIP, and fails instead. */
function requires({ skip }, condition, reason) {
  if (!condition && process.env.PATHSUM_NO_SKIP) throw new Error(reason);
  if (!condition) skip(reason);
}

export function needs(context, ...programs) {
  for (const program of programs) {
    requires(context, spawnSync('sh', ['-c', `command -v ${program}`]).status === 0, `${program} is not installed`);
  }
}

export function needsLinux(context) {
  requires(context, existsSync('/proc/self/fd'), 'needs Linux');
}

export function needsXattrs(context, directory) {
  needs(context, 'getfattr', 'setfattr');
  const probe = sh('{ setfattr -n user.probe . && setfattr -x user.probe .; } 2>&1 || true', directory);
  requires(context, probe === '', 'this file system has no extended attributes');
}

export function sh(script, cwd, input) {
  return execFileSync('bash', ['-euo', 'pipefail', '-c', script], { cwd, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

export function pathsum(words, options = {}) {
  return spawnSync(process.execPath, [CLI, ...words], { encoding: 'utf8', ...options });
}

/** The text of a module that calls `body(exports of pathsum, argument)` and prints its result as JSON. */
export function scriptOf(body, argument, before = '') {
  const source = `import * as pathsum from '${INDEX}'; ${before}
    console.log(JSON.stringify((await (${body})(pathsum, ${JSON.stringify(argument)})) ?? null));`;
  return ['--input-type=module', '-e', source];
}

export function inProcess(body, argument, { before, flags = [], prefix = [], cwd } = {}) {
  const [command, ...words] = [...prefix, process.execPath, ...flags, ...scriptOf(body, argument, before)];
  const { status, stdout, stderr } = spawnSync(command, words, { encoding: 'utf8', cwd, timeout: 100_000 });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Runs `body` as a user other than root, who is given `directory`. */
export function asOrdinaryUser(directory, body) {
  if (process.getuid() !== 0) return inProcess(body, directory, { cwd: directory });
  sh('chown -hR 65534:65534 .', directory);
  // That user may be unable to read the checkout, so what loads lazily is loaded first.
  const before = `await pathsum.Path.of('/').async.exists(); process.setgroups([]); process.setgid(65534); process.setuid(65534);`;
  return inProcess(body, directory, { before, cwd: directory });
}
