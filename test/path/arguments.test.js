// Goes through all that is public. A method that is added later is found here, and needs its entry in `RIGHT`.
import * as pathsum from 'pathsum';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fails, gather, link, scratch, survey } from '../support/trees.js';
import { closing } from '../watch/support.js';

const { ChangeReport, Digest, DirectoryDigest, MirrorActions, MirrorError, Path, PathError, PurePath } = pathsum;
const TREE = { 'd/f.json': '{}', 'd/sub/g': 'g', l: link('d'), 'e/h': 'h' };
const [WRONG, OPTIONS] = [{ dryRn: true }, Symbol('options')];
const same = (value) => value;

/** All the arguments that each method takes. One that is not here takes none. */
const RIGHT = {
  __proto__: null,
  ...named(
    'equals compare isInside relativeTo withName withStem withExt addExt resolve expand isSameFile hasSameContents',
    'e',
  ),
  ...named('backfind hardlinkTo removeXattr which home escapeGlob update hexencode bubblebabble file', 'e'),
  ...named('createDirectory deleteFile deleteDirectory', 'e/h'),
  ...named('copyFile createSymlink setXattr replace', 'e/h', 'x'),
  ...named('up head tail chunks truncate', 1),
  ...named('slice', 0, 1),
  ...named('hash', 'md5', 'hex', OPTIONS),
  ...named('finish', 'hex'),
  ...named('chdir', same),
  ...named('open', 'w', same),
  ...named('register registerLoader', 'x', same),
  ...named(
    'with clean realpath children walk totalSize read readBytes readLines lines touch mkdir mkpath emptyDir backup',
    OPTIONS,
  ),
  ...named(
    'createReadStream createWriteStream load readJson readJsonLines readYaml readCsv readXml readHtml readBson',
    OPTIONS,
  ),
  ...named('readSerialized decompress digest watch tempDir tempFile toChecksums', OPTIONS),
  ...named('stat lstat readlink readTree', OPTIONS),
  ...named('cacheKey removeMatching', '*', OPTIONS),
  writeTree: [{ new: '' }, OPTIONS],
  runIfChanged: [OPTIONS, same],
  ...named(
    'matches contains glob grep write append appendLine copyTo copyInto moveTo moveInto renameTo installTo',
    'x',
    OPTIONS,
  ),
  ...named('changesRelativeTo verify mirrorFrom mirrorTo watchAndMirrorTo symlinkTo parse', 'e', OPTIONS),
  ...named('writeJson writeYaml writeBson writeSerialized', {}, OPTIONS),
  ...named('rewrite rewriteJson withTempDir withTempFile', same, OPTIONS),
  ...named('chmod', 0o700, OPTIONS),
  ...named('chown utimes', 0, 0, OPTIONS),
  ...named('relocate', 'd', 'x', OPTIONS),
  ...named('compress', 'gz', OPTIONS),
  subtree: ['sub'],
  encode: ['hex', OPTIONS],
  'Path.compare': ['a', 'b'],
  'Path.file': [import.meta],
  'Path.dir': [import.meta],
  'Path.withFs': [process.getBuiltinModule('node:fs')],
  'Digest.of': ['md5'],
  'Digest.hash': ['md5', 'a', 'hex'],
  'Digest#bubblebabble': [],
  'DirectoryDigest.read': ['e', OPTIONS],
  'DirectoryDigest.async.read': ['e', OPTIONS],
};
const VARIADIC = /^(?:Path|PurePath|Path\.posix|Path\.win32)\.of$|[#.](?:join|safeJoin|isUpToDate)$/;

function named(names, ...given) {
  return Object.fromEntries(names.split(' ').map((name) => [name, given]));
}

const digest = () => Path.of('d').digest();
const HOLDERS = {
  'Path.': () => Path,
  'Path.async.': () => Path.async,
  'Path.posix.': () => Path.posix,
  'Path.win32.': () => Path.win32,
  'Path#': () => Path.of('d'),
  'Path#async.': () => Path.of('d').async,
  'PurePath.': () => PurePath,
  'PurePath#': () => Path.win32.of('d'),
  'Digest.': () => Digest,
  'Digest#': () => Digest.of(),
  'Digest#async.': () => Digest.of().async,
  'DirectoryDigest.': () => DirectoryDigest,
  'DirectoryDigest.async.': () => DirectoryDigest.async,
  'DirectoryDigest#': digest,
  'DirectoryDigest#async.': () => digest().async,
  'ChangeReport#': () => digest().changesRelativeTo('e'),
  'MirrorActions#': () => new MirrorActions(),
  'Watcher#': () => closing(Path.of('d').watch()),
  'MirrorResult#': () => Path.of('d').mirrorTo('e', { dryRun: true }),
};

function methodsOf(holder) {
  if ([Object.prototype, Function.prototype].includes(holder)) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(holder));
  const names = own
    .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
    .map(([name]) => name);
  return [...new Set([...names, ...methodsOf(Object.getPrototypeOf(holder))])];
}

function enter() {
  const [root, before] = [scratch(TREE), process.cwd()];
  process.chdir(root);
  onTestFinished(() => process.chdir(before));
  return root;
}

test.for(Object.entries(HOLDERS))('%s refuses what it does not take, before any change', async ([prefix, make]) => {
  const root = enter();
  const names = methodsOf(make()).filter((name) => name !== 'sourceOf');
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const label = prefix + name;
    const codeFor = async (given) => {
      const holder = name === 'load' ? Path.of('d/f.json') : make();
      try {
        const result = await (prefix === 'Path#async.' && name === 'load' ? holder.async : holder)[name](...given);
        if (result?.next) await gather(result);
        return `${label} took it`;
      } catch (error) {
        return error.code;
      }
    };
    const right = RIGHT[label] ?? RIGHT[name] ?? [];
    const withOptions = (options) => right.map((value) => (value === OPTIONS ? options : value));
    if (VARIADIC.test(label)) expect(await codeFor(['a', WRONG]), label).toBe('ERR_INVALID_PATH');
    else {
      expect(await codeFor([...withOptions({}), WRONG]), label).toBe('ERR_INVALID_ARGUMENT');
      if (right.includes(OPTIONS)) {
        expect(await codeFor(withOptions(WRONG)), label).toBe('ERR_UNKNOWN_OPTION');
        expect(await codeFor(withOptions(new URL('file:///a'))), label).toBe('ERR_INVALID_OPTION');
      } else if (right.length > 0) {
        expect(await codeFor([...right.slice(0, -1), WRONG]), label).toMatch(/^ERR_INVALID_/);
      }
    }
    expect(survey(root), label).toEqual(TREE);
  }
});

test('each constructor refuses too', async () => {
  const given = { Path: ['a', 'b'], PurePath: ['a', 'b'], PathError: ['ERR_PARSE', 'a', 'b', WRONG] };
  for (const [name, Class] of Object.entries(pathsum)) {
    await fails(() => new Class(...(given[name] ?? [WRONG])), 'ERR_INVALID_ARGUMENT');
  }
  expect([ChangeReport, MirrorError, PathError].map(({ name }) => name in pathsum)).toEqual([true, true, true]);
});

describe('what a caller passes unasked does no harm', () => {
  test('an index and a collection', () => {
    expect(['a*', 'b'].map(Path.escapeGlob)).toEqual(['a\\*', 'b']);
    expect(Array.from(['md5'], Digest.of)[0].name).toBe('md5');
    const running = Digest.of();
    new Set(['a', 'b']).forEach(running.update, running);
    expect(running.hex()).toBe(Digest.hash('sha256', 'ab'));
  });

  test('the key from JSON.stringify, and undefined', () => {
    expect(JSON.stringify({ key: Path.of('a') })).toBe('{"key":"a"}');
    expect(Path.of('a/b').up(undefined, undefined).path).toBe('a');
  });

  test('map(Path.of) is told the way', () =>
    fails(() => ['a'].map(Path.of), 'ERR_INVALID_PATH', '(name) => Path.of(name)'));
});
