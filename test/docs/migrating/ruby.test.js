import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { Digest, DirectoryDigest, Path } from 'pathsum';
import { expect, test } from 'vitest';
import { needs } from '../../support/programs.js';
import { describeTable, expectSameValue, rowsUnder } from './guide.js';

const p = (text) => Path.of(text);

/** The value of each expression, by its text. In them, `p(text)` is a Pathname. */
function askRuby(expressions) {
  const script = 'def p(text) = Pathname.new(text); puts JSON.generate(ARGV.to_h { |code| [code, eval(code)] })';
  return JSON.parse(execFileSync('ruby', ['--disable-gems', '-rjson', '-rpathname', '-e', script, ...expressions]));
}

describeTable("Ruby's Pathname", (row) => {
  /** `calls` has our function for each Ruby expression. They run in order, in one tree. */
  const agrees = (from, calls) =>
    row(from, 'agrees with Ruby', (_, context) => {
      needs(context, 'ruby');
      const ours = () => Object.fromEntries(Object.entries(calls).map(([code, call]) => [code, call()]));
      return expectSameValue(() => askRuby(Object.keys(calls)), ours);
    });
  /** The same question about several kinds of entry. */
  const forEachKind = (questions) => {
    const names = ['a.txt', 'src', 'latest', '/dev/null'];
    const pairs = Object.entries(questions).flatMap(([theirs, ours]) =>
      names.map((name) => [`p('${name}').${theirs}`, () => p(name)[ours]()]),
    );
    return Object.fromEntries(pairs);
  };

  agrees('new; +, /, join', {
    "p('src/deep') + '../a'": () => p('src/deep').join('../a'),
    "p('src') / '/etc'": () => p('src').join('/etc'),
    "p('src').join('a', './b')": () => p('src').join('a', './b'),
  });
  agrees('basename, extname, each_filename, split', {
    "p('src/a.tar.gz').basename": () => p('src/a.tar.gz').basename,
    "p('src/.env').extname": () => p('src/.env').ext,
    "p('/src//a').each_filename.to_a": () => p('/src//a').segments,
    "p('src/a').split": () => [p('src/a').dirname, p('src/a').basename],
  });
  agrees('sub_ext, sub, cleanpath(true)', {
    "p('a.txt').sub_ext('.md')": () => p('a.txt').withExt('.md'),
    "p('src/src').sub('src', 'lib')": () => p('src/src').replace('src', 'lib'),
    "p('./src//shared/../a').cleanpath(true)": () => p('./src//shared/../a').clean({ keepDotDot: true }),
  });
  agrees('relative_path_from, expand_path, realdirpath', {
    "p('logs').relative_path_from('src/deep')": () => p('logs').relativeTo('src/deep'),
    "p('src/../a').expand_path": () => p('src/../a').expand(),
    "p('src/shared/new').realdirpath": () => p('src/shared/new').realpath({ allowMissing: true }),
  });
  agrees('==, <=>, fnmatch?', {
    "p('a') == p('./a')": () => p('a').equals('./a'),
    "p('a/b') <=> p('a.b')": () => p('a/b').compare('a.b'),
    "p('src/main.js').fnmatch?('src/*.js')": () => p('src/main.js').matches('src/*.js'),
  });
  agrees(
    'exist?, file?, directory? and so on',
    forEachKind({ 'exist?': 'exists', 'file?': 'isFile', 'directory?': 'isDirectory', 'symlink?': 'isSymlink' }),
  );
  agrees('zero?, pipe?, grpowned?, blockdev?, chardev?, ftype', {
    ...forEachKind({
      'pipe?': 'isFifo',
      'grpowned?': 'isGroupOwned',
      'blockdev?': 'isBlockDevice',
      'chardev?': 'isCharDevice',
    }),
    "p('a.txt').zero?": () => p('a.txt').isEmpty(),
    "p('src').ftype": () => p('src').type(),
    "p('latest').ftype.sub('link', 'symlink')": () => p('latest').type(),
  });
  agrees('each_child, entries, each_entry, find', {
    "p('src').each_child.sort": () => p('src').children(),
    "p('src').entries.map(&:to_s).sort - ['.', '..']": () =>
      Array.from(p('src').opendir(), ({ basename }) => basename).sort(),
    "p('src').find.drop(1)": () => [...p('src').walk()],
  });
  agrees('binread, readlines, each_line, binwrite, sysopen', {
    "p('latest').binread.bytes": () => [...p('latest').readBytes()],
    "p('latest').readlines(chomp: true)": () => p('latest').readLines(),
    "p('latest').each_line(chomp: true).to_a": () => [...p('latest').lines()],
    "p('latest').binwrite('abc')": () => p('latest').write(Buffer.from('abc')).size(),
    "IO.new(p('latest').sysopen).read": () =>
      p('latest').open('r', (descriptor) => fs.readFileSync(descriptor, 'utf8')),
  });
  agrees('rename, delete, rmtree, utime', {
    "p('run.log').rename('.env'); p('run.log').exist?": () =>
      p('run.log').renameTo('.env').withName('run.log').exists(),
    "p('latest').delete; p('latest').exist?": () => p('latest').unlink().exists(),
    "p('src/empty').delete; p('src/empty').exist?": () => p('src/empty').rmdir().exists(),
    "p('src').rmtree; p('src').exist?": () => p('src').remove().exists(),
    "p('a.txt').utime(Time.at(5), Time.at(7)); p('a.txt').mtime.to_i * 1000": () =>
      p('a.txt').utimes(new Date(5000), new Date(7000)).mtime().getTime(),
  });
  agrees('make_symlink, make_link', {
    "p('src/l').make_symlink('main.js'); p('src/l').read": () => p('src/l').symlinkTo('main.js').read(),
    "p('src/h').make_link('a.txt'); p('a.txt').stat.nlink": () => p('src/h').hardlinkTo('a.txt').stat().nlink,
  });
  agrees('Pathname.pwd, Pathname.glob', {
    'Pathname.pwd': () => Path.cwd(),
    "Pathname.glob('**/*.{log,png}').map(&:to_s).sort": () => Path.glob('**/*.{log,png}'),
  });
});

test('each name that stands for one of another Ruby library exists', () => {
  const owners = { Path, Digest, DirectoryDigest };
  const mentioned = rowsUnder('Other Ruby libraries').flatMap(({ code }) => code.map((text) => text.split('(')[0]));
  const exists = (name) => {
    const [owner, member] = name.split('.');
    return member ? member in owners[owner] : name in p('a') || name in Digest.of('sha256');
  };
  // `content` is a scheme.
  expect(mentioned.filter((name) => !exists(name))).toEqual(['content']);
});
