import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { Path } from '../../src/index.js';
import { fails } from '../support/trees.js';

const file = Path.withFs(memfs().fs).of('/a.yml');
const yaml = (content, options) => file.write(content).load(options);

test('an unknown tag is an error, and is kept or dropped as its hint says', async () => {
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

describe('a special space', () => {
  describe.for([
    { text: 'a:\n__b: 1', place: 'line 2, column 1', value: { a: { b: 1 } } },
    { text: 'a:\n  _b: 1', place: 'line 2, column 3', value: { a: { b: 1 } } },
    { text: 'a: |\n__b: 1', place: 'line 2, column 1', value: { a: 'b: 1\n' } },
    { text: '# c\n_- 1', place: 'line 2, column 1', value: [1] },
    { text: 'a: [\n__1]', place: 'line 2, column 1', value: { a: [1] } },
    { text: 'a:_1', place: 'line 1, column 3', value: { a: 1 } },
    { text: 'a: 1\nb:_2', place: 'line 2, column 3', value: { a: 1, b: 2 } },
    { text: 'a:\n  b:_1', place: 'line 2, column 5', value: { a: { b: 1 } } },
    { text: '"a":_1', place: 'line 1, column 5', value: { a: 1 } },
    { text: '-_a\n-_b', place: 'line 1, column 2', value: ['a', 'b'] },
    { text: '- name:_x', place: 'line 1, column 8', value: [{ name: 'x' }] },
    { text: 'a: {b:_1}', place: 'line 1, column 7', value: { a: { b: 1 } } },
  ])('at each _ of $text', ({ text, place, value }) => {
    test.for(['\xa0', '\u3000', '\u2003'])('is an error with its place: %j', (space) =>
      fails(() => yaml(text.replaceAll('_', space)), 'ERR_PARSE', place, 'no-break'),
    );

    test('is mended by plain spaces', () => expect(yaml(text.replaceAll('_', ' '))).toEqual(value));
  });

  test.for([
    { text: 'a:\n  \u3000本文', value: { a: '\u3000本文' } },
    { text: '-\n  \u3000[1] 本文', value: ['\u3000[1] 本文'] },
    { text: 'a: [x,\n  \u3000y]', value: { a: ['x', '\u3000y'] } },
    { text: 'a: |\n  \xa0x:\xa0y\nb: 1\xa0km', value: { a: '\xa0x:\xa0y\n', b: '1\xa0km' } },
    { text: 'a: Note:\xa0x\nb: -\xa05', value: { a: 'Note:\xa0x', b: '-\xa05' } },
    { text: '- \xa0y\n- Remarque\xa0:\xa0oui', value: ['\xa0y', 'Remarque\xa0:\xa0oui'] },
    { text: '"\xa0a": 1 # b:\xa0c', value: { '\xa0a': 1 } },
  ])('is text in $text', ({ text, value }) => expect(yaml(text)).toEqual(value));
});

describe('a standard tag', () => {
  test.for([
    { text: '!!float 1', value: 1 },
    { text: '!!float "-1_000"', value: -1000 },
    { text: '!!int 0b11', value: 3 },
    { text: '!!bool yes', value: true },
    { text: '!!bool Off', value: false },
  ])('gives its type: $text', ({ text, value }) => expect(yaml(text)).toBe(value));

  test('on a text of another type is an error, whose hint gives the text', async () => {
    await fails(() => yaml('a: !!int 1.5'), 'ERR_PARSE', 'line 1', 'not an integer', "{ tags: 'drop' }");
    expect(yaml('a: !!int 1.5', { tags: 'drop' })).toEqual({ a: '1.5' });
  });
});
