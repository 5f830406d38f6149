/* global test, expect, jest */
jest.mock('node:fs', () => require('memfs').fs);

test(
  'a mock of node:fs is heeded',
  () => require('./mocked.cjs')(require('pathsum'), require('memfs').vol, expect),
  60_000,
);
