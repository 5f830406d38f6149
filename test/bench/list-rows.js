// How the time and memory of reading a checksum list grow from a usual size to ten times that, on its worst shapes.
import { growthOf } from './growth.js';

const HEX = '5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03';
const GROUPS = HEX.toUpperCase().replace(/.{8}/g, ' $&');

const lines = (count, make) => Array.from({ length: count }, (_, index) => `${make(`d/file${index}`)}\n`).join('');

/** For each shape, the usual count and the text for a count. */
const SHAPES = {
  'GNU lines with an error at the end': [2e4, (count) => `${lines(count, (name) => `${HEX}  ${name}`)}oops\n`],
  'gpg, wrapped': [2e4, (count) => lines(count, (name) => `${name}:${GROUPS}\n   ${GROUPS}`)],
  'gpg, one endless digest': [2e4, (count) => `a:\n${lines(count, () => GROUPS)}`],
  'sizes in every line but the last': [2e4, (count) => `${lines(count, (name) => `${HEX} 6 ${name}`)}${HEX} last\n`],
  "Debian's Release": [
    1e4,
    (count) =>
      `MD5Sum:\n${lines(count, (name) => ` ${HEX.slice(32)} 6 ${name}`)}SHA256:\n${lines(count, (name) => ` ${HEX} 6 ${name}`)}`,
  ],
  "Gentoo's Manifest": [
    1e4,
    (count) => lines(count, (name) => `DIST ${name} 6 BLAKE2B ${HEX}${HEX} SHA512 ${HEX}${HEX}`),
  ],
  distinfo: [1e4, (count) => lines(count, (name) => `SHA256 (${name}) = ${HEX}\nSIZE (${name}) = 6`)],
  'one line of hex': [2e5, (count) => `a ${'0'.repeat(count)} b`],
  'one line of spaces': [2e5, (count) => `${HEX} a${' '.repeat(count)}b`],
  'one line of colons': [1e5, (count) => `${'a: '.repeat(count)}${HEX}`],
  'one line of brackets': [1e5, (count) => `SHA256 (${') = a'.repeat(count)}!`],
};

export const LIST_FIGURES = Object.fromEntries(
  Object.entries(SHAPES).map(([shape, [count, make]]) => [
    `Checksum list, ${shape}`,
    () => growthOf({ programName: 'verifyList', fileName: 'list', count, make }),
  ]),
);
