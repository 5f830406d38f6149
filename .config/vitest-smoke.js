import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// These tests pack the package and install it, so they need the npm registry, git, micromamba and Wine.
export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  test: {
    include: ['test/package/*.smoke.js'],
    globalSetup: 'test/package/install.js',
    fileParallelism: false,
    testTimeout: 900_000,
  },
});
