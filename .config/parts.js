// Splits the built library into a core and parts that load on first use. docs/architecture.md says why.

const CORE = 'core.cjs';

/** Loading the core must use no part, and throws if it does. */
const ALSO_IN_CORE = [
  // The public classes, which an import names at once
  ...['tree/directory-digest', 'mirror/actions', 'mirror/result', 'hash/digest'],
  // Rules for options, from which the operations make theirs
  ...['select/options', 'hash/encodings'],
  // A spare copy of a part could not call `import()`.
  'content/import-tree',
];

const filesIn = (folder, ...names) => names.map((name) => `${folder}/${name}`);
const operations = (...names) => filesIn('path/operations', ...names);

/** Each part, with how the paths of its files in `src` start. The first that fits counts, and the core has the rest. */
const PARTS = {
  async: ['path/async-path'],
  watch: ['watch/'],
  steps: ['steps/', ...operations('steps')],
  mirror: ['mirror/'],
  compare: [
    ...['compare/', 'manifest/', 'pure/digest-value'],
    ...filesIn('digest', 'scan-pair', 'subtree', 'stored-selection'),
    ...filesIn('tree', 'encode', 'report-output', 'reverse'),
  ],
  digest: ['digest/', 'tree/operations', ...operations('trees')],
  formats: ['content/formats/', ...operations('formats')],
  content: ['content/', ...operations('contents', 'reading', 'writing')],
  files: [
    'files/',
    ...filesIn('io', 'descriptor-pairs', 'links', 'program', 'sparse', 'steady-path'),
    ...operations('attributes', 'directories', 'questions', 'resolving', 'statics', 'transferring'),
  ],
  patterns: [
    ...filesIn('pure', 'glob', 'pattern'),
    ...filesIn('select', 'filter', 'glob', 'ignore-', 'outer-wildcards', 'pattern-root', 'wildmatch'),
  ],
  select: ['select/', ...operations('listing')],
  hash: ['hash/', 'threads/'],
};

function partOf(id) {
  const file = /.*\/src\/(.*)\.ts$/.exec(id.replaceAll('\\', '/'))?.[1];
  if (file === undefined || ALSO_IN_CORE.includes(file)) return null;
  return Object.keys(PARTS).find((part) => PARTS[part].some((start) => file.startsWith(start))) ?? null;
}

/** The hash in a part's name keeps a running program from loading that of another version. */
export const partOptions = {
  codeSplitting: { groups: [{ name: partOf }], includeDependenciesRecursively: false },
  chunkFileNames: 'part-[name]-[hash].cjs',
};

/** How the bundler makes one of its files load another. */
const REQUIRE = /^const (\w+) = require\("\.\/((?:core|part-[^"]+)\.cjs)"\);$/gm;

/** How the bundler exports a name. */
const GETTER =
  /^Object\.defineProperty\(exports, "(\w+)", \{\n\s+enumerable: true,\n\s+get: function\(\) \{\n\s+return ([\w$]+);\n\s+\}\n\}\);$/gm;

/** A getter would slow every call from one part to another, so only a variable that may change keeps it. */
function withPlainExports(code) {
  return code.replace(GETTER, (getter, name, local) =>
    code.includes(`\nlet ${local}`) ? getter : `exports.${name} = ${local};`,
  );
}

function lazyForm(_, variable, file) {
  if (file === CORE) return `const ${variable} = $core;`;
  return `let ${variable} = $findPart("${file}", (loaded) => { ${variable} = loaded; });`;
}

/** Has the files load each other through `src/parts.ts`. No line of the source moves, so the source maps stay true. */
export const lazyParts = {
  name: 'lazy-parts',
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter(({ type }) => type === 'chunk');
    const parts = chunks.map(({ fileName }) => fileName).filter((file) => file !== CORE);
    const files = parts.map((file) => `"${file}": () => require("./${file}")`).join(', ');
    for (const chunk of chunks) {
      const code = withPlainExports(chunk.code).replace(REQUIRE, lazyForm);
      const [first, ...lines] = code.trimEnd().split('\n');
      const mapComment = lines.pop();
      if (first !== '"use strict";') this.error(`${chunk.fileName} starts with ${first}`);
      const rest = lines.join('\n');
      // The parentheses have the engine compile the function at once, and not scan it first.
      chunk.code =
        chunk.fileName === CORE
          ? `${first} const $findPart = require("./parts.cjs").partFinder(exports, { ${files} });\n${rest}\n${mapComment}\n`
          : `${first} module.exports = (function (exports, $findPart, $core) {\n${rest}\n});\n${mapComment}\n`;
    }
  },
};
