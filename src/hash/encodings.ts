import { checkArgument, DATA, oneOf } from '../options.js';
import { encodeName } from '../pure/names.js';

/**
 * The ways to write a digest as text.
 *
 * @category Digests
 */
export type DigestEncoding = 'hex' | 'base64' | 'base64url' | 'bubblebabble';

export const ENCODING = oneOf('hex', 'base64', 'base64url', 'bubblebabble');

/** Text as UTF-8, with the stray bytes of file names restored; bytes without a copy. */
export function bytesOf(data: string | Uint8Array, path?: string): Buffer {
  checkArgument('the data', data, DATA, path);
  return typeof data === 'string' ? encodeName(data) : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

export function encodeDigest(bytes: Buffer, encoding: DigestEncoding): string {
  checkArgument('the encoding', encoding, ENCODING);
  return encoding === 'bubblebabble' ? bubbleBabble(bytes) : bytes.toString(encoding);
}

const vowel = (index: number): string => 'aeiouy'.charAt(index % 6);
const consonant = (index: number): string => 'bcdfghklmnprstvz'.charAt(index & 15);

/** Antti Huima's Bubble Babble: five letters for two bytes, with a running checksum in the vowels. */
function bubbleBabble(bytes: Buffer): string {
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
