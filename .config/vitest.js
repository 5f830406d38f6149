// The test projects. `npm test` runs `source` and `quick`, and test/systems/run.js the others.
import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';
import { FAULT_FILES, LONG_FILES } from '../test/support/long-tests.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { NODE_V8_COVERAGE } = process.env;

const ALL_FILES = ['test/**/*.test.js'];
/** The tests of pure logic, which start no thread and no process of pathsum. */
const PURE_FILES = [
  'test/pure/*.test.js',
  'test/mirror/plan/*.test.js',
  'test/select/pattern.test.js',
  'test/watch/path-list.test.js',
  'test/content/{html,rewrite-json,rewrite-json-edits,round-trip,tables,xml,yaml}.test.js',
];
const FEW_RUNS = { env: { PATHSUM_FEW_RUNS: '1' } };
/** A process serves several files, since to start one for each would take longer than most of their tests. */
const QUICK = { ...FEW_RUNS, isolate: false, setupFiles: ['test/support/skip-long-tests.js'] };

/** `entry` is the file that the tests get for `pathsum`. Workers and the command need the build, which is the default. */
function project({ exclude = [], entry = 'dist/index.js', ...test }) {
  return {
    extends: true,
    resolve: { alias: { pathsum: `${root}${entry}` } },
    test: { ...test, exclude: [...configDefaults.exclude, ...exclude] },
  };
}

export default defineConfig({
  root,
  test: {
    pool: 'forks',
    maxWorkers: '100%',
    // No test is timed. These limits only end one that hangs, and are long enough for a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    chaiConfig: { truncateThreshold: 300 },
    server: { deps: { external: [/\/dist\//] } },
    setupFiles: NODE_V8_COVERAGE ? ['test/support/coverage.js'] : [],
    projects: [
      project({ name: 'source', include: PURE_FILES, entry: 'src/index.ts', ...QUICK }),
      project({ name: 'quick', include: ALL_FILES, exclude: [...PURE_FILES, ...LONG_FILES], ...QUICK }),
      project({ name: 'plain', include: ALL_FILES }),
      project({
        name: 'disk',
        include: ['test/{files,mirror,steps}/*.test.js', 'test/digest/cache.test.js'],
        // Tests that bring their own model are not run over another.
        exclude: ['**/*.models.test.js', ...FAULT_FILES],
        setupFiles: ['test/support/on-other-disk.js'],
        ...FEW_RUNS,
      }),
      project({
        name: 'user',
        include: ['test/{files,mirror}/*.test.js'],
        exclude: ['**/*.{root,models}.test.js'],
        setupFiles: ['test/support/as-user.js'],
      }),
      project({ name: 'overlay', include: ['test/systems/overlay.js'] }),
    ],
  },
});
