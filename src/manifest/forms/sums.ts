// The lines of GNU coreutils, BSD, OpenSSL, shasum, b3sum, xxhsum, FSUM and signify, and a digest alone.
// They are one form, since the tools that check such lists take them mixed.
import { unescapedName } from '../../pure/checksum-line.js';
import { parseDigestValue, parseIntegrity } from '../../pure/digest-value.js';
import type { Form, FormReader, Line, List, Row } from './form.js';
import { hasForeignFields, hexOfBase64, isAlgorithmName } from './words.js';

/** `HEX ?SHA256*name`, as FSUM and its heirs write it, and `XXH3_HEX  name`. */
function markedSum(text: string): Row | undefined {
  const match =
    /^(?<hex>[\da-f]{8,}) \?(?<algorithm>[\w-]+)\*(?<name>.+)$/is.exec(text) ??
    /^(?<algorithm>XXH3)_(?<hex>[\da-f]{16})[ \t][ *]?(?<name>.+)$/is.exec(text);
  const { name, hex, algorithm } = match?.groups ?? {};
  return name === undefined || hex === undefined ? undefined : { name, hex, algorithm };
}

/** `HEX  name` and `HEX *name`, or loosely `HEX name`. */
function plainSum(text: string): Row | undefined {
  const [, hex, mark, name] = /^([\da-f]{8,})[ \t]([ *]?)(.+)$/is.exec(text) ?? [];
  if (hex === undefined || name === undefined || name.trim() === '') return undefined;
  if (mark !== '') return { name, hex };
  return hasForeignFields(name) ? undefined : { name, hex, isLoose: true };
}

/** `BASE64=  name` and `sha256-BASE64  name`. Without its padding, base64 could be damaged hex. */
function base64Sum(text: string): Row | undefined {
  const [, value, name] = /^(\S{24,}) [ *](.+)$/s.exec(text) ?? [];
  if (value === undefined || name === undefined) return undefined;
  const integrity = parseIntegrity(value);
  const hex = integrity?.digests[0] ?? (value.endsWith('=') ? hexOfBase64(value) : undefined);
  return hex === undefined ? undefined : { name, hex, algorithm: integrity?.algorithm };
}

/** OpenSSL may put colons between the bytes. rhash writes TTH and AICH in base32, which stays, as they cannot be checked. */
function taggedDigest(tag: string, value: string): string | undefined {
  if (/^[\da-f]+$/i.test(value)) return value;
  if (/^[\da-f]{2}(?::[\da-f]{2})+$/i.test(value)) return value.replaceAll(':', '');
  if (/^(?:TTH|AICH)$/i.test(tag) && /^[a-z2-7]+$/i.test(value)) return value;
  return hexOfBase64(value);
}

/** `SHA256 (name) = HEX`, also in base64. xxhsum marks a digest whose bytes are reversed with `_LE`. */
function taggedSum(text: string): Row | undefined {
  const [, tag, name, value] = /^([a-z][\w/-]*) *\((.+)\) ?= ?([\da-z+/:]+={0,2})$/is.exec(text.trimEnd()) ?? [];
  if (tag === undefined || name === undefined || value === undefined) return undefined;
  const hex = taggedDigest(tag, value);
  if (hex === undefined) return undefined;
  if (!tag.endsWith('_LE')) return { name, hex, algorithm: tag };
  const pairs = hex.match(/..?/g) ?? [];
  return { name, hex: pairs.reverse().join(''), algorithm: tag.slice(0, -'_LE'.length) };
}

/** A digest without a name. Old versions of OpenSSL write `(stdin)= ` before it. */
function bareSum(text: string): Omit<Row, 'name'> | undefined {
  const word = text.trimEnd().replace(/^\(stdin\)= /, '');
  const value = parseDigestValue(word);
  if (!value) {
    const hex = word.length >= 24 && word.endsWith('=') ? hexOfBase64(word) : undefined;
    return hex === undefined ? undefined : { hex };
  }
  const { algorithm, digests } = value;
  const isNameAndColon = algorithm !== undefined && word.includes(': ') && !isAlgorithmName(algorithm);
  return isNameAndColon || digests.length > 1 ? undefined : { hex: digests[0] ?? '', algorithm };
}

/** What the next line leaves in a name if the line end before it is lost. */
const NEXT_LINE = /[\da-f]{32} [ *?]|[\da-z+/]{20}=+ [ *]|sha384-[\da-z+/]{64} |# \w+ HASH$/i;
const NEXT_SHORT_LINE = /[\da-f]{8} [ *?]/i;
const NEXT_TAGGED_LINE = /\) ?= ?(?:[\da-z+/]{20}|[\da-f]{8}|(?:[\da-f]{2}:){4})/i;

function holdsNextLine({ name, hex, algorithm }: Row): boolean {
  if (algorithm !== undefined && NEXT_TAGGED_LINE.test(name)) return true;
  return (hex.length < 32 ? NEXT_SHORT_LINE : NEXT_LINE).test(name);
}

class SumsReader implements FormReader {
  /** The algorithm that the last comment has named. */
  private heading: string | undefined;
  /** The lines of a `distinfo` that give a size, by the file's name. */
  private readonly sizes = new Map<string, Line>();

  constructor(private readonly list: List) {}

  /** Gentoo's DIGESTS files have `# SHA512 HASH` above the lines of each algorithm. */
  readComment({ text }: Line): void {
    const word = /^# +(\S+) HASH$/i.exec(text.trimEnd())?.[1];
    if (word !== undefined && isAlgorithmName(word)) this.heading = word;
  }

  read(line: Line): boolean {
    const isDistinfo = this.readDistinfo(line);
    if (isDistinfo) return true;
    const row = this.namedRow(line) ?? this.bareRow(line);
    if (!row) return false;
    if (holdsNextLine(row)) this.list.refuse(line, 'runs on into another line, so a line end is missing');
    const hasHeading = this.heading !== undefined && row.algorithm === undefined;
    this.list.add(line, hasHeading ? { ...row, algorithm: this.heading } : row);
    return true;
  }

  end(): void {
    if (this.sizes.size === 0) return;
    for (const line of this.list.lines()) {
      const row = this.namedRow(line);
      if (row && !/^size$/i.test(row.algorithm ?? '')) this.sizes.delete(row.name);
    }
    for (const line of this.sizes.values()) this.list.refuse(line, 'gives the size of a file that has no digest');
  }

  /** The BSDs' ports have a time or revision at the top of a `distinfo`, and a line with the size of each file. */
  private readDistinfo(line: Line): boolean {
    const text = line.text.trimEnd();
    const name = /^size \((.+)\) = \d+(?: bytes)?$/is.exec(text)?.[1];
    if (name === undefined) return /^(?:TIMESTAMP = \d+|\$(?:Net|Free|Open)BSD\b[^$]*\$)$/.test(text);
    if (NEXT_TAGGED_LINE.test(name)) return false;
    this.sizes.set(name, line);
    return true;
  }

  /** A line that starts with a backslash has escapes in its name. */
  private namedRow(line: Line): Row | undefined {
    const isEscaped = line.text.startsWith('\\') && !this.list.isNulEnded;
    const text = isEscaped ? line.text.slice(1) : line.text;
    const row = markedSum(text) ?? plainSum(text) ?? taggedSum(text) ?? base64Sum(text);
    if (!row || !isEscaped) return row;
    const name = unescapedName(row.name, () => this.list.refuse(line, 'has an unknown escape'));
    return { ...row, name, exact: true };
  }

  private bareRow(line: Line): Row | undefined {
    const digest = bareSum(line.text);
    return digest && { ...digest, name: this.list.subjectFor(line), exact: true };
  }
}

export const sums: Form = {
  title: "'HEX  name', 'SHA256 (name) = HEX' or a digest alone",
  joins: true,
  open: (list) => new SumsReader(list),
};
