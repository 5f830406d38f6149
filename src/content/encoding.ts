// Telling a text file's encoding, and writing text in one.
import { util } from '../builtins.js';
import { option, PathError, phrase, quote } from '../errors.js';
import * as libraries from '../libraries.js';
import { encodeName } from '../pure/names.js';

export interface Encoding {
  /** In lower case and without punctuation: `utf8`, `utf16le`, `windows1252`. */
  readonly name: string;
  /** The byte-order mark that the file starts with, if any. */
  readonly mark: Buffer;
  /** Its name for Node's `TextDecoder`, if only that can read it. Nothing can write such an encoding. */
  readonly webName?: string;
}

const NO_MARK = Buffer.alloc(0);
/** windows-1252 as browsers have it, in which the five unused bytes are control characters. */
export const WEB_1252 = 'webwindows1252';
export const PLAIN_UTF8: Encoding = { name: 'utf8', mark: NO_MARK };
const MARKED: Encoding[] = [
  { name: 'utf8', mark: Buffer.of(0xef, 0xbb, 0xbf) },
  { name: 'utf32le', mark: Buffer.of(0xff, 0xfe, 0, 0) },
  { name: 'utf32be', mark: Buffer.of(0, 0, 0xfe, 0xff) },
  { name: 'utf16le', mark: Buffer.of(0xff, 0xfe) },
  { name: 'utf16be', mark: Buffer.of(0xfe, 0xff) },
];

/** How many bytes {@link detectEncoding} wants to see. */
export const SAMPLE_LENGTH = 1024;

/** Node's names for bytes shown as text, in which a byte-order mark is data like any other. */
export function isTransparent(name: string): name is 'hex' | 'base64' | 'base64url' | 'binary' {
  return /^(?:hex|base64|base64url|binary)$/.test(name);
}

/** The name that browsers have for a label, if Node's `TextDecoder` knows it. */
export function webEncoding(label: string): string | undefined {
  try {
    return new util.TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function findEncoding(label: string): Encoding | undefined {
  if (label === 'utf8') return PLAIN_UTF8;
  const plain = label.toLowerCase().replace(/[^a-z\d]/g, '');
  const name = plain === 'ucs2' || plain === 'utf16' ? 'utf16le' : plain;
  if (name === 'utf8' || name === WEB_1252 || isTransparent(name) || libraries.iconv().encodingExists(name)) {
    return { name, mark: NO_MARK };
  }
  const webName = webEncoding(label);
  if (webName === undefined) return undefined;
  // The label may be another name of an encoding that iconv-lite has.
  return webName === label ? { name, mark: NO_MARK, webName } : findEncoding(webName);
}

export function isKnownEncoding(label: string): boolean {
  return findEncoding(label) !== undefined;
}

export function namedEncoding(label: string, path: string | undefined): Encoding {
  const encoding = findEncoding(label);
  if (!encoding) throw new PathError('ERR_INVALID_OPTION', path, `unknown encoding ${quote(label)}`);
  return encoding;
}

export function markedEncoding(start: Buffer): Encoding | undefined {
  return MARKED.find(({ mark }) => start[0] === mark[0] && start.subarray(0, mark.length).equals(mark));
}

/** A byte-order mark decides; then the caller; else it is UTF-8. */
export function detectEncoding(start: Buffer, label: string | undefined, path: string | undefined): Encoding {
  const asked = namedEncoding(label ?? 'utf8', path);
  if (label !== undefined && isTransparent(asked.name)) return asked;
  const marked = markedEncoding(start);
  if (!marked && label === undefined) refuseUnmarkedUtf16(start, path);
  return marked ?? asked;
}

/** Latin text in UTF-16 is valid UTF-8 with a NUL after each letter, so it would pass in silence. */
function refuseUnmarkedUtf16(bytes: Buffer, path: string | undefined): void {
  if (bytes.length < 8 || !bytes.includes(0)) return;
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  // The share of NULs among the bytes at even or at odd offsets.
  const share = (parity: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length / (sample.length / 2);
  const even = share(0);
  const odd = share(1);
  if (Math.max(even, odd) < 0.6 || Math.min(even, odd) > 0.1) return;
  const guess = odd > even ? 'utf-16le' : 'utf-16be';
  const reason = phrase`looks like UTF-16 without a byte-order mark; pass ${option('encoding', guess)}, or 'utf-8' if it is not`;
  throw new PathError('ERR_ENCODING', path, reason);
}

/** The bytes of `text`, after the encoding's mark. A character that the encoding lacks is an error, not a `?`. */
export function encodeText(text: string, { name, mark, webName }: Encoding, path: string): Buffer {
  if (isTransparent(name)) return Buffer.from(text, name);
  if (name === 'utf8') return mark.length > 0 ? Buffer.concat([mark, encodeName(text)]) : encodeName(text);
  if (webName) throw new PathError('ERR_INVALID_OPTION', path, `the encoding ${quote(webName)} can only be read`);
  const iconv = libraries.iconv();
  const bytes = iconv.encode(text, name, { addBOM: false });
  const back = iconv.decode(bytes, name, { stripBOM: false });
  if (back === text) return Buffer.concat([mark, bytes]);
  const offset = text.split('').findIndex((unit, index) => unit !== back[index]);
  const character = String.fromCodePoint(text.codePointAt(offset) ?? 0);
  throw new PathError('ERR_ENCODING', path, `${quote(character)} at character ${offset} cannot be written in ${name}`);
}
