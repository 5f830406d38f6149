// The digest of a tree, and all that is made from it.
import fc from 'fast-check';
import { digestChoices, manyFilesIn, oneOf, optionsFrom, since312eeef, treeIn } from '../draw.js';

export const count = 300;

const USES = {
  digest: (digest) => digest,
  manifest: (digest) => digest.toJSON(),
  checksums: (digest) => digest.toChecksums(),
  tagged: (digest) => digest.toChecksums({ tag: true }),
  encodings: (digest) => ['hex', 'base64', 'bubblebabble'].map((encoding) => digest.encode(encoding)),
  h1: (digest) => digest.encode('h1'),
  parsed: (digest, { DirectoryDigest }) => DirectoryDigest.parse(JSON.stringify(digest)),
  file: (digest, { Path, on }) =>
    on(Path.of('tree', [...digest.files.keys()][0] ?? 'a')).hash(digest.algorithm, 'base64'),
};

export const examples = [false, true].map((async) => ({
  async,
  use: 'digest',
  options: {},
  tree: manyFilesIn('tree', 'x'),
}));

export function calls(release) {
  return fc.record({
    use: oneOf('digest', ...Object.keys(USES)),
    options: optionsFrom({ ...digestChoices(release), ...since312eeef(release, { newline: ['lf'] }) }),
    async: fc.boolean(),
    tree: treeIn('tree'),
  });
}

export async function perform({ use, options }, context) {
  const digest = await context.on(context.Path.of('tree')).digest(options);
  return USES[use](digest, context);
}
