// Each hint in an error about a list leads to the right verdict when it is followed.
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { fails, keys, link, scratch, sha256 } from '../support/trees.js';
import { hash } from './published.js';

const HEX = sha256('one');
const TREE = { a: 'one' };

const listWith = (text, name = 'list') => Path.of(scratch(), name).write(text);
const verdictOf = (report) => ({ unchanged: keys(report.unchanged), differs: report.hasChanges() });
const GOOD = { unchanged: ['a'], differs: false };

/** The option that a message spells out, as in `{ encoding: 'windows-1252' }`. */
function optionIn({ message }) {
  const [, name, value] = /pass \{ (\w+): '([^']+)' \}/.exec(message);
  return { [name]: value };
}

test('a digest of an unusual length: pass algorithm', async () => {
  const [root, list] = [Path.of(scratch(TREE)), listWith(`${hash('md5-sha1', 'one')}  a\n`)];
  const { option } = await fails(() => root.verify(list), 'ERR_INVALID_MANIFEST', 'line 1');
  expect(verdictOf(root.verify(list, { [option]: 'md5-sha1' }))).toEqual(GOOD);
});

test('a list whose name promises longer digests: pass algorithm', async () => {
  const [root, list] = [Path.of(scratch({ a: 'two' })), listWith(`${hash('md5', 'one')}  a\n`, 'SHA256SUMS')];
  const error = await fails(() => root.verify(list), 'ERR_INVALID_MANIFEST', 'cut short');
  expect(root.verify(list, optionIn(error)).toString()).toBe('changed  a');
});

test('every file differs: give one of the other algorithms', () => {
  const [root, list] = [Path.of(scratch(TREE)), listWith(`${hash('sha3-512', 'one')}  a\n`)];
  const offered = /if that is (.+), give it/.exec(root.verify(list).notes[0])[1].split(' or ');
  expect(offered.filter((algorithm) => !root.verify(list, { algorithm }).hasChanges())).toEqual(['sha3-512']);
});

test('an absolute name: pass base', async () => {
  const [root, list] = [Path.of(scratch(TREE)), listWith(`/build/a: ${HEX}\n`)];
  const { option } = await fails(() => root.verify(list), 'ERR_PATH_ESCAPES', 'line 1');
  expect(verdictOf(root.verify(list, { [option]: '/build' }))).toEqual(GOOD);
});

test('a name in a code page: pass encoding', async () => {
  const [root, list] = [Path.of(scratch({ é: 'one' })), listWith(Buffer.from(`é: ${HEX}\n`, 'latin1'))];
  const error = await fails(() => root.verify(list), 'ERR_ENCODING');
  expect(verdictOf(root.verify(list, optionIn(error)))).toEqual({ unchanged: ['é'], differs: false });
});

test.for([
  { onDisk: 'NFC', listed: 'NFD' },
  { onDisk: 'NFD', listed: 'NFC' },
])('a name in $listed for a file in $onDisk: set normalize', ({ onDisk, listed }) => {
  const root = Path.of(scratch({ ['é'.normalize(onDisk)]: 'one' }));
  const list = listWith(`${HEX}  ${'é'.normalize(listed)}\n`);
  const [, normalize] = /set normalize to (\w+)/.exec(root.verify(list).notes[0]);
  expect(verdictOf(root.verify(list, { normalize }))).toEqual({ unchanged: ['é'.normalize(onDisk)], differs: false });
});

test('a link that leads out: pass symlinks', () => {
  const [root, list] = [Path.of(scratch({ real: 'one', 'in/a': link('../real') }), 'in'), listWith(`${HEX}  a\n`)];
  const error = root.verify(list).errors.get('a');
  expect(verdictOf(root.verify(list, optionIn(error)))).toEqual(GOOD);
});

test.for([`${HEX}\n`, `${HEX}  -\n`, `SHA2-256(stdin)= ${HEX}\n`])(
  '%j names no file: verify the file itself',
  async (text) => {
    const [root, list] = [Path.of(scratch(TREE)), listWith(text)];
    await fails(() => root.verify(list), 'ERR_INVALID_MANIFEST', 'verify the file itself');
    expect(verdictOf(root.join('a').verify(list))).toEqual(GOOD);
  },
);

test("cksum's own CRC: make the list with another algorithm", async (context) => {
  needs(context, 'cksum');
  const root = Path.of(scratch(TREE));
  const { message } = await fails(() => root.verify(listWith(sh('cksum a', root.path))), 'ERR_INVALID_MANIFEST');
  const [, command] = /make the list with '(.+)'/.exec(message);
  expect(verdictOf(root.verify(listWith(sh(`${command} a`, root.path))))).toEqual(GOOD);
});

test('a directory as the list: use changesRelativeTo', async () => {
  const [root, other] = [Path.of(scratch(TREE)), scratch(TREE)];
  const { message } = await fails(() => root.verify(other), 'ERR_NOT_A_FILE');
  const [, method] = /use (\w+)\(\)/.exec(message);
  expect(verdictOf(root[method](other))).toEqual(GOOD);
});
