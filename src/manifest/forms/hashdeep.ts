// hashdeep: a header that names the algorithms, then the size, the digests and the name.
import type { Form } from './form.js';

const MOST_ALGORITHMS = 16;

export const hashdeep: Form = {
  title: 'hashdeep',
  joins: true,
  open(list) {
    let algorithms: string[] | undefined;
    return {
      read(line) {
        if (line.text.startsWith('%%%% HASHDEEP')) return true;
        const header = /^%%%% size,(.+),filename$/.exec(line.text.trimEnd())?.[1];
        if (header !== undefined) {
          algorithms = header.split(',', MOST_ALGORITHMS);
          return true;
        }
        if (!algorithms) return false;
        const [size = '', ...digests] = line.text.split(',', algorithms.length + 1);
        const name = line.text.slice([size, ...digests].join(',').length + 1);
        const holdsNextLine = /\d,[\da-f]{32,},/.test(name);
        if (!/^\d+$/.test(size) || name === '' || holdsNextLine) list.refuse(line, 'does not fit the hashdeep header');
        for (const [index, algorithm] of algorithms.entries()) {
          list.add(line, { name, hex: digests[index] ?? '', algorithm });
        }
        return true;
      },
    };
  },
};
