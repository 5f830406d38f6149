// Set-up for a run of whole suites over a model disk or a bind mount. A test whose tree the disk cannot hold skips by
// itself, in `plant`. Those listed here need something else that the disk lacks.
import { beforeEach } from 'vitest';
import { FAULT_TESTS } from './long-tests.js';
import { isListed } from './test-lists.js';

/** These take long, and would meet nothing of a disk that the other tests do not. */
const NOT_REPEATED = {
  ...FAULT_TESTS,
  'files/descriptors': ['hundreds of calls'],
  'files/safety': ['at the end of much JSON'],
  'files/system': ['GNU chmod, live'],
  'steps/run-if-changed': ['several processes'],
  'mirror/on-disk': ['on 1 threads', 'between the disk and memfs'],
};

/** These act between two calls of a mirror, and a model makes calls of its own in between. */
const BETWEEN_CALLS = { 'mirror/executor': ['back for a moment', 'was to replace has stayed'] };

/** For each disk and each thing that it lacks, the tests that need that. The empty text stands for all of a file. */
const LACKS = {
  share: {
    'no links': {
      'files/read-and-write': ['a symbolic and a hard link'],
      'mirror/hard-links': [''],
      'mirror/mirror': ['with another name elsewhere', 'became a link'],
      'mirror/renames': ['with hard links: true', 'rsync -aH'],
      'mirror/roots': ['through a link that has replaced'],
      'mirror/reuse': ['gets another name'],
      'steps/trees': ['gives back what writeTree', '__proto__'],
    },
    'no owners': {
      'files/others.root': ['keeps the group'],
      'mirror/mounts.root': ["keeps its file's owner"],
      'mirror/owners.root': ['keeps its owner', 'is an action'],
    },
    'no inodes, so the cache spares no reading': {
      'digest/cache': ['only changed files are read', 'mirror and compare use it'],
      'mirror/renames': ['the cache knows'],
      'steps/run-if-changed': ['a skip reads that file once'],
    },
    'no inodes, which alone tell apart two directories made at one moment': { 'mirror/live': ['swapped'] },
    'no inodes, which alone show a directory under another name': { 'mirror/mounts.root': ['under another name'] },
    'no realpath, which alone tells of a stale working directory': { 'files/safety': ['the true working directory'] },
  },
};

beforeEach(({ task, skip }) => {
  if (isListed(task, NOT_REPEATED)) skip('it takes too long to repeat on each disk');
  if (process.env.PATHSUM_DISK && isListed(task, BETWEEN_CALLS)) skip("the model's own calls would set it off");
  for (const [lack, list] of Object.entries(LACKS[process.env.PATHSUM_DISK] ?? {})) {
    if (isListed(task, list)) skip(`this disk has ${lack}`);
  }
});
