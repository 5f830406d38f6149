// Dependencies load on first use. This file is CommonJS because a literal `require` inside a function is the one form
// that is lazy, synchronous and also followed by bundlers.
import type * as minimatch from 'minimatch' with { 'resolution-mode': 'import' };

function lazily<Library>(load: () => unknown): () => Library {
  let library: Library | undefined;
  return () => (library ??= withBuiltins(load) as Library);
}

/** An ES module bundle has no `require` for the built-in modules that CommonJS code asks for, so lend it one. */
function withBuiltins(load: () => unknown): unknown {
  if ('id' in module || 'require' in globalThis) return load();
  Reflect.set(globalThis, 'require', (name: string) => process.getBuiltinModule(name));
  try {
    return load();
  } finally {
    Reflect.deleteProperty(globalThis, 'require');
  }
}

export = {
  fsExtra: lazily<typeof import('node:fs')>(() => require('fs-extra')),
  minimatch: lazily<typeof minimatch>(() => require('minimatch')),
  ignore: lazily<typeof import('ignore')>(() => require('ignore')),
  yaml: lazily<typeof import('yaml')>(() => require('yaml')),
  papaparse: lazily<typeof import('papaparse')>(() => require('papaparse')),
  momoa: lazily<typeof import('@humanwhocodes/momoa')>(() => require('@humanwhocodes/momoa')),
  iconv: lazily<typeof import('iconv-lite')>(() => {
    const iconv = require('iconv-lite') as typeof import('iconv-lite');
    // It loads its codecs at the first question, which must come while `require` is lent.
    iconv.encodingExists('utf8');
    return iconv;
  }),
  mimeTypes: lazily<typeof import('mime-types')>(() => require('mime-types')),
};
