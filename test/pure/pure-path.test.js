import assert from 'node:assert';
import { posix, win32 } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { Path, PurePath } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { sh } from '../support/programs.js';
import { fails, texts } from '../support/trees.js';

const SEEDED = { seed: 7, numRuns: 2000 };
const stringOf = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 8, size: 'max' });

describe('the value', () => {
  test('is frozen, and its text is all that shows', () => {
    for (const path of [Path.of('a/b'), Path.of('a').join('b')]) {
      expect(Object.isFrozen(path)).toBe(true);
      expect(Object.entries(path)).toEqual([['path', 'a/b']]);
      assert.deepStrictEqual(path, Path.of('a/b'));
      expect(path).not.toEqual(Path.of('a/c'));
      expect(path).toBeInstanceOf(PurePath);
    }
  });

  test('prints without control characters', () => {
    expect(inspect(Path.of('a/\x1b[2J\n\udcff'))).toBe('Path(a/\\x1b[2J\\n\\xff)');
  });

  test.for(['', 'a\0b', undefined, null, 7, {}, ['a'], new URL('https://example.com/a'), 'file://host/a'])(
    'refuses %j',
    async (value) => {
      await fails(() => Path.of(value), 'ERR_INVALID_PATH');
      if (value !== '') await fails(() => Path.of('a').join('b', value), 'ERR_INVALID_PATH');
    },
  );

  test('takes and gives file URLs', () => {
    expect(Path.of('file:///a%20b').path).toBe('/a b');
    expect(Path.win32.of(new URL('file:///C:/a%20b')).path).toBe('C:\\a b');
    expect(Path.win32.of('\\\\host\\share\\a').toURL().href).toBe('file://host/share/a');
    for (const text of ['/a#?%', '/é\udcff', '/a\\b\n']) expect(Path.of(Path.of(text).toURL()).path).toBe(text);
  });

  test('sorts by UTF-8 bytes, the separator first', () => {
    expect(['😀', '～', 'a0', 'a.txt', 'a/b', 'B'].sort(Path.compare)).toEqual(['B', 'a/b', 'a.txt', 'a0', '～', '😀']);
  });

  test('`of` works when it is taken off the class', async () => {
    expect(await Promise.resolve('a').then(Path.of)).toStrictEqual(Path.of('a'));
  });
});

test.for([
  [(p) => [p.stem, p.ext, p.exts], 'a/.x.tar.gz', ['.x.tar', '.gz', ['.tar', '.gz']]],
  [(p) => p.with({ stem: 'n' }).path, 'a/b.c', 'a/n.c'],
  [(p) => p.withExt('').path, 'a.b/c.d', 'a.b/c'],
  [(p) => p.withoutExt().path, '.env', '.env'],
  [(p) => p.undecorate().path, 'a[1]/File[5].txt', 'a[1]/File.txt'],
  [(p) => [p.slice(1, -1).path, p.slice(9).path], '/a/b/c', ['b', '.']],
  [(p) => [p.isHidden(), p.parent.isHidden()], '.git/..', [false, false]],
  [(p) => [p.isInside('/a/b'), p.isInside('/a'), p.isInside('a')], '/a/bc', [false, true, false]],
  [
    (p) => p.relocate('in', '/out', { ext: 'js', rename: (name) => name.toUpperCase() }).path,
    'in/a/b.ts',
    '/out/A/B.js',
  ],
  [
    (p) => [p.matches('*/*'), p.matches('*/*', { dot: true }), p.matches(/x$/g), p.matches(/x$/g)],
    'a/.x',
    [false, true, true, true],
  ],
])('%s on %s', ([compute, text, expected]) => expect(compute(Path.of(text))).toEqual(expected));

test('a new name must be one name', async () => {
  for (const name of ['', '..', 'a/b', 'a\0']) {
    await fails(() => Path.of('x/y').withName(name), 'ERR_INVALID_PATH', 'x/y');
  }
  await fails(() => Path.of('/').withExt('a'), 'ERR_INVALID_PATH');
  await fails(() => Path.of('else/a').relocate('in', 'out'), 'ERR_PATH_ESCAPES', 'else/a');
  await fails(() => Path.of('a').clean({ keepdotdot: true }), 'ERR_UNKNOWN_OPTION', 'keepdotdot', 'keepDotDot');
});

test('Windows drives and shares', () => {
  const share = Path.win32.of('\\\\host\\share\\a\\b');
  expect(share.isUnc()).toBe(true);
  expect(share.drive).toBe('\\\\host\\share');
  expect(share.root.path).toBe('\\\\host\\share\\');
  expect(share.driveNumber).toBeUndefined();
  expect(texts(share.ascend())).toEqual(['\\\\host\\share\\a\\b', '\\\\host\\share\\a', '\\\\host\\share\\']);
  expect(Path.win32.of('\\\\?\\C:\\a').isUnc()).toBe(false);
  expect(Path.win32.of('C:\\').parent.path).toBe('C:\\');
  expect(Path.win32.of('C:', 'a').path).toBe('C:a');
  expect(Path.win32.of('c:\\A\\b').isInside('C:/a')).toBe(true);
  expect(Path.win32.of('a').read).toBeUndefined();
});

describe('safeJoin', () => {
  test.for([
    ['posix', '/srv/up', posix],
    ['win32', 'C:\\srv\\up', win32],
  ])('never leaves the receiver on %s', ([flavour, base, reference]) => {
    const outcomes = new Set();
    const part = stringOf('..', '..', '.', '/', '/', '\\', 'a', 'up', 'C:', ' ');
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 2 }), (parts) => {
        let joined;
        try {
          joined = Path[flavour].of(base).safeJoin(...parts);
        } catch (error) {
          outcomes.add(error.code);
          return;
        }
        outcomes.add('joined');
        expect((reference.resolve(joined.path) + reference.sep).startsWith(base + reference.sep)).toBe(true);
      }),
      SEEDED,
    );
    expect([...outcomes].sort()).toEqual(['ERR_PATH_ESCAPES', 'joined']);
  });

  test.for(['NUL', 'a\\con.txt', 'a:stream', '.. ', 'D:x', '\\x', '..\\upper'])('refuses %s on Windows', (part) =>
    fails(() => Path.win32.of('C:\\up').safeJoin(part), 'ERR_PATH_ESCAPES'),
  );
});

test('shellQuote survives a real sh', () => {
  const words = fc.sample(stringOf(...'\'"\\$`!*?~#&;|<>(){}[] \n\t=aé'), { seed: 7, numRuns: 400 });
  const script = `printf '%s\\0' ${words.map((word) => Path.of(word).shellQuote()).join(' ')}`;
  expect(sh('sh', '/', script).split('\0').slice(0, -1)).toEqual(words);
});

test('escapeGlob matches its text and no other', () => {
  const name = stringOf(...'*?[]{}()!#+@|,\\ab');
  fc.assert(
    fc.property(name, name, (text, other) => {
      expect(Path.posix.of(text).matches(Path.escapeGlob(text))).toBe(true);
      expect(Path.posix.of(other).matches(Path.escapeGlob(text))).toBe(other === text);
    }),
    SEEDED,
  );
});

test.for(['', 'a\0', 5])('the constructor is no way around the check of %j', (text) => {
  expect(() => new Path(text)).toThrow(expect.objectContaining({ code: 'ERR_INVALID_PATH' }));
});
