import { createHash } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { DirectoryDigest, Path, PathError } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { intercepted } from '../support/faults.js';
import { needs, PACKAGE, sh } from '../support/programs.js';
import { APIS, DIRECTORY, fails, keys, link, plant, scratch, sha256 } from '../support/trees.js';

const ODD = {
  'a b': '1',
  'new\nline': '2',
  'back\\slash': '3',
  'raw\udcff': '4',
  '__proto__/x': '5',
  '-': '6',
  '*star': '7',
  ' lead': '8',
  'x) = y': '9',
  'cr\r': '0',
};
const RICH = { ...ODD, l: link('a b'), e: DIRECTORY, 'skip.log': '' };
const OPTIONS = { emptyDirs: true, modes: true, exclude: ['*.log'], filter: ['-^nothing$'] };
const summary = ({ added, removed, changed, unchanged }) => [keys(added), keys(removed), keys(changed), unchanged.size];

function richTree() {
  const root = Path.of(scratch(RICH));
  root.join('a b').chmod(0o755);
  return root;
}

describe('our manifest', () => {
  test.for(['manifest', 'content', 'git'])('the frozen version 1 in the %s scheme opens whole', (scheme) => {
    const file = Path.of(PACKAGE, `test/fixtures/frozen/manifest-1-${scheme}.json`);
    const parsed = DirectoryDigest.read(file);
    expect(parsed.toJSON()).toEqual(file.readJson());
    const report = richTree().verify(file);
    expect({ differs: report.hasChanges(), hex: report.after.hex, checked: report.unchanged.size }).toEqual({
      differs: false,
      hex: parsed.hex,
      checked: scheme === 'git' ? 11 : 12,
    });
  });

  test.for(APIS)('brings its options, and never counts itself, $name', async ({ on }) => {
    const root = richTree();
    const file = root.join('manifest.json').write('an older one');
    file.writeJson(root.digest(OPTIONS));
    expect(summary(await on(root).verify(file))).toEqual([[], [], [], 12]);
    plant(root.path, { extra: '', 'more.log': '' });
    root.join('a b').chmod(0o644);
    root.join('e').rmdir();
    expect(summary(await on(root).verify(file))).toEqual([['extra'], ['e'], ['a b'], 10]);
    expect((await on(DirectoryDigest).read(file)).excluded).toEqual(['skip.log']);
  });

  test('one made with a filter function asks for it', async () => {
    const root = richTree();
    const filter = (path) => path === 'l';
    const parsed = DirectoryDigest.parse(JSON.stringify(root.digest({ filter })));
    await fails(() => root.verify(parsed), 'ERR_INVALID_OPTION', 'filter function');
    expect(summary(root.verify(parsed, { filter }))).toEqual([[], [], [], 1]);
    expect(parsed.toJSON().options).toEqual({ filter: 'function' });
  });

  test.for([
    [(json) => json.entries.pop(), 'ERR_INVALID_MANIFEST', 'damaged'],
    [(json) => (json.entries[0].kind = 'symlink'), 'ERR_INVALID_MANIFEST', 'damaged'],
    [(json) => json.entries.reverse(), 'ERR_INVALID_MANIFEST', 'out of order'],
    [(json) => (json.version = 3), 'ERR_NEWER_FORMAT', 'version 3'],
    [(json) => (json.entries[0].path = '../x'), 'ERR_PATH_ESCAPES', '../x'],
    [(json) => (json.options.cache = '/tmp/x'), 'ERR_INVALID_MANIFEST', 'cache'],
  ])('refuses %s', async ([damage, code, mention]) => {
    for (const scheme of ['manifest', 'content', 'git']) {
      const json = richTree().digest({ scheme }).toJSON();
      damage(json);
      await fails(() => DirectoryDigest.parse(JSON.stringify(json)), code, mention);
    }
  });

  test('cannot be mirrored', async () => {
    const root = richTree();
    await fails(
      () => root.digest().mirrorFrom(DirectoryDigest.parse(JSON.stringify(root.digest()))),
      'ERR_INVALID_ARGUMENT',
      'manifest',
    );
  });
});

describe('checksum lists', () => {
  test.for([false, true])('ours pass sha256sum --strict, with tag: %s', (tag, context) => {
    needs(context, 'sha256sum');
    const root = richTree();
    const list = Path.of(scratch(), 'sums').write(root.digest(OPTIONS).toChecksums({ tag }));
    expect(sh(`sha256sum --strict -c ${list} | grep -ac ': OK$'`, root.path)).toBe('10\n');
    expect(summary(root.verify(list))).toEqual([[], [], [], 10]);
  });

  test.for(['sha256sum', 'md5sum -b', 'sha512sum --tag', 'sha1sum -z', 'b2sum --tag'])(
    'the output of %s verifies',
    (tool, context) => {
      needs(context, tool.split(' ')[0]);
      const root = scratch(ODD);
      sh(`find . -type f ! -name sums -print0 | xargs -0 ${tool} > sums`, root);
      expect(summary(Path.of(root).verify(`${root}/sums`, { strict: true }))).toEqual([[], [], [], 10]);
    },
  );

  const TREE = { 'a, b.txt': 'one', 'd/é (1).txt': 'two' };

  test.for(['openssl dgst -sha256 "$PWD"/a* d/*', 'hashdeep -r .', 'hashdeep -c md5,tiger -lr .'])(
    'the output of %s verifies',
    (command, context) => {
      needs(context, command.split(' ')[0]);
      const root = scratch(TREE);
      expect(summary(Path.of(root).verify(Path.of(scratch(), 'sums').write(sh(command, root))))).toEqual([
        [],
        [],
        [],
        2,
      ]);
    },
  );

  const each = (line) =>
    Object.entries(TREE)
      .map(([name, text]) => line(name, sha256(text), text))
      .join('\n');
  const windows = (name) => name.replace('/', '\\');
  const md5 = (text) => createHash('md5').update(text).digest('hex');
  const FORMS = {
    'one space, with comments': `# made by hand\n\n${each((name, hex) => `${hex.toUpperCase()} ./${name}`)}`,
    backslashes: each((name, hex) => `${hex} *.\\${windows(name)}`),
    OpenSSL: each((name, hex) => `SHA2-256(${name})= ${hex}`),
    'two algorithms': each((name, hex, text) => `MD5 (${name}) = ${md5(text)}\nSHA256 (${name}) = ${hex}`),
    PowerShell: `#TYPE Microsoft.PowerShell.Commands.FileHashInfo\n"Algorithm","Hash","Path"\n${each((name, hex) => `"SHA256","${hex.toUpperCase()}","c:\\Data\\${windows(name)}"`)}`,
    'PowerShell with semicolons': `"Algorithm";"Hash";"Path"\n${each((name, hex) => `"SHA256";"${hex}";"C:\\data\\${windows(name)}"`)}`,
    certutil: each(
      (name, hex) => `SHA256 hash of ${windows(name)}:\n${hex}\nCertUtil: -hashfile command completed successfully.`,
    ),
    'old certutil': each(
      (name, hex) =>
        `SHA256 hash of file ${name}:\n${hex.match(/../g).join(' ')}\nCertUtil: -hashfile command completed successfully.`,
    ),
    hashdeep: `%%%% HASHDEEP-1.0\n%%%% size,md5,sha256,filename\n## $ hashdeep\n${each((name, hex, text) => `3,${md5(text)},${hex},./${name}`)}`,
    'the gem directory-digest': JSON.stringify(
      {
        directory: 'd',
        directory_digest: sha256('onetwo'),
        file_digests: Object.fromEntries(Object.entries(TREE).map(([name, text]) => [`/${name}`, sha256(text)])),
        files_excluded: ['/x'],
      },
      null,
      1,
    ),
  };
  const SAVINGS = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}\n`.replaceAll('\n', '\r\n')),
    (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    (text) => Buffer.from(text, 'utf16le'),
  ];

  test.for(Object.keys(FORMS))('%s, however it is saved', (form) => {
    const [intact, changed] = [TREE, { 'a, b.txt': 'ONE', extra: '' }].map((tree) => Path.of(scratch(tree)));
    for (const save of SAVINGS) {
      const list = Path.of(scratch(), 'list').write(save(FORMS[form]));
      const options = { base: 'C:\\data' };
      expect(summary(intact.verify(list, options))).toEqual([[], [], [], 2]);
      expect(summary(changed.verify(list, options))).toEqual([[], ['d/é (1).txt'], ['a, b.txt'], 0]);
      expect(keys(changed.verify(list, { ...options, strict: true }).added)).toEqual(['extra']);
      const parsed = DirectoryDigest.parse(list.readBytes(), options);
      expect(parsed.equals(intact.digest({ scheme: parsed.scheme }))).toBe(true);
    }
  });

  test('a backslash is part of the name if such a file exists', () => {
    const root = Path.of(scratch({ 'a\\b': 'x', 'a/b': 'other' }));
    const list = DirectoryDigest.parse(`${sha256('x')}  a\\b\n`);
    expect({
      fromDisk: keys(root.verify(list).unchanged),
      fromDigest: keys(root.digest().changesRelativeTo(list).unchanged),
    }).toEqual({ fromDisk: ['a\\b'], fromDigest: ['a\\b'] });
  });

  test('links are read through, but only within the tree', () => {
    const top = scratch({
      secret: 'x',
      'tree/f': 'x',
      'tree/in': link('f'),
      'tree/out': link('../secret'),
      'tree/up': link('..'),
    });
    const list = DirectoryDigest.parse(['in', 'out', 'up/secret'].map((name) => `${sha256('x')}  ${name}\n`).join(''));
    expect(summary(Path.of(top, 'tree').verify(list))).toEqual([[], ['up/secret'], ['out'], 1]);
  });

  test('a list in a Windows code page is not misread', async () => {
    const root = Path.of(scratch({ é: 'x' }));
    const list = Path.of(scratch(), 'list').write(`${sha256('x')}  é\n`, { encoding: 'windows-1252' });
    await fails(() => root.verify(list), 'ERR_ENCODING', 'windows-1252');
    expect(root.verify(list, { encoding: 'windows-1252' }).hasChanges()).toBe(false);
  });

  const hex = sha256('');
  test.for([
    [`${hex}  a\nnonsense\n`, 'ERR_INVALID_MANIFEST', 'line 2'],
    [`${hex}  a\n${hex.slice(1)}  b\n`, 'ERR_INVALID_MANIFEST', 'line 2'],
    [`${hex}  a\n${sha256('x')}  ./a\n`, 'ERR_INVALID_MANIFEST', 'two digests'],
    ['SHA256 hash of a:\n', 'ERR_INVALID_MANIFEST', 'no digest'],
    ['# nothing\n', 'ERR_INVALID_MANIFEST', 'no checksums'],
    ['{"a": 1}', 'ERR_INVALID_MANIFEST', 'neither'],
    ['{\n"a": }', 'ERR_INVALID_MANIFEST', 'line 2'],
    [`FOO (a) = ${hex}`, 'ERR_UNKNOWN_ALGORITHM', 'FOO'],
    [`${hex}  a/../../b`, 'ERR_PATH_ESCAPES', 'climbs'],
    [`${hex}  ..\\b`, 'ERR_PATH_ESCAPES', 'climbs'],
    [`${hex}  /etc/passwd`, 'ERR_PATH_ESCAPES', 'base'],
    [`${hex}  D:\\x`, 'ERR_PATH_ESCAPES', 'base'],
  ])('refuses %j', async ([text, code, mention]) => {
    const list = Path.of(scratch(), 'list').write(text);
    await fails(() => Path.of(scratch()).verify(list), code, mention, list);
  });

  test('what is too large is refused', async () => {
    const list = Path.of(scratch(), 'list')
      .touch()
      .truncate(401 * 2 ** 20);
    await fails(() => DirectoryDigest.read(list), 'ERR_LIMIT', '400 MiB');
    await fails(() => DirectoryDigest.parse('\n'.repeat(4_000_001)), 'ERR_LIMIT');
  });

  test('any mutation is read or refused, and never leads outside the tree', () => {
    const top = scratch({ secret: 'one' });
    const tree = plant(`${top}/tree`, TREE);
    const opened = new Set();
    const root = Path.withFs(
      intercepted(
        (name, [path], proceed) => (/^open|^readdir/.test(name) && opened.add(fs.realpathSync(path)), proceed()),
      ),
    ).of(tree);
    const originals = [
      ...Object.values(FORMS),
      JSON.stringify(Path.of(tree).digest(OPTIONS)),
      JSON.stringify(Path.of(tree).digest({ scheme: 'git' })),
    ];
    const piece = fc.constantFrom(
      '',
      '',
      '../',
      '..\\',
      '/',
      '\\',
      '\0',
      '\n',
      '"',
      ',',
      '{',
      '[',
      'null',
      '0',
      'C:',
      '\udcff',
      '../secret',
      top,
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(
        fc.constantFrom(...originals),
        fc.array(fc.tuple(fc.nat(2000), fc.nat(6), piece), { minLength: 1, maxLength: 3 }),
        (original, edits) => {
          const text = edits.reduce(
            (old, [at, cut, put]) => old.slice(0, at % old.length) + put + old.slice((at % old.length) + cut),
            original,
          );
          try {
            const parsed = DirectoryDigest.parse(text, { base: 'C:\\data' });
            for (const path of parsed.files.keys()) expect(path).not.toMatch(/^\/|(^|\/)\.\.(\/|$)/);
            root.verify(parsed);
            outcomes.add('read');
          } catch (error) {
            if (!(error instanceof PathError)) throw error;
            outcomes.add('refused');
          }
        },
      ),
      { seed: 5, numRuns: 4000 },
    );
    expect(outcomes.size).toBe(2);
    expect([...opened].filter((path) => !path.startsWith(tree))).toEqual([]);
  });
});
