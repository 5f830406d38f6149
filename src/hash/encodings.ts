import { PathError } from '../errors.js';
import { checkArgument, DATA, oneOf } from '../options.js';
import { INTEGRITY_ALGORITHMS } from '../pure/digest-value.js';
import { encodeName } from '../pure/names.js';

/**
 * The ways to write a digest as text. `'sri'` is `sha384-BASE64`, as in `integrity` attributes and npm's lock file.
 *
 * @category Digests
 */
export type DigestEncoding = 'hex' | 'base64' | 'base64url' | 'bubblebabble' | 'sri';

export const ENCODINGS: readonly DigestEncoding[] = ['hex', 'base64', 'base64url', 'bubblebabble', 'sri'];
export const ENCODING = oneOf(...ENCODINGS);

/** Text as UTF-8, with the stray bytes of file names restored; bytes without a copy. */
export function bytesOf(data: string | Uint8Array, path?: string): Buffer {
  checkArgument('the data', data, DATA, path);
  return typeof data === 'string' ? encodeName(data) : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

/** Gives the function that writes a digest of this algorithm, so that a wrong pair is refused before any hashing. */
export function encoderFor(encoding: DigestEncoding, algorithm: string, path?: string): (digest: Buffer) => string {
  checkArgument('the encoding', encoding, ENCODING, path);
  if (encoding === 'bubblebabble') return bubbleBabble;
  if (encoding !== 'sri') return (digest) => digest.toString(encoding);
  if (!INTEGRITY_ALGORITHMS.includes(algorithm)) {
    const reason = `an integrity string is defined for ${INTEGRITY_ALGORITHMS.join(', ')}, and not for ${algorithm}`;
    throw new PathError('ERR_INVALID_ARGUMENT', path, reason);
  }
  return (digest) => `${algorithm}-${digest.toString('base64')}`;
}

const vowel = (index: number): string => 'aeiouy'.charAt(index % 6);
const consonant = (index: number): string => 'bcdfghklmnprstvz'.charAt(index & 15);

/** Antti Huima's Bubble Babble: five letters for two bytes, with a running checksum in the vowels. */
export function bubbleBabble(bytes: Buffer): string {
  let text = 'x';
  let checksum = 1;
  for (let offset = 0; ; offset += 2) {
    const first = bytes[offset];
    const second = bytes[offset + 1];
    const sixth = Math.floor(checksum / 6);
    if (first === undefined) return `${text}${vowel(checksum)}x${vowel(sixth)}x`;
    text += vowel((first >> 6) + checksum) + consonant(first >> 2) + vowel((first & 3) + sixth);
    if (second === undefined) return `${text}x`;
    text += `${consonant(second >> 4)}-${consonant(second)}`;
    checksum = (checksum * 5 + first * 7 + second) % 36;
  }
}
