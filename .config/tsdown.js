// Builds dist/. docs/architecture.md says why it has these parts.
import { isBuiltin } from 'node:module';
import { defineConfig } from 'tsdown';
import { lazyParts, partOptions } from './parts.js';

const common = {
  cwd: '..',
  target: 'node20',
  fixedExtension: false,
  sourcemap: true,
  dts: false,
  checks: { pluginTimings: false },
};
const outputOptions = { strict: true, comments: { jsdoc: false } };

/**
 * The libraries that ship in dist/vendor and are no dependencies, each with the file that it is built from. As published,
 * parse5 has no CommonJS form for Jest, and the others call `require` in ways that fail in a user's ES module bundle.
 */
const VENDORED = {
  parse5: 'parse5/dist/index.js',
  yaml: 'yaml/dist/index.js',
  'iconv-lite': 'iconv-lite/lib/index.js',
  'mime-types': 'mime-types/index.js',
  'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
};
const LICENCES = ['parse5', 'entities', 'yaml', 'iconv-lite', 'safer-buffer', 'mime-types', 'mime-db', 'jsonc-parser'];

/** Replaces each `require` of one of Node's own modules with a call that works in any bundle. */
const builtinsByCall = {
  name: 'builtins-by-call',
  resolveId: { order: 'pre', handler: (id) => (isBuiltin(id) ? `\0builtin:${id}` : null) },
  load: (id) => (id.startsWith('\0builtin:') ? `module.exports = process.getBuiltinModule('${id.slice(9)}');` : null),
};

/** Leaves the imports in `paths` to run time, where they are found as the files named there. */
const leaving = (paths) => ({
  name: 'leaving',
  resolveId: { order: 'pre', handler: (id) => (id in paths ? { id: paths[id], external: true } : null) },
});
const vendorFiles = leaving(Object.fromEntries(Object.keys(VENDORED).map((name) => [name, `./vendor/${name}.cjs`])));

const commonJs = (entry) => ({ ...common, entry, format: 'cjs', outputOptions, plugins: [vendorFiles] });

/** The source map of a thread's script leaves out the source text, which keeps the install small. */
const threadScript = (entry) => ({
  ...commonJs(entry),
  outputOptions: { ...outputOptions, sourcemapExcludeSources: true },
});

export default defineConfig([
  {
    ...commonJs({ core: 'src/core.ts' }),
    inputOptions: { preserveEntrySignatures: 'allow-extension' },
    outputOptions: { ...outputOptions, ...partOptions },
    plugins: [vendorFiles, lazyParts],
  },
  commonJs('src/parts.ts'),
  threadScript({ 'pathsum-worker': 'src/worker.ts' }),
  threadScript({ 'pathsum-helper': 'src/content/helper/thread.ts' }),
  { ...commonJs('src/exports.ts'), plugins: [leaving({ './core.js': './core.cjs' })] },
  { ...commonJs('src/index.ts'), plugins: [leaving({ './core.js': './core.cjs' })] },
  { ...common, entry: 'src/index.ts', plugins: [leaving({ './core.js': './exports.cjs' })] },
  { ...common, entry: { 'cli/main': 'src/cli/main.ts' }, plugins: [leaving({ '../index.js': '../exports.cjs' })] },
  ...['.d.ts', '.d.cts'].map((dts) => ({
    ...common,
    name: 'types',
    entry: 'src/index.ts',
    outExtensions: () => ({ dts }),
    sourcemap: false,
    dts: { emitDtsOnly: true },
    // An older @types/node does not bring `Disposable`.
    banner: { dts: '/// <reference types="node" />\n/// <reference lib="esnext.disposable" />' },
  })),
  ...Object.entries(VENDORED).map(([name, file], index) => ({
    ...common,
    name: 'vendor',
    entry: { [`vendor/${name}`]: `node_modules/${file}` },
    format: 'cjs',
    sourcemap: false,
    deps: { onlyBundle: false, alwaysBundle: [/./] },
    plugins: [builtinsByCall],
    copy: (index === 0 ? LICENCES : []).map((owner) => ({
      from: `node_modules/${owner}/LICENSE*`,
      to: `dist/vendor/licences/${owner}`,
    })),
  })),
]);
