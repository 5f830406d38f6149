// The lines of GNU coreutils, BSD, OpenSSL, shasum, b3sum, xxhsum and rhash.
import type { Form } from './form.js';

const UNESCAPED: Partial<Record<string, string>> = { '\\\\': '\\', '\\n': '\n', '\\r': '\r' };

/** A line that starts with a backslash has escapes in its name. */
function withEscapes(
  pattern: RegExp,
  convert = (hex: string, algorithm?: string): [string, string?] => [hex, algorithm],
): Form {
  return (line, list) => {
    const isEscaped = line.startsWith('\\') && !list.isNulEnded;
    const { name, hex, algorithm } = pattern.exec(isEscaped ? line.slice(1) : line)?.groups ?? {};
    if (name === undefined || hex === undefined) return false;
    const unescape = (pair: string): string => UNESCAPED[pair] ?? list.refuse('has an unknown escape');
    list.add(
      isEscaped ? name.replace(/\\.?/gs, unescape) : name,
      ...convert(hex, algorithm),
      isEscaped || list.isNulEnded,
    );
    return true;
  };
}

/** `HEX  name`, `HEX *name` or `HEX name`. */
export const plainSum = withEscapes(/^(?<hex>[\da-f]{8,})[ \t][ *]?(?<name>.+)$/is);

/** `HEX ?SHA256*name`, as FSUM and its heirs write it. */
export const markedSum = withEscapes(/^(?<hex>[\da-f]{8,}) \?(?<algorithm>[\w-]+)\*(?<name>.+)$/is);

/** `XXH3_HEX  name`. */
export const prefixedSum = withEscapes(/^(?<algorithm>XXH3)_(?<hex>[\da-f]{16})[ \t][ *]?(?<name>.+)$/is);

/** `SHA256 (name) = HEX`. xxhsum marks a digest whose bytes are reversed with `_LE`. */
export const taggedSum = withEscapes(
  /^(?<algorithm>[a-z][\w/-]*) *\((?<name>.+)\) ?= ?(?<hex>[\da-f]+)[ \t]*$/is,
  (hex, tag = '') =>
    tag.endsWith('_LE') ? [(hex.match(/..?/g) ?? []).reverse().join(''), tag.slice(0, -3)] : [hex, tag],
);

/** A digest alone, in a file that is named after the one that it is for. */
export const bareSum: Form = (line, list) => {
  const { hex, algorithm } = /^(?:(?<algorithm>[a-z][\w-]*)[:=] ?)?(?<hex>[\da-f]{8,})\s*$/i.exec(line)?.groups ?? {};
  if (hex === undefined) return false;
  list.add(
    list.subject ?? list.refuse('names no file, and neither does the name of the list; verify the file itself'),
    hex,
    algorithm,
    true,
  );
  return true;
};
