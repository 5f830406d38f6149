// The ways to spell a pattern. Each drawn call is made twice: with an untidy spelling, and with the plain one.
import fs from 'node:fs';
import fc from 'fast-check';
import { oneOf, treeIn } from '../draw.js';

export const count = 200;

/** The starts that lead to the tree's root. `alias` is a link to the tree, and `CWD` stands for the working directory. */
export const START = oneOf('./', './/', 'no/../', '../tree/', 'CWD/tree/', 'CWD//tree/./', 'CWD/alias/');
export const SEPARATOR = oneOf('/', '/', '//', '/./');
export const SEGMENTS = fc.array(oneOf('a', 'b', 'src', '*', '**', '*.txt'), { minLength: 1, maxLength: 2 });

/** The options in which a pattern has each role. */
export const ROLES = {
  exclude: (pattern) => ({ exclude: pattern }),
  exception: (pattern) => ({ glob: ['**', `!${pattern}`] }),
  glob: (pattern) => ({ glob: `${pattern}/*` }),
};

export function withWorkingDirectory(value) {
  return JSON.parse(JSON.stringify(value).replaceAll('CWD', process.cwd()));
}

const METHODS = {
  digest: async (tree, options) => [...(await tree.digest(options)).files.keys()],
  glob: async (tree, options) => (await tree.glob('**', options)).map(String),
  totalSize: (tree, options) => tree.totalSize(options),
  async mirrorFrom(tree, options) {
    const result = await tree.mirrorFrom('none', { ...options, allowEmptySource: true, dryRun: true });
    return [...result.deleted.keys()];
  },
};

export function calls() {
  const tree = treeIn('tree').map((entries) => ({ ...entries, alias: { link: 'tree' }, none: { directory: true } }));
  const spellings = fc.tuple(START, SEGMENTS, SEPARATOR).map(([start, segments, separator]) => ({
    untidy: start + segments.join(separator),
    plain: `./${segments.join('/')}`,
  }));
  return fc.record({
    since: oneOf('312eeef'),
    method: oneOf(...Object.keys(METHODS)),
    role: oneOf(...Object.keys(ROLES)),
    spellings,
    async: fc.boolean(),
    tree,
  });
}

async function performSpellings({ method, role, spellings }, { Path, on }) {
  const results = {};
  for (const [form, pattern] of Object.entries(spellings)) {
    try {
      results[form] = await METHODS[method](on(Path.of('tree')), withWorkingDirectory(ROLES[role](pattern)));
    } catch (error) {
      results[form] = error.code;
    }
  }
  return results;
}

/**
 * An example of `accepted/patterns.js` is one call, of `method` on `path`. With `nests`, that directory also holds its
 * own absolute path, as `/app` holds `app`.
 */
async function performExample({ path, method, parameters, nests }, { Path, on }) {
  const [topName] = Path.cwd().segments;
  if (nests) fs.mkdirSync(`${nests}${process.cwd()}/${nests}`, { recursive: true });
  const result = await on(Path.of(path))[method](...withWorkingDirectory(parameters));
  // The names in there differ from run to run.
  if (nests) fs.rmSync(`${nests}/${topName}`, { recursive: true, force: true });
  return result;
}

export function perform(call, context) {
  if (call.spellings) return performSpellings(call, context);
  return performExample(call, context);
}
