import { crypto } from '../builtins.js';
import { PathError, quote } from '../errors.js';
import { checkArgument, FUNCTION, rule, TEXT } from '../options.js';
import type { Algorithm, Hasher } from './hasher.js';
import { MORE_ALGORITHMS } from './more-algorithms.js';

export type { Algorithm, Hasher };

const BLOCK_LENGTHS: [RegExp, number][] = [
  [/^(md[45]|ripemd160|sha1|sha224|sha256|sm3|blake2s256|md5-sha1|whirlpool)$/, 64],
  [/^(sha384|sha512.*|blake2b512)$/, 128],
  [/^sha3-224$/, 144],
  [/^(sha3-256|shake256)$/, 136],
  [/^sha3-384$/, 104],
  [/^sha3-512$/, 72],
  [/^shake128$/, 168],
];

const SYNONYMS = new Map([
  ['rmd160', 'ripemd160'],
  ['ripemd', 'ripemd160'],
  ['blake2b', 'blake2b512'],
  ['blake2s', 'blake2s256'],
  ['xxh364', 'xxh3'],
  ['xxh3128', 'xxh128'],
]);

const known = new Map<string, Algorithm>();

/** One key for all spellings: `SHA-256`, `sha_256` and OpenSSL's `SHA2-256`. */
function keyOf(name: string): string {
  const key = name
    .toLowerCase()
    .replace(/^sha-?2[-_](?=\d)|^rsa-sha/, 'sha')
    .replace(/[-_/ ]/g, '');
  return SYNONYMS.get(key) ?? key;
}

function builtIn(key: string): Algorithm | undefined {
  const { createHash, getHashes, hash } = crypto();
  const name = key === 'sha256' ? key : getHashes().findLast((candidate) => candidate.replace(/-/g, '') === key);
  if (name === undefined) return undefined;
  // Newer versions of Node want to be told the output length that older ones assume for SHAKE.
  const options = name.startsWith('shake') ? { outputLength: Number(name.slice(5)) / 8 } : undefined;
  const create = (): ReturnType<typeof createHash> => createHash(name, options);
  return {
    name,
    builtIn: true,
    digestLength: create().digest().length,
    blockLength: BLOCK_LENGTHS.find(([pattern]) => pattern.test(name))?.[1],
    create,
    hex: options ? (data) => create().update(data).digest('hex') : (data) => hash(name, data, 'hex'),
  };
}

function additional(name: string, path: string | undefined): Algorithm | undefined {
  const more = MORE_ALGORITHMS.get(name);
  if (!more) return undefined;
  const { create, hex } = more.load(path);
  return {
    name,
    builtIn: true,
    digestLength: more.digestLength,
    blockLength: more.blockLength,
    create,
    hex: (data) => hex(typeof data === 'string' ? Buffer.from(data) : data),
  };
}

let nodeKeys: ReadonlySet<string> | undefined;

/** Whether the name is that of an algorithm, also of one whose package is missing. Nothing is loaded. */
export function isKnownAlgorithm(name: string): boolean {
  nodeKeys ??= new Set(
    crypto()
      .getHashes()
      .map((hash) => hash.replaceAll('-', '')),
  );
  const key = keyOf(name);
  return known.has(key) || nodeKeys.has(key) || MORE_ALGORITHMS.has(key);
}

export function findAlgorithm(name: string, path?: string): Algorithm | undefined {
  const key = keyOf(name);
  const algorithm = known.get(key) ?? builtIn(key) ?? additional(key, path);
  if (algorithm) known.set(key, algorithm);
  return algorithm;
}

export function algorithmNamed(name: string, path?: string): Algorithm {
  checkArgument('the algorithm', name, TEXT, path);
  const algorithm = findAlgorithm(name, path);
  if (algorithm) return algorithm;
  const reason = `unknown algorithm ${quote(name)}; use sha256, sha512, sha1, md5, crc32, blake3, xxh3 or another that node:crypto has`;
  throw new PathError('ERR_UNKNOWN_ALGORITHM', path, reason);
}

export function finishHex(hasher: Hasher): string {
  return Buffer.from(hasher.digest()).toString('hex');
}

const NAME = rule('a word', (value) => typeof value === 'string' && /^[a-z][\w/-]*$/i.test(value));

export function registerAlgorithm(name: string, create: () => Hasher): void {
  checkArgument("an algorithm's name", name, NAME);
  checkArgument('the factory', create, FUNCTION);
  // The other names are free, since programs have registered them.
  if (builtIn(keyOf(name))) {
    const reason = `${quote(name)} is built in, and stored digests rely on its meaning; choose another name`;
    throw new PathError('ERR_INVALID_ARGUMENT', undefined, reason);
  }
  const sample = create();
  known.set(keyOf(name), {
    name: name.toLowerCase(),
    builtIn: false,
    blockLength: sample.blockLength,
    digestLength: sample.digest().length,
    create,
    hex(data) {
      const hasher = create();
      hasher.update(typeof data === 'string' ? Buffer.from(data) : data);
      return finishHex(hasher);
    },
  });
}
