// Tests that need a mount or another user run pathsum in a child process. This file tells the child which mutant is on,
// and tells Stryker which mutants the child reached.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { beforeEach } from 'vitest';

const PRELOAD = fileURLToPath(new URL('child-coverage.cjs', import.meta.url));

function addCoverage(directory, { mutantCoverage, currentTestId }) {
  for (const name of fs.readdirSync(directory)) {
    const reached = JSON.parse(fs.readFileSync(`${directory}/${name}`, 'utf8'));
    mutantCoverage.perTest[currentTestId] = { ...reached, ...mutantCoverage.perTest[currentTestId] };
  }
}

beforeEach(() => {
  const stryker = globalThis.__stryker__;
  if (stryker.activeMutant !== undefined) {
    process.env.__STRYKER_ACTIVE_MUTANT__ = stryker.activeMutant;
    return undefined;
  }
  const directory = fs.mkdtempSync(`${tmpdir()}/pathsum-test-`);
  fs.chmodSync(directory, 0o777);
  process.env.NODE_OPTIONS = `--require "${PRELOAD}"`;
  process.env.PATHSUM_COVERAGE = directory;
  const { currentTestId } = stryker;
  return () => {
    addCoverage(directory, { mutantCoverage: stryker.mutantCoverage, currentTestId });
    fs.rmSync(directory, { recursive: true });
  };
});
