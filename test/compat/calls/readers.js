// The readers, on seeded documents of each format, untidy ones too.
import fc from 'fast-check';
import { HTML_SELECTOR, raggedRows, untidyHtml, untidyTable, untidyXml, untidyYaml } from '../documents.js';
import { oneOf, optionsFrom, since312eeef } from '../draw.js';

export const count = 1200;

const joined = (part, separator, maxLength = 4) =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));

const text = joined(oneOf('one', '', 'é ü', ' two ', '\t', '😀'), '\n').chain((lines) =>
  oneOf(lines, `${lines}\n`, `\ufeff${lines}`, lines.replaceAll('\n', '\r\n')),
);
const json = fc
  .tuple(fc.jsonValue({ maxDepth: 3 }), oneOf(0, 2))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const jsonLines = joined(fc.json({ maxDepth: 2 }), '\n');

const cell = oneOf('a', '1', '', 'two words', '"x, y"', '"say ""hi"""', 'é');
const csv = fc.tuple(oneOf(',', ',', ';', '\t'), oneOf('\n', '\r\n')).chain(([delimiter, newline]) => {
  const row = fc.tuple(cell, cell, cell).map((cells) => cells.join(delimiter));
  return joined(row, newline).map((rows) => ['id', 'name', 'note'].join(delimiter) + newline + rows + newline);
});

const scalar = oneOf(
  '1',
  '1.5',
  'yes',
  'true',
  'null',
  '~',
  'text',
  '"quoted"',
  '[1, b]',
  '{ k: v }',
  '0x10',
  '2001-01-01',
  '|\n  block',
  '\n  - x\n  - y',
  'a # note',
);
const yaml = fc
  .array(scalar, { minLength: 1, maxLength: 4 })
  .map((values) => values.map((value, index) => `key${index}: ${value}\n`).join(''));

const xml = joined(
  oneOf(
    '<a>text</a>',
    '<a id="1"/>',
    '<b>1 &amp; 2</b>',
    '<c><d>x</d></c>',
    '<!-- note -->',
    '<e><![CDATA[<x>]]></e>',
    '<f> 007 </f>',
  ),
  '\n',
).map((children) => `<?xml version="1.0"?>\n<root>${children}</root>`);
const html = joined(
  oneOf(
    '<h1>Title</h1>',
    '<p class="x">a &amp; b</p>',
    '<ul><li>a</li><li>b</li></ul>',
    '<a href="/x">link</a>',
    '<table><tr><td>1</td></tr></table>',
  ),
  '',
);

function read(methods, name, document, choices = {}) {
  return fc
    .record({ method: oneOf(...methods), options: optionsFrom(choices, 3), async: fc.boolean(), document })
    .map(({ document, ...call }) => ({ ...call, path: name, tree: { [name]: document } }));
}

function readUntidy(name, documents, options = {}) {
  const method = name.endsWith('.html') ? 'readHtml' : 'load';
  return documents.map(({ document, ...facts }) => ({
    ...facts,
    method,
    options,
    path: name,
    tree: { [name]: document },
  }));
}

/** The text with one character cut out, which mostly breaks it. */
const damaged = (documents) =>
  fc.tuple(documents, fc.nat()).map(([whole, at]) => [...whole].toSpliced(at % whole.length, 1).join(''));

export function calls(release) {
  return fc.oneof(
    read(['read', 'readLines', 'readBytes'], 'a.txt', text, { maxBytes: [4, 1000] }),
    read(['read'], 'a.txt', text, { encoding: ['latin1', 'utf8'], newline: ['lf'] }),
    read(['readJson', 'load'], 'a.json', json, since312eeef(release, { bigint: [true], comments: [true] })),
    read(['readJsonLines', 'load'], 'a.jsonl', jsonLines),
    read(['readCsv', 'load'], 'a.csv', csv, { header: [false] }),
    read(['readYaml', 'load'], 'a.yaml', yaml, { all: [true] }),
    read(['readXml', 'load'], 'a.xml', xml, since312eeef(release, { ordered: [true] })),
    read(['readHtml'], 'a.html', html),
    read(['readJson'], 'a.json', damaged(json)),
    read(['readJsonLines'], 'a.jsonl', damaged(jsonLines)),
    read(['readYaml'], 'a.yaml', damaged(yaml)),
    readUntidy('a.csv', untidyTable(',', ';', '|')),
    readUntidy('a.tsv', untidyTable('\t')),
    readUntidy('a.csv', raggedRows, { header: false }),
    readUntidy('a.yaml', untidyYaml),
    readUntidy('a.xml', untidyXml),
    readUntidy('a.html', untidyHtml),
  );
}

export async function perform({ method, path, options }, { Path, on }) {
  const value = await on(Path.of(path))[method](options);
  if (method !== 'readHtml') return value;
  return value.querySelectorAll(HTML_SELECTOR).map((element) => ({ tag: element.tagName, text: element.text }));
}
