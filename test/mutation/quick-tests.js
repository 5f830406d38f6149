// The suites as one file, since starting a test file takes longer than most mutants last.
import { beforeEach } from 'vitest';
import '../mirror/moments.js';
import '../digest/cache-file.test.js';
import '../mirror/plan/examples.test.js';
import '../mirror/plan/collisions.test.js';
import '../mirror/plan/hard-links.test.js';
import '../mirror/executor.test.js';
import '../mirror/donors.test.js';
import '../mirror/mirror.test.js';
import '../mirror/on-disk.test.js';
import '../mirror/selection.test.js';
import '../mirror/live.test.js';
import '../mirror/hard-links.test.js';
import '../mirror/roots.test.js';
import '../mirror/reuse.test.js';
import '../mirror/renames.test.js';
import '../mirror/result.test.js';
import '../mirror/permissions.test.js';
import '../mirror/self-links.test.js';
import '../mirror/systems.models.test.js';
import '../digest/cache.test.js';
import '../digest/cache.models.test.js';
import '../steps/run-if-changed.test.js';
import '../mirror/owners.root.test.js';
import '../mirror/mounts.root.test.js';

/** Words in the names of the tests that are left out. Sync and async are one code, so one of them will do. */
const LEFT_OUT = [
  "async'",
  'rsync -a',
  'random ignore',
  'each call',
  'processes that',
  'large tree',
  'stopping leaves',
  'slow to write',
  'what the command prints',
  'workers store',
  'workers replace',
  'between the disk and memfs',
  'on 2 threads',
  'holes stay',
  'in any history',
  'several processes',
  // Stryker runs the tests in a worker thread, which cannot do this.
  'change the working directory',
];

// A `testNamePattern` in the configuration would override the one by which Stryker picks the tests for each mutant.
beforeEach(({ task, skip }) => skip(LEFT_OUT.some((words) => task.fullTestName.includes(words))));
