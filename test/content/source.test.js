// The source works without the build.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { memfs } from 'memfs';
import { expect, test } from 'vitest';
import { Path } from '../../src/index.js';

test.for([
  { name: 'a.yml', text: 'a: é', value: { a: 'é' } },
  { name: 'a.jsonc', text: '["é",]', value: ['é'] },
  { name: 'a.xml', text: '<a>&eacute;</a>', value: { a: 'é' } },
])('the source finds the libraries that read $name', ({ name, text, value }) => {
  const file = Path.withFs(memfs().fs).of('/', name).write(text, { encoding: 'latin1' });
  expect(file.load({ encoding: 'latin1' })).toEqual(value);
});

test('a bundle of the source takes in no built file', () => {
  const { metafile } = buildSync({
    absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
    entryPoints: ['src/index.ts'],
    bundle: true,
    platform: 'node',
    write: false,
    metafile: true,
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports.map(({ path }) => path));
  expect(imports).toContain('src/libraries.ts');
  expect(imports.filter((path) => /^dist\/|vendor\//.test(path))).toEqual([]);
});
