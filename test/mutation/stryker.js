// `npm run mutate`: changes the mirror's plan, its executor and the cache in small ways, one at a time, and lists each
// change that no test notices. `npm run mutate -- --mutate FILE` takes one file.
export default {
  mutate: [
    'src/mirror/plan/*.ts',
    'src/mirror/apply/{executor,deletion-check,failures,scanned-tree}.ts',
    'src/mirror/journal.ts',
    'src/digest/cache*.ts',
  ],
  // Most strings here are the words of messages, which the tests do not repeat, or tags that the compiler checks.
  mutator: { excludedMutations: ['StringLiteral'] },
  ignoreStatic: true,
  // The build holds all mutants at once, and Stryker switches one on for each run.
  buildCommand: 'sh test/mutation/build.sh',
  symlinkNodeModules: false,
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.js', related: false },
  timeoutMS: 30_000,
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: 'coverage/mutation.json' },
  tempDirName: 'coverage/stryker',
};
