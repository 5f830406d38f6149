// File names are bytes. Those that are not UTF-8 travel in strings as the lone surrogates U+DC80 to U+DCFF (PEP 383).
import { buffer } from '../builtins.js';

const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BASE = 0xdc00;

export function encodeName(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  // The expression captures, so the stray bytes are the pieces with an odd index.
  const pieces = text.split(STRAY_BYTE).map((piece, index) => {
    const isStrayByte = index % 2 === 1;
    return isStrayByte ? Buffer.of(piece.charCodeAt(0) - STRAY_BASE) : Buffer.from(piece);
  });
  return Buffer.concat(pieces);
}

/** The text itself where Node would encode it rightly, which spares a copy. */
export function encodeIfNeeded(text: string): string | Buffer {
  return text.isWellFormed() ? text : encodeName(text);
}

export function decodeName(bytes: Buffer): string {
  if (buffer.isUtf8(bytes)) return bytes.toString();
  let text = '';
  let start = 0;
  while (start < bytes.length) {
    const end = firstStrayByte(bytes, start);
    text += bytes.toString('utf8', start, end);
    if (end < bytes.length) text += String.fromCharCode(STRAY_BASE + bytes.readUInt8(end));
    start = end + 1;
  }
  return text;
}

/** The offset of the first byte from `start` on that is no part of a UTF-8 character, or the length. */
export function firstStrayByte(bytes: Buffer, start = 0): number {
  let offset = start;
  while (offset < bytes.length) {
    const length = sequenceLength(bytes.readUInt8(offset));
    if (length > 1 && !buffer.isUtf8(bytes.subarray(offset, offset + length))) break;
    offset += length;
  }
  return offset;
}

/** How many bytes the UTF-8 character that starts with `lead` would take. */
export function sequenceLength(lead: number): number {
  if (lead < 0x80) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** Orders by UTF-8 bytes. Below the surrogates, code units give the same order without encoding. */
export function compareBytes(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let index = 0; index < shared; index++) {
    const a = left.charCodeAt(index);
    const b = right.charCodeAt(index);
    if (a !== b) return a < 0xd800 && b < 0xd800 ? a - b : Buffer.compare(encodeName(left), encodeName(right));
  }
  return left.length - right.length;
}

/** Sorts in place. The engine's own order, which is several times faster, is that of bytes below the surrogates. */
export function sortByBytes(texts: string[]): string[] {
  const hasHighCharacter = texts.some((text) => /[\ud800-\uffff]/.test(text));
  return hasHighCharacter ? texts.sort(compareBytes) : texts.sort();
}
