// Dependencies load on first use. A literal `require` inside a function is the one form that is lazy, synchronous and
// also followed by bundlers.

function lazily<Library>(load: () => unknown): () => Library {
  let library: Library | undefined;
  return () => (library ??= load() as Library);
}

/** Loading fs-extra replaces `process.cwd` with a cached form, which goes stale in a worker thread. That is undone. */
export const fsExtra = lazily<object>(() => {
  const originals = { cwd: Reflect.get(process, 'cwd'), chdir: Reflect.get(process, 'chdir') };
  try {
    return require('fs-extra');
  } catch {
    // An ES module bundle cannot load it, and goes without its queue.
    return process.getBuiltinModule('node:fs');
  } finally {
    Object.assign(process, originals);
  }
});

export const minimatch = lazily<typeof import('minimatch')>(() => require('minimatch'));
export const ignore = lazily<typeof import('ignore')>(() => require('ignore'));
export const yaml = lazily<typeof import('yaml')>(() => require('yaml'));
export const papaparse = lazily<typeof import('papaparse')>(() => require('papaparse'));
export const jsonc = lazily<typeof import('jsonc-parser')>(() => require('jsonc-parser'));
export const iconv = lazily<typeof import('iconv-lite')>(() => require('iconv-lite'));
export const mimeTypes = lazily<typeof import('mime-types')>(() => require('mime-types'));
