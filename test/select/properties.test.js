import fc from 'fast-check';
import { Path } from 'pathsum';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { runs, trees } from '../support/random.js';
import { DIRECTORY, gather, keys, link, plant, scratch, SETTINGS } from '../support/trees.js';
import { filesIn, inEachMethod, selectedByEachMethod, under } from './methods.js';

const NAMES = ['a', 'B', 'a.js', '.h', 'é'];
const joined = (parts, most) =>
  fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: most }).map((list) => list.join('/'));
const glob = joined(['a', 'B', 'b', '*', '**', '*.js', '?', '{a,é}', '[aB]', '.h'], 3);
const signed = (patterns) => fc.tuple(fc.constantFrom('', '', '!'), patterns).map((parts) => parts.join(''));
const ignoreLine = signed(
  fc
    .tuple(
      fc.constantFrom('', '', '/'),
      joined(
        [...NAMES, '*', '**', '*.js', '?', '??', '[!a]', '[A-Z]*', '*a*s', '[[:lower:]]', '\\a', '[a', '[]a]', 'a*'],
        3,
      ),
      fc.constantFrom('', '', '/', ' ', '\r'),
    )
    .map((parts) => parts.join('')),
);
const selection = fc.record(
  {
    glob: fc.array(signed(glob), { minLength: 1, maxLength: 3 }),
    exclude: fc.array(ignoreLine, { maxLength: 2 }),
    filter: fc.constantFrom(['-js$'], (path) => path.length % 2 === 0),
    gitignore: fc.boolean(),
    maxDepth: fc.integer({ min: 0, max: 3 }),
    caseSensitive: fc.boolean(),
    symlinks: fc.constantFrom('record', 'skip'),
    dot: fc.boolean(),
  },
  { requiredKeys: ['dot'] },
);

/** Whether the methods that work on files refuse a selection, because one of its globs names a directory. */
function namesDirectory(root, options) {
  try {
    root.totalSize(options);
    return false;
  } catch (error) {
    if (!error.message.includes('names the directory')) throw error;
    return true;
  }
}

test.for(SETTINGS)('all methods choose the same files, $name', async ({ on, make }) => {
  const sizes = new Set();
  const agree = async (some, ignored, options) => {
    const tree = { ...some, '.gitignore': ignored };
    const { root, look } = make({
      ...under('in', tree),
      ...under('old', tree),
      ...under('emptied', tree),
      none: DIRECTORY,
    });
    fc.pre(!namesDirectory(root.join('in'), options));
    const source = on(root.join('in'));
    const names = (paths) =>
      paths
        .filter((path) => path.type() !== 'directory')
        .map((path) => path.relativeTo(root.join('in')).path)
        .sort();
    const chosen = keys((await source.digest(options)).files).sort();
    sizes.add(Math.min(chosen.length, 3));
    expect(names(await source.glob('**', options))).toEqual(chosen);
    expect(names(await gather(source.walk(options)))).toEqual(chosen);
    expect(names(await source.children(options))).toEqual(chosen.filter((path) => !path.includes('/')));
    expect(await source.totalSize(options)).toBe(
      chosen.reduce((sum, path) => sum + Buffer.byteLength(typeof tree[path] === 'string' ? tree[path] : ''), 0),
    );
    expect(keys((await source.changesRelativeTo(root.join('none'), options)).added).sort()).toEqual(chosen);
    await source.copyTo(root.join('copy'), options);
    await source.mirrorTo(root.join('mirror'), options);
    expect(filesIn(look('copy'))).toEqual(chosen);
    expect(filesIn(look('mirror'))).toEqual(chosen);
    for (const [path, value] of Object.entries(look('copy'))) expect(value).toEqual(tree[path]);
    const left = filesIn(tree).filter((path) => !chosen.includes(path));
    await on(root.join('emptied')).emptyDir(options);
    expect(filesIn(look('emptied'))).toEqual(left);
    await on(root.join('old')).mirrorFrom(root.join('none'), { ...options, allowEmptySource: true });
    expect(filesIn(look('old'))).toEqual(expect.arrayContaining(left));
  };
  await fc.assert(
    fc.asyncProperty(trees(NAMES, ['x', 'yy', DIRECTORY, link('gone')], { size: 12 }), ignoreLine, selection, agree),
    { seed: 41, numRuns: runs(60) },
  );
  expect(sizes.size).toBe(4);
});

/** The tree lies at `TOP/in`, and `TOP/link` leads to it. */
function setUp(make, tree) {
  const made = make({ ...under('in', { ...tree, keep: '' }), link: link('in'), side: DIRECTORY });
  return { ...made, top: made.root, root: made.root.join('in') };
}

const plainTree = trees(NAMES, ['x', DIRECTORY, link('gone')], { size: 12 });
const rooted = joined(['a', 'B', '*', '**', '*.js', '[aB]', '.h'], 3);

/** A pattern from the tree's root, with another spelling of it. */
const respelt = fc
  .tuple(
    rooted,
    fc.constantFrom('./', './/', 'no/../', '../in/', '../link/', 'TOP/in/', 'TOP//link/./', 'TOP/side/../in/'),
    fc.constantFrom('/', '//', '/./'),
  )
  .map(([plain, start, separator]) => ({ plain: `./${plain}`, other: start + plain.replaceAll('/', separator) }));

test.for(SETTINGS)('respelling a pattern or the root changes no result, $name', async ({ on, make }) => {
  const sizes = new Set();
  const holds = async (tree, patterns, rootText) => {
    const optionsAs = (form, top) => {
      const [wanted, exception, exclude] = patterns.map((pattern) => pattern?.[form].replace('TOP', top.path));
      return { glob: [wanted ?? '**', exception ? `!${exception}` : []].flat(), exclude };
    };
    const setting = setUp(make, tree);
    const plain = optionsAs('plain', setting.top);
    const other = optionsAs('other', setting.top);
    const spelt = setting.Factory.of(`${setting.top}/${rootText}`);
    expect(namesDirectory(spelt, other)).toBe(namesDirectory(setting.root, plain));
    fc.pre(!namesDirectory(setting.root, plain));
    const expected = keys(setting.root.digest(plain).files).sort();
    sizes.add(Math.min(expected.length, 3));
    const real = (paths) => [...new Set(paths.map((path) => path.parent.realpath().join(path.basename).path))].sort();
    const globbed = (root, { glob: texts, exclude }) => root.glob(texts, { exclude, dot: true, type: 'file' });
    expect(real(await globbed(on(spelt), other))).toEqual(real(globbed(setting.root, plain)));
    expect(await selectedByEachMethod(on, setting, other, spelt)).toEqual(inEachMethod(expected));
  };
  const some = fc.option(respelt, { nil: undefined, freq: 3 });
  const rootText = fc.constantFrom('in', 'in/', './in', 'link', 'side/../in', 'link/.');
  await fc.assert(fc.asyncProperty(plainTree, fc.tuple(some, some, some), rootText, holds), {
    seed: 47,
    numRuns: runs(50),
  });
  expect(sizes.size).toBe(4);
});

test.for(SETTINGS)('one more exclude never makes a method copy or delete more, $name', async ({ on, make }) => {
  let narrowed = 0;
  const holds = async (tree, options, more, comesFirst) => {
    const [without, within] = [setUp(make, tree), setUp(make, tree)];
    fc.pre(!namesDirectory(without.root, options));
    const added = more.replace('TOP', within.top.path);
    const earlier = options.exclude ?? [];
    const exclude = comesFirst ? [added, ...earlier] : [...earlier, added];
    const before = await selectedByEachMethod(on, without, options);
    const after = await selectedByEachMethod(on, within, { ...options, exclude });
    for (const [method, files] of Object.entries(after)) {
      expect(before[method], method).toEqual(expect.arrayContaining(files));
    }
    if (after.emptyDir.length < before.emptyDir.length) narrowed++;
  };
  const more = fc.oneof(
    respelt.map(({ other }) => other),
    ignoreLine.filter((line) => !line.startsWith('!')),
  );
  await fc.assert(fc.asyncProperty(plainTree, selection, more, fc.boolean(), holds), { seed: 48, numRuns: runs(40) });
  expect(narrowed).toBeGreaterThan(0);
});

test.for(['main', 'worktree'])('gitignore with parents agrees with git in each directory of a %s', (kind, context) => {
  needs(context, 'git');
  const top = scratch();
  const git = 'GIT_CONFIG_GLOBAL=/dev/null git -c user.name=t -c user.email=t@example.invalid -c core.excludesFile=';
  sh(
    `${git} init -q main; cd main; ${git} commit -q --allow-empty -m start; ${git} worktree add -q ../worktree; mkdir -p .git/info`,
    top,
  );
  const root = `${top}/${kind}`;
  const lines = fc.array(ignoreLine, { maxLength: 4 }).map((list) => `${list.join('\n')}\n`);
  const agrees = (tree, texts) => {
    Path.of(root).emptyDir({ exclude: '/.git' });
    plant(root, tree);
    const directories = [Path.of(root), ...Path.of(root).walk({ type: 'directory', exclude: '/.git' })].slice(0, 4);
    directories.forEach((directory, index) => directory.join('.gitignore').write(texts[index]));
    Path.of(top, 'main/.git/info/exclude').write(texts[4]);
    for (const directory of directories) {
      const theirs = sh(`${git} ls-files -coz --exclude-standard`, directory.path).split('\0').filter(Boolean);
      expect(keys(directory.digest({ gitignore: { parents: true } }).files).sort(), directory.path).toEqual(
        theirs.sort(),
      );
    }
  };
  fc.assert(
    fc.property(trees(NAMES, ['x'], { size: 14, depth: 4 }), fc.array(lines, { minLength: 5, maxLength: 5 }), agrees),
    { seed: 42, numRuns: runs(60) },
  );
});

test('glob agrees with bash, and its exceptions with tinyglobby', (context) => {
  needs(context, 'bash');
  const top = scratch();
  let count = 0;
  const agrees = (tree, pattern, exception, dot, slash) => {
    const root = plant(`${top}/${count++}`, tree);
    const ours = (patterns, type) =>
      Path.of(root)
        .glob(patterns, { dot, type })
        .map((path) => path.path.slice(root.length + 1))
        .sort();
    const script = `export LC_ALL=C.UTF-8; shopt -s globstar nullglob ${dot ? 'dotglob' : ''}; for p in ${pattern}${slash}; do if [ -${slash ? 'd' : 'f'} "$p" ]; then echo "\${p%/}"; fi; done`;
    expect(ours(pattern + slash, slash ? undefined : 'file')).toEqual(
      [...new Set(sh(script, root).split('\n').filter(Boolean))].sort(),
    );
    // For tinyglobby, `a/**` also matches a file `a`.
    if (exception.endsWith('**')) return;
    expect(ours(['**', `!${exception}`], 'file')).toEqual(
      globSync(['**', `!${exception}`], { cwd: root, dot, expandDirectories: true }).sort(),
    );
  };
  fc.assert(
    fc.property(
      trees(NAMES, ['x', DIRECTORY], { size: 12 }),
      glob,
      glob,
      fc.boolean(),
      fc.constantFrom('', '/'),
      agrees,
    ),
    { seed: 43, numRuns: runs(200) },
  );
});
