// Ties a test to each row of docs/migrating.md, and runs another library's call beside ours.
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { PACKAGE } from '../../support/programs.js';
import { DIRECTORY, link, scratch, survey } from '../../support/trees.js';

export const TREE = {
  '.cache/old.log': 'cached',
  '.env': 'secret',
  '.git/HEAD': 'ref: refs/heads/main\n',
  '.git/gc.log': 'packed',
  '.gitignore': '*.log\n',
  'a.txt': 'one\ntwo\n',
  'data.json': '{\n\t"a": 1\n}\n',
  'dir.log/inner.txt': 'inner',
  latest: link('a.txt'),
  'logs/old.log': 'old',
  'run.log': 'run',
  'shared/s.png': 'shared',
  'src/.env': 'secret',
  'src/.git/HEAD': 'nested',
  'src/Thumbs.db': 'junk',
  'src/a (1).png': 'a',
  'src/alias.png': link('a (1).png'),
  'src/deep/b.png': 'b',
  'src/empty': DIRECTORY,
  'src/main.js': 'main',
  'src/shared': link('../shared'),
};

export const DANGLING = { 'src/gone.png': link('nowhere') };

/** The rows of the table under a heading, each with its last "From" and "To" cell. */
export function rowsUnder(heading) {
  const page = readFileSync(`${PACKAGE}docs/migrating.md`, 'utf8');
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  const lines = section.split('\n').filter((line) => line.startsWith('|'));
  const [header, , ...rows] = lines.map((line) => line.split('|').map((cell) => cell.trim()));
  return rows.map((cells) => ({
    from: cells[header.indexOf('From')].replaceAll('`', ''),
    code: Array.from(cells[header.indexOf('To')].matchAll(/`(.+?)`/g), (match) => match[1]),
  }));
}

/**
 * Defines the tests of a table. `row(from, behaviour, body)` adds one, whose body is given `recipe(variables)`. That
 * runs the code in the row's "To" cell as it stands on the page.
 */
export function describeTable(heading, define) {
  describe(heading, () => {
    const rows = rowsUnder(heading);
    const tested = new Set();
    define((from, behaviour, body) => {
      tested.add(from);
      const recipe = (variables = {}) => {
        const [code] = rows.find((row) => row.from === from).code;
        return new Function('Path', ...Object.keys(variables), `return ${code};`)(Path, ...Object.values(variables));
      };
      test(`${from}: ${behaviour}`, (context) => body(recipe, context));
    });
    test('each row has a test', () => {
      expect([...tested]).toEqual(rows.map(({ from }) => from));
    });
  });
}

/** Makes a call in a new tree. The outcome has its `value` or `error`, and the entries that it has `written` or `removed`. */
export async function outcomeOf(call, extra = {}) {
  const root = scratch({ ...TREE, ...extra });
  const before = survey(root);
  const previous = process.cwd();
  const outcome = {};
  process.chdir(root);
  try {
    const value = await call();
    outcome.value = JSON.parse(JSON.stringify(value ?? null).replaceAll(root, 'ROOT'));
  } catch (error) {
    outcome.error = error.code ?? error.name;
  } finally {
    process.chdir(previous);
  }
  const after = survey(root);
  const written = Object.entries(after).filter(([path, value]) => !isDeepStrictEqual(value, before[path]));
  const removed = Object.keys(before).filter((path) => !(path in after));
  return { ...outcome, written: Object.fromEntries(written), removed: removed.sort() };
}

export async function beside(theirCall, ourCall, extra) {
  return { theirs: await outcomeOf(theirCall, extra), ours: await outcomeOf(ourCall, extra) };
}

/** Expects both calls to succeed with the same value. */
export async function expectSameValue(theirCall, ourCall, extra) {
  const { theirs, ours } = await beside(theirCall, ourCall, extra);
  expect(theirs.error).toBeUndefined();
  expect(ours).toEqual(theirs);
}

/** Expects both calls to succeed and to make the same changes, of which there must be some. */
export async function expectSameChanges(theirCall, ourCall, extra) {
  const { theirs, ours } = await beside(theirCall, ourCall, extra);
  expect(theirs.error).toBeUndefined();
  expect([...Object.keys(theirs.written), ...theirs.removed]).not.toEqual([]);
  expect({ ...ours, value: undefined }).toEqual({ ...theirs, value: undefined });
}

/** Expects their call to succeed, and ours to fail with this code before any change. */
export async function expectOnlyOursToFail(code, theirCall, ourCall, extra) {
  const { theirs, ours } = await beside(theirCall, ourCall, extra);
  expect(theirs.error).toBeUndefined();
  expect(ours).toEqual({ error: code, written: {}, removed: [] });
}

/** Expects the two calls to give these two values. */
export async function expectValues(expected, theirCall, ourCall, extra) {
  const { theirs, ours } = await beside(theirCall, ourCall, extra);
  expect({ theirs: theirs.value, ours: ours.value }).toEqual(expected);
}

/** What each of two lists has that the other lacks. */
export function differenceOf(theirs, ours) {
  return {
    onlyTheirs: theirs.filter((path) => !ours.includes(path)).sort(),
    onlyOurs: ours.filter((path) => !theirs.includes(path)).sort(),
  };
}
