import { spawnSync } from 'node:child_process';

// It makes every Node process load certificates at its start, which would hide the cost of our import.
delete process.env.NODE_EXTRA_CA_CERTS;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs a shell command. Its time is that of the whole process, unless it prints a line `seconds N` of its own. */
export function timed(command) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', command], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const whole = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} ended with status ${status}\n${stderr}${stdout.slice(0, 2000)}`);
  const own = /^seconds (.*)\n/m.exec(stdout);
  return { seconds: own ? Number(own[1]) : whole, output: own ? stdout.replace(own[0], '') : stdout };
}

/**
 * Runs ours and the peer in alternation, after a round that warms the cache and checks the results. `ratios` has
 * that of each round.
 */
export function race({ ours, peer, reset = () => {}, agree }, rounds) {
  const times = { ours: [], peer: [] };
  for (let round = 0; round <= rounds; round++) {
    reset();
    const theirs = timed(peer);
    reset();
    const own = timed(ours);
    if (round === 0) agree(own.output, theirs.output);
    else {
      times.ours.push(own.seconds);
      times.peer.push(theirs.seconds);
    }
  }
  const ratios = times.ours.map((seconds, round) => seconds / times.peer[round]);
  return { ours: median(times.ours), peer: median(times.peer), ratios };
}
