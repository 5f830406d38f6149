// Bytes to text, piece by piece. Bytes that do not fit the encoding are an error, never U+FFFD.
import { buffer, util } from '../builtins.js';
import { forCode, option, PathError, phrase } from '../errors.js';
import * as libraries from '../libraries.js';
import { firstStrayByte, sequenceLength } from '../pure/names.js';
import { type Encoding, isTransparent, PLAIN_UTF8, WEB_1252 } from './encoding.js';

/** Decodes the next piece. A character that is cut off waits for the piece after it. */
export type Decoder = (piece: Buffer, last: boolean) => string;

/** The offset of the first byte that does not fit the encoding. */
interface BadByte {
  readonly offset: number;
}

interface Codec {
  /** How many of the bytes make whole characters. */
  whole(bytes: Buffer): number;
  decode(bytes: Buffer, last: boolean): string | BadByte;
}

function asUtf8(bytes: Buffer): string | undefined {
  if (buffer.isAscii(bytes)) return bytes.toString('latin1');
  return buffer.isUtf8(bytes) ? bytes.toString() : undefined;
}

const UTF8: Codec = {
  whole(bytes) {
    for (let start = bytes.length - 1; start >= Math.max(0, bytes.length - 3); start--) {
      const byte = bytes.readUInt8(start);
      if (byte >= 0xc0) return start + sequenceLength(byte) > bytes.length ? start : bytes.length;
    }
    return bytes.length;
  },
  decode: (bytes) => asUtf8(bytes) ?? { offset: firstStrayByte(bytes) },
};

function utf16(bigEndian: boolean): Codec {
  return {
    whole(bytes) {
      const even = bytes.length - (bytes.length % 2);
      const highByte = bytes[even - (bigEndian ? 2 : 1)] ?? 0;
      const endsInHalfPair = highByte >= 0xd8 && highByte <= 0xdb;
      return endsInHalfPair ? even - 2 : even;
    },
    decode(bytes) {
      if (bytes.length % 2 === 1) return { offset: bytes.length - 1 };
      const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
      return text.isWellFormed() ? text : { offset: text.search(/\p{Cs}/u) * 2 };
    },
  };
}

/** Node 20's own TextDecoder reads windows-1252 as Latin-1, so all other encodings go through iconv-lite. */
function otherEncoding(name: string): Codec {
  const iconv = libraries.iconv();
  const decoder = iconv.getDecoder(name, { stripBOM: false });
  return {
    whole: (bytes) => bytes.length,
    decode(bytes, last) {
      const text = decoder.write(bytes) + (last ? (decoder.end() ?? '') : '');
      const bad = text.search(/\ufffd/);
      if (bad < 0) return text;
      const goodBytes = iconv.encode(text.slice(0, bad), name, { addBOM: false });
      return { offset: goodBytes.length };
    },
  };
}

const WEB_LATIN: Codec = {
  whole: (bytes) => bytes.length,
  decode: (bytes) =>
    libraries
      .iconv()
      .decode(bytes, 'windows1252')
      .replace(/\ufffd/g, (_, offset: number) => String.fromCharCode(bytes.readUInt8(offset))),
};

/** For the few encodings of the web that iconv-lite lacks, such as ISO-2022-JP. */
function webCodec(name: string): Codec {
  const decoder = new util.TextDecoder(name);
  function firstBadByte(bytes: Buffer): number {
    const probe = new util.TextDecoder(name);
    const isBad = (byte: number): boolean => /\ufffd/.test(probe.decode(Buffer.of(byte), { stream: true }));
    const offset = bytes.findIndex(isBad);
    // If each byte fits, the last character is cut off.
    return offset >= 0 ? offset : Math.max(0, bytes.length - 1);
  }
  return {
    whole: (bytes) => bytes.length,
    decode(bytes, last) {
      const text = decoder.decode(bytes, { stream: !last });
      return /\ufffd/.test(text) ? { offset: firstBadByte(bytes) } : text;
    },
  };
}

function codecFor({ name, webName }: Encoding): Codec {
  if (webName) return webCodec(webName);
  if (name === 'utf8') return UTF8;
  if (name === WEB_1252) return WEB_LATIN;
  if (name === 'utf16le' || name === 'utf16be') return utf16(name === 'utf16be');
  if (!isTransparent(name)) return otherEncoding(name);
  // base64 turns three bytes into four characters, so a piece must end after a multiple of three.
  return { whole: (bytes) => bytes.length - (bytes.length % 3), decode: (bytes) => bytes.toString(name) };
}

/** The first piece must hold the whole byte-order mark, which is dropped. */
export function createDecoder(encoding: Encoding, path: string | undefined): Decoder {
  const { name, mark } = encoding;
  const codec = codecFor(encoding);
  let held: Buffer | undefined;
  let offset = mark.length;
  return (piece, last) => {
    const bytes = held ? Buffer.concat([held, piece]) : piece.subarray(mark.length);
    const end = last ? bytes.length : codec.whole(bytes);
    const text = codec.decode(bytes.subarray(0, end), last);
    if (typeof text !== 'string') {
      const byte = bytes.toString('hex', text.offset, text.offset + 1);
      const advice = phrase`name the file's encoding, for example ${option('encoding', 'windows-1252')}${forCode(', or use readBytes()')}`;
      throw new PathError(
        'ERR_ENCODING',
        path,
        phrase`byte 0x${byte} at offset ${offset + text.offset} is not valid ${name}; ${advice}`,
      );
    }
    held = bytes.subarray(end);
    offset += end;
    return text;
  };
}

export function decodeWhole(bytes: Buffer, encoding: Encoding, path: string | undefined): string {
  const text = encoding === PLAIN_UTF8 ? asUtf8(bytes) : undefined;
  if (text !== undefined) return text;
  const decode = createDecoder(encoding, path);
  return decode(bytes, true);
}
