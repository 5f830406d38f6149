// Mirrors whose source is unmounted at a seeded point.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { requires } from '../support/programs.js';
import { runs } from '../support/random.js';
import { playRounds } from './interference/play.js';

test('a mirror whose source is unmounted meanwhile loses nothing', { timeout: 0 }, (context) => {
  requires(context, spawnSync('unshare', ['--mount', 'true']).status === 0, 'this user cannot make a mount namespace');
  const { met, failures } = playRounds(runs(20) / 4, { isMounted: true });
  expect(failures).toEqual([]);
  expect(met).toContain('unmount');
});
