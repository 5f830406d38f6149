// How each reader's time and memory grow from a usual size to ten times that, on its worst shapes.
import { serialize } from 'node:v8';
import { serialize as toBson } from 'bson';
import { growthOf } from './growth.js';

const many = (count, make, between = '') => Array.from({ length: count }, (_, index) => make(index)).join(between);

// The shape, the file's extension, the usual count, and the content for a count.
const SHAPES = [
  ['JSON with an error at the end', 'json', 2e5, (count) => `[${'{"a":[1]},'.repeat(count)}]`],
  ['JSON, deeply nested', 'json', 1e5, (count) => '['.repeat(count) + ']'.repeat(count)],
  ['JSON with comments', 'jsonc', 2e4, (count) => `[${'1, // one\n'.repeat(count)}]`],
  ['JSON Lines with an error at the end', 'jsonl', 5e4, (count) => `${'{"a":1}\n'.repeat(count)}{`],
  [
    'YAML with many anchors',
    'yml',
    2e3,
    (count) => many(count, (index) => `a${index}: &a${index} {x: 1}\nb${index}: *a${index}\n`),
  ],
  ['YAML with an error at the end', 'yml', 5e3, (count) => `${many(count, (index) => `k${index}: 1\n`)}[`],
  [
    'CSV with long rows',
    'csv',
    1e4,
    (count) => `${many(count, (index) => `c${index}`, ',')}\n${`${many(count, () => '"a"', ',')}\n`.repeat(3)}`,
  ],
  ['CSV with a footer', 'csv', 5e4, (count) => `a;b\n${'1;2,5\n'.repeat(count)}Total`],
  ['CSV of one column with bars', 'csv', 5e4, (count) => `title\n${'Home | Shop\nAbout\n'.repeat(count)}`],
  ['CSV with an unnamed column', 'csv', 5e4, (count) => `a,b,\n${'1,2,\n'.repeat(count)}1,2,x`],
  ['TSV with quoted names and an inch mark', 'tsv', 5e4, (count) => `"id"\t"name"\n${'1\t5" nail\n'.repeat(count)}`],
  ['YAML with special spaces', 'yml', 5e3, (count) => `${many(count, (index) => `k${index}:\n  \u3000x\n`)}z:\xa01`],
  ['XML of references and control characters', 'xml', 5e4, (count) => `<a>${'&#9;\x1b&eacute; '.repeat(count)}</a>`],
  ['XML with a plain & at the end', 'xml', 5e4, (count) => `<a>${'<!-- -- --><b k="&"/>'.repeat(count)}R & D</a>`],
  ['XML with many attributes', 'xml', 2e4, (count) => `<a${many(count, (index) => ` k${index}="1"`)}/>`],
  ['XML with an error at the end', 'xml', 2e4, (count) => `<a>${'<b k="1">x &amp; y</b>'.repeat(count)}</c>`],
  ['XML of mixed content', 'xml', 2e4, (count) => `<a>${'word <b/>'.repeat(count)}</a>`],
  ['XML, deeply nested', 'xml', 1e4, (count) => '<a>'.repeat(count) + '</a>'.repeat(count)],
  ['HTML with unclosed font tags', 'html', 1e4, (count) => '<font>a'.repeat(count)],
  ['HTML with unclosed paragraphs', 'html', 1e4, (count) => '<p><b>a</b>'.repeat(count)],
  ['HTML with a font tag in each paragraph', 'html', 5e3, (count) => '<p><font>x'.repeat(count)],
  ['HTML of rows below a heading', 'html', 5e3, (count) => `<h1>T</h1>${'<tr><td>1</td></tr>\n'.repeat(count)}`],
  ['HTML that strays into a table', 'html', 5e3, (count) => `<body><table>${'<i>a</i>b'.repeat(count)}`],
  ['BSON with many fields', 'bson', 2e4, (count) => toBson({ ...Array(count).fill('a') })],
  ['A serialized value', 'v8', 5e4, (count) => serialize(Array.from({ length: count }, (_, id) => ({ id })))],
  ['Text of one line', 'txt', 5e6, (count) => 'é'.repeat(count)],
];

// The same for a file that is changed or written. The last item names the program in programs.js.
const WRITER_SHAPES = [
  [
    'JSON with comments, reversed',
    'json',
    1e4,
    (count) => `[${many(count, (index) => `\n${index}.0, // n`)}\n]`,
    'reverseJson',
  ],
  [
    'JSON objects, copied and reversed',
    'json',
    5e3,
    (count) => `[${many(count, (index) => `{"id":${index}}`, ',')}]`,
    'reverseJson',
  ],
  [
    'YAML of rows that share an array, written',
    'json',
    5e3,
    (count) => `[${many(count, String, ',')}]`,
    'writeSharedYaml',
  ],
];

export const READER_FIGURES = Object.fromEntries(
  [...SHAPES, ...WRITER_SHAPES].map(([shape, extension, count, make, programName = 'load']) => [
    `Reader, ${shape}`,
    () => growthOf({ programName, fileName: `shape.${extension}`, count, make }),
  ]),
);
