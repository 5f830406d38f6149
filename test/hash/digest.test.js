import { createHash } from 'node:crypto';
import { Digest, DirectoryDigest, Path } from 'pathsum';
import { expect, test } from 'vitest';
import { recorded, REFERENCES } from '../references/references.js';
import { needs } from '../support/programs.js';
import { fails, manyFiles, scratch, sha256 } from '../support/trees.js';

const MILLION = 'a'.repeat(1e6);

// From RFC 1321, the RIPEMD-160 paper and FIPS 180.
test.for([
  ['MD5', '', 'd41d8cd98f00b204e9800998ecf8427e'],
  ['md5', 'message digest', 'f96b697d7cb7938d525a2f31aaf161d0'],
  ['RMD160', 'abc', '8eb208f7e05d987a9b044a8e98c6b087f15a0bfc'],
  ['RIPEMD-160', MILLION, '52783243c1697bdbe16d37f97f68f08325dc1528'],
  ['SHA-1', 'abc', 'a9993e364706816aba3e25717850c26c9cd0d89d'],
  ['sha1', MILLION, '34aa973cd4c4daa4f61eeb2bdbad27316534016f'],
  ['sha_224', 'abc', '23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7'],
  ['SHA2-256', 'abc', 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  ['SHA256', MILLION, 'cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0'],
  [
    'sha-384',
    'abc',
    'cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed8086072ba1e7cc2358baeca134c825a7',
  ],
  [
    'SHA-512',
    'abc',
    'ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f',
  ],
  ['SHA-512/256', 'abc', '53048e2681941ef99b2e29b76b4c7dabe4c2d0c634fc6d46e0e2f13107e7af23'],
])('published vector %#, %s', ([algorithm, text, hex]) => {
  expect(Digest.hash(algorithm, text)).toBe(hex);
  expect(Path.of(scratch({ f: text }), 'f').hash(algorithm)).toBe(hex);
});

function expectLikeRuby([[name, text], expected]) {
  const digest = Digest.of(name).update(text);
  const { blockLength, digestLength } = digest;
  const plain = { plainBabble: Digest.bubblebabble(text), plainHex: Digest.hexencode(text) };
  expect({
    hex: digest.hex(),
    base64: digest.base64(),
    bubblebabble: digest.bubblebabble(),
    blockLength,
    digestLength,
    ...plain,
  }).toEqual(expected);
}

test("agrees with Ruby's digest, recorded", () => recorded('digest').forEach(expectLikeRuby));

test("agrees with Ruby's digest, live", (context) => {
  needs(context, 'ruby');
  REFERENCES.digest(500).forEach(expectLikeRuby);
});

test('reading keeps the state, finish resets it, and a clone goes its own way', async () => {
  const digest = Digest.of().update('a');
  const twin = digest.clone().update(Buffer.from('x'));
  expect({ before: digest.hex(), after: String(digest.update('b')), twin: twin.hex() }).toEqual({
    before: sha256('a'),
    after: sha256('ab'),
    twin: sha256('ax'),
  });
  expect({ ownHex: digest.equals(sha256('ab').toUpperCase()), twin: digest.equals(twin) }).toEqual({
    ownHex: true,
    twin: false,
  });
  expect({ finished: digest.finish(), afterwards: digest.hex() }).toEqual({
    finished: sha256('ab'),
    afterwards: sha256(''),
  });
  const file = `${scratch({ f: 'c' })}/f`;
  expect((await twin.reset().file(file).async.file(file)).bytes().toString('hex')).toBe(sha256('cc'));
});

test('a registered algorithm works wherever one is named', () => {
  Digest.register('Byte-Sum', () => {
    let sum = 0;
    return { update: (bytes) => bytes.forEach((byte) => (sum += byte)), digest: () => Uint8Array.of(sum >> 8, sum) };
  });
  const digest = Digest.of('bytesum').update('a');
  expect({ hex: digest.hex(), clone: digest.clone().update('b').hex(), length: digest.digestLength }).toEqual({
    hex: '0061',
    clone: '00c3',
    length: 2,
  });
  Digest.register('twin', () => createHash('sha256'));
  const root = Path.of(scratch(manyFiles()));
  const tree = root.digest({ algorithm: 'twin', threads: 2 });
  expect(tree.hex).toBe(root.digest().hex);
  expect(DirectoryDigest.parse(JSON.stringify(tree)).algorithm).toBe('twin');
});

test('bad input is named', async () => {
  await fails(() => Digest.of('sha257'), 'ERR_UNKNOWN_ALGORITHM', 'sha257');
  await fails(() => Digest.of().update(7), 'ERR_INVALID_ARGUMENT', '7');
  await fails(() => Digest.of().finish('rot13'), 'ERR_INVALID_ARGUMENT', 'rot13');
  await fails(() => Digest.register('SHA-256', () => createHash('md5')), 'ERR_INVALID_ARGUMENT', 'built in');
  const directory = scratch();
  await fails(() => Path.of(directory).hash(), 'EISDIR', directory);
});
