// YAML, XML, HTML and BSON, as people write them.
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { memfs } from 'memfs';
import { parse } from 'parse5';
import { Path } from '../../src/index.js';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { runs } from '../support/random.js';
import { fails } from '../support/trees.js';

const home = Path.withFs(memfs().fs).of('/');
const reader = (name) => (content, options) => home.join(name).write(content).load(options);
const [yaml, xml, html] = ['a.yml', 'a.xml', 'a.html'].map(reader);

test('bigint keeps the integers that a number would round', () => {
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
  expect(['a.json', 'a.yml', 'a.jsonl'].map((name) => reader(name)(text, { bigint: true }))).toEqual([
    exact,
    exact,
    [exact],
  ]);
  expect(reader('a.json')(text)[1]).toBe(2 ** 53);
});

describe('YAML', () => {
  test('tags', async () => {
    const text = 'a: &x !Ref Name\nb: !Join [",", [!GetAtt A.Arn, *x]]\nc: !!str 1\nd: !GetAZs\ne: !!binary AQ==';
    await fails(() => yaml(text), 'ERR_PARSE', 'line 1', '!Ref', "tags: 'keep'");
    const [ref, rest] = [{ '!Ref': 'Name' }, { c: '1', e: Buffer.of(1) }];
    expect(yaml(text, { tags: 'keep' })).toEqual({
      a: ref,
      b: { '!Join': [',', [{ '!GetAtt': 'A.Arn' }, ref]] },
      d: { '!GetAZs': '' },
      ...rest,
    });
    expect(yaml(text, { tags: 'drop' })).toEqual({ a: 'Name', b: [',', ['A.Arn', 'Name']], d: '', ...rest });
  });

  test.for(['kind: A\n---\n', '---\nkind: A\n...\n', '---\n# none\n---\nkind: A\n---\n# end\n'])(
    '%j is one document',
    (text) => expect(yaml(text)).toEqual({ kind: 'A' }),
  );

  test('a no-break space is no indent, but may be text', async () => {
    for (const text of ['a:\n\xa0\xa0b: 1', 'a:\n  \xa0b: 1', 'a: |\n\xa0\xa0b: 1', '# c\n\u3000- 1']) {
      await fails(() => yaml(text), 'ERR_PARSE', 'line 2', 'no-break');
    }
    expect(yaml('a: |\n  \xa0x\nb: 1\xa0km\nc: "\xa0"\nd:\n  - \xa0y')).toEqual({
      a: '\xa0x\n',
      b: '1\xa0km',
      c: '\xa0',
      d: ['\xa0y'],
    });
  });

  test('an alias leads to the last anchor before it', async () => {
    expect(yaml('- &a 1\n- *a\n- &a {x: 2}\n- *a\n- {<<: [*a], y: 3}')).toEqual([
      1,
      1,
      { x: 2 },
      { x: 2 },
      { x: 2, y: 3 },
    ]);
    await fails(() => yaml('a: 1\nb: *c'), 'ERR_PARSE', 'line 2', '*c');
  });
});

describe('XML', () => {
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

  test('entities that cannot be expanded', async () => {
    await fails(() => xml('<a>\n&nope;</a>'), 'ERR_PARSE', 'line 2', '&nope;');
    await fails(() => xml('<!DOCTYPE a [<!ENTITY x "&x;">]><a>&x;</a>'), 'ERR_PARSE', 'itself');
    const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY l${level + 1} "${`&l${level};`.repeat(9)}">`);
    await fails(() => xml(`<!DOCTYPE a [<!ENTITY l0 "">${levels.join('')}]><a>&l12;</a>`), 'ERR_LIMIT', 'entities');
  });

  test("agrees with Python's parser, on what is well-formed and on its nodes", (context) => {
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
      .tuple(element, fc.nat(), fc.constantFrom('', '', '', '<', '&', '"', ']]>', '</a>'))
      .map(([whole, at, stray]) => whole.slice(0, at % whole.length) + stray + whole.slice(at % whole.length));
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
});

describe('HTML', () => {
  test('a page has the elements that a browser has', () => {
    const page = html('<body><div id=a class="b c"><p>x<span>y</div><dl><dt>a');
    expect(page).toBeInstanceOf(createRequire(import.meta.url)('node-html-parser').HTMLElement);
    expect(page.querySelector('body').innerHTML).toBe(
      '<div id="a" class="b c"><p>x<span>y</span></p></div><dl><dt>a</dt></dl>',
    );
    expect([page.querySelector('#a.c > p').text, page.querySelector('span').parentNode.tagName]).toEqual(['xy', 'P']);
  });

  test.for(['<h1>Hi &amp; bye</h1>\n<script>a < b</script>', '<tr><td>1</td></tr>', '<title>t</title><br>'])(
    'the part %j stays as it is',
    (text) => expect(html(text).toString()).toBe(text),
  );

  test('agrees with parse5 on tag soup', () => {
    const tags = 'p div b i a table tr td li ul select option svg pre textarea title form h1'.split(' ');
    const token = fc.constantFrom(
      ...tags.flatMap((tag) => [`<${tag}>`, `</${tag}>`]),
      '<a href="?a&amp;b=\'&quot;">',
      '<br>',
      'x',
      ' &lt;y&eacute; ',
      '<!-- c -->',
    );
    const theirs = (node) =>
      node.value ?? [
        node.tagName,
        node.attrs.map(({ value }) => value),
        ...node.childNodes.filter((child) => !child.data).map(theirs),
      ];
    const ours = (node) =>
      node.rawTagName ? [node.rawTagName, Object.values(node.attributes), ...node.childNodes.map(ours)] : node.text;
    const check = (tokens) => {
      const text = `<!doctype html>${tokens.join('')}`;
      expect(ours(html(text).querySelector('html'))).toEqual(
        theirs(parse(text).childNodes.find(({ tagName }) => tagName)),
      );
    };
    fc.assert(fc.property(fc.array(token, { maxLength: 25, size: 'max' }), check), { seed: 20, numRuns: runs(500) });
  });

  test.for(['', 'charset'])('unclosed tags meet a limit, before %j', (end) =>
    fails(() => html('<font>a'.repeat(9000) + end), 'ERR_LIMIT', 'maxDepth'),
  );

  test.for([
    ['<meta charset="iso-8859-1"><p>\x93\x81', '“\x81'],
    ['<meta http-equiv=Content-Type content="text/html; charset=us-ascii"><p>\x80', '€'],
    ['<!-- <meta charset="koi8-r"> --><meta name=a content="charset=koi8-r"><p>\xc3\xa9', 'é'],
    ['<meta charset=nonsense><meta charset=utf-16><p>\xc3\xa9', 'é'],
  ])('the encoding of %j', ([bytes, text]) =>
    expect(html(Buffer.from(bytes, 'latin1')).querySelector('p').text).toBe(text),
  );
});

test('BSON refuses what it would lose', async () => {
  const file = home.join('a.bson').writeBson({ n: 2n ** 62n, map: new Map([['a', 1]]) });
  for (const lost of [2n ** 70n, new Set([1]), new Float32Array(1), new Date(NaN)]) {
    await fails(() => file.writeBson({ deep: [{ lost }] }), 'ERR_SERIALIZE', "'lost'");
  }
  expect([String(file.readBson().n), file.readBson().map]).toEqual([String(2n ** 62n), { a: 1 }]);
});
