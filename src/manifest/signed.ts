// The text of a list in an OpenPGP clear signature. The signature is not checked.
import { invalid } from './limits.js';

const BEGIN = '-----BEGIN PGP SIGNED MESSAGE-----';

/** The lines with all that is not signed made empty, so that the rest keeps its numbers; `undefined` for a plain list. */
export function signedLines(lines: readonly string[], file: string | undefined): string[] | undefined {
  const find = (text: string, from: number): number =>
    lines.findIndex((line, index) => index >= from && line.trimEnd() === text);
  const begin = find(BEGIN, 0);
  if (begin < 0) return undefined;
  const start = find('', begin);
  const end = find('-----BEGIN PGP SIGNATURE-----', begin);
  if (start < 0 || end < start || find('-----END PGP SIGNATURE-----', end) < 0) {
    throw invalid(file, 'the signed message has no whole signature after it, so it may be cut short', begin + 1);
  }
  const odd = lines.findIndex((line, index) => index > begin && index < start && !/^[\w-]+: /.test(line));
  if (odd >= 0) throw invalid(file, 'an empty line must follow the headers of the signed message', odd + 1);
  const second = find(BEGIN, end);
  if (second >= 0) throw invalid(file, 'a second signed message starts; verify each by itself', second + 1);
  return lines.slice(0, end).map((line, index) => (index > start ? line.replace(/^- /, '') : ''));
}
