// `HEX SIZE name`, perhaps with the sizes aligned.
import type { Form, List } from './form.js';
import { hasForeignFields } from './words.js';

const SIZED = /^(?<hex>[\da-f]{8,})(?<gap>[ \t]+)(?<size>0|[1-9]\d*)[ \t]+(?<name>\S.*)$/is;

/** A name may start with a number too. So every line must have a size, and not all may be spaced as GNU's lines are. */
function hasSizes(list: List): boolean {
  let isAllGnu = true;
  for (const { text } of list.lines()) {
    const gap = SIZED.exec(text)?.groups?.gap;
    if (gap === undefined) return false;
    if (gap !== '  ') isAllGnu = false;
  }
  return !isAllGnu;
}

export const sized: Form = {
  title: "'HEX SIZE name'",
  open(list) {
    if (!hasSizes(list)) return undefined;
    return {
      read(line) {
        const { hex, gap, name } = SIZED.exec(line.text)?.groups ?? {};
        if (hex === undefined || name === undefined || hasForeignFields(name)) return false;
        if (/^\d{1,10}$/.test(hex)) {
          list.refuse(line, "has the decimal CRC of cksum, which is not read; make the list with 'cksum -a sha256'");
        }
        const literal = gap?.length === 1 ? line.text.slice(hex.length + 1) : undefined;
        list.add(line, { name, hex, literal, isLoose: true });
        return true;
      },
    };
  },
};
