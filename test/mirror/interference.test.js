// Mirrors on a real disk, with the workers and shortcuts on, that are disturbed at a seeded point.
import { expect, test } from 'vitest';
import { needsLinux } from '../support/programs.js';
import { runs } from '../support/random.js';
import { playRounds } from './interference/play.js';

const OF_A_FILE = ['rewrite', 'replace', 'rename', 'remove', 'toDirectory'];
const OF_THE_RUN = ['swap', 'takeAway', 'secondMirror', 'failure'];

test('a disturbed mirror reports true digests, loses nothing and converges', { timeout: 0 }, (context) => {
  needsLinux(context);
  const { met, failures } = playRounds(runs(22));
  expect(failures).toEqual([]);
  expect(met).toEqual(expect.arrayContaining([...OF_A_FILE, ...OF_THE_RUN]));
});
