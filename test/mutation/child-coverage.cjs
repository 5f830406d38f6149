// Preloaded in a child process of a test: writes down which mutants the process reached.
const { randomUUID } = require('node:crypto');
const { writeFileSync } = require('node:fs');

process.on('exit', () => {
  const reached = globalThis.__stryker__?.mutantCoverage?.static ?? {};
  writeFileSync(`${process.env.PATHSUM_COVERAGE}/${randomUUID()}`, JSON.stringify(reached));
});
