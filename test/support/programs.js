// Outside programs, and pathsum in a process of its own.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${PACKAGE}dist/cli/main.js`;
export const NOBODY = 65534;
const INDEX = new URL('../../dist/index.js', import.meta.url).href;

/** Skips the test unless `condition` holds. CI sets PATHSUM_NO_SKIP, and fails instead. */
export function requires({ skip }, condition, reason) {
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

/** A body's third argument: `await outcome(action)` is the code of the action's error, or `'ok'`. */
const PRELUDE = `const outcome = async (action) => { try { await action(); return 'ok'; } catch (error) { return error.code ?? error.message; } };`;

/** The text of a module that calls `body(exports of pathsum, argument)` and prints its result as JSON. */
export function scriptOf(body, argument, before = '') {
  const source = `import * as pathsum from '${INDEX}'; import fs from 'node:fs'; ${PRELUDE} ${before}
    console.log(JSON.stringify((await (${String(body).replace(/__vite_ssr_import_\d+__\.default/g, 'fs')})(pathsum, ${JSON.stringify(argument)}, outcome)) ?? null));`;
  return ['--input-type=module', '-e', source];
}

export function inProcess(body, argument, { before, flags = [], prefix = [], cwd, env } = {}) {
  const [command, ...words] = [...prefix, process.execPath, ...flags, ...scriptOf(body, argument, before)];
  const { status, stdout, stderr } = spawnSync(command, words, { encoding: 'utf8', cwd, env, timeout: 100_000 });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

// That user may be unable to read the checkout, so what loads lazily is loaded first.
export const becoming = (
  groups = [],
) => `await pathsum.Path.of('/').async.glob('x*'); await pathsum.Path.of('/dev/null').async.read();
  process.setgroups(${JSON.stringify(groups)}); process.setgid(${NOBODY}); process.setuid(${NOBODY});`;

/** Runs `body` as a user other than root, who is given `directory`. */
export function asOrdinaryUser(directory, body) {
  if (process.getuid() !== 0) return inProcess(body, directory, { cwd: directory });
  sh(`chown -hR ${NOBODY}:${NOBODY} .`, directory);
  return inProcess(body, directory, { before: becoming(), cwd: directory });
}

export function needsRoot(context) {
  requires(context, process.getuid() === 0, "needs root, to make other users' files");
}

/** Runs `body` in `directory`, in a mount namespace of its own. `mounts` has the command that mounts each place. */
export function withMounts(context, directory, mounts, body, { argument, before } = {}) {
  const places = Object.keys(mounts).reverse().join(' ');
  const setUp = `trap 'umount -l ${places} 2>/dev/null || true' EXIT; { ${Object.values(mounts).join(' && ')}; } >&2`;
  const prefix = ['unshare', '--mount', 'bash', '-c', `${setUp} || { echo '"unmountable"'; exit; }; "$@"`, '-'];
  requires(context, spawnSync('unshare', ['--mount', 'true']).status === 0, 'this user cannot make a mount namespace');
  const result = inProcess(body, argument, { prefix, before, cwd: directory });
  requires(context, result !== 'unmountable', `this machine cannot run: ${Object.values(mounts).join('; ')}`);
  return result;
}
