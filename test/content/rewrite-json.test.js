import fc from 'fast-check';
import { memfs } from 'memfs';
import { Path } from '../../src/index.js';
import { describe, expect, test } from 'vitest';
import { runs } from '../support/random.js';
import { fails, SETTINGS } from '../support/trees.js';

const file = Path.withFs(memfs().fs).of('/a.json');
const edited = (text, change, options) => file.write(text).rewriteJson(change, options).readBytes().toString();

test.for([
  [
    '{\n\t"a": 1.50,\n\t"b": "\\u0041"\n}',
    (json) => void (json.c = [1]),
    '{\n\t"a": 1.50,\n\t"b": "\\u0041",\n\t"c": [\n\t\t1\n\t]\n}',
  ],
  [
    '\ufeff{\r\n  "a": [1, 2]\r\n}\r\n',
    (json) => void (json.b = { c: [3, 4] }),
    '\ufeff{\r\n  "a": [1, 2],\r\n  "b": {\r\n    "c": [3, 4]\r\n  }\r\n}\r\n',
  ],
  ['{"a":1}', (json) => ({ ...json, b: { c: [1, 2] } }), '{"a":1,"b":{"c":[1,2]}}'],
  ['{ "a": 1 }', (json) => ({ z: 0, ...json }), '{ "z": 0, "a": 1 }'],
  ['{\n  "a": 1 // one\n}', (json) => void (json.b = 2), '{\n  "a": 1, // one\n  "b": 2\n}'],
  ['{\n  "a": 1,\n  // "c": 3,\n}', (json) => void (json.b = 2), '{\n  "a": 1,\n  "b": 2,\n  // "c": 3,\n}'],
  [
    '{\n  "a": 1, // one\n  // above\n  "b": 2 // two\n}',
    (json) => void delete json.b,
    '{\n  "a": 1 // one\n  // above\n}',
  ],
  ['{\n  "a": 1,\n  "c": 3\n}', ({ a, c }) => ({ a, b: 2, c }), '{\n  "a": 1,\n  "b": 2,\n  "c": 3\n}'],
  ['{\n  "10": 1,\n  "2": 2\n}', (json) => void (json[1] = 0), '{\n  "10": 1,\n  "2": 2,\n  "1": 0\n}'],
  ['{\n    "a": {}\n}', (json) => void (json.a.b = 1), '{\n    "a": {\n        "b": 1\n    }\n}'],
  ['{\n  "a": {\n    // none\n  }\n}', (json) => void (json.a.b = 1), '{\n  "a": {\n    "b": 1\n    // none\n  }\n}'],
  ['{\n  "a": {\n    "b": 1\n  }\n}', (json) => void delete json.a.b, '{\n  "a": {}\n}'],
  ['[1.0, 2.0, 3.0]', (list) => list.slice(1), '[2.0, 3.0]'],
  ['[1.0, 2.0, 3.0]', (list) => [0, ...list], '[0, 1.0, 2.0, 3.0]'],
  ['[1.0, 2.0, 3.0]', (list) => [...list.slice(1), 4], '[2.0, 3.0, 4]'],
  ['[\n  1, // a\n  2, // b\n  3 // c\n]', (list) => list.filter((n) => n !== 2), '[\n  1, // a\n  3 // c\n]'],
  ['{ "a": 1\n, "b": 2\n}', (json) => void (json.c = 3), '{ "a": 1\n, "b": 2\n, "c": 3\n}'],
  [
    '{"a":1,"a":2,"b":1e999,"c":12345678901234567890}',
    (json) => void delete json.a,
    '{"b":1e999,"c":12345678901234567890}',
  ],
  ['{"a":1}', (json) => (json.a = 2), '{"a":2}'],
  ['{"a":1}', (json) => (json.b = { at: new Date(0), no: undefined }), '{"a":1,"b":{"at":"1970-01-01T00:00:00.000Z"}}'],
  ['{"__proto__":{"a":1}}', (json) => void (json.__proto__.a = 2), '{"__proto__":{"a":2}}'],
])('%j', ([text, change, expected]) => expect(edited(text, change)).toBe(expected));

test('a big integer is changed exactly under bigint', () => {
  expect(edited('[9007199254740993]', ([n]) => [n + 1n], { bigint: true })).toBe('[9007199254740994]');
});

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('no change, no write; and a bad change leaves the file', async () => {
    const { root, look } = make({ 'a.json': '{ "a": 1.0, "b": 2 }' });
    const path = root.join('a.json').utimes(5, 5);
    await on(path).rewriteJson(({ a, b }) => ({ b, a }));
    await fails(() => on(path).rewriteJson((json) => delete json.none), 'ERR_INVALID_ARGUMENT', 'braces');
    for (const value of [NaN, new Map(), 1n]) {
      await fails(() => on(path).rewriteJson(() => ({ value })), 'ERR_SERIALIZE');
    }
    expect({ tree: look(), mtime: +path.mtime() }).toEqual({ tree: { 'a.json': '{ "a": 1.0, "b": 2 }' }, mtime: 5000 });
    expect((await on(root.join('b.json.gz').writeJson([1])).rewriteJson(() => [2])).load()).toEqual([2]);
  });
});

test('calls at once each see the one before, and only async waits for a promise', async () => {
  file.write('{"n":0}');
  await Promise.all([1, 2, 3].map(() => file.async.rewriteJson(async ({ n }) => ({ n: n + 1 }))));
  await fails(() => file.rewriteJson(async () => ({})), 'ERR_INVALID_ARGUMENT', 'async');
  expect(file.read()).toBe('{"n":3}');
});

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, 2, 'a', '// ,', null, true),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'c', '7'), tie('value'), { noNullPrototype: true }),
  ),
}));

test('any change of any layout parses to the new value', () => {
  const gaps = fc.infiniteStream(
    fc.constantFrom('', '', ' ', '\n', '\r\n\t', ' // c, ]\n', '/* , */', '\n  /* a\n b */\n  '),
  );
  const check = (before, after, spacing, lastCommas) => {
    const plain = JSON.stringify(before).replace(/(?<=[^[{])(?=[\]}])/g, lastCommas ? ',' : '');
    const text = plain.replace(/"[^"]*"|\w+|./g, (token) => token + spacing.next().value);
    edited(text, () => after);
    expect(file.readJson({ comments: true })).toEqual(after);
    expect(edited(text, () => before)).toBe(text);
  };
  fc.assert(fc.property(value, value, gaps, fc.boolean(), check), { seed: 14, numRuns: runs(1500) });
});

test("one edit gives the text that a formatter gives, and keeps each comment's line", () => {
  const containers = (node) =>
    node && typeof node === 'object' ? [node, ...Object.values(node).flatMap(containers)] : [];
  const check = (inner, where, key, fresh, indent) => {
    const before = { first: [{}, 1], inner, last: [5, 6] };
    const after = structuredClone(before);
    const all = containers(after).filter((node) => node !== after.last);
    const target = all[where % all.length];
    if (Array.isArray(target)) target.splice(where % (target.length + 1), where % 2, ...(fresh ? [fresh] : []));
    else if (fresh) target[key] = fresh;
    else delete target[key];
    const layout = (json) => JSON.stringify(json, null, indent);
    expect(edited(layout(before), () => after)).toBe(layout(after));
    const commented = layout(before).replace(/^(?=\s*"\w+":)/gm, '// note\n');
    if (fresh && !Array.isArray(target) && !(key in (containers(before)[containers(after).indexOf(target)] ?? {}))) {
      expect(edited(commented, () => after).match(/note/g)).toEqual(commented.match(/note/g));
    }
  };
  fc.assert(
    fc.property(
      value,
      fc.nat(),
      fc.constantFrom('a', 'z'),
      fc.constantFrom(undefined, 'new', [9], { x: 9 }),
      fc.constantFrom(2, 4, '\t'),
      check,
    ),
    { seed: 15, numRuns: runs(600) },
  );
});

const setName = (json) => (json.name = 'x');

test.for([
  ['a rest parameter', (...all) => setName(...all)],
  ['a default', (json = {}) => setName(json)],
  [
    'arguments',
    function () {
      return setName(arguments[0]);
    },
  ],
])('the result of an idle change that takes its value by %s does not replace the file', async ([, change]) => {
  expect(edited('{"name":"w"}', change)).toBe('{"name":"x"}');
  await fails(() => file.rewriteJson(change), 'ERR_INVALID_ARGUMENT', 'left the value as it was');
  expect(file.read()).toBe('{"name":"x"}');
});
