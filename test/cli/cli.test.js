import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { CLI, needs, needsLinux, PACKAGE, pathsum, sh } from '../support/programs.js';
import { DIRECTORY, link, manyFiles, plant, scratch, sha256, survey } from '../support/trees.js';

function workspace(tree) {
  const cwd = scratch(tree);
  const run = (...words) => {
    const { status, stdout, stderr } = pathsum(words, { cwd });
    return { status, output: stdout + stderr };
  };
  return { cwd, run };
}

const TREES = {
  'old/same': 's',
  'old/edited': '1',
  'old/gone': 'g',
  'new/same': 's',
  'new/edited': '2',
  'new/added': 'a',
};
const CHANGES = 'added    added\nchanged  edited\nremoved  gone\n';

test('--version and --help print and succeed', () => {
  const { run } = workspace();
  expect(run('--version')).toEqual({ status: 0, output: `${Path.of(PACKAGE, 'package.json').readJson().version}\n` });
  expect(run('--help')).toEqual({ status: 0, output: expect.stringContaining('verify PATH LIST') });
  expect(run('mirror', '-h')).toEqual({ status: 0, output: expect.stringContaining('--max-delete N') });
});

test('digest takes the options as flags', () => {
  const { cwd, run } = workspace({ 'a.c': '1', '.b.c': '2', 'c.h': '3', 'test/d.c': '4', e: DIRECTORY });
  const { hex } = Path.of(cwd).digest({
    filter: ['-.', '+\\.c$'],
    exclude: ['test', 'x'],
    dot: false,
    algorithm: 'md5',
  });
  expect(
    run(
      'digest',
      '--filter',
      '-.',
      '--filter=+\\.c$',
      '--exclude',
      'test',
      '--exclude',
      'x',
      '--no-dot',
      '.',
      '--algorithm',
      'MD5',
      '--threads',
      '1',
    ),
  ).toEqual({ status: 0, output: `${hex}  .\n` });
  expect(JSON.parse(run('digest', '.', '--json', '--empty-dirs').output)).toEqual({
    ...Path.of(cwd).digest({ emptyDirs: true }).toJSON(),
    directory: '.',
  });
  expect(run('digest', 'test', '--checksums')).toEqual({ status: 0, output: `${sha256('4')}  d.c\n` });
});

test('diff takes directories and manifests on either side', () => {
  const { run } = workspace(TREES);
  run('digest', 'old', '-o', 'old.json');
  run('digest', 'new', '--tag', '--output', 'new.sums');
  for (const older of ['old', 'old.json']) {
    for (const newer of ['new', 'new.sums']) expect(run('diff', older, newer)).toEqual({ status: 1, output: CHANGES });
  }
  expect(run('diff', 'old.json', 'old')).toEqual({ status: 0, output: '' });
  expect(JSON.parse(run('diff', 'old', 'new', '--json').output).changed).toEqual([
    { path: 'edited', digest: sha256('2') },
  ]);
});

test('verify, with the manifest inside the tree', () => {
  const { cwd, run } = workspace({ f: '1' });
  expect(run('digest', '.', '--checksums', '-o', 'SUMS')).toEqual(run('digest', '.', '--checksums', '-o', 'SUMS'));
  plant(cwd, { extra: '' });
  expect({ plain: run('verify', '.', 'SUMS'), strict: run('verify', '.', 'SUMS', '--strict') }).toEqual({
    plain: { status: 0, output: 'OK: 1 checked\n' },
    strict: { status: 1, output: 'added    extra\n' },
  });
});

test('mirror prints its changes, makes none in a dry run, and keeps backups', () => {
  const { cwd, run } = workspace(TREES);
  const lines = 'copied   added\ncopied   edited\ndeleted  gone\n2 copied, 1 deleted, 1 unchanged';
  expect(run('mirror', 'new', 'old', '-n')).toEqual({ status: 0, output: `${lines} (dry run: nothing was changed)\n` });
  expect(survey(cwd)).toEqual(TREES);
  expect(run('mirror', 'new', 'old', '--backup-dir', 'kept')).toEqual({ status: 0, output: `${lines}\n` });
  expect({ mirrored: survey(`${cwd}/old`), kept: survey(`${cwd}/kept`) }).toEqual({
    mirrored: survey(`${cwd}/new`),
    kept: { edited: '1', gone: 'g' },
  });
  expect(JSON.parse(run('mirror', 'new', 'old', '--json').output)).toMatchObject({ copied: [], deleted: [] });
});

test.for([
  { words: ['digets', '.'], mention: 'digets' },
  { words: ['digest'], mention: 'PATH' },
  { words: ['digest', 'missing'], mention: 'missing' },
  { words: ['digest', 'old/same', '--json'], mention: 'is for a directory' },
  { words: ['digest', 'old', '--symlinks', 'maybe'], mention: '--symlinks' },
  { words: ['diff', 'old', 'missing'], mention: 'missing' },
  { words: ['verify', 'old', 'old/same'], mention: 'line 1' },
  { words: ['mirror', 'new', 'old', '--dryrun'], mention: '--dryrun' },
  { words: ['mirror', 'new', 'old', '--exclude', '--dry-run'], mention: 'needs a value' },
  { words: ['mirror', 'new', 'old', '--exclude', '-n'], mention: 'needs a value' },
  { words: ['mirror', 'new', 'old', '--max-delete', ''], mention: 'whole number' },
  { words: ['mirror', 'new', 'old', '--max-delete', '0'], mention: '--max-delete' },
  { words: ['mirror', 'new', ''], mention: 'empty' },
  { words: ['mirror', 'empty', 'old'], mention: '--allow-empty-source' },
  { words: ['mirror', 'new', '.'], mention: 'holds the source' },
  { words: ['mirror', 'broken', 'broken2', '--symlinks', 'follow'], mention: 'broken/l' },
])('$words is trouble, and changes nothing', ({ words, mention }) => {
  const tree = { ...TREES, empty: DIRECTORY, 'broken/l': link('nowhere') };
  const { cwd, run } = workspace(tree);
  const { status, output } = run(...words);
  expect({ status, output, tree: survey(cwd) }).toEqual({
    status: 2,
    output: expect.stringMatching(/^pathsum: .*\n$/),
    tree,
  });
  expect(output).toContain(mention);
});

test('collected errors are trouble too', () => {
  const { cwd, run } = workspace({ 'from/l': link('nowhere'), 'from/f': '', 'to/gone': '' });
  for (const words of [
    ['digest', 'from'],
    ['diff', 'to', 'from'],
    ['mirror', 'from', 'to'],
  ]) {
    expect(run(...words, '--symlinks=follow', '--on-error=collect')).toEqual({
      status: 2,
      output: expect.stringContaining('from/l'),
    });
  }
  expect(survey(`${cwd}/to`)).toEqual({ f: '', gone: '' });
});

test('control characters never come out raw', () => {
  const name = 'a\x1b[2J\x9b\u202e';
  const { run } = workspace({ [`${name}/${name}`]: '', 'to/x': '' });
  for (const words of [
    ['digest', name],
    ['digest', name, '--json'],
    ['digest', `${name}/no`],
    ['diff', 'to', name],
    ['mirror', name, 'to'],
    [name],
  ]) {
    const { output } = run(...words);
    expect(output).toContain('[2J');
    expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
});

test('a closed pipe is no crash, but a full disk is trouble', (context) => {
  needsLinux(context);
  const cwd = scratch(manyFiles(3000));
  const command = `'${process.execPath}' '${CLI}' digest . --checksums`;
  expect(sh(`(${command} | head -c 1 >/dev/null) 2>&1`, cwd)).toBe('');
  expect(sh(`${command} 2>&1 >/dev/full || echo $?`, cwd)).toMatch(/ENOSPC.*\n2\n$/);
});

/** Makes each of the program's clocks run fast, so that short work counts as long. */
const HURRIED = `--import 'data:text/javascript,let n = 0; performance.now = () => (n += 1)'`;

test('a terminal gets a progress bar, which is erased, and no raw names', (context) => {
  needs(context, 'script');
  const cwd = scratch({ ...manyFiles(), 'a\x07': '' });
  const command = `'${process.execPath}' ${HURRIED} '${CLI}' digest . --threads 1 --checksums`;
  const shown = sh('script -qec "$(cat)" /dev/null', cwd, command);
  expect(shown).toMatch(/hashing {2}\[#+-+\] {2}\d+\/1501 files/);
  expect(shown).toContain(`\r\x1b[K${sha256('')}  a\\x07`);
  expect(sh(`${command} 2>&1 >/dev/null`, cwd)).toBe('');
});

test('Ctrl-C stops a mirror cleanly', async () => {
  const root = scratch({ 'from/large': '', 'to/gone': 'g' });
  fs.truncateSync(`${root}/from/large`, 2 ** 29);
  const child = spawn(process.execPath, [CLI, 'mirror', 'from', 'to'], { cwd: root });
  const watcher = fs.watch(`${root}/to`, () => {
    watcher.close();
    child.kill('SIGINT');
  });
  const [[status], message] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
  watcher.close();
  expect({ status, message: String(message), left: fs.readdirSync(`${root}/to`) }).toEqual({
    status: 2,
    message: expect.stringContaining('interrupted'),
    left: ['gone'],
  });
});
