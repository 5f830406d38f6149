import { createRequire } from 'node:module';
import fc from 'fast-check';
import { parse } from 'parse5';
import { memfs } from 'memfs';
import { expect, test } from 'vitest';
import { Path } from '../../src/index.js';
import { runs } from '../support/random.js';
import { fails } from '../support/trees.js';

const file = Path.withFs(memfs().fs).of('/a.html');
const html = (content, options) => file.write(content).load(options);

test('a page has the elements that a browser has', () => {
  const page = html('<body><div id=a class="b c"><p>x<span>y</div><dl><dt>a');
  expect(page).toBeInstanceOf(createRequire(import.meta.url)('node-html-parser').HTMLElement);
  expect(page.querySelector('body').innerHTML).toBe(
    '<div id="a" class="b c"><p>x<span>y</span></p></div><dl><dt>a</dt></dl>',
  );
  expect({ text: page.querySelector('#a.c > p').text, parent: page.querySelector('span').parentNode.tagName }).toEqual({
    text: 'xy',
    parent: 'P',
  });
});

test.for([
  '<h1>Hi &amp; bye</h1>\n<script>a < b</script>',
  '<tr><td>1</td></tr>',
  '<title>t</title><br>',
  '<h1>Prices</h1>\n<tr><td>1</td></tr>',
  '{% for %}<tr><td>1</td></tr>{% end %}<p>after</p>',
  '<div><tr><th>1</th></tr></div><td>2</td>',
  '<col><caption>c</caption><tr><td><table><tbody><tr><td>1</td></tr></tbody></table></td></tr>',
  '<script>"<html>"</script><p>x</p>',
])('the part %j stays as it is', (text) => expect(html(text).toString()).toBe(text));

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
  ['<meta charset=iso-2022-jp><p>\x1b$BF|K\\\x1b(B', '日本'],
  ['<meta charset=x-mac-cyrillic><p>\x80', 'А'],
  ['<meta charset=iso-8859-8-i><p>\xe0', 'א'],
  ['<meta charset=cp850><p>\x82', 'é'],
  ['<meta content="text/html; charset=koi8-r"><p>\xc1', 'а'],
  ['<meta charset=nonsense><meta charset=utf-16><p>\xc3\xa9', 'é'],
])('the encoding of %j', ([bytes, text]) =>
  expect(html(Buffer.from(bytes, 'latin1')).querySelector('p').text).toBe(text),
);

test('rows and cells outside a table need no end tags', () => {
  expect(html('Intro<td>0<tr><td>1<td>2<tr><td>3').toString()).toBe(
    'Intro<td>0</td><tr><td>1</td><td>2</td></tr><tr><td>3</td></tr>',
  );
});

test('a row outside a table knows its place in the text', () => {
  const text = '<h1>T</h1><tr><td>1</td></tr> end';
  expect(text.slice(...html(text).querySelector('tr').range)).toBe('<tr><td>1</td></tr>');
});

test('no part of a page loses a row, a cell or a word', () => {
  const tags = ['p', 'div', 'b', 'h1', 'tr', 'td', 'th', 'tbody', 'caption', 'li'];
  const token = fc.constantFrom(...tags.flatMap((tag) => [`<${tag}>`, `</${tag}>`]), '<col>', 'x', '<!-- <body> -->');
  const check = (tokens) => {
    const part = html(tokens.join(''));
    const count = (wanted) => tokens.filter((own) => own === wanted).length;
    expect(part.querySelectorAll('tr').length).toBeGreaterThanOrEqual(count('<tr>'));
    expect({
      cells: part.querySelectorAll('td').length,
      text: part.text,
      added: part.querySelectorAll('template, body'),
    }).toEqual({
      cells: count('<td>'),
      text: 'x'.repeat(count('x')),
      added: [],
    });
  };
  fc.assert(fc.property(fc.array(token, { maxLength: 20, size: 'max' }), check), { seed: 21, numRuns: runs(500) });
});

test('a font tag that is left open in each paragraph is read, with each paragraph', () => {
  expect(html('<p><font>x'.repeat(300)).querySelectorAll('p')).toHaveLength(300);
});

test('an unclosed tag with a long attribute meets a limit', () =>
  fails(() => html(`<p><font class="${'a '.repeat(5000)}">${'<p>x'.repeat(5000)}`), 'ERR_LIMIT', 'opened again'));

test.for([
  { bytes: '<meta charset=iso-2022-kr><p>\x0e0!', mention: "'iso-2022-kr'" },
  { bytes: '<meta charset=iso-2022-jp><p>\xff', mention: 'offset 29' },
])('$bytes is an error of the encoding', ({ bytes, mention }) =>
  fails(() => html(Buffer.from(bytes, 'latin1')), 'ERR_ENCODING', mention),
);
