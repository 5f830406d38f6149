import { gzipSync } from 'node:zlib';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/programs.js';
import { fails, scratch, SETTINGS } from '../support/trees.js';

const ROWS = [
  { id: '007', name: 'Zoë, Jr.' },
  { id: '8', name: 'two\nlines' },
];
const SAMPLES = {
  json: ['{\n"a": ["é", 1]\n}', { a: ['é', 1] }],
  jsonl: ['{"a":"é"}\n\n2', [{ a: 'é' }, 2]],
  yml: ['base: &b {x: é}\nc:\n  <<: *b\ntext: |-\n  one\n  two', { base: { x: 'é' }, c: { x: 'é' }, text: 'one\ntwo' }],
  csv: ['id,name\n007,"Zoë, Jr."\n8,"two\nlines"', ROWS],
  tsv: ['id\tname\n007\tZoë, Jr.\n8\t"two\nlines"', ROWS],
  xml: ['<?xml version="1.0"?>\n<a id="007">\n<b>&#233; &amp;</b>\n</a>', { a: { '@id': '007', b: 'é &' } }],
};

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const file = (name, content = 'old') => make({ [name]: content }).root.join(name);
  const load = (name, content, options) => on(file(name, content)).load(options);

  test.for(Object.keys(SAMPLES))('%s gives one value however it is saved', async (ext) => {
    const [text, value] = SAMPLES[ext];
    const windows = `\ufeff${text}\n`.replaceAll('\n', '\r\n');
    for (const content of [text, windows, Buffer.from(windows, 'utf16le')]) {
      expect(await load(`f.${ext}`, content)).toEqual(value);
    }
    expect(await load(`F.${ext.toUpperCase()}.GZ`, gzipSync(text))).toEqual(value);
  });

  test.for([
    'id;name\n007;Zoë, Jr.\n8;"two\nlines"\n',
    'sep=|\nid|name\n007|Zoë, Jr.\n8|"two\nlines"\n',
    '\nid,name,\n,,\n007,"Zoë, Jr.",\n\n8,"two\nlines",\n,,\n',
  ])('the table %j', async (text) => expect(await load('t.csv', text)).toEqual(ROWS));

  test('a title above a table is named, with the way out', async () => {
    for (const title of ['Report', 'Report,']) {
      const text = `${title}\n${SAMPLES.csv[0]}`;
      await fails(() => load('t.csv', text), 'ERR_PARSE', 'skipLines: 1');
      expect(await load('t.csv', text, { skipLines: 1 })).toEqual(ROWS);
    }
    expect(await load('t.csv', 'a,b\nc\n', { header: false })).toEqual([['a', 'b'], ['c']]);
  });

  test.for([
    ['f.json', '{\n  "a": 1,\n}', 'line 3, column 1'],
    ['f.json', '[\n  nope\n]', 'line 2, column'],
    ['f.json', '', 'line 1, column 1'],
    ['f.jsonl', '1\n{]\n', 'line 2, column 2'],
    ['f.yml', 'a: 1\nb: [\n  }', 'line 3, column'],
    ['f.yml', 'a: 1\na: 2', 'line 2, column 1'],
    ['f.yml', 'a: 1\n---\nb: 2', 'all: true'],
    ['f.csv', 'a,b\n1,"2\n', 'line 2'],
    ['f.csv', 'a,b;c\n1,2;3\n', 'delimiter'],
    ['f.xml', '<a>\n<b></a>', 'line 2'],
    ['f.bson', 'no BSON', 'BSON'],
    ['f.v8', 'nor this', 'serialized'],
  ])('malformed %s: %j', ([name, text, mention]) => fails(() => load(name, text), 'ERR_PARSE', name, mention));

  test('loading runs no code, reads no entity and changes no prototype', async () => {
    await fails(() => load('f.js', 'globalThis.ran = true'), 'ERR_UNKNOWN_FORMAT', '.js');
    const secret = `${scratch({ f: 'SECRET' })}/f`;
    const hostile = {
      'f.yml': '__proto__: {polluted: 1}\n<<: {__proto__: {polluted: 1}}\nf: !!js/function "globalThis.ran = true"',
      'f.json': '{"__proto__": {"polluted": 1}}',
      'f.csv': '__proto__,b\n1,2',
      'f.xml': '<a><__proto__><polluted>1</polluted></__proto__></a>',
      'g.xml': `<!DOCTYPE a [<!ENTITY e SYSTEM "file://${secret}">]><a>&e;</a>`,
    };
    for (const [name, text] of Object.entries(hostile)) {
      const value = await Promise.resolve()
        .then(() => load(name, text))
        .catch((error) => (expect(error.code).toBe('ERR_PARSE'), {}));
      expect({ top: value.polluted, nested: value.a?.polluted, prototype: {}.polluted, ran: globalThis.ran }).toEqual({
        top: undefined,
        nested: undefined,
        prototype: undefined,
        ran: undefined,
      });
      expect(JSON.stringify(value)).not.toContain('SECRET');
    }
  });

  test('limits refuse, and yield to their options', async () => {
    const nested = '['.repeat(501) + ']'.repeat(501);
    for (const [name, text] of [
      ['f.json', nested],
      ['f.yml', '['.repeat(1e5)],
      ['f.xml', '<a>'.repeat(600) + '</a>'.repeat(600)],
    ]) {
      await fails(() => load(name, text), 'ERR_LIMIT', 'maxDepth');
    }
    expect(JSON.stringify(await load('f.json', nested, { maxDepth: 501 }))).toBe(nested);
    const laughs = Array.from(
      { length: 12 },
      (_, level) => `l${level}: &l${level} [${Array(9).fill(level ? `*l${level - 1}` : 'x')}]`,
    ).join('\n');
    await fails(() => load('f.yml', laughs), 'ERR_LIMIT', 'maxAliases');
    expect((await load('f.yml', `a: &a {x: 1}\nb: [${Array(1000).fill('*a')}]`)).b).toHaveLength(1000);
    await fails(() => load('f.txt.gz', gzipSync(Buffer.alloc(1e6, 'a')), { maxBytes: 1e5 }), 'ERR_LIMIT', 'maxBytes');
  });

  test.for([
    ['Json', 'json', { a: [1, 'é', null] }],
    ['Yaml', 'yaml.br', { no: 'no', text: 'a\nb' }],
    ['Bson', 'bson', { when: new Date(5), bytes: Buffer.of(1) }],
    ['Serialized', 'v8.gz', new Map([[1n, new Set(['a'])]])],
  ])('write%s comes back, and a bad value leaves the old file', async ([format, ext, value]) => {
    const path = await on(file(`f.${ext}`))[`write${format}`](value);
    const cyclic = {};
    cyclic.self = cyclic;
    await fails(
      () => on(path)[`write${format}`](/Json|Bson/.test(format) ? cyclic : { f() {} }),
      'ERR_SERIALIZE',
      path,
    );
    expect({
      read: await on(path)[`read${format}`](),
      loaded: await on(path).load(),
      siblings: path.siblings(),
    }).toEqual({ read: value, loaded: value, siblings: [] });
  });

  test('HTML, and an encoding that the file declares', async () => {
    const page = Buffer.from('<meta charset="windows-1252"><a href="/x">\x80</a>', 'latin1');
    const anchor = (await load('f.html', page)).querySelector('a');
    expect({ text: anchor.text, href: anchor.getAttribute('href') }).toEqual({ text: '€', href: '/x' });
  });

  test('a registered loader gets the files with its ending', async () => {
    Path.registerLoader(['list', '.Names.JSON'], ({ text }) => text.split(' '));
    expect({
      compressed: await load('f.LIST.gz', gzipSync('a b')),
      longestEnding: await load('f.names.json', 'c d'),
      plain: await load('f.json', '1'),
    }).toEqual({ compressed: ['a', 'b'], longestEnding: ['c', 'd'], plain: 1 });
  });
});

test('importing the package loads no library', () => {
  const loaded = inProcess(({ Path }) => {
    const { cache } = process.getBuiltinModule('node:module').createRequire('/');
    const names = () => Object.keys(cache).filter((file) => /node_modules|vendor/.test(file));
    const before = names();
    Path.withTempFile((file) => file.writeYaml(1));
    return { atImport: before, hasYamlAfterUse: names().some((file) => file.includes('yaml')) };
  });
  expect(loaded).toEqual({ atImport: [], hasYamlAfterUse: true });
});

test('importTree imports in sorted order', () => {
  const note = (name) => `(globalThis.order ??= []).push('${name}');`;
  const root = scratch({
    'b.mjs': note('b'),
    'a/z.cjs': note('z'),
    'c #.js': note('c'),
    'notes.txt': '',
    'node_modules/x.js': note('x'),
  });
  const found = inProcess(
    async ({ Path }, directory) => [[...(await Path.of(directory).importTree()).keys()], globalThis.order],
    root,
  );
  expect(found).toEqual([
    ['a/z.cjs', 'b.mjs', 'c #.js'],
    ['z', 'b', 'c'],
  ]);
});
