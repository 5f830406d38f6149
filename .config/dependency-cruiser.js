// The linter's rules against import circles. An import of a type counts too, since a reader has to follow it as well.
export default {
  forbidden: [
    {
      name: 'no-import-circle',
      severity: 'error',
      from: {},
      // The operations and the async view take their signatures from the type `Path`, so that each is written once.
      to: { circular: true, viaOnly: { pathNot: '^src/path/path\\.ts$' } },
    },
    {
      name: 'only-the-type-of-path',
      severity: 'error',
      from: { pathNot: '^src/(core|index)\\.ts$' },
      to: { path: '^src/path/path\\.ts$', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'path-only-in-its-folder',
      severity: 'error',
      from: { pathNot: '^src/(path/|(core|index)\\.ts$)' },
      to: { path: '^src/path/' },
    },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: '^src/' },
};
