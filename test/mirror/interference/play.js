import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { PACKAGE } from '../../support/programs.js';
import { scratch } from '../../support/trees.js';

/** Runs `rounds.js` in a directory of its own, and gives what it met and what went wrong. */
export function playRounds(rounds, { isMounted = false } = {}) {
  const seed = process.env.PATHSUM_SEED ?? '1';
  const program = [process.execPath, `${PACKAGE}test/mirror/interference/rounds.js`, seed, String(rounds)];
  const [command, ...words] = isMounted ? ['unshare', '--mount', ...program, 'mounted'] : program;
  const { stdout, stderr, status } = spawnSync(command, words, { cwd: scratch(), encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
