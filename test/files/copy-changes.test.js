import fc from 'fast-check';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { runs, trees } from '../support/random.js';
import { APIS, DIRECTORY, fails, link, manyFiles, scratch, SETTINGS } from '../support/trees.js';

const TEMPLATE = { 'from/NAME/a.txt': 'a', 'from/b.sh': 'b', 'from/link': link('b.sh'), 'from/empty': DIRECTORY };
const mapNames = (tree, change) =>
  Object.fromEntries(Object.entries(tree).map(([path, value]) => [change(path), value]));

describe.for(SETTINGS)('$name', ({ on, make, name }) => {
  function template(more = {}) {
    const made = make({ ...TEMPLATE, ...more });
    return { ...made, copy: (options) => on(made.root.join('from')).copyTo(made.root.join('to'), options) };
  }

  test('rename is asked about files and links, and transform about files, by their names in the source', async () => {
    const { root, look, copy } = template();
    const asked = { rename: [], transform: [] };
    await copy({
      rename(path, file) {
        asked.rename.push([path, file.path]);
        return path.replace('NAME', 'new/deep');
      },
      transform(path, file) {
        asked.transform.push(path);
        return path.endsWith('.txt') ? file.read().toUpperCase() : undefined;
      },
    });
    expect(asked.rename).toEqual(['NAME/a.txt', 'b.sh', 'link'].map((path) => [path, `${root}/from/${path}`]));
    expect(asked.transform).toEqual(['NAME/a.txt', 'b.sh']);
    expect(look('to')).toEqual({ 'new/deep/a.txt': 'A', 'b.sh': 'b', link: link('b.sh'), empty: DIRECTORY });
  });

  test('modes stay, also that of a directory with a new name', async () => {
    const { root, copy } = template();
    const modes = [root.join('from/NAME').chmod(0o700).mode(), root.join('from/b.sh').chmod(0o555).mode()];
    await copy({ rename: (path) => path.replace('NAME', 'new'), transform: () => Buffer.of(1) });
    expect([root.join('to/new').mode(), root.join('to/b.sh').mode()]).toEqual(modes);
  });

  test('one file is transformed under its name, and cannot be renamed', async () => {
    const { root } = template({ old: 'old' });
    const file = on(root.join('from/b.sh'));
    expect((await file.copyTo(root.join('old'), { overwrite: true, transform: (path) => path })).read()).toBe('b.sh');
    await fails(() => file.copyTo(root.join('new'), { rename: String }), 'ERR_INVALID_OPTION', 'rename');
  });

  const renaming = (to) => ({ rename: (path) => (path === 'b.sh' ? to : path) });
  const throwing = (path) => {
    if (path === 'b.sh') throw Object.assign(new Error('no'), { code: 'OWN' });
    return path;
  };
  test.for([
    { what: 'a name that climbs', code: 'ERR_PATH_ESCAPES', options: renaming('../b') },
    { what: 'an absolute name', code: 'ERR_PATH_ESCAPES', options: renaming('/b') },
    { what: 'a name below a copied link', code: 'ERR_PATH_ESCAPES', options: renaming('link/b') },
    { what: 'a name below a link that is there', code: 'ERR_PATH_ESCAPES', options: renaming('out/b') },
    { what: 'the name of another file', code: 'ERR_NAME_COLLISION', options: renaming('./NAME//a.txt') },
    { what: 'the name of a directory', code: 'ERR_NAME_COLLISION', options: renaming('NAME') },
    { what: 'the name of an empty directory', code: 'ERR_NAME_COLLISION', options: renaming('empty') },
    { what: 'an empty name', code: 'ERR_INVALID_PATH', options: renaming('') },
    { what: 'a name with a slash at its end', code: 'ERR_NOT_A_DIRECTORY', options: renaming('bin/') },
    { what: 'no name', code: 'ERR_INVALID_OPTION', options: renaming(undefined) },
    { what: 'contents that are none', code: 'ERR_INVALID_OPTION', options: { transform: () => null } },
    { what: 'a rename that throws', code: 'OWN', options: { rename: throwing } },
    { what: 'a transform that throws', code: 'OWN', options: { transform: throwing } },
  ])('$what is $code, before any change', async ({ code, options }) => {
    const { look, copy } = template({ 'to/NAME/a.txt': 'old', 'to/out': link('../from') });
    const before = look();
    await fails(() => copy({ ...options, overwrite: true }), code);
    expect(look()).toEqual(before);
  });

  test('promises are awaited under async, and refused otherwise', async () => {
    const { look, copy } = template();
    const options = { rename: async (path) => `in/${path}`, transform: async () => 'new' };
    if (name.endsWith('async')) {
      await copy(options);
      expect(look('to/in')).toEqual({ 'NAME/a.txt': 'new', 'b.sh': 'new', link: link('b.sh') });
      return;
    }
    for (const [option, value] of Object.entries(options)) {
      await fails(() => copy({ [option]: value }), 'ERR_INVALID_OPTION', option, 'path.async');
    }
  });

  test('with any other options, the copy is that of a source with the new names and contents', async () => {
    const renames = [(path) => path, (path) => `b/${path}`, (path) => path.replaceAll('/', '-'), (path) => `${path}x`];
    const transforms = [() => undefined, (path) => (path.includes('a') ? path : undefined), () => ''];
    const options = fc.record(
      {
        overwrite: fc.constantFrom(true, true, (from, to) => to.basename !== 'a'),
        preserveTimes: fc.boolean(),
        parents: fc.boolean(),
        signal: fc.constant(new AbortController().signal),
        onError: fc.constant(expect.unreachable),
      },
      { requiredKeys: ['overwrite'] },
    );
    const changes = fc.record({ rename: fc.constantFrom(...renames), transform: fc.constantFrom(...transforms) });
    const tree = (contents) => trees(['a', 'b', 'c'], contents, { size: 4 });
    const setting = fc.record({
      source: tree(['new', link('none')]),
      old: tree(['old']),
      exclude: fc.constantFrom(undefined, 'c'),
    });
    const property = fc.asyncProperty(setting, changes, options, async ({ source, old, exclude }, changed, chosen) => {
      const selected = Object.entries(source).filter(([path]) => !path.split('/').includes(exclude));
      const prepared = selected.map(([path, value]) => [
        changed.rename(path),
        typeof value === 'object' ? value : (changed.transform(path) ?? value),
      ]);
      const { root, look } = make({
        ...mapNames(source, (path) => `source/${path}`),
        ...mapNames(Object.fromEntries(prepared), (path) => `prepared/${path}`),
        ...mapNames(old, (path) => `ours/${path}`),
        ...mapNames(old, (path) => `plain/${path}`),
      });
      async function outcome(from, to, more) {
        let files = 0;
        try {
          await on(root.join(from).mkpath()).copyTo(root.join(to), {
            ...chosen,
            ...more,
            onProgress: (now) => (files = now.files),
          });
          return { files, tree: look(to) };
        } catch (error) {
          return { code: error.code, tree: look(to) };
        }
      }
      expect(await outcome('source', 'ours', { ...changed, exclude })).toEqual(await outcome('prepared', 'plain'));
    });
    await fc.assert(property, { numRuns: runs(150), seed: 6 });
  });
});

test.for(APIS)('$name: workers copy under the new names, into a new tree and over an old one', async ({ on }) => {
  const root = Path.of(scratch(mapNames(manyFiles(700), (path) => `from/${path}`)));
  const rename = (path) => path.split('/').reverse().join('-');
  for (const overwrite of [false, true]) {
    const copy = await on(root.join('from')).copyTo(root.join('to'), { rename, overwrite });
    expect(copy.readTree()).toEqual(mapNames(manyFiles(700), rename));
    copy.join('f0-d0').write('changed');
  }
});
