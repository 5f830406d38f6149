// Checksum lists as projects publish them, and lines that only look like a known form.
import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { fails, keys, scratch, SETTINGS, sha256 } from '../support/trees.js';
import { FORMS, hash, NAMES, RELEASE, textOf } from './published.js';

const HEX = sha256('hello\n');

function verify(tree, name, text, options) {
  const root = Path.of(scratch({ ...tree, [name]: text }));
  return root.verify(root.join(name), options);
}

describe.for(FORMS)('$form', (form) => {
  const listOf = (context, save = (text) => text) => Path.of(scratch(), form.name).write(save(textOf(form, context)));

  test('verifies the files that it was made from', (context) => {
    const report = Path.of(scratch(RELEASE)).verify(listOf(context), { strict: true });
    expect({ checked: keys(report.unchanged), differs: report.hasChanges() }).toEqual({
      checked: NAMES.toSorted(),
      differs: false,
    });
  });

  test('shows a changed and a missing file, also when saved on Windows', (context) => {
    const root = Path.of(scratch({ [NAMES[0]]: 'jello\n', [NAMES[2]]: RELEASE[NAMES[2]] }));
    const list = listOf(context, (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(root.verify(list).toString()).toBe(`changed  ${NAMES[0]}\nremoved  ${NAMES[1]}`);
  });

  test('verifies one file', (context) => {
    const list = listOf(context);
    const root = Path.of(scratch({ ...RELEASE, [NAMES[0]]: 'jello\n' }));
    expect(NAMES.filter((name) => root.join(name).verify(list).hasChanges())).toEqual([NAMES[0]]);
  });
});

test.for([
  'sha256sum',
  'sha256sum -b',
  'sha256sum --tag',
  'sha256sum /dev/stdin',
  'openssl dgst -sha256',
  'openssl dgst -sha256 -r',
  'rhash --sha256 -',
  'gpg --homedir . --print-md sha256',
  'gpg --homedir . --print-mds',
])('what %s prints for its standard input is for the file that the list is named after', (command, context) => {
  needs(context, command.split(' ')[0]);
  const text = sh(`${command} < pkg.tgz 2>/dev/null`, scratch(RELEASE));
  expect(keys(verify(RELEASE, 'pkg.tgz.sha256', text).unchanged)).toEqual(['pkg.tgz']);
  expect(verify({ 'pkg.tgz': '' }, 'pkg.tgz.sha256', text).toString()).toBe('changed  pkg.tgz');
});

test('a file that is called - keeps its line', () => {
  expect(keys(verify({ '-': 'hello\n', a: '' }, 'a.sha256', `${HEX}  -\n`).unchanged)).toEqual(['-']);
});

test('a signature of signify gets the note that it was not checked', (context) => {
  const text = textOf(
    FORMS.find(({ form }) => form === 'signify'),
    context,
  );
  expect(verify(RELEASE, 'SHA256.sig', text).notes).toEqual([expect.stringContaining('signature was not checked')]);
});

test.for([
  {
    form: "Gentoo's DIGESTS",
    text: `# BLAKE2B HASH\n${hash('blake2b512', '')}  a\n# SHA512 HASH\n${hash('sha512', 'x')}  a\n`,
  },
  { form: "Gentoo's Manifest", text: `DIST a 1 BLAKE2B ${hash('blake2b512', 'x')} SHA512 ${hash('sha512', '')}\n` },
  { form: "Debian's Release", text: `MD5Sum:\n ${hash('md5', '')} 1 a\nSHA256:\n ${sha256('x')} 1 a\n` },
])('each digest of a file in $form is checked', ({ text }) => {
  expect(verify({ a: 'x' }, 'list', text).toString()).toBe('changed  a');
});

test("the types of line in Gentoo's Manifest", () => {
  const pair = `6 SHA256 ${HEX}`;
  const text = `AUX fix.patch ${pair}\nEBUILD a\\x20b.ebuild ${pair}\nIGNORE distfiles\nTIMESTAMP 2024-01-01T00:00:00Z\n`;
  expect(keys(DirectoryDigest.parse(text).files)).toEqual(['a b.ebuild', 'files/fix.patch']);
});

describe.for(SETTINGS)('a name that starts with a number, $name', ({ on, make }) => {
  const TEXT = `${HEX} 10 song.mp3\n${HEX} 11 other.mp3\n`;

  test('is no size if a file is called so', async () => {
    const { root } = make({ '10 song.mp3': 'hello\n', list: TEXT });
    for (const list of [root.join('list'), DirectoryDigest.parse(TEXT)]) {
      expect((await on(root).verify(list)).toString()).toBe('removed  11 other.mp3');
      expect(keys((await on(root.join('10 song.mp3')).verify(list)).unchanged)).toEqual(['10 song.mp3']);
    }
  });

  test("is no size in GNU's form", async () => {
    const { root } = make({ 'song.mp3': 'hello\n', list: `${HEX}  10 song.mp3\n` });
    expect((await on(root).verify(root.join('list'))).toString()).toBe('removed  10 song.mp3');
  });
});

test('a missing file is removed, although a part of its name is another listed file', () => {
  const text = `${HEX} old pkg.tgz\n${HEX} pkg.tgz\n`;
  expect(verify(RELEASE, 'list', text).toString()).toBe('removed  old pkg.tgz');
});

test.for([
  `Page ${hash('md5', '')}.md`,
  `Page ${hash('md5', '')} (1).md`,
  'f(x)=something.txt',
  '20240101 20240102.csv',
  'a - b: c.mp3',
  'sha256',
])('the name %j is not taken for fields', (name) => {
  for (const line of [`${HEX}  ${name}`, `${HEX} ${name}`, `SHA256 (${name}) = ${HEX}`, `${HEX} 6 ${name}`]) {
    expect(keys(verify({ [name]: 'hello\n' }, 'list', `${line}\n`).unchanged)).toEqual([name]);
  }
});

test.for(['note: c', 'part: 12', 'a: b c'])('the name %j before a digest is not taken for a line of gpg', (name) => {
  expect(keys(verify({ [name]: 'hello\n' }, 'list', `${name} ${HEX}\n`).unchanged)).toEqual([name]);
});

test.for([
  { edit: 'an empty row', text: `"Algorithm","Hash","Path"\n"","",""\n"SHA256","${HEX}","pkg.tgz"\n` },
  { edit: 'spaces in the header', text: `"Algorithm ","Hash ","Path "\n"SHA256","${HEX}","pkg.tgz"\n` },
  { edit: 'spaces in the cells', text: `Algorithm, Hash, Path\nSHA256 , ${HEX} , pkg.tgz \n` },
])("PowerShell's CSV is read with $edit", ({ text }) => {
  expect(keys(verify(RELEASE, 'list.csv', text).unchanged)).toEqual(['pkg.tgz']);
});

test('lists of GNU and certutil may be joined', () => {
  const text = `${HEX}  a\nSHA256 hash of b:\n${HEX}\nCertUtil: -hashfile command completed successfully.\n${HEX}  c\n`;
  expect(keys(DirectoryDigest.parse(text).files)).toEqual(['a', 'b', 'c']);
});

test.for([
  'pkg.tgz = HEX',
  'pkg.tgz - HEX',
  'pkg.tgz | HEX',
  'pkg.tgz, HEX',
  'pkg.tgz 6 HEX',
  'pkg.tgz\t6\tHEX',
  'pkg.tgz SHA256 HEX',
  'pkg.tgz (SHA256): HEX',
  'SHA256 pkg.tgz HEX',
  'sha256 HEX pkg.tgz',
  'SHA256 (pkg.tgz) HEX',
  'SHA256 (pkg.tgz): HEX',
  'SHA256 of pkg.tgz: HEX',
  'SHA256 checksum: HEX',
  'SHA256 HEX',
  'HEX = pkg.tgz',
  'HEX - pkg.tgz',
  'HEX pkg.tgz 6',
  'HEX HEX pkg.tgz',
  'HEX  6  pkg.tgz',
  'HEX 2024-01-01 pkg.tgz',
  '6  HEX  pkg.tgz',
  'HEX "pkg.tgz"',
  'HEX (pkg.tgz)',
  '[pkg.tgz] HEX',
  '`pkg.tgz`: HEX',
  '- pkg.tgz: HEX',
  '**pkg.tgz**: HEX',
  'FILE <pkg.tgz> HEX',
  'pkg.tgz=HEX 6',
  'pkg.tgz:HEX',
  'HEX:pkg.tgz',
  '| pkg.tgz | HEX |',
])('%j is refused with its line and the known forms', (line) => {
  const text = `# A comment\n${line.replaceAll('HEX', HEX)}\n`;
  return fails(
    () => verify(RELEASE, 'list', text),
    'ERR_INVALID_MANIFEST',
    'line 2',
    'The known forms are',
    'gpg --print-md',
  );
});

test.for([
  { fault: 'a line of another form', text: `${HEX}  pkg.tgz\nBuild 20240101\n`, mention: 'goes with line 1' },
  { fault: 'a size without a digest', text: `SHA256 (pkg.tgz) = ${HEX}\nSIZE (b) = 6\n`, mention: 'has no digest' },
  {
    fault: 'a cut column',
    text: `a ${hash('md5', '')} ${HEX}\nb ${hash('md5', '')} ${HEX.slice(0, 56)}`,
    mention: 'other lengths',
  },
  { fault: 'two lines in one', text: `${HEX}  pkg.tgz${HEX}  b\n`, mention: 'a line end is missing' },
  { fault: 'the output of cksum', text: '30156174 6 pkg.tgz\n', mention: 'cksum -a sha256' },
  {
    fault: 'an index of packages',
    text: `Files:\n ${hash('md5', '')} 0 a\n\nFiles:\n ${hash('md5', '')} 0 b\n`,
    mention: 'stands twice',
  },
])('$fault is refused', ({ text, mention }) =>
  fails(() => verify(RELEASE, 'list', text), 'ERR_INVALID_MANIFEST', mention),
);

test('a SHA-512 of gpg that lost its second line is not taken for a SHA-256', () => {
  const firstLine = hash('sha512', 'hello\n').toUpperCase().match(/.{8}/g).slice(0, 8).join(' ');
  return fails(() => verify(RELEASE, 'pkg.tgz.sha512', `pkg.tgz: ${firstLine}\n`), 'ERR_INVALID_MANIFEST', 'cut short');
});
