// What the words of a checksum line are, as far as that can be told without the disk.
import { isKnownAlgorithm } from '../../hash/algorithm.js';

/** Algorithms that lists name and that Node may lack. */
const FOREIGN_ALGORITHM = /^(?:whirlpool|tiger|streebog\d*|md[24]|crc32c|crc64)$/i;

export function isAlgorithmName(word: string): boolean {
  return /^[a-z][\w/-]{1,20}$/i.test(word) && (FOREIGN_ALGORITHM.test(word) || isKnownAlgorithm(word));
}

/** The hex of base64 that is spelled exactly as an encoder spells it. */
export function hexOfBase64(text: string): string | undefined {
  const bytes = Buffer.from(text, 'base64');
  return bytes.toString('base64') === text ? bytes.toString('hex') : undefined;
}

const FOREIGN_FIELDS = [
  // A second column of digests.
  /^[\da-f]{32,}\s|\s[\da-f]{32,}$/i,
  // A line `name: HEX`, to which the next one was joined.
  /: +(?:\w+ = )?(?:[\dA-F]{2,8} [\dA-F]{2,8} |[\da-fA-F]{32})/,
  // A digest in groups, as gpg prints it. The letter spares names with two dates.
  /(?:^|\s)(?=\d*[A-F]|\d+\s+\d*[A-F])[\dA-F]{8}\s+[\dA-F]{8}(?:\s|$)/,
  // The sign between two fields.
  /^(?:[-=:|]|[-=]>)\s|\s(?:[-=|]|[-=]>)$|[=:]$/,
];

/** Whether the text that a loose form would take for a name holds the fields of some other form. */
export function hasForeignFields(name: string): boolean {
  if (FOREIGN_FIELDS.some((pattern) => pattern.test(name))) return true;
  const tag = /^([\w/-]+) ?\(/.exec(name)?.[1];
  return tag !== undefined && isAlgorithmName(tag);
}
