// Set-up for `npm test`, which leaves the tests listed in long-tests.js to the long run.
import { beforeEach } from 'vitest';
import { LONG_TESTS } from './long-tests.js';
import { isListed } from './test-lists.js';

beforeEach(({ task, skip }) => {
  if (isListed(task, LONG_TESTS)) skip('it is a part of `npm run test:long`');
});
