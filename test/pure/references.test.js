import { win32 } from 'node:path';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { recorded, REFERENCES } from '../references/references.js';
import { needs } from '../support/programs.js';

function orNull(compute) {
  try {
    return compute();
  } catch (error) {
    if (error.code === 'ERR_NO_RELATIVE_PATH') return null;
    throw error;
  }
}

function expectLikeRuby([[a, b, c], { withExt, ...expected }]) {
  const path = Path.posix.of(a);
  const { parent, dirname, basename, ext, segments } = path;
  const answers = {
    ...{ parent, dirname, basename, ext, segments },
    join: path.join(b),
    joinTwo: path.join(b, c),
    up: path.up(2),
    clean: path.clean(),
    keepDotDot: path.clean({ keepDotDot: true }),
    ascend: path.ascend(),
    descend: path.descend(),
    relativeTo: orNull(() => path.relativeTo(b)),
    isAbsolute: path.isAbsolute(),
    isRelative: path.isRelative(),
    isRoot: path.isRoot(),
    compare: path.compare(b),
    equals: path.equals(b),
    replace: path.replace('a', 'z'),
  };
  expect(JSON.parse(JSON.stringify(answers)), JSON.stringify([a, b, c])).toEqual(expected);
  // Ruby's sub_ext disagrees with its own extname after a final dot or slash. We go by extname.
  if (!/[./]$/.test(a)) expect(path.withExt('new').path, a).toBe(withExt);
}

describe("Ruby's Pathname", () => {
  test("agrees with Ruby's recorded answers", () => recorded('pathname').forEach(expectLikeRuby));

  test('live, on 5,000 cases', (context) => {
    needs(context, 'ruby');
    REFERENCES.pathname(5000).forEach(expectLikeRuby);
  });

  test('differs in refusing the empty text', () => {
    expect(() => Path.of('')).toThrow(/must not be empty/);
  });

  test('differs in taking several leading slashes as one', () => {
    expect(Path.posix.of('//a//b').clean().path).toBe('/a/b');
    expect(Path.posix.of('///a').relativeTo('/').path).toBe('a');
  });

  test('differs in taking a final dot as an extension', () => {
    expect(Path.of('c.').ext).toBe('.');
    expect(Path.of('c.').withExt('x').path).toBe('c.x');
    expect(Path.of('c.').withoutExt().path).toBe('c');
  });
});

function expectLikeNtpath([[a, b], expected]) {
  const path = Path.win32.of(a);
  const answers = {
    clean: path.clean().path,
    drive: path.drive,
    cleanJoin: path.join(b).clean().path.toLowerCase(),
    equals: path.equals(b),
  };
  // Where two parts spell one drive differently, ntpath takes the second spelling and we keep the first.
  expect(answers, JSON.stringify([a, b])).toEqual({ ...expected, cleanJoin: expected.cleanJoin.toLowerCase() });
}

describe('the Windows flavour', () => {
  test("agrees with Python's ntpath, recorded", () => recorded('ntpath').forEach(expectLikeNtpath));

  test("agrees with Python's ntpath, live on 3,000 cases", (context) => {
    needs(context, 'python3');
    REFERENCES.ntpath(3000).forEach(expectLikeNtpath);
  });

  test('agrees with node:path', () => {
    const onDrive = (text) => /^[a-z]:[\\/]/i.test(text);
    for (const [[a, b]] of recorded('ntpath')) {
      const path = Path.win32.of(a);
      expect(path.isAbsolute(), a).toBe(win32.isAbsolute(a));
      if (path.segments.length > 0) expect(path.basename, a).toBe(win32.basename(a));
      if (path.segments.length > 0) expect(path.ext, a).toBe(win32.extname(a));
      if (onDrive(a)) expect(path.clean().path, a).toBe(win32.resolve(a));
      if (onDrive(a) && onDrive(b) && path.root.equals(Path.win32.of(b).root)) {
        expect(path.relativeTo(b).path).toBe(win32.relative(b, a) || '.');
      }
    }
  });
});
