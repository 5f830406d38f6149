// The RECORD of a Python wheel: `name,sha256=BASE64URL,size`.
import { splitRows } from '../../content/formats/csv-rows.js';
import type { Form, Line } from './form.js';

/** The wheel's specification gives no digest to these alone. */
const WITHOUT_DIGEST = /(?:^|\/)RECORD(?:\.jws|\.p7s)?$|\.pyc$/;

/** The digest and the size are looked for in this many characters at the end of a line. */
const TAIL = 200;

export const wheelRecord: Form = {
  title: "a wheel's RECORD",
  leadingName: (text) => /^([^,]+),\w+=[\w-]+=*,\d*$/.exec(text)?.[1],
  open(list) {
    function read(line: Line): boolean {
      const tail = line.text.trimEnd().slice(-TAIL);
      const [, algorithm, digest] = /,(\w+)=([\w-]+)=*,\d*$/.exec(tail) ?? [];
      if (digest === undefined && !tail.endsWith(',,')) return false;
      const [row] = splitRows(line.text, { delimiter: ',', quotes: true });
      const name = row?.cells.length === 3 && !row.fault ? row.cells[0] : undefined;
      if (name === undefined) return false;
      if (digest !== undefined) {
        list.add(line, { name, hex: Buffer.from(digest, 'base64url').toString('hex'), algorithm, exact: true });
      } else if (!WITHOUT_DIGEST.test(name)) {
        list.refuse(line, 'has no digest');
      }
      return true;
    }
    return {
      read,
      // A name may start with `#`.
      readComment(line) {
        if (!line.text.startsWith('# ')) read(line);
      },
    };
  },
};
