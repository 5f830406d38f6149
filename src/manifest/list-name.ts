// What the name of a list tells: the file that it is for, and the algorithm of the digests that have no tag.
import type { ListNotes } from '../digest/snapshot.js';
import { NATIVE } from '../pure/flavour.js';
import { basenameOf } from '../pure/parts.js';

/** For each number of hex digits, the usual algorithm and then the others, each with what tells it in a list's name. */
const BY_LENGTH: Partial<Record<number, Record<string, RegExp>>> = {
  8: { crc32: /crc|sfv/g, xxh32: /xxh/g },
  16: { xxh64: /xxh(?!3)/g, xxh3: /xxh3/g },
  32: { md5: /md5/g, xxh128: /xxh/g },
  40: { sha1: /sha-?1/g, ripemd160: /(?:rmd|ripemd)-?160/g },
  56: { sha224: /sha-?224/g, 'sha512-224': /sha-?512[-_t]?224/g, 'sha3-224': /sha-?3(?!84)/g },
  64: {
    sha256: /sha-?256/g,
    blake3: /b3-?sum|[.-]b3(?:\.\w+)?$|blake-?3/g,
    'sha512-256': /sha-?512[-_t]?256/g,
    'sha3-256': /sha-?3(?!84)/g,
    blake2s256: /blake-?2s(?!um)|b2ssum/g,
  },
  96: { sha384: /sha-?384/g, 'sha3-384': /sha-?3(?!84)/g },
  128: { sha512: /sha-?512/g, blake2b512: /b2-?sum|[.-]b2b?(?:\.\w+)?$|blake-?2/g, 'sha3-512': /sha-?3(?!84)/g },
};

const SIDECAR =
  /^(.+?)\.(?:(?:sha|md|b[23]|blake|xxh|crc|rmd|ripemd)[\w-]*|hash|digests?|(?:check)?sums?)(?:\.(?:txt|asc))?$/is;

/** `app.zip` for `app.zip.sha256`. */
export function subjectOf(listName: string | undefined): string | undefined {
  return SIDECAR.exec(listName ?? '')?.[1];
}

/** The algorithm that is the whole extension or name of a list, as in `app.zip.sha512` and `SHA512SUMS`. */
export function algorithmPromisedBy(file: string): string | undefined {
  const pattern = /(?:^|\.)(md5|sha(?:1|224|256|384|512))(?:sums?)?(?:\.(?:txt|asc))?$/;
  return pattern.exec(basenameOf(NATIVE, file).toLowerCase())?.[1];
}

/** By the list's name, else by the length. The last word in the name counts: `blake3-1.0.tgz.sha256` holds a SHA-256. */
export function guessAlgorithm(digits: number, file: string | undefined): ListNotes['guess'] {
  const listName = file === undefined ? '' : basenameOf(NATIVE, file).toLowerCase();
  const candidates = BY_LENGTH[digits] ?? {};
  let named: { name: string; index: number } | undefined;
  for (const [name, pattern] of Object.entries(candidates)) {
    for (const { index } of listName.matchAll(pattern)) {
      if (!named || index > named.index) named = { name, index };
    }
  }
  if (named) return { name: named.name, others: [] };
  const [usual, ...others] = Object.keys(candidates);
  return usual === undefined ? undefined : { name: usual, others };
}
