import fc from 'fast-check';
import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { Path } from '../../src/index.js';
import { needs, sh } from '../support/programs.js';
import { runs } from '../support/random.js';
import { fails } from '../support/trees.js';

const file = Path.withFs(memfs().fs).of('/a.xml');
const xml = (content, options) => file.write(content).load(options);

/** A `<` or a plain `&` in an attribute, or `--` in a comment. Python refuses these, and we read them. */
const HARMLESS_FAULT = /k=(["'])(?:(?!\1)[^])*(?:<|&(?!e;|#10;))|<!--(?:(?!-->)[^])*--(?!>)/;

test.for([
  ['<p>Press <b>OK</b> to go on</p>', { p: { b: 'OK', '#text': 'Press to go on' } }],
  ['<p>one<br/>two</p>', { p: { br: '', '#text': 'one two' } }],
  [
    '<a xml:space="preserve" k=" v "><b> x </b><c xml:space="default"> y </c></a>',
    { a: { b: ' x ', c: { '#text': 'y', '@xml:space': 'default' }, '@xml:space': 'preserve', '@k': ' v ' } },
  ],
  ['<a>\n <![CDATA[ <y> ]]>\n</a>', { a: ' <y> ' }],
  ['<a>x<!-- c -->y&nbsp;</a>', { a: 'xy\xa0' }],
  ['<?xml-stylesheet href="s"?><a><b/><b>1</b></a>', { '?xml-stylesheet': { '@href': 's' }, a: { b: ['', '1'] } }],
  [
    '<!DOCTYPE a [<!ENTITY x "1"><!ENTITY y "&x;&amp;&x;"><!ENTITY z "<b>&y;</b>">]><a k="&y;">&z;</a>',
    { a: { b: '1&1', '@k': '1&1' } },
  ],
  [
    '<constructor><toString>1</toString><__proto__>2</__proto__></constructor>',
    { constructor: { toString: '1', ['__proto__']: '2' } },
  ],
])('%s', ([text, value]) => expect(JSON.stringify(xml(text))).toBe(JSON.stringify(value)));

test('an entity that cannot be expanded is an error', async () => {
  await fails(() => xml('<a>\n&nope;</a>'), 'ERR_PARSE', 'line 2', '&nope;');
  await fails(() => xml('<!DOCTYPE a [<!ENTITY x "&x;">]><a>&x;</a>'), 'ERR_PARSE', 'itself');
  const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY l${level + 1} "${`&l${level};`.repeat(9)}">`);
  await fails(() => xml(`<!DOCTYPE a [<!ENTITY l0 "">${levels.join('')}]><a>&l12;</a>`), 'ERR_LIMIT', 'entities');
});

test("agrees with Python's parser on the nodes, and on what is broken", (context) => {
  needs(context, 'python3');
  const text = fc.constantFrom(
    'x',
    ' ',
    '\r\n',
    '&amp;',
    '&#233;',
    '&e;',
    '&m;',
    '<![CDATA[<&]]>',
    '<!-- c -->',
    'é',
    '\t',
  );
  const attribute = fc.constantFrom('', '', ' k="1"', " k=' a\tb\n'", ' k="&e;&#10;"');
  const { element } = fc.letrec((tie) => ({
    element: fc
      .tuple(
        fc.constantFrom('a', 'b', 'constructor'),
        attribute,
        fc.array(fc.oneof({ maxDepth: 3 }, text, text, tie('element')), { maxLength: 4 }),
      )
      .map(([name, rest, inner]) => `<${name}${rest}>${inner.join('')}</${name}>`),
  }));
  const damaged = fc
    .tuple(element, fc.nat(), fc.constantFrom('', '', '', '<', '&', '"', '</a>'))
    .map(([whole, at, stray]) => whole.slice(0, at % whole.length) + stray + whole.slice(at % whole.length))
    .filter((body) => !HARMLESS_FAULT.test(body));
  const documents = fc
    .sample(damaged, { seed: 19, numRuns: runs(600) })
    .map((body) => `<!DOCTYPE a [<!ENTITY f "f g"><!ENTITY e "(&f;)"><!ENTITY m "1<b>&e;</b>">]>${body}`);
  const script = `import json, sys, xml.etree.ElementTree as T
words = lambda text: [{"#text": text}] if text else []
node = lambda e: {e.tag: words(e.text) + [n for c in e for n in [node(c)] + words(c.tail)], **{"@" + k: v for k, v in e.attrib.items()}}
def read(text):
  try: return [node(T.fromstring(text))]
  except T.ParseError: return "ERR_PARSE"
print(json.dumps([read(text) for text in json.load(sys.stdin)]))`;
  const theirs = JSON.parse(sh(`python3 -c '${script}'`, '.', JSON.stringify(documents)));
  documents.forEach((document, index) => {
    let ours;
    try {
      ours = xml(document, { ordered: true });
    } catch (error) {
      ours = error.code;
    }
    expect(JSON.stringify(ours), document).toBe(JSON.stringify(theirs[index]));
  });
  expect(new Set(theirs.map((value) => typeof value)).size).toBe(2);
});

describe('white space that is written as a reference', () => {
  test.for([
    { text: '<a>&#9;</a>', value: '\t' },
    { text: '<a>\n  &#32;x&#xA;\n</a>', value: ' x\n' },
    { text: '<a>&#13;&#10;</a>', value: '\r\n' },
    { text: '<!DOCTYPE a [<!ENTITY tab "&#9;">]><a> &tab; </a>', value: '\t' },
    { text: '<a><b/>&#32;<b/></a>', value: { b: ['', ''], '#text': ' ' } },
  ])('stays in $text', ({ text, value }) => expect(xml(text)).toEqual({ a: value }));

  test.for([
    { text: '<a>&#13;\n  x&#13;\n</a>', value: 'x' },
    { text: '<a>&#xD;&#xA;  <b/>&#xD;&#xA;</a>', value: { b: '' } },
  ])('is layout as a line ending in $text', ({ text, value }) => expect(xml(text)).toEqual({ a: value }));
});

test.for([
  {
    text: '<a k="\x1b[0m">\x1b[31mred\0<![CDATA[\x07]]></a>',
    value: { '@k': '\x1b[0m', '#text': '\x1b[31mred\0\x07' },
  },
  { text: '<a>&#27;[0m &#xD83D;&#xDE00;</a>', value: '\x1b[0m 😀' },
  { text: "<!DOCTYPE a [<!-- -- ' -->]><!-- run --all ---><a/>", value: '' },
  { text: '<a>x[y[0]]>1</a>', value: 'x[y[0]]>1' },
  { text: '<a k="?x=1&y=2" if="i<n"/>', value: { '@k': '?x=1&y=2', '@if': 'i<n' } },
  { text: '<?xml encoding="utf-8" standalone="true"?><a/>', value: '' },
  { text: '<a><?xml version="1.0"?><b/></a>', value: { b: '' } },
])('a fault that leaves no doubt is read: $text', ({ text, value }) => expect(xml(text)).toEqual({ a: value }));

test.for([
  { text: '<a>R & D</a>', error: 'line 1, column 6: this & starts no reference' },
  { text: '<a>\r\nx?a=1&b=2\r\n<b/>;</a>', error: 'line 2, column 6: this & starts no reference' },
  { text: '<a>1 < 2</a>', error: 'line 1, column 6: this < starts no tag' },
  { text: '<a>\n <b>\n</a>', error: 'line 3, column 1: expected </b>, not </a>' },
  { text: '<a>\n <b>', error: 'line 2, column 2: the element <b> is never closed' },
  { text: '<a>\n<!-- x</a>', error: 'line 2, column 1: this <!-- is never closed' },
  { text: '<a k=1/>', error: 'line 1, column 6: the value of k must stand in quotes' },
  { text: '<a k="1" k="2"/>', error: 'line 1, column 13: the attribute k is repeated' },
  { text: '<a/>\n<b/>', error: 'line 2, column 1: <b> is a second root element' },
  { text: '<a/>\n x', error: 'line 2, column 2: text stands outside the root element' },
  { text: '<a>&#x110000;</a>', error: 'line 1, column 4: &#x110000; is no character' },
  { text: '<!DOCTYPE a [<!ENTITY e "<b>">]>\n<a>&e;</a>', error: 'line 2, column 4: in the entity &e;' },
])('$text is an error with its place and cause', ({ text, error }) =>
  fails(() => xml(text), 'ERR_PARSE', 'a.xml', error),
);

test.for(['&', '<'])('the spelling that the error shows for %s gives that character', async (mark) => {
  const { message } = await fails(() => xml(`<a>R ${mark} D</a>`), 'ERR_PARSE');
  const [spelling] = /&\w+;$/.exec(message);
  expect(xml(`<a>R ${spelling} D</a>`)).toEqual({ a: `R ${mark} D` });
});

test('an unknown declared encoding is an error, and the option overrides it', async () => {
  const text = '<?xml version="1.0" encoding="ansi"?><a>x</a>';
  await fails(() => xml(text), 'ERR_ENCODING', "'ansi'", '{ encoding }');
  expect(xml(text, { encoding: 'windows-1252' })).toEqual({ a: 'x' });
});
