// Dependencies load on first use. A literal `require` inside a function is the one form that is lazy, synchronous and
// also followed by bundlers.
import { fs } from './builtins.js';

/** A function that loads a library on its first call. If loading fails, the library is `fallback`, where one is given. */
function lazily<Library>(load: () => unknown, fallback?: Library): () => Library {
  let library: Library | undefined;
  return () => {
    try {
      library ??= load() as Library;
    } catch (error) {
      if (fallback === undefined) throw error;
      library = fallback;
    }
    return library;
  };
}

/** Loading fs-extra replaces `process.cwd` with a cached form, which goes stale in a worker thread. This undoes that. */
function loadFsExtra(): object {
  const originals = { cwd: Reflect.get(process, 'cwd'), chdir: Reflect.get(process, 'chdir') };
  try {
    const library = require('fs-extra') as Partial<typeof fs>;
    // A test runner may have put a mock in its place, which is meant for the program's own calls.
    const isMock = library.Dirent !== fs.Dirent;
    return isMock ? fs : library;
  } finally {
    Object.assign(process, originals);
  }
}

/** fs-extra asks for Node's own modules with `require`, which fails in an ES module bundle. `node:fs` then stands in. */
export const fsExtra = lazily<object>(loadFsExtra, fs);

export const minimatch = lazily<typeof import('minimatch')>(() => require('minimatch'));

// The build puts these into `dist/vendor`, and points each `require` there.
export const yaml = lazily<typeof import('yaml')>(() => require('yaml'));
export const parse5 = lazily<typeof import('parse5')>(() => require('parse5'));
export const jsonc = lazily<typeof import('jsonc-parser')>(() => require('jsonc-parser'));
export const iconv = lazily<typeof import('iconv-lite')>(() => require('iconv-lite'));
export const mimeTypes = lazily<typeof import('mime-types')>(() => require('mime-types'));
