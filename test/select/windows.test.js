// The spellings of Windows in each method. The source runs with the path rules of Windows, on a drive C: that is a
// temporary directory.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Path } from '../../src/path/path.js';
import { intercepted } from '../support/faults.js';
import { runs, trees } from '../support/random.js';
import { APIS, keys, link, scratch, survey } from '../support/trees.js';
import { inEachMethod, selectedByEachMethod, under } from './methods.js';

vi.mock('../../src/pure/flavour.js', async (importOriginal) => {
  const original = await importOriginal();
  return { ...original, NATIVE: original.WINDOWS };
});

vi.mock('../../src/builtins.js', async (importOriginal) => {
  const original = await importOriginal();
  return { ...original, nodePath: original.nodePath.win32, workingDirectory: () => 'C:\\' };
});

const CALLS_WITH_TWO_PATHS = ['copyFile', 'link', 'rename'];

/** A file system that has `directory` as its drive C:. The names at the top of the drive match in any letter case. */
function driveAt(directory) {
  const toPosix = (path) => {
    if (typeof path !== 'string') return path;
    const fromRoot = path.replaceAll('\\', '/').replace(/^(\/\/\?\/)?(c:)?\/*/i, '');
    return `${directory}/${fromRoot.replace(/^[^/]*/, (name) => name.toLowerCase())}`;
  };
  return intercepted((name, [first, ...rest], proceed) => {
    if (name === 'symlink') return proceed(first, toPosix(rest[0]));
    if (CALLS_WITH_TWO_PATHS.includes(name)) rest[0] = toPosix(rest[0]);
    const result = proceed(toPosix(first), ...rest);
    if (name !== 'realpath') return result;
    const fromRoot = String(result).slice(directory.length + 1);
    return `C:\\${fromRoot.replaceAll('/', '\\')}`;
  });
}

/** The tree lies at `C:\app`, and `C:\link` leads to it. */
function setUp(tree) {
  const directory = scratch({ ...under('app', { ...tree, keep: '' }), link: link('app'), 'side/x': '' });
  const Factory = Path.withFs(driveAt(directory));
  return {
    Factory,
    top: Factory.of('C:\\'),
    root: Factory.of('C:\\app'),
    look: (name) => survey(`${directory}/${name}`),
  };
}

const STARTS = [
  '.\\',
  'no\\..\\',
  '..\\app\\',
  'C:\\app\\',
  'c:/APP/',
  '\\app\\',
  '\\\\?\\C:\\app\\',
  'C:\\link\\.\\',
  'C:\\side\\..\\app\\',
];

/** A pattern from the tree's root, with a spelling of it for Windows. */
const respelt = fc
  .record({
    segments: fc.array(fc.constantFrom('a', 'B', '*', '**', '*.js', '[aB]'), { minLength: 1, maxLength: 3 }),
    start: fc.constantFrom(...STARTS),
    separator: fc.constantFrom('\\', '\\\\', '/', '\\.\\'),
  })
  .map(({ segments, start, separator }) => ({
    plain: `./${segments.join('/')}`,
    other: start + segments.join(separator),
  }));

test.for(APIS)('a Windows spelling of a pattern or the root changes no result, $name', async ({ on }) => {
  const sizes = new Set();
  const holds = async (tree, wanted, exception, exclude, rootText) => {
    const optionsAs = (form) => ({
      glob: [wanted ? `${wanted[form]}/**` : '**', exception ? `!${exception[form]}` : []].flat(),
      exclude: exclude?.[form],
    });
    const setting = setUp(tree);
    const expected = keys(setting.root.digest(optionsAs('plain')).files).sort();
    sizes.add(Math.min(expected.length, 3));
    const found = await selectedByEachMethod(on, setting, optionsAs('other'), setting.Factory.of(rootText));
    expect(found).toEqual(inEachMethod(expected));
  };
  const some = fc.option(respelt, { nil: undefined, freq: 3 });
  const rootText = fc.constantFrom('C:\\app', 'c:/APP/', 'app', '\\\\?\\C:\\app', 'C:\\link', 'C:\\side\\..\\app');
  const tree = trees(['a', 'B', 'a.js', '.h'], ['x'], { size: 12 });
  await fc.assert(fc.asyncProperty(tree, some, some, some, rootText, holds), { seed: 49, numRuns: runs(40) });
  expect(sizes.size).toBe(4);
});

test.for(APIS)('an absolute exclude holds as it is and escaped, $name', async ({ on }) => {
  for (const spell of [(text) => text, Path.escapeGlob]) {
    const setting = setUp({ '[id] (1)/a': '' });
    const found = await selectedByEachMethod(on, setting, { exclude: spell('C:\\app\\[id] (1)') });
    expect(found).toEqual(inEachMethod(['keep']));
  }
});
