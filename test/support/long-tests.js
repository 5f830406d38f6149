// The tests that `npm test` leaves to `npm run test:long`, which runs every test. One belongs here if it takes a second
// or more. A property test gets fewer cases from `runs` instead, unless it checks that its cases met each outcome.

/** These put a fault at each call of a mirror in turn. The runs over other disks leave them out too. */
export const FAULT_FILES = ['test/mirror/{faults,swaps,interference,interference.root}.test.js'];
export const FAULT_TESTS = { 'mirror/renames': ['at each call'] };

export const LONG_FILES = [
  ...FAULT_FILES,
  // Other users, mounts and model disks
  'test/**/*.{root,models}.test.js',
  // Hundreds of spellings or damaged files, or thousands of files
  'test/select/{spelling,windows}.test.js',
  'test/compare/twins.test.js',
  'test/digest/very-large.test.js',
  'test/manifest/damage.test.js',
  // Other programs and packages
  'test/cli/habits.test.js',
  'test/docs/migrating/*.test.js',
  'test/files/like-the-shell.test.js',
  'test/manifest/tools.test.js',
  'test/package/api.test.js',
  // Processes and timers that have to be waited for
  'test/cli/watch.test.js',
  'test/watch/storms.test.js',
];

/** For each file, parts of the names of its long tests. */
export const LONG_TESTS = {
  ...FAULT_TESTS,
  'cli/cli': ['on either side', 'Ctrl-C', 'control characters', 'a closed pipe', 'a progress bar'],
  'content/compression': ['agrees with the real tool'],
  'content/everyday': ['levels of'],
  'content/round-trip': ['10,002 rows'],
  'content/source': ['a bundle of the source'],
  'digest/cache': ['with its time put back', 'processes that share'],
  'digest/digest': ['leave the result right', 'few descriptors', 'on 1 threads', 'on 5 threads', 'git write-tree'],
  'digest/variations': ['agrees with', "gives git's id"],
  'files/copy-changes': ['workers copy'],
  'files/descriptors': ['hundreds of calls'],
  'files/safety': ['at the end of much JSON'],
  'files/system': ['GNU chmod, live'],
  'files/transfer': ['only when the copy is whole'],
  'hash/digest': [', live'],
  'manifest/manifest': ['any mutation'],
  'mirror/on-disk': ['a large tree', 'stopping leaves whole files', 'between the disk and memfs'],
  'mirror/plan/plan': ["gives the source's selection"],
  'pure/references': [' live'],
  'select/properties': ['all methods choose', 'respelling a pattern', 'one more exclude'],
  'steps/cache-key': ['many paths'],
  'steps/run-if-changed': ['however two runs'],
  'watch/reports': ['still being written', 'git checkout'],
};
