// The text of a list in an OpenPGP clear signature, or below a signature of signify. The signature is not checked.
import { invalid } from './limits.js';

const BEGIN = '-----BEGIN PGP SIGNED MESSAGE-----';

function indexOfLine(lines: readonly string[], text: string, from: number): number | undefined {
  for (let index = from; index < lines.length; index++) {
    if (lines[index]?.trimEnd() === text) return index;
  }
  return undefined;
}

function insideClearSignature(lines: readonly string[], file: string | undefined): string[] | undefined {
  const begin = indexOfLine(lines, BEGIN, 0);
  if (begin === undefined) return undefined;
  const start = indexOfLine(lines, '', begin);
  const end = indexOfLine(lines, '-----BEGIN PGP SIGNATURE-----', begin);
  const last = indexOfLine(lines, '-----END PGP SIGNATURE-----', end ?? begin);
  if (start === undefined || end === undefined || last === undefined || end < start) {
    throw invalid(file, 'the signed message has no whole signature after it, so it may be cut short', begin + 1);
  }
  for (let index = begin + 1; index < start; index++) {
    if (!/^[\w-]+: /.test(lines[index] ?? '')) {
      throw invalid(file, 'an empty line must follow the headers of the signed message', index + 1);
    }
  }
  const second = indexOfLine(lines, BEGIN, end);
  if (second !== undefined) throw invalid(file, 'a second signed message starts; verify each by itself', second + 1);
  return lines.slice(0, end).map((line, index) => (index > start ? line.replace(/^- /, '') : ''));
}

/** signify puts a comment and the signature before the list, on a line each. */
function belowSignify(lines: readonly string[], file: string | undefined): string[] | undefined {
  const [comment = '', signature = ''] = lines;
  if (!comment.startsWith('untrusted comment: ')) return undefined;
  if (!/^[\da-z+/]{99}=$/i.test(signature.trimEnd())) {
    throw invalid(file, "signify's signature must follow its untrusted comment", 2);
  }
  return ['', '', ...lines.slice(2)];
}

/** The lines with all that is not signed made empty, so that the rest keeps its numbers; `undefined` for a plain list. */
export function signedLines(lines: readonly string[], file: string | undefined): string[] | undefined {
  return belowSignify(lines, file) ?? insideClearSignature(lines, file);
}
