import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('..', import.meta.url));

// The tests use the built package, as a user does, because worker threads need its scripts.
export default defineConfig({
  root,
  resolve: { alias: { pathsum: `${root}dist/index.js` } },
  test: {
    include: ['test/**/*.test.js'],
    pool: 'forks',
    testTimeout: 120_000,
    maxWorkers: '100%',
    chaiConfig: { truncateThreshold: 300 },
    server: { deps: { external: [/\/dist\//] } },
  },
});
