import fc from 'fast-check';
import iconv from 'iconv-lite';
import { memfs } from 'memfs';
import { Path } from '../../src/index.js';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { runs } from '../support/random.js';
import { fails } from '../support/trees.js';

const home = Path.withFs(memfs().fs).of('/');
const read = (name, content, options) => home.join(name).write(content).readCsv(options);

/** Reads as a person would, who passes the options that each error shows. */
function followingHints(name, content) {
  const options = {};
  for (let round = 0; ; round++) {
    try {
      return read(name, content, options);
    } catch (error) {
      if (round === 4) throw error;
      for (const [, hint] of error.message.matchAll(/(\{ \w+: [^}]+ \})/g)) {
        Object.assign(options, new Function(`return ${hint}`)());
      }
    }
  }
}

test('a title and a footer are an error whose hints give the rows', async () => {
  const text = 'Report\nid;name\n1;a\nTotal 1';
  await fails(() => read('a.csv', text), 'ERR_PARSE', 'skipLines: 1', 'skipLastLines: 1');
  expect(read('a.csv', `${text}\n\n`, { skipLines: 1, skipLastLines: 1 })).toEqual([{ id: '1', name: 'a' }]);
});

test.for([
  [
    'a.csv',
    'id, name\n1, "a, b"\n2,   "c"\n3,d',
    [
      ['1', 'a, b'],
      ['2', 'c'],
      ['3', 'd'],
    ],
  ],
  ['a.csv', 'id,name\n1, a', [['1', ' a']]],
  ['a.csv', '"id"; "name"\n"1"; "a"', [['1', 'a']]],
  [
    'a.tsv',
    'id\tname\n1\t"Hi" she said\n2\t"b"',
    [
      ['1', '"Hi" she said'],
      ['2', '"b"'],
    ],
  ],
  [
    'a.tsv',
    'id\tname\n1\t"open\n2\tb\n3\tshut" here',
    [
      ['1', '"open'],
      ['2', 'b'],
      ['3', 'shut" here'],
    ],
  ],
  [
    'a.tsv',
    'id\tname\n1\t"say ""a"""\n2\t"b\r\nc"',
    [
      ['1', 'say "a"'],
      ['2', 'b\nc'],
    ],
  ],
  ['a.txt', 'id\tname\n1\t"Hi" she said', [['1', '"Hi" she said']]],
])('%s %j', ([name, text, rows]) => expect(read(name, text)).toEqual(rows.map(([id, own]) => ({ id, name: own }))));

test.for([
  [
    'a.tsv',
    'id\tname\n1\t"open\n2\tb\n3\t5"',
    [
      { id: '1', name: '"open' },
      { id: '2', name: 'b' },
      { id: '3', name: '5"' },
    ],
  ],
  ['a.csv', 'id,name\n1,"Hi" she said', [{ id: '1', name: '"Hi" she said' }]],
  ['a.csv', 'Sales, Q1\nid;price\n1;2,5\nTotal: 2,5', [{ id: '1', price: '2,5' }]],
  [
    'a.csv',
    'a,b\n1,2,3\n4,5',
    [
      ['a', 'b'],
      ['1', '2', '3'],
      ['4', '5'],
    ],
  ],
  ['a.csv', 'price\n1,5\n2,5', [{ price: '1,5' }, { price: '2,5' }]],
  ['a.csv', 'a,b\n1,2\n3\n4,5', [['a', 'b'], ['1', '2'], ['3'], ['4', '5']]],
])('in doubt, the hint leads on: %s %j', async ([name, text, rows]) => {
  await fails(() => read(name, text), 'ERR_PARSE');
  expect(followingHints(name, text)).toEqual(rows);
});

describe('a mark that may be a delimiter or text', () => {
  test.for([
    { ragged: 'milk,eggs\nbread\ntea,jam,salt;pepper\nrice,oil;vinegar', delimiter: ',' },
    { ragged: 'milk;eggs\nHome | Shop\nCart | Shop;tea', delimiter: ';' },
    { ragged: 'bread\nZoë,one; two\nsalt;pepper,Rome,milk', delimiter: ',' },
    { ragged: 'Sales, Q1\nid;price\n1;2,5\n2;3,5', delimiter: ';' },
    { ragged: 'Report\nid|a|b\n1|2\nEnd', delimiter: '|' },
  ])('$ragged without a header is split at $delimiter', ({ ragged, delimiter }) => {
    expect(read('a.csv', ragged, { header: false })).toEqual(ragged.split('\n').map((line) => line.split(delimiter)));
  });

  test('rows in real doubt are an error that names the option', () =>
    fails(() => read('a.csv', 'milk,eggs\nsalt;pepper\noil;vinegar', { header: false }), 'ERR_PARSE', 'delimiter'));

  const columnOf = (text) => {
    const [name, ...cells] = text.split('\n');
    return cells.map((cell) => ({ [name]: cell }));
  };

  test.for([
    'title\nHome | Shop\nCart | Shop\nAbout\nHelp',
    'Page title\nHome | Alpha\nCart | Beta\nHelp | Gamma\nAbout',
    'Title\nAbout\nHome | Shop\nCart | Shop',
    'Tags\na;b\nc;d\ne\nf;g',
    'path\n/bin;/usr/bin\n/opt;/srv',
  ])('%j is one column', (text) => expect(read('a.csv', text)).toEqual(columnOf(text)));

  test.for(['Name\nSmith, John\nDoe, Jane', 'note\nfine\nlate, again\nfine; paid'])(
    'the hint makes one column of %j',
    (text) => expect(followingHints('a.csv', text)).toEqual(columnOf(text)),
  );

  test('a table of words between a title and a footer is not taken for one column', () => {
    expect(followingHints('a.csv', 'Report\nname;city\nAnn;Rome\nBob;Oslo\nEnd')).toEqual([
      { name: 'Ann', city: 'Rome' },
      { name: 'Bob', city: 'Oslo' },
    ]);
  });

  test('rows may end in a delimiter that the header lacks', () => {
    expect(read('a.csv', 'a,b\n1,x;y,\n2,z;w')).toEqual([
      { a: '1', b: 'x;y' },
      { a: '2', b: 'z;w' },
    ]);
  });
});

describe('a TSV with a quote inside a plain cell', () => {
  test.for([
    { why: 'the names have them', text: '"id"\t"name"\n1\t5" nail\n2\t"b"', second: { id: '2', name: 'b' } },
    { why: 'a whole column has them', text: 'id\tname\n"1"\t5" nail\n"2"\tb', second: { id: '2', name: 'b' } },
    { why: 'a cell needs them', text: 'id\tname\n1\t5" nail\n2\t"a\tb"', second: { id: '2', name: 'a\tb' } },
  ])('has its other quotes taken off if $why', ({ text, second }) => {
    expect(read('a.tsv', text)).toEqual([{ id: '1', name: '5" nail' }, second]);
  });

  test('keeps quotes that show no purpose', () => {
    expect(read('a.tsv', 'id\tname\n1\t5" nail\n2\t"b"')[1]).toEqual({ id: '2', name: '"b"' });
  });
});

test('a TSV with quoted names and a broken quote is an error that names the option', () =>
  fails(() => read('a.tsv', '"id"\t"name"\n"1"\t"5" nail"'), 'ERR_PARSE', 'line 2', 'quotes'));

describe.for([
  { text: 'a,b,\n1,2,x', problem: 'line 2: column 3 has a value but no name' },
  { text: 'a,b,\nc,d,\ne,f,x', problem: 'line 3: column 3 has a value but no name' },
  { text: 'a,\n1,x', problem: 'line 2: column 2 has a value but no name' },
  { text: 'a,,,b\n1,2,3,4', problem: 'line 1: columns 2 and 3 have no name' },
  { text: 'a,b\n1,2,x\n3,4,y', problem: 'line 2: the row has 3 cells' },
])('a header that lacks a name: $text', ({ text, problem }) => {
  test('is an error that says where', () => fails(() => read('a.csv', text), 'ERR_PARSE', problem));

  test('has a hint that drops no row', () => {
    expect(followingHints('a.csv', text)).toEqual(text.split('\n').map((line) => line.split(',')));
  });
});

test('a table gives its rows however it is saved, if need be by way of the hints', () => {
  const cell = fc.constantFrom('1', '2,5', 'Zoë', 'a b', 'x, y', 'say "a"', 'two\nlines', '007');
  const saving = fc.record({
    width: fc.integer({ min: 2, max: 4 }),
    cells: fc.array(fc.array(cell, { minLength: 4, maxLength: 4 }), { minLength: 2, maxLength: 6 }),
    title: fc.subarray(['Report', '', 'March, 2024', 'Made by: us']),
    footer: fc.subarray(['', 'Total 12', 'End of report']),
    isPadded: fc.boolean(),
    hasBlankRow: fc.boolean(),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    ending: fc.constantFrom('\n', '\r\n', '\r'),
    last: fc.nat(2),
    encoding: fc.constantFrom('utf8', 'utf8+', 'utf16le+', 'utf16be+', 'utf16le', 'windows-1252'),
  });
  const check = ({ width, cells, title, footer, isPadded, hasBlankRow, delimiter, ending, last, encoding }) => {
    const names = ['id', 'café', 'price', 'note'].slice(0, width);
    const rows = cells.map((row) => row.slice(0, width));
    const line = (row) =>
      row
        .map((text) => (text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text))
        .join(delimiter);
    const lines = [
      ...title.map((text) => line([text, ...Array(isPadded ? width - 1 : 0).fill('')])),
      line(names),
      ...(hasBlankRow ? [delimiter] : []),
      ...rows.map(line),
      ...footer,
    ];
    const text = (lines.join('\n') + '\n'.repeat(last)).replaceAll('\n', ending);
    const bytes = iconv.encode(text, encoding.replace('+', ''), { addBOM: encoding.endsWith('+') });
    expect(followingHints(delimiter === '\t' ? 'a.tsv' : 'a.csv', bytes)).toEqual(
      rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]]))),
    );
  };
  fc.assert(fc.property(saving, check), { seed: 17, numRuns: runs(3000) });
});

test("what Python's csv writes comes back", (context) => {
  needs(context, 'python3');
  const cell = fc.string({ unit: fc.constantFrom('a', '"', ',', ';', '\n', ' ', 'é'), maxLength: 4 });
  const tables = fc
    .sample(fc.array(fc.tuple(fc.constant('k'), cell, cell), { maxLength: 4 }), {
      seed: 18,
      numRuns: 300,
    })
    .map((rows) => [['x', 'y', 'z'], ...rows]);
  const script = `import csv, io, json, sys
def text(rows, quoting):
  out = io.StringIO(); csv.writer(out, quoting=quoting).writerows(rows); return out.getvalue()
print(json.dumps([text(rows, index % 2) for index, rows in enumerate(json.load(sys.stdin))]))`;
  const texts = JSON.parse(sh(`python3 -c '${script}'`, '.', JSON.stringify(tables)));
  expect(texts.map((text) => read('a.csv', text, { header: false, delimiter: ',' }))).toEqual(tables);
});

test('a space before a quote is named as the cause of a row that is too long', async () => {
  const error = await fails(() => read('a.csv', 'a,b\n0,z\n1, "x,y"\n2,w\n'), 'ERR_PARSE', 'on line 3 a space');
  expect(error.message).not.toContain('header: false');
  expect(read('a.csv', 'a,b\n0,z\n1,"x,y"\n2,w\n')[1]).toEqual({ a: '1', b: 'x,y' });
});
