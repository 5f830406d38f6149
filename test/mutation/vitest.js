// The tests that each mutant meets. They run once for each of more than a thousand mutants, so the slow ones are left out.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** The first failure ends a mutant's run, so the quicker file goes first. */
class QuickFirst extends BaseSequencer {
  sort(files) {
    const isQuick = ({ moduleId }) => Number(moduleId.endsWith('quick-tests.js'));
    return files.toSorted((left, right) => isQuick(right) - isQuick(left));
  }
}

export default defineConfig({
  root,
  resolve: { alias: { pathsum: `${root}dist/index.js` } },
  test: {
    include: ['test/mutation/quick-tests.js', 'test/mirror/plan/plan.test.js'],
    setupFiles: 'test/mutation/child-processes.js',
    sequence: { sequencer: QuickFirst, setupFiles: 'list' },
    testTimeout: 60_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
