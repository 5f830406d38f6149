import { DirectoryDigest } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { fails, link, SETTINGS, sha256 } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const CALLS = {
    stat: (path, options) => on(path).stat(options),
    lstat: (path, options) => on(path).lstat(options),
    readlink: (path, options) => on(path).readlink(options),
    hash: (path, options) => on(path).hash(options),
    'hash by an algorithm': (path, options) => on(path).hash('md5', options),
    'hash in an encoding': (path, options) => on(path).hash('md5', 'base64', options),
    'DirectoryDigest.read': (path, options) => on(DirectoryDigest).read(path, options),
  };

  test.for(Object.entries(CALLS))('%s gives the value for a missing file alone', async ([, call]) => {
    const { root } = make({ sums: `${sha256('')}  a\n`, link: link('sums') });
    for (const missing of ['missing', 'missing/deep', 'sums/below']) {
      for (const ifMissing of [undefined, null, 'none']) {
        expect(await call(root.join(missing), { ifMissing })).toBe(ifMissing);
      }
    }
    await fails(() => call(root.join('missing'), {}), 'ENOENT');
    const present = await call(root.join('link'), { ifMissing: null });
    const shown = (value) => value.ino ?? String(value);
    expect(shown(present)).toBe(shown(await call(root.join('link'))));
  });

  test('any other failure throws', async () => {
    const { root } = make({ file: 'no list' });
    await fails(() => on(root.join('file')).readlink({ ifMissing: null }), 'EINVAL');
    await fails(() => on(DirectoryDigest).read(root.join('file'), { ifMissing: null }), 'ERR_INVALID_MANIFEST');
  });

  test('rewrite starts from the text, and makes the file even if nothing changes', async () => {
    const { root, look } = make({ link: link('target') });
    const add = (name) => on(root.join(name)).rewrite((text) => `${text}+`, { ifMissing: 'first' });
    for (const name of ['a', 'a', 'link']) await add(name);
    await on(root.join('same')).rewrite(String, { ifMissing: '' });
    expect(look()).toEqual({ a: 'first++', link: link('target'), target: 'first+', same: '' });
  });

  test('rewriteJson starts from a copy of the value, and lays the file out as writeJson does', async () => {
    const { root } = make();
    const ifMissing = { runs: [] };
    const push = (value) => void value.runs.push(1);
    for (const name of ['a.json', 'a.json.gz']) await on(root.join(name)).rewriteJson(push, { ifMissing });
    expect(root.join('a.json').read()).toBe(
      root
        .join('b.json')
        .writeJson({ runs: [1] })
        .read(),
    );
    expect(root.join('a.json.gz').decompress({ overwrite: true }).readJson()).toEqual({ runs: [1] });
    expect(ifMissing).toEqual({ runs: [] });
  });

  test('a rewrite makes no file if the change throws, and keeps one that is made meanwhile', async () => {
    const { root, look } = make();
    const file = root.join('a');
    await fails(() => on(file).rewrite(() => root.join('missing').read(), { ifMissing: '' }), 'ENOENT');
    expect(look()).toEqual({});
    await fails(() => on(file).rewrite(() => file.write('theirs').basename, { ifMissing: '' }), 'ERR_FILE_CHANGED');
    expect(look()).toEqual({ a: 'theirs' });
  });
});

test.for(SETTINGS.filter(({ name }) => name.endsWith('async')))(
  '$name: rewrites at once all count',
  async ({ make }) => {
    const file = make().root.join('count.json');
    await Promise.all([1, 2, 3].map(() => file.async.rewriteJson((count) => count + 1, { ifMissing: 0 })));
    expect(file.readJson()).toBe(3);
  },
);
