// SFV: the name, then its CRC-32. rhash also writes other digests, and several, after a name.
import type { Form, FormReader, Line, List } from './form.js';
import { hasForeignFields, isAlgorithmName } from './words.js';

const DIGEST = /^(?:[\da-f]{8}|(?:[\da-f]{8}){4,16})$/i;

/** Splits the digests off the end of a line. rhash sorts them by length, so a word that breaks that order is part of the name. */
function split(text: string): { name: string; digests: string[] } {
  const wordsAndGaps = text.trimEnd().split(/([ \t]+)/);
  const digests: string[] = [];
  while (wordsAndGaps.length > 2) {
    const word = wordsAndGaps.at(-1) ?? '';
    if (!DIGEST.test(word) || word.length >= (digests.at(-1)?.length ?? Infinity)) break;
    digests.push(word);
    wordsAndGaps.length -= 2;
  }
  return { name: wordsAndGaps.join('').replace(/^"(.*)"$/s, '$1'), digests };
}

function readerOf(list: List, isNamedSfv: boolean): FormReader {
  /** The lengths of the digests in the first line. rhash writes the same columns in each. */
  let firstLengths: number[] | undefined;
  function read(line: Line): boolean {
    const { name, digests } = split(line.text);
    if (digests.length === 0) return false;
    // `a.tgz SHA256 HEX` and `SHA256 HEX` are other forms.
    const endsInAlgorithm = isAlgorithmName(name.slice(name.lastIndexOf(' ') + 1));
    if (!isNamedSfv && (endsInAlgorithm || hasForeignFields(name))) return false;
    const lengths = digests.map((hex) => hex.length);
    firstLengths ??= lengths;
    const hasColumns = lengths.length > 1 || firstLengths.length > 1;
    if (hasColumns && lengths.join() !== firstLengths.join()) {
      list.refuse(line, 'has digests of other lengths than the lines before it');
    }
    for (const hex of digests) list.add(line, { name, hex, isLoose: true });
    return true;
  }
  return { read };
}

export const nameFirst: Form = {
  title: "'name HEX' as in SFV",
  leadingName(text) {
    const { name, digests } = split(text);
    return digests.length > 0 ? name : undefined;
  },
  open: (list) => readerOf(list, false),
};

/** In a file that is named so, `deadbeef 0123abcd` is SFV, and so is a line whose name starts with `#`. */
export const namedSfv: Form = {
  title: nameFirst.title,
  open(list) {
    if (!/\.sfv$/i.test(list.name ?? '')) return undefined;
    const reader = readerOf(list, true);
    return {
      ...reader,
      readComment(line) {
        if (!line.text.startsWith('# ')) reader.read(line);
      },
    };
  },
};
