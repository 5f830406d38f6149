// Untidy documents for the readers. Each is drawn as `{ document, meant, kind }`: its text, the value that its author meant,
// and the kind of untidiness in it. `meant` is an error code for a document that must be refused.
import fc from 'fast-check';
import { oneOf } from './draw.js';

const upTo = (part, maxLength, minLength = 0) => fc.array(part, { minLength, maxLength });

/** Saves a document as Windows or an old Mac might. */
function saved(documents) {
  const saving = fc.record({ newline: oneOf('\n', '\n', '\r\n', '\r'), mark: oneOf('', '', '\ufeff') });
  return fc.tuple(documents, saving).map(([drawn, { newline, mark }]) => ({
    ...drawn,
    document: mark + drawn.document.replaceAll('\n', newline),
  }));
}

/** Puts one untidy piece, as `[kind, text, value]`, among tidy ones. `join` makes the text and the value of the whole. */
function amongTidy(tidy, untidy, join) {
  const tidyPieces = upTo(oneOf(...tidy), 2);
  const parts = fc.tuple(tidyPieces, oneOf(...untidy), tidyPieces);
  const documents = parts.map(([before, [kind, ...piece], after]) => {
    const pieces = [...before, piece, ...after].map(([text, value], index) => ({ text, value, name: `k${index}` }));
    const { document, meant } = join(pieces);
    return { kind, document, meant: piece[1] === 'ERR_PARSE' ? 'ERR_PARSE' : meant };
  });
  return saved(documents);
}

const byName = (pieces) => Object.fromEntries(pieces.map(({ name, value }) => [name, value]));

// Each text follows an element's name in its start tag.
export const untidyXml = amongTidy(
  [
    ['>text', 'text'],
    [' id="1">\n  007\n', { '#text': '007', '@id': '1' }],
    ['><![CDATA[<x>]]>', '<x>'],
  ],
  [
    ['reference', '>&#9;', '\t'],
    ['reference', '> &#32;x&#10; ', ' x\n'],
    ['reference', '>&tab;', '\t'],
    ['line ending', '>&#13;\n<b/>&#13;\n', { b: '' }],
    ['control reference', '>&#27;[0m', '\x1b[0m'],
    ['harmless fault', '>\x1b[31mred\x1b[0m', '\x1b[31mred\x1b[0m'],
    ['harmless fault', '><!-- run --all -->x', 'x'],
    ['harmless fault', '>a[b[0]]>1', 'a[b[0]]>1'],
    ['harmless fault', ' href="?a=1&b=2" if="i<n">', { '@href': '?a=1&b=2', '@if': 'i<n' }],
    ['harmless fault', '><?xml version="1.0"?><b/>', { b: '' }],
    ['spaces', '>Press <b>OK</b> now', { b: 'OK', '#text': 'Press now' }],
    ['spaces', ' k=" a\tb ">', { '@k': ' a b ' }],
    ['spaces', '>\xa0x', '\xa0x'],
    ['unknown entity', '>&nope;', 'ERR_PARSE'],
    ['plain', '>&copy; &#233; &lt;', '© é <'],
    ['plain', '><?php echo 1; ?>', { '?php': '' }],
    ['plain', '>R & D', 'ERR_PARSE'],
    ['plain', '><b>', 'ERR_PARSE'],
  ],
  (pieces) => {
    const elements = pieces.map(({ name, text }) => `<${name}${text}</${name}>\n`);
    const document = `<?xml version="1.0"?>\n<!DOCTYPE r [<!ENTITY tab "\t">]>\n<r>\n${elements.join('')}</r>\n`;
    return { document, meant: { r: byName(pieces) } };
  },
);

// Each text follows a key's colon.
export const untidyYaml = amongTidy(
  [
    [' 1 # note', 1],
    ['\n  - x', ['x']],
    [' |\n  block', 'block\n'],
  ],
  [
    ['special text', '\n  \u3000本文', '\u3000本文'],
    ['special text', ' [x,\n  \u3000y]', ['x', '\u3000y']],
    ['special indent', '\n\xa0\xa0b: 1', 'ERR_PARSE'],
    ['special separator', '\n  b:\xa01', 'ERR_PARSE'],
    ['special separator', '\n  -\xa0b', 'ERR_PARSE'],
    ['standard tag', ' !!float 1', 1],
    ['standard tag', ' !!bool yes', true],
    ['standard tag', ' !!int 1.5', 'ERR_PARSE'],
    ['unknown tag', ' !Ref Name', 'ERR_PARSE'],
    ['plain', ' Note:\xa0x', 'Note:\xa0x'],
    ['plain', '\n  - Remarque\xa0:\xa0oui', ['Remarque\xa0:\xa0oui']],
    ['plain', ' |\n  \xa0a:\xa0b', '\xa0a:\xa0b\n'],
    ['plain', ' [&a { x: 1 }, { <<: *a }]', [{ x: 1 }, { x: 1 }]],
    ['plain', ' !!str 1', '1'],
  ],
  (pieces) => ({ document: pieces.map(({ name, text }) => `${name}:${text}\n`).join(''), meant: byName(pieces) }),
);

/** The elements of an HTML document that are compared, each by its tag and text. */
export const HTML_SELECTOR = 'h1, p, li, a, tr, td';

const row = (text) => ['TR', 'TD'].map((tag) => ({ tag, text }));

export const untidyHtml = amongTidy(
  [
    ['<h1>Title</h1>', [{ tag: 'H1', text: 'Title' }]],
    ['Some text ', []],
    ['<!-- note -->', []],
  ],
  [
    ['loose row', '<tr><td>1</td></tr>', row('1')],
    ['loose row', '<div><tr><td>1</td></tr></div>', row('1')],
    ['loose row', '<tbody><tr><td>1</td></tr></tbody>', row('1')],
    ['loose row', '{% for %}<td>1</td>{% end %}', [{ tag: 'TD', text: '1' }]],
    ['plain', '<table><tr><td>1<tr><td>2</table>', [...row('1'), ...row('2')]],
    ['plain', '<ul><li>a<li>b</ul>', ['a', 'b'].map((text) => ({ tag: 'LI', text }))],
    ['plain', '<A HREF=x>&eacute;</A>', [{ tag: 'A', text: 'é' }]],
    ['plain', '<script>"<p>"</script>', []],
  ],
  (pieces) => ({ document: pieces.map(({ text }) => text).join('\n'), meant: pieces.flatMap(({ value }) => value) }),
);

const word = oneOf('milk', 'Bread', '12', '007', 'a b', 'Zoë');
const oddCell = oneOf('Home | Shop', 'Cart | Shop', 'salt;pepper', 'x, y', '2,5', '5" nail', 'say "a"');
const cell = fc.oneof({ arbitrary: word, weight: 3 }, oddCell);
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

function tableText(rows, delimiter, needsQuotes) {
  const line = (cells, index) =>
    cells.map((text) => (text.includes(delimiter) || needsQuotes(text, index) ? quoted(text) : text));
  return rows.map((cells, index) => `${line(cells, index).join(delimiter)}\n`).join('');
}

const QUOTING = {
  all: () => true,
  needed: (text) => text.includes('"'),
  names: (_, index) => index === 0,
  none: () => false,
};

/** Tables of one to three columns below a header, whose cells hold quotes and the other delimiters. */
export function untidyTable(...delimiters) {
  const parts = fc.record({
    names: oneOf(['title'], ['Title'], ['id', 'name'], ['id', 'name', 'note']),
    cells: upTo(fc.tuple(cell, cell, cell), 6, 2),
    delimiter: oneOf(...delimiters),
    quoting: oneOf(...Object.keys(QUOTING)),
  });
  const tables = parts.map(({ names, cells, delimiter, quoting }) => {
    const rows = cells.map((own) => own.slice(0, names.length));
    return {
      kind: names.length === 1 ? 'one column' : `quotes: ${quoting}`,
      document: tableText(
        [names, ...rows],
        names.length === 1 && delimiter !== '\t' ? ',' : delimiter,
        QUOTING[quoting],
      ),
      meant: rows.map((own) => Object.fromEntries(names.map((name, index) => [name, own[index]]))),
    };
  });
  return saved(tables);
}

/** Rows of several lengths, for `header: false`. */
export const raggedRows = saved(
  fc
    .tuple(upTo(word, 3, 2), upTo(upTo(cell, 4, 1), 6, 2), oneOf(',', ',', ';', '\t'))
    .map(([first, rest, delimiter]) => ({
      kind: 'ragged',
      document: tableText([first, ...rest], delimiter, QUOTING.needed),
      meant: [first, ...rest],
    })),
);
