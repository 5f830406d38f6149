// Builds dist/. Each entry point becomes one file, because Node takes longer to load a hundred modules than to run them.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });

/** Leaves imports that match `filter` to run time, where they are found at `path`. */
const external = (filter, path) => ({
  name: path,
  setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true, sideEffects: false })),
});

const shared = { bundle: true, platform: 'node', target: 'node20', packages: 'external', outdir: 'dist' };
const esm = { ...shared, format: 'esm' };

await Promise.all([
  build({
    ...esm,
    entryPoints: {
      index: 'src/index.ts',
      'pathsum-worker': 'src/tree/work/thread.ts',
      'pathsum-helper': 'src/content/helper/thread.ts',
    },
    plugins: [external(/\/libraries\.cjs$/, './libraries.cjs')],
  }),
  build({
    ...esm,
    entryPoints: { 'cli/main': 'src/cli/main.ts' },
    plugins: [external(/^\.\.\/index\.js$/, '../index.js')],
  }),
  build({ ...shared, format: 'cjs', entryPoints: ['src/libraries.cts'], outExtension: { '.js': '.cjs' } }),
]);
chmodSync('dist/cli/main.js', 0o755);

// esbuild renames a class that mentions itself, and users would see `_Path`. Its `keepNames` would slow each closure.
const bundle = readFileSync('dist/index.js', 'utf8');
const renamed = bundle.match(/(?<== class _)\w+/g) ?? [];
writeFileSync(
  'dist/index.js',
  bundle.replace(/\b_(\w+)/g, (whole, name) => (renamed.includes(name) ? name : whole)),
);
