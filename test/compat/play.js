// Gives calls to one build, each in a new directory: node play.js BUILD AREA CALLS_FILE OUTCOMES_FILE
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, describeError } from './describe.js';
import { plant, survey } from './disk.js';

const [build, areaName, callsFile, outcomesFile] = process.argv.slice(2);
const library = await import(pathToFileURL(join(build, 'dist/index.js')));
const { perform } = await import(`./calls/${areaName}.js`);

async function attempt(call) {
  const on = (subject) => (call.async ? subject.async : subject);
  try {
    return { value: describe(await perform(call, { ...library, on, build })) };
  } catch (error) {
    return { error: describeError(error) };
  }
}

async function outcomeOf(call) {
  if (call.tree === undefined) return attempt(call);
  const parent = fs.mkdtempSync(join(dirname(outcomesFile), 'call-'));
  // The calls run two levels down, so that a link or pattern with `..` stays in a directory of their own.
  const root = join(parent, 'above', 'root');
  fs.mkdirSync(root, { recursive: true });
  process.chdir(root);
  plant(call.tree);
  const outcome = { ...(await attempt(call)), tree: survey() };
  process.chdir(dirname(outcomesFile));
  fs.rmSync(parent, { recursive: true });
  return JSON.parse(JSON.stringify(outcome).replaceAll(parent, '/TEMP'));
}

process.umask(0o022);
const outcomes = [];
for (const call of JSON.parse(fs.readFileSync(callsFile, 'utf8'))) {
  outcomes.push(await outcomeOf(call));
}
fs.writeFileSync(outcomesFile, JSON.stringify(outcomes));
