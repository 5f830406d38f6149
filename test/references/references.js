// Seeded cases, and the answers that outside programs give to them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';

const pick = (...choices) => fc.constantFrom(...choices);
const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: 2026, numRuns: count, unbiased: true });

function pathsOf(start, name, separator) {
  const body = fc.array(fc.tuple(name, separator), { maxLength: 4 }).map((pairs) => pairs.flat().join(''));
  return fc
    .tuple(start, body, fc.oneof(name, name, pick('')))
    .map((parts) => parts.join(''))
    .filter(Boolean);
}

function ask(program, script, cases) {
  const file = fileURLToPath(new URL(script, import.meta.url));
  const answers = JSON.parse(execFileSync(program, [file], { input: JSON.stringify(cases), maxBuffer: 2 ** 28 }));
  return cases.map((given, index) => [given, answers[index]]);
}

const posixPath = pathsOf(
  pick('', '', '/'),
  pick('a', 'b', '.', '..', '..', '.x', 'a.b', 'a.tar.gz', 'c.', '...', '.x.y', 'é', 'a b'),
  pick('/', '/', '/', '//'),
);
const windowsPath = pathsOf(
  pick('', '', '\\', 'C:\\', 'c:/', 'D:\\', 'C:', '\\\\host\\share\\', '//host/share/'),
  pick('a', 'A', 'b', '.', '..', 'x.txt', '.rc'),
  pick('\\', '\\', '/', '\\\\'),
);
const action = fc.tuple(
  pick('+', '-', '='),
  fc.oneof(
    fc.subarray([...'rwxXst']).map((letters) => letters.join('')),
    pick('u', 'g', 'o'),
  ),
);
const clause = fc
  .tuple(pick('', 'u', 'g', 'o', 'a', 'ug', 'go'), fc.array(action, { minLength: 1, maxLength: 2 }))
  .map((parts) => parts.flat(2).join(''));

/** Each takes a number of cases, and gives pairs of a case and the program's answer. */
export const REFERENCES = {
  pathname: (count) => ask('ruby', 'pathname.rb', sample(fc.tuple(posixPath, posixPath, posixPath), count)),
  ntpath: (count) => ask('python3', 'windows_paths.py', sample(fc.tuple(windowsPath, windowsPath), count)),
  digest: (count) =>
    ask(
      'ruby',
      'digests.rb',
      sample(
        fc.tuple(
          pick('MD5', 'RMD160', 'SHA1', 'SHA256', 'SHA384', 'SHA512'),
          fc.string({ unit: 'binary', maxLength: 60, size: 'max' }),
        ),
        count,
      ),
    ),
  chmod(count) {
    const cases = sample(
      fc.tuple(fc.array(clause, { minLength: 1, maxLength: 3 }).map(String), fc.nat(0o7777), fc.boolean()),
      count,
    );
    const directory = fs.mkdtempSync(join(tmpdir(), 'pathsum-chmod-'));
    const umask = process.umask(0o022);
    try {
      return cases.map(([mode, before, isDirectory], index) => {
        const path = join(directory, String(index));
        if (isDirectory) fs.mkdirSync(path);
        else fs.writeFileSync(path, '');
        fs.chmodSync(path, before);
        execFileSync('chmod', ['--', mode, path]);
        const after = fs.statSync(path).mode & 0o7777;
        fs.chmodSync(path, 0o700);
        return [[mode, before, isDirectory], after];
      });
    } finally {
      process.umask(umask);
      fs.rmSync(directory, { recursive: true });
    }
  },
};

export const recordedFile = (name) => new URL(`../fixtures/recorded/${name}.json`, import.meta.url);
export const recorded = (name) => JSON.parse(fs.readFileSync(recordedFile(name), 'utf8'));
