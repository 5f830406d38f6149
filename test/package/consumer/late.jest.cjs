/* global test, expect */
const { Path } = require('pathsum');

// Jest fails a run in which a file is loaded after the last test has ended.
test('a call may come after the end of the tests', () => {
  expect(Path.of('a').join('b').basename).toBe('b');
  setTimeout(() => Path.of('.').children(), 0);
});
