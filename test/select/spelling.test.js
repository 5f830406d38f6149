// Each way to spell a pattern, in each method that takes a selection.
import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { DIRECTORY, fails, keys, link, plant, SETTINGS } from '../support/trees.js';
import { inEachMethod, selectedByEachMethod, under } from './methods.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  /** The tree lies at `TOP/NAME`, and `TOP/link` leads to it. */
  const setUp = (tree, name = 'app') => {
    const made = make({ ...under(name, tree), link: link(name), 'other/x': '' });
    const root = made.root.join(name);
    const spell = (value) =>
      JSON.parse(JSON.stringify(value).replaceAll('TOP', made.root.path).replaceAll('ROOT', root.path));
    return { ...made, top: made.root, root, spell };
  };
  const UPLOADS = { 'uploads/a': 'a', 'src/b': 'b' };

  test.for([
    'ROOT/uploads',
    'ROOT/uploads/',
    'ROOT//uploads',
    '/ROOT/./uploads/.',
    'ROOT/src/../uploads',
    'TOP/other/../app/uploads',
    'TOP/link/uploads',
    'TOP/link/uploads/*',
    '../app/uploads',
    '../link/uploads',
    'src/../uploads',
    './/uploads',
    '././uploads',
    'uploads//a',
    'uploads/./a',
  ])('%s leaves the uploads out, as an exclude and as an exception', async (text) => {
    for (const options of [{ exclude: text }, { gitignore: [text] }, { glob: ['**', `!${text}`] }]) {
      const setting = setUp(UPLOADS);
      const found = await selectedByEachMethod(on, setting, setting.spell(options));
      expect(found, JSON.stringify(options)).toEqual(inEachMethod(['src/b']));
    }
  });

  test.for(['ROOT/src/*', 'TOP/link//src/./*', '../app/src/*', 'uploads/../src/*', '{ROOT/src,./none}/*'])(
    'the glob %s selects what src/* does',
    async (glob) => {
      const setting = setUp(UPLOADS);
      expect(await selectedByEachMethod(on, setting, setting.spell({ glob }))).toEqual(inEachMethod(['src/b']));
    },
  );

  test('an absolute exclude holds in a tree that is reached through a link', async () => {
    const setting = setUp(UPLOADS);
    const options = setting.spell({ exclude: 'ROOT/uploads' });
    const found = await selectedByEachMethod(on, setting, options, setting.top.join('link'));
    expect(found).toEqual(inEachMethod(['src/b']));
  });

  test('an exclude that a link leads into the middle of the tree holds', async () => {
    const setting = setUp(UPLOADS);
    setting.top.join('shortcut').symlinkTo('app/uploads');
    const found = await selectedByEachMethod(on, setting, setting.spell({ exclude: 'TOP/shortcut' }));
    expect(found).toEqual(inEachMethod(['src/b']));
  });

  test('an exclude that goes through a link inside the tree holds', async () => {
    const setting = setUp({ ...UPLOADS, current: link('uploads') });
    const found = await selectedByEachMethod(on, setting, setting.spell({ exclude: 'ROOT/current/a' }));
    expect(found).toEqual(inEachMethod(['current', 'src/b']));
  });

  test('an exclude that is both an absolute path and a path in the tree leaves out both', async () => {
    const setting = setUp(UPLOADS);
    plant(setting.root.path, { [`${setting.root}/uploads/inner`]: '' }, setting.fs);
    const found = await selectedByEachMethod(on, setting, setting.spell({ exclude: 'ROOT/uploads' }));
    expect(found).toEqual(inEachMethod(['src/b']));
  });

  test.for(['TOP/*/uploads', 'TOP/**/uploads', 'TOP/**/app/up*', 'TOP/a?[o-q]/uploads/', '../*/uploads', '../**/a'])(
    'the exclude %s holds, although it has a wildcard on the way to the tree',
    async (exclude) => {
      const setting = setUp(UPLOADS);
      const { spell, top } = setting;
      // One fixed name before a `**` is too little, so the tree lies deeper than that.
      const root = setting.root.moveTo(top.join('sites/app'), { parents: true });
      const deeper = { root, top: root.parent, look: (inner) => setting.look(`sites/${inner}`) };
      const options = spell({ exclude: exclude.replace('TOP', 'TOP/sites') });
      expect(await selectedByEachMethod(on, deeper, options)).toEqual(inEachMethod(['src/b']));
    },
  );

  test.for(['TOP/x*/uploads', 'TOP/*', '/*/*/uploads', '/**/app/uploads', 'TOP/**', 'TOP/*/*', 'FIRST/**/a'])(
    'the exclude %s leaves nothing out',
    async (text) => {
      const setting = setUp(UPLOADS);
      const exclude = text.replace('FIRST', `/${setting.root.segments[0]}`);
      const found = await selectedByEachMethod(on, setting, setting.spell({ exclude }));
      expect(found).toEqual(inEachMethod(['src/b', 'uploads/a']));
    },
  );

  test.for(['uploads\n*.log\n!b.log', '# Kept\r\n\r\n/uploads/\r\n!b.log\r\n*.log\r\n!b.log\r\n'])(
    'the text %j of an ignore file holds line by line',
    async (text) => {
      for (const options of [{ exclude: text }, { gitignore: text }]) {
        const found = await selectedByEachMethod(on, setUp({ ...UPLOADS, 'a.log': '', 'b.log': '' }), options);
        expect(found).toEqual(inEachMethod(['b.log', 'src/b']));
      }
    },
  );

  test('an exclude that is the name of an entry with a line break means that entry alone', async () => {
    const found = await selectedByEachMethod(on, setUp({ 'a\nb': '', a: '' }), { exclude: 'a\nb' });
    expect(found).toEqual(inEachMethod(['a']));
  });

  test('an absolute exclude is found among many with a leading slash', async () => {
    const setting = setUp(UPLOADS);
    const others = Array.from({ length: 100 }, (_, index) => `/name${index}/file`);
    const found = await selectedByEachMethod(on, setting, setting.spell({ exclude: [...others, 'TOP/link/uploads'] }));
    expect(found).toEqual(inEachMethod(['src/b']));
  });

  test('an absolute exclude with ! lets a file back in', async () => {
    const setting = setUp({ 'a.log': '', 'b.log': '' });
    const found = await selectedByEachMethod(on, setting, setting.spell({ exclude: ['*.log', '!TOP/link/a.log'] }));
    expect(found).toEqual(inEachMethod(['a.log']));
  });

  describe.for(['a (1)', '[id]', '{a,b}', 'st*r', 'back\\slash', '!x', 'end '])('a name such as %j', (name) => {
    const tree = { [`${name}/a`]: '', 'src/b': '' };

    test.for(['exclude', 'exception', 'plain path'])('is left out by an absolute %s', async (form) => {
      const setting = setUp(tree, name);
      const { path } = setting.root.join(name);
      const options = {
        exclude: { exclude: Path.escapeGlob(path) },
        exception: { glob: `!${Path.escapeGlob(path)}` },
        'plain path': { exclude: path },
      }[form];
      expect(await selectedByEachMethod(on, setting, options)).toEqual(inEachMethod(['src/b']));
    });

    test('is selected by an absolute glob', async () => {
      const setting = setUp(tree, name);
      const glob = `${Path.escapeGlob(setting.root.join(name).path)}/*`;
      expect(await selectedByEachMethod(on, setting, { glob })).toEqual(inEachMethod([`${name}/a`]));
    });
  });

  test('a glob that is only an exception selects all else', async () => {
    const found = await selectedByEachMethod(on, setUp({ 'a.md': '', 'b.js': '', 'd/c.md': '' }), { glob: '!*.md' });
    expect(found).toEqual(inEachMethod(['b.js', 'd/c.md']));
  });

  test('an exception with /./ holds beside a glob with /./', async () => {
    const found = await selectedByEachMethod(on, setUp({ 'k/a': '', 'k/b': '' }), { glob: ['k/./*', '!k/./a'] });
    expect(found).toEqual(inEachMethod(['k/b']));
  });

  test.for(['mirrorTo', 'copyTo'])('%s spares what an exclude names in the destination', async (method) => {
    const { root, look } = make({ 'from/config': 'new', 'from/a': '', 'to/config': 'own', link: link('to') });
    const options = { exclude: `${root}/link/config`, ...(method === 'copyTo' && { overwrite: true }) };
    await on(root.join('from'))[method](root.join('to'), options);
    expect(look('to')).toEqual({ a: '', config: 'own' });
  });

  test.for(['../other/*', 'TOP/other/*', '!/src/**', '*/../src/*'])('the glob %s is refused', async (glob) => {
    const { root, spell, look } = setUp(UPLOADS);
    await fails(() => on(root).emptyDir(spell({ glob })), 'ERR_INVALID_OPTION', 'outside the tree');
    expect(look('app')).toEqual(UPLOADS);
  });

  describe('a glob that names a directory', () => {
    const TREE = { 'src/a.js': '', 'yarn.lock': '', logs: DIRECTORY };

    test.for(['src', './src/', '{src,lib}', 'ROOT/src'])('is refused before any change: %s', async (text) => {
      const { root, top, spell, look } = setUp(TREE);
      const options = spell({ glob: [text, 'yarn.lock'] });
      const before = look();
      const calls = [
        (path) => path.digest(options),
        (path) => path.totalSize(options),
        (path) => path.emptyDir(options),
        (path) => path.copyTo(top.join('out'), options),
        (path) => path.mirrorTo(top.join('out'), options),
        (path) => path.changesRelativeTo(top.join('other'), options),
        (path) => path.verify(root.digest(), options),
      ];
      for (const call of calls) await fails(() => call(on(root)), 'ERR_INVALID_OPTION', "write 'src/**'");
      expect(look()).toEqual(before);
    });

    test('is refused if it is the tree itself', async () => {
      await fails(() => on(setUp(TREE).root).digest({ glob: '.' }), 'ERR_INVALID_OPTION', "write '**'");
    });

    test('is refused between two manifests', async () => {
      const stored = DirectoryDigest.parse(
        JSON.stringify(setUp(TREE).root.digest()).replace(/"directory":"/, '$&none'),
      );
      await fails(() => on(stored).changesRelativeTo(stored, { glob: 'src' }), 'ERR_INVALID_OPTION', 'src/**');
    });

    test.for([
      { options: { glob: ['src', 'src/**'] }, files: ['src/a.js'] },
      { options: { glob: ['src', 'yarn.lock'], exclude: 'src' }, files: ['yarn.lock'] },
      { options: { glob: ['logs', 'yarn.lock'], emptyDirs: true }, files: ['logs', 'yarn.lock'] },
    ])('is no mistake in $options', async ({ options, files }) => {
      const digest = await on(setUp(TREE).root).digest(options);
      expect(digest.toJSON().entries.map(({ path }) => path)).toEqual(files);
    });

    test('lets a report say that a file has become a directory', async () => {
      const { root } = make({ 'old/src': '', 'new/src/a': '' });
      const report = await on(root.join('new')).changesRelativeTo(root.join('old'), { glob: 'src' });
      expect(keys(report.removed)).toEqual(['src']);
    });
  });

  describe('a stored manifest', () => {
    /** A manifest as it was written when these options selected the files that `equivalent` selects now. */
    const stored = (root, options, equivalent) =>
      DirectoryDigest.parse(JSON.stringify({ ...root.digest(equivalent).toJSON(), options }));

    test('with a glob that names a directory still verifies', async () => {
      const { root } = setUp({ 'src/a.js': '', 'yarn.lock': '' });
      const report = await on(root).verify(stored(root, { glob: ['src', 'yarn.lock'] }, { glob: 'yarn.lock' }));
      expect({ text: String(report), unchanged: keys(report.unchanged) }).toEqual({
        text: '',
        unchanged: ['yarn.lock'],
      });
    });

    test.for([{ exclude: 'uploads//*' }, { exclude: 'ROOT/uploads' }, { glob: ['**', '!uploads/./*'] }])(
      'whose %j left nothing out still reports a new file there',
      async (options) => {
        const { root, spell } = setUp(UPLOADS);
        const manifest = stored(root, spell(options), {});
        root.join('uploads/new').write('');
        expect(keys((await on(root).verify(manifest)).added)).toEqual(['uploads/new']);
      },
    );

    test('that is written today holds the normal form, and so verifies a copy elsewhere', async () => {
      const { root, top, spell } = setUp(UPLOADS);
      const json = root
        .digest(spell({ exclude: ['TOP/link//uploads', './x', '*.log'], glob: '{src,uploads}/*' }))
        .toJSON();
      expect(json.options).toEqual({ exclude: ['/uploads', './x', '*.log'], glob: '{src,uploads}/*' });
      const report = await on(root.copyTo(top.join('copy'))).verify(DirectoryDigest.parse(JSON.stringify(json)));
      expect(String(report)).toBe('');
    });
  });

  describe('a mirror into a directory that the repository ignores', () => {
    const options = { gitignore: { parents: true } };
    const repository = (rules) =>
      make({ '.git/HEAD': '', '.gitignore': rules, 'src/d/a.js': 'a', 'out/dist/old.js': '', 'out/dist/run.log': '' });

    test.for(['dist', '/out/', 'out/dist/*', 'out/**', '**/dist/**'])('works, where the rule is %s', async (rule) => {
      const { root, look } = repository(`${rule}\n*.log\n`);
      await on(root.join('src')).mirrorTo(root.join('out/dist'), options);
      expect(look('out/dist')).toEqual({ 'd/a.js': 'a', 'run.log': '' });
    });

    test('leaves the other methods agreeing with git', async () => {
      expect(keys((await on(repository('dist').root.join('out/dist')).digest(options)).files)).toEqual([]);
    });
  });
});
