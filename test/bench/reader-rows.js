// How each reader's time and memory grow from a usual size to ten times that, on its worst shapes.
import fs from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { serialize as toBson } from 'bson';
import { median, timed } from './measure.js';
import { program, scratch } from './setting.js';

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
  ['XML with an error at the end', 'xml', 2e4, (count) => `<a>${'<b k="1">x &amp; y</b>'.repeat(count)}</c>`],
  ['XML of mixed content', 'xml', 2e4, (count) => `<a>${'word <b/>'.repeat(count)}</a>`],
  ['XML, deeply nested', 'xml', 1e4, (count) => '<a>'.repeat(count) + '</a>'.repeat(count)],
  ['HTML with unclosed font tags', 'html', 1e4, (count) => '<font>a'.repeat(count)],
  ['HTML with unclosed paragraphs', 'html', 1e4, (count) => '<p><b>a</b>'.repeat(count)],
  ['HTML that strays into a table', 'html', 5e3, (count) => `<body><table>${'<i>a</i>b'.repeat(count)}`],
  ['BSON with many fields', 'bson', 2e4, (count) => toBson({ ...Array(count).fill('a') })],
  ['A serialized value', 'v8', 5e4, (count) => serialize(Array.from({ length: count }, (_, id) => ({ id })))],
  ['Text of one line', 'txt', 5e6, (count) => 'é'.repeat(count)],
];

function measure(extension, content) {
  const file = join(scratch, `shape.${extension}`);
  fs.writeFileSync(file, content);
  const results = [1, 2, 3].map(() => timed(program('load', file)));
  const [outcome, memory] = results[0].output.trim().split(' ');
  return { seconds: median(results.map(({ seconds }) => seconds)), memory: Number(memory), outcome };
}

export const READER_FIGURES = Object.fromEntries(
  SHAPES.map(([shape, extension, count, make]) => [
    `Reader, ${shape}`,
    () => {
      const [usual, large] = [count, count * 10].map((size) => measure(extension, make(size)));
      const growth = (key) => `${(large[key] / usual[key]).toFixed(1)}×`;
      return `time ${growth('seconds')} to ${large.seconds.toFixed(2)} s, memory ${growth('memory')} to ${large.memory} MB, ${large.outcome}`;
    },
  ]),
);
