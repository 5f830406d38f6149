// `rewriteJson` with functions that move items, or that return something by accident.
import fc from 'fast-check';
import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { Path } from '../../src/index.js';
import { runs } from '../support/random.js';

const file = Path.withFs(memfs().fs).of('/a.json');
const edited = (text, change, options) => file.write(text).rewriteJson(change, options).read();
const withCode = (code, mention) => expect.objectContaining({ code, message: expect.stringContaining(mention) });

const withSource = (cases) => cases.map((one) => ({ ...one, source: String(one.change) }));

describe('a function that changes its argument and returns something else', () => {
  const manifest = { name: 'p', files: ['a', 'b', 'c'], people: [{ id: 1 }, { id: 2 }] };
  const list = [{ id: 1 }, { id: 2 }, { id: 3 }];
  const afterChange = (value, change) => {
    const copy = structuredClone(value);
    change(copy);
    return copy;
  };

  test.for(
    withSource([
      { value: manifest, change: (json) => json.files.splice(1, 1) },
      { value: manifest, change: (json) => json.files.splice(1, 0, 'x') },
      { value: manifest, change: (json) => json.people.pop() },
      { value: manifest, change: (json) => json.people.map((person) => (person.tags = [])) },
      { value: manifest, change: (json = {}) => json.people.shift() },
      { value: list, change: (items) => items.splice(0, 2) },
      { value: list, change: (items) => items.splice(0) },
      { value: list, change: (items) => items.pop() },
      { value: [1, 1, 1], change: (items) => items.splice(0, 2) },
    ]),
  )('has its change count: $source', ({ value, change }) => {
    expect(file.writeJson(value).rewriteJson(change).readJson()).toEqual(afterChange(value, change));
  });

  test.for(
    withSource([
      { value: manifest, change: (json) => (json.files.pop(), { ...json }) },
      { value: manifest, change: (json) => (json.files.pop(), { ...json, name: 'q', private: true }) },
      { value: manifest, change: (json) => (json.files.pop(), { wrapped: json }) },
      { value: list, change: (items) => [...items.reverse(), 4] },
      { value: list, change: (items) => items.reverse().map((item) => ({ ...item, id: item.id * 10 })) },
    ]),
  )('has a result count that keeps all: $source', ({ value, change }) => {
    expect(file.writeJson(value).rewriteJson(change).readJson()).toEqual(change(structuredClone(value)));
  });

  describe.for(
    withSource([
      { value: manifest, change: (json) => ({ name: (json.name = 'q') }) },
      { value: list, change: (items) => items.map((item) => (item.on = true)) },
      { value: list, change: (items) => items.map((item) => (item.meta = {})) },
      { value: list, change: (items) => items.reverse().slice(0, 1) },
    ]),
  )('in doubt: $source', ({ value, change }) => {
    test('is refused, and the file stays', () => {
      expect(() => file.writeJson(value).rewriteJson(change)).toThrow(withCode('ERR_INVALID_ARGUMENT', 'braces'));
      expect(file.readJson()).toEqual(value);
    });

    test('gives the altered value with its body in braces', () => {
      file.writeJson(value).rewriteJson((json) => {
        change(json);
      });
      expect(file.readJson()).toEqual(afterChange(value, change));
    });

    test('gives its result when it works on a copy', () => {
      file.writeJson(value).rewriteJson((json) => change(structuredClone(json)));
      expect(file.readJson()).toEqual(change(structuredClone(value)));
    });
  });

  test.for(
    withSource([
      { value: manifest, change: (json) => json.files.splice(9, 1) },
      { value: manifest, change: (json) => json.people.map((person, index) => (person.id = index + 1)) },
      { value: [{ on: true }, { on: true }], change: (items) => items.map((item) => (item.on = true)) },
    ]),
  )('is refused when it finds nothing left to change: $source', ({ value, change }) => {
    expect(() => file.writeJson(value).rewriteJson(change)).toThrow(withCode('ERR_INVALID_ARGUMENT', 'braces'));
  });
});

test.for([
  {
    name: 'a sorted number keeps its digits',
    text: '[9007199254740993, 1.50, 1e999, 1E2]',
    change: (list) => list.sort((left, right) => left - right),
    expected: '[1.50, 1E2, 9007199254740993, 1e999]',
  },
  {
    name: 'comments above and beside an item move with it',
    text: '[\n  // about b\n  "b", // bee\n  "c",\n  /* first */ "a" // ay\n]',
    change: (list) => list.sort(),
    expected: '[\n  /* first */ "a", // ay\n  // about b\n  "b", // bee\n  "c"\n]',
  },
  {
    name: 'comments within a line move with their items',
    text: '[1 /* one */, /* two */ 2, 3 /* three */]',
    change: (list) => list.toReversed(),
    expected: '[3 /* three */, /* two */ 2, 1 /* one */]',
  },
  {
    name: 'equal values are reversed too',
    text: '[1.0, 1.00, 2]',
    change: (list) => list.reverse(),
    expected: '[2, 1.00, 1.0]',
  },
  {
    name: 'rows of numbers keep their shape',
    text: '[\n  4, 3,\n  2, 1\n]',
    change: (list) => list.sort(),
    expected: '[\n  1, 2,\n  3, 4\n]',
  },
  {
    name: 'changed copies are known by their fields',
    text: '[\n  { "id": 9007199254740993, "n": 2 }, // big\n  { "id": 1.0, "n": 1 } // small\n]',
    change: (list) => list.toReversed().map((item) => ({ ...item, n: 0 })),
    expected: '[\n  { "id": 1.0, "n": 0 }, // small\n  { "id": 9007199254740993, "n": 0 } // big\n]',
  },
  {
    name: 'an item goes to another array',
    text: '{\n  "todo": [\n    // soon\n    1.0, // one\n    2\n  ],\n  "done": []\n}',
    change: (json) => json.done.push(json.todo.shift()),
    expected: '{\n  "todo": [\n    2\n  ],\n  "done": [\n    // soon\n    1.0 // one\n  ]\n}',
  },
  {
    name: 'a renamed key keeps its value and comment',
    text: '{\n  "a": 1.50 // ratio\n}',
    change: ({ a }) => ({ b: a }),
    expected: '{\n  "b": 1.50 // ratio\n}',
  },
  {
    name: 'an object that goes deeper is indented anew',
    text: '{\n  "a": {\n    "n": 1.0 // one\n  }\n}',
    change: ({ a }) => ({ all: { a } }),
    expected: '{\n  "all": {\n    "a": {\n      "n": 1.0 // one\n    }\n  }\n}',
  },
  {
    name: 'a copy of a long number is not rounded',
    text: '{"a":9007199254740993}',
    change: (json) => ({ ...json, b: json.a }),
    expected: '{"a":9007199254740993,"b":9007199254740993}',
  },
])('$name', ({ text, change, expected }) => expect(edited(text, change)).toBe(expected));

test('removing one of two integers that round alike is refused, and works with the hint', () => {
  const text = '[9007199254740993, 9007199254740992]';
  expect(() => edited(text, (list) => list.pop())).toThrow(withCode('ERR_SERIALIZE', '{ bigint: true }'));
  expect(edited(text, (list) => list.pop(), { bigint: true })).toBe('[9007199254740993]');
});

describe('random edits', () => {
  // Each item has an id, from which its spelling and its comments follow.
  const SPELLINGS = [
    (id) => `${id}.50`,
    (id) => `${id + 1}00000000000000000001`,
    (id) => `"\\u0041${id}"`,
    (id) => `{ "id": ${id}.0 }`,
    (id) => `[${id}e0 /* in ${id} */]`,
  ];
  const LAYOUTS = {
    lines: (text, id, comma) => `\n    ${text}${comma} // beside ${id}`,
    above: (text, id, comma) => `\n    // above ${id}\n    ${text}${comma}`,
    windows: (text, id, comma) => `\r\n\t/* above ${id} */\r\n\t${text}${comma} /* beside ${id} */`,
    before: (text, id, comma) => ` /* before ${id} */ ${text}${comma}`,
    after: (text, id, comma) => ` ${text} /* after ${id} */${comma}`,
  };
  const byText = (left, right) => JSON.stringify(left).localeCompare(JSON.stringify(right));
  const EDITS = {
    insert: (list, _, at) => list.splice(at % (list.length + 1), 0, `new ${at}`),
    remove: (list, _, at) => list.splice(at % (list.length + 1), 1),
    sort: (list) => list.sort(byText),
    reverse: (list) => list.reverse(),
    moveWithin: (list, _, at) => list.push(...list.splice(at % (list.length + 1), 1)),
    moveAcross: (list, other, at) => other.unshift(...list.splice(at % (list.length + 1), 1)),
  };
  const spellings = fc.array(fc.constantFrom(...SPELLINGS), { minLength: 1, maxLength: 6 });
  const edit = fc.record({ name: fc.constantFrom(...Object.keys(EDITS)), isLeft: fc.boolean(), at: fc.nat(20) });
  const documents = fc.record({
    left: spellings,
    right: spellings,
    layout: fc.constantFrom(...Object.keys(LAYOUTS)),
    edits: fc.array(edit, { minLength: 1, maxLength: 4 }),
  });

  function run({ left, right, layout, edits }) {
    const items = [...left, ...right].map((spell, id) => ({ id, text: spell(id) }));
    const print = (list) => {
      const lines = list.map(({ id, text }, index) => LAYOUTS[layout](text, id, index < list.length - 1 ? ',' : ''));
      return `[${lines.join('')}${lines[0].includes('\n') ? '\n  ' : ' '}]`;
    };
    const text = `{\n  "left": ${print(items.slice(0, left.length))},\n  "ratio": 1.50, // stays\n  "right": ${print(items.slice(left.length))}\n}`;
    const change = (json) => {
      for (const { name, isLeft, at } of edits) {
        EDITS[name](isLeft ? json.left : json.right, isLeft ? json.right : json.left, at);
      }
    };
    const expected = file.write(text).readJson({ comments: true });
    const values = [...expected.left, ...expected.right];
    change(expected);
    const kept = items.filter(({ id }) => [...expected.left, ...expected.right].includes(values[id]));
    return { expected, kept, result: edited(text, change) };
  }

  test('give the edited value, and keep the spelling of all that stays', () => {
    const check = (document) => {
      const { expected, kept, result } = run(document);
      expect(file.readJson({ comments: true })).toEqual(expected);
      expect(result).toContain('\n  "ratio": 1.50, // stays\n');
      for (const { text } of kept) expect(result).toContain(text);
    };
    fc.assert(fc.property(documents, check), { seed: 25, numRuns: runs(600) });
  });

  test('keep the comments of each item at that item', () => {
    const squeezed = (text) => text.replace(/[\s,]/g, '');
    const check = (document) => {
      const { kept, result } = run(document);
      for (const { id, text } of kept) {
        expect(squeezed(result)).toContain(squeezed(LAYOUTS[document.layout](text, id, '')));
      }
    };
    fc.assert(fc.property(documents, check), { seed: 26, numRuns: runs(600) });
  });
});
