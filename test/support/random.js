// Generators for the property tests.
import fc from 'fast-check';

export const runs = (usual) => Number(process.env.PATHSUM_RUNS ?? usual);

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
    return Object.fromEntries(kept);
  });
}
