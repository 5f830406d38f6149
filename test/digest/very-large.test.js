// A sync digest of a very large tree keeps its entries packed. An async one never does, so the two must agree.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { asOrdinaryUser } from '../support/programs.js';
import { elsewhere, link, sha256 } from '../support/trees.js';

const ODD = { 'a\\b': '1', 'a\nb': '2', 'a\r': '3', 'odd\udcff': '4', ' @é': '5', link: link('a\\b') };

/** The odd names come first, in the middle and last. */
function veryLargeTree() {
  const under = (directory) => Object.entries(ODD).map(([name, content]) => [`${directory}/${name}`, content]);
  const root = elsewhere(Object.fromEntries(['a', 'd5', 'z'].flatMap(under)));
  for (let directory = 0; directory < 130; directory++) {
    fs.mkdirSync(`${root}/d${directory}`, { recursive: true });
    for (let file = 0; file < 1000; file++) {
      fs.writeFileSync(`${root}/d${directory}/${file}`, file % 100 ? '' : `${file}`);
    }
  }
  return root;
}

test('the digest and every entry are as without packing', async () => {
  const root = Path.of(veryLargeTree());
  const packed = root.digest({ threads: 2, allowEmpty: false });
  const plain = await root.async.digest();
  expect(packed.hex).toBe(plain.hex);
  expect(packed.files.size).toBe(130_000 + 3 * Object.keys(ODD).length);
  expect(packed.files.get('d5/a\nb')).toBe(sha256('2'));
  expect(sha256(JSON.stringify(packed))).toBe(sha256(JSON.stringify(plain)));
});

test('a file that cannot be read is left out under onError, wherever it lies', () => {
  const root = veryLargeTree();
  for (const path of ['d0/1', 'd5/2', 'z/a\\b']) fs.chmodSync(`${root}/${path}`, 0);
  const outcome = asOrdinaryUser(root, async ({ Path }) => {
    const packed = Path.of('.').digest({ threads: 2, onError: 'collect' });
    const plain = await Path.of('.').async.digest({ onError: 'collect' });
    return {
      errors: [...packed.errors.keys()],
      isSame: packed.hex === plain.hex && packed.files.size === plain.files.size,
    };
  });
  expect(outcome).toEqual({ errors: ['d0/1', 'd5/2', 'z/a\\b'], isSame: true });
});
