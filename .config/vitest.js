import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('..', import.meta.url));
const asUser = {
  name: 'user',
  include: ['test/{files,mirror}/*.test.js'],
  exclude: [...configDefaults.exclude, '**/*.root.test.js'],
  setupFiles: 'test/support/as-user.js',
};

// The tests use the built package, as a user does, because worker threads need its scripts. Source maps lead back.
export default defineConfig({
  root,
  resolve: { alias: { pathsum: `${root}dist/index.js` } },
  test: {
    pool: 'forks',
    maxWorkers: '100%',
    testTimeout: 120_000,
    chaiConfig: { truncateThreshold: 300 },
    server: { deps: { external: [/\/dist\//] } },
    setupFiles: process.env.NODE_V8_COVERAGE ? ['test/support/coverage.js'] : [],
    projects: [
      { extends: true, test: { name: 'plain', include: ['test/**/*.test.js'] } },
      ...(process.getuid?.() === 0 ? [{ extends: true, test: asUser }] : []),
    ],
  },
});
