// Packs the package and installs it in an empty project, as a user would.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** A program's output. Any status but 0 is an error. */
export function run(cwd, [command, ...words], variables = {}) {
  const options = { cwd, encoding: 'utf8', env: { ...process.env, ...variables }, timeout: 800_000 };
  const { status, stdout, stderr, error } = spawnSync(command, words, options);
  if (status === 0) return stdout;
  throw new Error(`${command} ${words.join(' ')} ended with ${error ?? status}\n${stdout}${stderr}`);
}

/** A new project that has the programs in consumer/, and what `npm install` makes of `words`. */
export function newProject(directory, ...words) {
  mkdirSync(directory);
  cpSync(new URL('consumer', import.meta.url), directory, { recursive: true });
  writeFileSync(join(directory, 'package.json'), '{ "name": "consumer", "private": true }');
  run(directory, ['npm', 'install', '--no-audit', '--no-fund', ...words]);
  return directory;
}

export function setup({ provide }) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'pathsum-smoke-')));
  const name = run(CHECKOUT, ['npm', 'pack', '--silent', '--pack-destination', top]).trim().split('\n').at(-1);
  const tarball = join(top, name);
  provide('installed', { top, tarball, project: newProject(join(top, 'project'), tarball) });
  return () => rmSync(top, { recursive: true, force: true });
}
