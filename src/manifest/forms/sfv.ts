// SFV: the name, then its CRC-32. rhash also writes other digests, and several, after a name.
import type { Form } from './form.js';

const isDigest = (word: string | undefined): boolean => /^(?:[\da-f]{8}|(?:[\da-f]{8}){4,16})$/i.test(word ?? '');

export const sfv: Form = (line, list) => {
  const words = line.trimEnd().split(/([ \t]+)/);
  const digests: string[] = [];
  // A name may end in a word that looks like one more CRC.
  const goesOn = (word = ''): boolean => isDigest(word) && word.length < (digests.at(-1)?.length ?? Infinity);
  while (words.length > 2 && goesOn(words.at(-1))) digests.push(words.splice(-2)[1] ?? '');
  for (const hex of digests) list.add(words.join('').replace(/^"(.*)"$/s, '$1'), hex);
  return digests.length > 0;
};

/** In a file that is named so, `deadbeef 0123abcd` is SFV. */
export const namedSfv: Form = (line, list) => /\.sfv$/i.test(list.name ?? '') && sfv(line, list);
