// Uses each optional package, in both APIs. It gives what failed.
const assert = process.getBuiltinModule('node:assert/strict');

const CHECKS = {
  async bson(file, on) {
    assert.equal((await on(file.writeBson({ a: 1 })).readBson()).a, 1);
  },
  async html(file, on) {
    assert.equal(
      (await on(file.write('<body><div id=a class=b><p>x &amp;<span>y</div>')).readHtml()).querySelector('body #a.b p')
        .text,
      'x &y',
    );
  },
  async xz(file, on) {
    await on(file).write('one ', { compress: 'xz' });
    await on(file.append(Buffer.alloc(8))).append('two', { compress: 'xz' });
    assert.equal(await on(file).read({ decompress: 'xz' }), 'one two');
    await assert.rejects(async () => on(file.truncate(file.size() - 9)).read({ decompress: 'xz' }), {
      code: 'ERR_PARSE',
    });
  },
  async bz2(file, on) {
    assert.equal(await on(file.write('one', { compress: 'bz2' })).read({ decompress: true }), 'one');
  },
  async sniff(file, on) {
    assert.equal((await on(file.write('one', { compress: 'gz' })).sniff()).ext, '.gz');
  },
  async audio(file, on) {
    const tag = Buffer.from('ID3\x03\0\0\0\0\0\x0dTIT2\0\0\0\x03\0\0\0Hi\xff\xfb\x90\0', 'latin1');
    assert.equal((await on(file.withExt('mp3').write([tag, Buffer.alloc(413)])).audioTags()).title, 'Hi');
  },
  async hashes(file, on) {
    assert.equal(await on(file.write('')).hash('xxh64'), 'ef46db3751d8e999');
    assert.match(await on(file).hash('xxh128'), /^99aa06d3/);
    assert.match(await on(file).hash('blake3'), /^af1349b9/);
  },
  async xattr(file, on) {
    assert.equal((await on(file.touch()).xattrs()).has('user.none'), false);
  },
  async importTree(file) {
    file.withExt('mjs').write('export default 1;');
    assert.equal((await file.parent.importTree()).get('file.mjs').default, 1);
  },
};

/** A bundle has no helper thread, and so checks only what needs none. */
module.exports = async function check({ Path }, { hasThreads = true } = {}) {
  const failures = [];
  for (const [name, run] of Object.entries(CHECKS)) {
    if (name === 'bz2' && !hasThreads) continue;
    for (const on of [(path) => path.async, ...(hasThreads ? [(path) => path] : [])]) {
      await Path.withTempDir((top) => run(top.join('file'), on)).catch((error) =>
        failures.push(`${name}: ${error.message}`),
      );
    }
  }
  return failures;
};
