// What each writer writes, its reader reads back. Node compares the values, since Vitest is misled by a key `constructor`.
import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { Path } from '../../src/index.js';
import { runs } from '../support/random.js';
import { fails } from '../support/trees.js';

const home = Path.withFs(memfs().fs).of('/');

const PIECES = [
  ...' \t\n\r\0\x1b\x7f\x85\xa0\u2003\u2028\u3000\ufeff\ufffd\uffff:-#?,[]{}&*!|>%@`\'"\\~=.aé😀',
  ...['\r\n', ': ', '- ', ' #', '---', '...', '<<', 'no', 'null', '1', '0o7', '1e3', '.inf', '2001-01-01', '  '],
  'word '.repeat(20),
];
const stringsOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });
const anyString = stringsOf([...PIECES, '\ud800']);
const KEYS = ['', '__proto__', 'constructor', 'toJSON', '<<', '7', '$ref', 'k'.repeat(1100)];
const number = fc.oneof(
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Object.is(value, -0)),
);

function valuesOf(string, key, ...others) {
  const plain = fc.oneof(string, string, number, fc.constantFrom(null, true, false), ...others);
  const entries = (value) => fc.array(fc.tuple(fc.oneof(key, fc.constantFrom(...KEYS)), value), { maxLength: 4 });
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, plain, fc.array(tie('value'), { maxLength: 4 }), tie('object')),
    object: entries(tie('value')).map(Object.fromEntries),
  }));
}

test('JSON comes back, with any indent', () => {
  const check = (value, indent) => deepStrictEqual(home.join('a.json').writeJson(value, { indent }).readJson(), value);
  const indents = fc.constantFrom(undefined, 0, 4, '\t');
  fc.assert(fc.property(valuesOf(anyString, anyString).value, indents, check), { seed: 31, numRuns: runs(300) });
});

test('an indent that would make JSON invalid is refused', () =>
  fails(() => home.join('a.json').writeJson([1], { indent: '--' }), 'ERR_INVALID_OPTION', 'indent'));

describe('YAML', () => {
  const file = home.join('a.yml');

  test('comes back', () => {
    const { value } = valuesOf(anyString, anyString, fc.constantFrom(NaN, Infinity, -0));
    const check = (own) => deepStrictEqual(file.writeYaml(own).readYaml(), own);
    fc.assert(fc.property(value, check), { seed: 32, numRuns: runs(1500) });
  });

  test.for([' \n', '\ufeffkey', ` ${'word '.repeat(20)}\n`, '\xa0key', '\u3000key', 'key:\xa0x', '-\xa0x'])(
    'comes back with the key and item %j',
    (text) => {
      expect(file.writeYaml({ [text]: [text] }).readYaml()).toEqual({ [text]: [text] });
    },
  );

  test.for([`${'x'.repeat(90)} ...`, ' a\nb'])('comes back as the one string %j', (text) => {
    expect(file.writeYaml(text).readYaml()).toBe(text);
  });

  test('comes back with 10,002 rows that share one array', () => {
    const tags = ['a', 'b'];
    const rows = Array.from({ length: 10_002 }, () => ({ tags }));
    deepStrictEqual(file.writeYaml(rows).readYaml(), rows);
  });

  test('comes back with sharing within sharing', () => {
    let value = ['x'];
    for (let level = 0; level < 5; level++) value = Array(7).fill(value);
    deepStrictEqual(file.writeYaml(value).readYaml(), value);
  });

  test('comes back with a value that holds itself', () => {
    const value = { children: [] };
    value.children.push({ parent: value });
    const back = file.writeYaml(value).readYaml();
    expect(back.children[0].parent).toBe(back);
  });

  test('is refused if its sharing could not be read back', async () => {
    let value = ['x'];
    for (let level = 0; level < 20; level++) value = Array(9).fill(value);
    await fails(() => file.writeYaml(value), 'ERR_SERIALIZE', 'shared objects');
  });
});

describe('BSON', () => {
  const file = home.join('a.bson');

  test('comes back', () => {
    const key = stringsOf(PIECES.filter((piece) => piece !== '\0'));
    const bytes = fc.uint8Array().map((array) => Buffer.from(array));
    const { object } = valuesOf(stringsOf(PIECES), key, bytes, fc.date({ noInvalidDate: true }));
    const check = (value) => deepStrictEqual(file.writeBson(value).readBson(), value);
    fc.assert(fc.property(object, check), { seed: 33, numRuns: runs(300) });
  });

  test('comes back with a 64-bit integer and a map, in its own types', () => {
    const { long, map } = file.writeBson({ long: 2n ** 62n, map: new Map([['a', 1]]) }).readBson();
    expect({ long: String(long), map }).toEqual({ long: String(2n ** 62n), map: { a: 1 } });
  });

  test.for([2n ** 70n, new Set([1]), new Float32Array(1), new Date(NaN), 'half \ud800'].map((lost) => ({ lost })))(
    'refuses $lost, which it would lose',
    ({ lost }) => fails(() => file.writeBson({ deep: [{ lost }] }), 'ERR_SERIALIZE', "'lost'"),
  );
});

test('a serialized value comes back', () => {
  const others = [
    fc.bigInt(),
    fc.date({ noInvalidDate: true }),
    anyString.map((key) => new Map([[key, new Set([NaN])]])),
  ];
  const check = (value) => deepStrictEqual(home.join('a.v8').writeSerialized(value).readSerialized(), value);
  fc.assert(fc.property(valuesOf(anyString, anyString, ...others).value, check), { seed: 34, numRuns: runs(300) });
});

test('text comes back in each encoding of Unicode, with and without compression', () => {
  // A first U+FEFF would be the byte-order mark.
  const text = stringsOf(PIECES).map((own) => `a${own}`);
  const encodings = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be');
  const check = (own, encoding, compress) => {
    const file = home.join('a.txt').write(own, { encoding, compress });
    expect(file.read({ encoding, decompress: compress })).toBe(own);
  };
  const formats = fc.constantFrom(false, 'gz', 'br');
  fc.assert(fc.property(text, encodings, formats, check), { seed: 35, numRuns: runs(300) });
});

describe.for([
  { format: 'Json', name: 'a.json.gz' },
  { format: 'Yaml', name: 'a.yml' },
  { format: 'Bson', name: 'a.bson' },
  { format: 'Serialized', name: 'a.v8.br' },
])('$name', ({ format, name }) => {
  test.for([
    { size: 'a long string', make: () => ({ text: 'é line\n'.repeat(50_000) }) },
    { size: 'many keys', make: () => ({ ...Array(5000).fill('x') }) },
    {
      size: '400 levels',
      make: () =>
        Array(400)
          .fill()
          .reduce((inner) => ({ inner }), 1),
    },
  ])('comes back with $size', ({ make }) => deepStrictEqual(home.join(name)[`write${format}`](make()).load(), make()));
});

describe('an integer that a number would round', () => {
  const text =
    '[9007199254740991, 9007199254740993, -12345678901234567890, "9007199254740993", 0.12345678901234567, 1e21]';
  const exact = [
    9007199254740991,
    9007199254740993n,
    -12345678901234567890n,
    '9007199254740993',
    0.12345678901234566,
    1e21,
  ];

  test.for([
    { name: 'a.json', value: exact },
    { name: 'a.yml', value: exact },
    { name: 'a.jsonl', value: [exact] },
  ])('is a bigint in $name, with that option', ({ name, value }) => {
    expect(home.join(name).write(text).load({ bigint: true })).toEqual(value);
  });

  test('is rounded without the option', () => expect(home.join('a.json').write(text).load()[1]).toBe(2 ** 53));
});
