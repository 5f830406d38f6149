// Gives the same seeded calls to each release and to today's build, and fails on any difference that is not listed.
// Usage: node test/compat/run.js [AREA...]. README.md in this folder says how to add calls and accept a difference.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { runs } from '../support/random.js';
import { buildOf, isAtLeast, RELEASES, REPOSITORY } from './builds.js';
import { differencesBetween } from './describe.js';

const HERE = join(REPOSITORY, 'test/compat');
const AREAS = fs.readdirSync(join(HERE, 'calls')).map((name) => basename(name, '.js'));
const SEED = Number(process.env.PATHSUM_SEED ?? 1);
const SHOWN = Number(process.env.PATHSUM_SHOWN ?? 3);

/** Each call has `since`, the first release that is given it. */
function drawCalls(area, entries) {
  const drawn = RELEASES.flatMap((since, index) => {
    const calls = fc.sample(area.calls(since), { seed: SEED * 100 + index, numRuns: runs(area.count), unbiased: true });
    return calls.map((call) => ({ since, ...call }));
  });
  const examples = [...(area.examples ?? []), ...entries.flatMap((entry) => entry.examples ?? [])];
  return [...examples.map((call) => ({ since: RELEASES[0], ...call })), ...drawn];
}

async function play(build, areaName, calls) {
  const directory = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'pathsum-compat-')));
  try {
    const callsFile = join(directory, 'calls.json');
    const outcomesFile = join(directory, 'outcomes.json');
    fs.writeFileSync(callsFile, JSON.stringify(calls));
    const words = [join(HERE, 'play.js'), build, areaName, callsFile, outcomesFile];
    await promisify(execFile)(process.execPath, words, { cwd: directory });
    const outcomes = JSON.parse(fs.readFileSync(outcomesFile, 'utf8'));
    return new Map(calls.map((call, index) => [call, outcomes[index]]));
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}

/** Gives `{ release, call, before, after, differences }` for each call and each release that has it. */
async function compare(areaName, calls) {
  const playRelease = (release) => {
    const released = calls.filter((call) => isAtLeast(release, call.since));
    return play(buildOf(release), areaName, released);
  };
  const [today, ...earlier] = await Promise.all([play(REPOSITORY, areaName, calls), ...RELEASES.map(playRelease)]);
  return RELEASES.flatMap((release, index) =>
    Array.from(earlier[index], ([call, before]) => {
      const after = today.get(call);
      return { release, call, before, after, differences: differencesBetween(before, after) };
    }),
  );
}

function show({ release, call, differences }) {
  console.log(`\n  ${JSON.stringify(call)}`);
  for (const { at, was, now } of differences.slice(0, 4)) {
    console.log(`    at ${at.join(' > ')}`);
    console.log(`      ${release}: ${JSON.stringify(was)?.slice(0, 400)}`);
    console.log(`      today:   ${JSON.stringify(now)?.slice(0, 400)}`);
  }
}

/** Prints the area's result, and tells whether it passed. */
async function check(areaName) {
  const area = await import(`./calls/${areaName}.js`);
  const { accepted } = await import(`./accepted/${areaName}.js`);
  const entries = accepted.filter((entry) => !entry.needsRoot || process.getuid() === 0);
  const comparisons = await compare(areaName, drawCalls(area, entries));

  const used = new Set();
  const different = comparisons.filter(({ differences }) => differences.length > 0);
  const unlisted = [];
  for (const comparison of different) {
    const differences = [];
    for (const difference of comparison.differences) {
      const matching = entries.filter((entry) => entry.matches({ ...comparison, ...difference }));
      for (const entry of matching) used.add(entry);
      if (matching.length === 0) differences.push(difference);
    }
    if (differences.length > 0) unlisted.push({ ...comparison, differences });
  }
  const unused = entries.filter((entry) => !used.has(entry));
  const refused = comparisons.filter(({ before }) => before.error !== undefined);

  const counts = `${comparisons.length} compared (${refused.length} of them errors)`;
  console.log(`${areaName}: ${counts}, ${different.length - unlisted.length} listed, ${unlisted.length} not listed`);
  for (const { reason } of unused) console.log(`  Remove this entry, which matches nothing any more: ${reason}`);
  const shortestFirst = unlisted.toSorted((a, b) => JSON.stringify(a.call).length - JSON.stringify(b.call).length);
  for (const comparison of shortestFirst.slice(0, SHOWN)) show(comparison);
  return unlisted.length === 0 && unused.length === 0;
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : AREAS;
const unknown = wanted.find((name) => !AREAS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no area '${unknown}'. The areas are ${AREAS.join(', ')}.`);
  process.exit(2);
}
for (const areaName of wanted) {
  const passed = await check(areaName);
  if (!passed) process.exitCode = 1;
}
