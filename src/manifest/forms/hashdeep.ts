// hashdeep: a header that names the algorithms, then the size, the digests and the name.
import type { Form } from './form.js';

export const hashdeep: Form = (heading, list) => {
  if (heading.startsWith('%%%% HASHDEEP')) return true;
  const columns = /^%%%% size,(.+),filename\s*$/.exec(heading)?.[1]?.split(',', 16);
  if (!columns) return false;
  list.announced = (line) => {
    if (hashdeep(line, list)) return true;
    const [size = '', ...digests] = line.split(',', columns.length + 1);
    const name = line.slice([size, ...digests].join(',').length + 1);
    if (!/^\d+$/.test(size) || name === '') list.refuse('does not fit the hashdeep header');
    columns.forEach((algorithm, index) => list.add(name, digests[index] ?? '', algorithm));
    return true;
  };
  return true;
};
