// Generators for the property tests.
import fc from 'fast-check';
import { fitting } from './this-disk.js';

const FEWEST_RUNS = 3;

/** How many cases a property test draws. `npm test` takes a tenth of the usual number, and PATHSUM_RUNS sets any other. */
export function runs(usual) {
  const { PATHSUM_RUNS, PATHSUM_FEW_RUNS } = process.env;
  if (PATHSUM_RUNS) return Number(PATHSUM_RUNS);
  return PATHSUM_FEW_RUNS ? Math.min(usual, Math.max(FEWEST_RUNS, Math.ceil(usual / 10))) : usual;
}

/** Trees as `plant` takes them. With few names, two trees often have different kinds of thing at one path. */
export function trees(names, contents, { size = 9, depth = 3 } = {}) {
  const path = fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: depth }).map((parts) => parts.join('/'));
  return fc.array(fc.tuple(path, fc.constantFrom(...contents)), { maxLength: size, size: 'max' }).map((entries) => {
    const kept = [];
    for (const [own, value] of entries) {
      if (!kept.some(([other]) => `${other}/`.startsWith(`${own}/`) || own.startsWith(`${other}/`))) {
        kept.push([own, value]);
      }
    }
    return fitting(Object.fromEntries(kept));
  });
}
