// What only Windows has: drives, backslashes, PATHEXT, and a file system that ignores letter case.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Path } from 'pathsum';

assert.equal(process.platform, 'win32');
assert.equal(Path.of('C:\\a').join('b/c.txt').toPosix(), 'C:/a/b/c.txt');
assert.equal(Path.of('C:\\a\\b').toURL().href, 'file:///C:/a/b');
assert.ok(Path.file(import.meta).isFile());

Path.withTempDir((top) => {
  assert.equal(top.drive, 'C:');
  const [source, copy] = [top.join('source'), top.join('copy')];
  source.join('docs\\readme.md').write('hello', { parents: true });
  source.join('locked').write('old').chmod(0o444);
  assert.deepEqual([...source.digest().files.keys()], ['docs/readme.md', 'locked']);
  assert.equal(Path.glob(`${top.toPosix()}/source/**/*.md`).length, 1);
  assert.throws(() => top.safeJoin('D:\\x'), { code: 'ERR_PATH_ESCAPES' });
  assert.throws(() => source.mirrorTo(top.join('SOURCE')), { code: 'ERR_PATHS_OVERLAP' });

  copy.mirrorFrom(source);
  // By way of a third name, since Wine takes a rename by case alone for done and changes nothing.
  source.join('docs/readme.md').moveTo(top.join('aside')).moveTo(source.join('docs/README.md'));
  source.join('locked').chmod(0o644).write('new');
  copy.mirrorFrom(source);
  assert.deepEqual(readdirSync(copy.join('docs').path), ['README.md']);
  assert.deepEqual([copy.join('docs/README.md').read(), copy.join('locked').read()], ['hello', 'new']);
  source.join('docs').moveTo(top.join('aside')).moveTo(source.join('Docs'));
  copy.mirrorFrom(source);
  assert.deepEqual(readdirSync(copy.path), ['Docs', 'locked']);
  assert.equal(copy.digest().hex, source.digest().hex);

  for (const name of ['..\\x', 'D:x', '\\x', 'nul', 'a:stream']) {
    assert.throws(() => top.join('tree').writeTree({ [name]: '' }), { code: 'ERR_PATH_ESCAPES' });
  }
  assert.throws(() => top.join('tree').writeTree({ a: '', A: '' }), { code: 'ERR_NAME_COLLISION' });
  assert.equal(top.join('tree').exists(), false);

  const program = top.join('bin/tool.cmd').write('', { parents: true });
  Object.assign(process.env, { PATH: `C:\\nowhere;${program.parent}`, PATHEXT: '.EXE;.CMD' });
  assert.ok(Path.which('tool').equals(program));
  process.env.PATHEXT = '.EXE';
  assert.equal(Path.which('tool'), undefined);

  const long = top.join('A long directory name/a.txt').touch({ parents: true });
  assert.ok(long.shortPath().isSameFile(long));
  assert.equal(long.shortPath().longPath().parent.basename, 'A long directory name');
});
console.log('done');
