// One digest as people pass it around: hex, `sha256:HEX`, or an integrity string such as `sha384-BASE64`.

export interface DigestValue {
  /** In lower case. Bare hex names none. */
  readonly algorithm: string | undefined;
  /** In lower-case hex. An integrity string may have several, and a match with any of them counts. */
  readonly digests: readonly string[];
}

/** The algorithms of integrity strings, the strongest first. Old lock files of npm have SHA-1. */
export const INTEGRITY_ALGORITHMS: readonly string[] = ['sha512', 'sha384', 'sha256', 'sha1'];

const HEX = /^(?:(?<algorithm>[a-z][\w-]*)[:=] ?)?(?<hex>[\da-f]{8,})$/i;
const INTEGRITY = /^(?<algorithm>sha(?:1|256|384|512))-(?<base64>[\w+/-]{20,}={0,2})(?:\?\S*)?$/i;

/** Node drops a last character that fills no byte. It is made one here, so that a surplus character shows in the length. */
function hexOf(base64: string): string {
  const digits = base64.replace(/=+$/, '');
  return Buffer.from(digits.length % 4 === 1 ? `${digits}A` : digits, 'base64').toString('hex');
}

/** As a browser does, this takes only the digests of the strongest algorithm. */
export function parseIntegrity(text: string): DigestValue | undefined {
  const found: { algorithm: string; hex: string }[] = [];
  for (const word of text.split(/\s+/)) {
    const { algorithm, base64 } = INTEGRITY.exec(word)?.groups ?? {};
    if (algorithm === undefined || base64 === undefined) return undefined;
    found.push({ algorithm: algorithm.toLowerCase(), hex: hexOf(base64) });
  }
  const strongest = INTEGRITY_ALGORITHMS.find((name) => found.some(({ algorithm }) => algorithm === name));
  const digests = found.filter(({ algorithm }) => algorithm === strongest).map(({ hex }) => hex);
  return { algorithm: strongest, digests };
}

export function parseDigestValue(text: string): DigestValue | undefined {
  const trimmed = text.trim();
  const { algorithm, hex } = HEX.exec(trimmed)?.groups ?? {};
  if (hex === undefined) return parseIntegrity(trimmed);
  return { algorithm: algorithm?.toLowerCase(), digests: [hex.toLowerCase()] };
}
