// The RECORD of a Python wheel: `name,sha256=BASE64URL,size`.
import { splitRows } from '../../content/formats/csv-rows.js';
import type { Form } from './form.js';

/** The wheel's specification gives no digest to these alone. */
const WITHOUT_DIGEST = /(?:^|\/)RECORD(?:\.jws|\.p7s)?$|\.pyc$/;

export const wheelRecord: Form = (line, list) => {
  const [, algorithm, digest] = /,(?:(\w+)=([\w-]+)=*)?,\d*\s*$/.exec(line.slice(-200)) ?? [];
  const fits = digest !== undefined || line.trimEnd().endsWith(',,');
  const [row] = fits ? splitRows(line, { delimiter: ',', quotes: true }) : [];
  const [name] = row?.cells.length === 3 && !row.fault ? row.cells : [];
  if (name === undefined) return false;
  if (digest !== undefined) list.add(name, Buffer.from(digest, 'base64url').toString('hex'), algorithm, true);
  else if (!WITHOUT_DIGEST.test(name)) list.refuse('has no digest');
  return true;
};
